/** Why a file is refused, as the rest of a sentence that begins with its name. */
export class BadMap extends Error {}

export function truncated(where: string): BadMap {
  return new BadMap(`is truncated: it ends ${where}. Download or export it again.`);
}

export function damaged(detail: string): BadMap {
  return new BadMap(`is damaged: ${detail.replace(/\.$/, '')}. Download or export it again.`);
}

export function history(): BadMap {
  return new BadMap(
    'is a history file, with old or deleted versions of objects. Take the latest from it: osmium time-filter FILE -o map.osm.pbf',
  );
}

/** Overpass answers 200 and sends what it has so far, with the failure in a remark. */
export function checkRemark(remark: string): void {
  if (!/error|timed out|out of memory/i.test(remark)) return;
  throw new BadMap(
    `is an incomplete Overpass answer (${JSON.stringify(remark.trim().slice(0, 200))}). Run the query again with a greater [timeout:] and [maxsize:], or on a smaller area.`,
  );
}

/** The OSM API does the same, with an error among the elements. */
export function brokenOff(error: string): BadMap {
  return new BadMap(
    `is an incomplete answer, which its server broke off with an error (${JSON.stringify(error.trim().slice(0, 200))}). Download it again, or ask for a smaller area.`,
  );
}
