import { unescape as unescapeUrl } from 'node:querystring';
import { collectGarbage } from '../../collect-garbage.ts';
import { PlatoonError } from '../../errors.ts';
import type { Cut } from '../../network/build/cuts.ts';
import { importRoads } from '../../network/build/import-roads.ts';
import type { Bounds } from '../../network/roads.ts';
import type { RoadSet } from '../../osm/rule.ts';
import type { Database } from '../../store/database.ts';
import type { MapInfo } from '../../store/maps/maps.ts';
import { type SaveOptions, saveMap } from '../../store/maps/save-map.ts';

export interface ImportOptions extends SaveOptions {
  /** By default the first file's name, without its endings. A map of this name is replaced. */
  name?: string;
  bbox?: Bounds;
  roads?: RoadSet;
}

export interface ImportReport extends MapInfo {
  /** How many things of the file were left out, for each reason. */
  skipped: Record<string, number>;
  warnings: string[];
  /** The tags that cut motorways and trunk roads for a default truck, the worst first. */
  cuts: Cut[];
}

const LONGEST_NAME = 100;
const LARGE_MAP_EDGES = 500_000;

/** `downloads/italy-latest.osm.pbf` gives `italy-latest`. */
export function defaultMapName(source: string): string {
  const path = /^https?:\/\//i.test(source) ? unescapeUrl(source.replace(/[?#].*/, '')) : source;
  const file = path.split(/[/\\]/).findLast(Boolean) ?? '';
  const stem = file.replace(/(\.(osm|pbf|xml|json|geojson\w*|jsonl|ndjson|gz|bz2))+$/i, '').normalize();
  return [...stem.replace(/[\p{C}]/gu, '').replace(/^[.\s]+/, '')].slice(0, LONGEST_NAME).join('').trim() || 'map';
}

/** A name has to serve as one part of a URL's path, and to be safe to print. */
export function checkName(name: string, what = 'a map'): void {
  if (/^(?![.\s])[^\p{C}/\\]+(?<!\s)$/u.test(name) && [...name].length <= LONGEST_NAME) return;
  throw new PlatoonError(
    'invalid_request',
    `${JSON.stringify(name)} cannot name ${what}. Use 1 to ${LONGEST_NAME} characters, with no slash, no control character, no dot first and no space at either end.`,
  );
}

/** Reads OSM files or URLs into one map. All or nothing: a map of the same name answers until the new one is whole. */
export async function importMap(db: Database, sources: string[], options: ImportOptions = {}): Promise<ImportReport> {
  if (sources.length === 0) throw new PlatoonError('invalid_request', 'Name at least one file or URL to import.');
  const { name = defaultMapName(sources[0]), ...reading } = options;
  checkName(name);
  const { roads, report } = await importRoads(sources, reading);
  // What was read is larger than the roads, and would otherwise still be there when the index is built beside them.
  if (roads.edgeTo.length > LARGE_MAP_EDGES) collectGarbage();
  return { ...(await saveMap(db, name, roads, options)), ...report };
}
