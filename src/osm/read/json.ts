/** Overpass JSON and GeoJSON, which are parsed whole, and sequences of GeoJSON features, which are streamed. */
import { type Element, type Sink, sendElement } from '../elements.ts';
import { BadMap, brokenOff, checkRemark, damaged, truncated } from './bad-map.ts';
import { isRecord, sendFeature } from './geojson.ts';

/** Parsing takes several times this in memory. */
const MAX_JSON_CHARACTERS = 256 * 2 ** 20;
const RECORD_SEPARATOR = '\x1e';

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const at = Number(/position (\d+)/.exec(message)?.[1]);
    if (/end of JSON/.test(message) || at >= text.trimEnd().length) throw truncated('in the middle of its JSON');
    throw damaged(`it is not valid JSON (${message.replace(/\p{Cc}/gu, ' ')})`);
  }
}

function isElement(value: unknown): value is Element {
  if (!isRecord(value)) return false;
  const listOf = (list: unknown, is: (item: unknown) => boolean): boolean =>
    list === undefined || (Array.isArray(list) && list.every(is));
  const isPlace = (at: unknown): boolean => isRecord(at) && typeof at.lon === 'number' && typeof at.lat === 'number';
  return (
    Number.isSafeInteger(value.id) &&
    (value.lon === undefined || isPlace(value)) &&
    listOf(value.nodes, Number.isSafeInteger) &&
    listOf(value.geometry, (at) => at === null || isPlace(at)) &&
    listOf(value.members, (member) => isRecord(member) && Number.isSafeInteger(member.ref))
  );
}

/** `out tags geom` gives ways their geometry and no node ids, so they are read as the features that they draw. */
async function sendAsFeatures(ways: Element[], nodes: Element[], sink: Sink): Promise<void> {
  const { default: osmtogeojson } = await import('osmtogeojson');
  // osmtogeojson would join the two sides of a gap, where the query's bbox clipped a way.
  const pieces = ways.flatMap(({ id, tags, geometry = [] }) => {
    const gaps = [-1, ...geometry.flatMap((at, index) => (at ? [] : index)), geometry.length];
    const lines = gaps.slice(1).map((gap, index) => geometry.slice(gaps[index] + 1, gap));
    return lines.filter((line) => line.length > 1).map((line) => ({ geometry: line, tags: { ...tags, '@id': id } }));
  });
  const elements = [...nodes, ...pieces.map((piece, id) => ({ type: 'way', id, ...piece }))];
  for (const feature of osmtogeojson({ elements }).features) sendFeature(feature, sink);
}

async function sendElements(elements: unknown[], sink: Sink): Promise<void> {
  const bareWays: Element[] = [];
  const nodes: Element[] = [];
  elements.forEach((element, index) => {
    if (isRecord(element) && typeof element.error === 'string') throw brokenOff(element.error);
    // Overpass also sends areas and counts.
    if (isRecord(element) && element.type !== 'node' && element.type !== 'way' && element.type !== 'relation') return;
    if (!isElement(element)) throw damaged(`element ${index + 1} is not an OSM node, way or relation`);
    if (element.type === 'node' && element.tags) nodes.push(element);
    if (element.type === 'way' && element.geometry && !element.nodes) bareWays.push(element);
    else sendElement(element, sink);
  });
  if (bareWays.length > 0) await sendAsFeatures(bareWays, nodes, sink);
}

async function sendDocument(document: unknown, sink: Sink): Promise<void> {
  const { type, elements, features, remark, error } = isRecord(document) ? document : ({} as Record<string, unknown>);
  if (typeof error === 'string') throw brokenOff(error);
  if (typeof remark === 'string') checkRemark(remark);
  if (Array.isArray(elements)) await sendElements(elements, sink);
  else if (type === 'FeatureCollection' && Array.isArray(features)) {
    for (const feature of features) sendFeature(feature, sink);
  } else if (type === 'Feature') sendFeature(document, sink);
  else
    throw new BadMap('is JSON, but neither an Overpass answer nor GeoJSON features. Export the roads as one of those.');
}

/** What parts the features of a sequence: RFC 8142's separator, or a new line. */
function separatorOf(start: string): string | undefined {
  if (start.startsWith(RECORD_SEPARATOR)) return RECORD_SEPARATOR;
  return /^\{.*\}[ \t\r]*\n\s*\{/.test(start) && !/"(features|elements)"\s*:\s*\[/.test(start) ? '\n' : undefined;
}

export async function readJson(
  text: AsyncIterable<string>,
  sink: Sink,
  limit: number = MAX_JSON_CHARACTERS,
): Promise<void> {
  let separator: string | undefined;
  let held = '';
  let first = true;
  for await (const chunk of text) {
    if (first) separator = separatorOf(chunk);
    first = false;
    const records = separator ? chunk.split(separator) : [chunk];
    for (const record of records.slice(0, -1)) {
      if ((held + record).trim() !== '') await sendDocument(parse(held + record), sink);
      held = '';
    }
    held += records[records.length - 1];
    if (held.length > limit) {
      throw new BadMap(
        `is JSON larger than the limit of ${limit / 2 ** 20} MiB, too large to parse whole. Use .osm.pbf, OSM XML or GeoJSONSeq, which are streamed.`,
      );
    }
  }
  if (held.trim() !== '') await sendDocument(parse(held), sink);
}
