/** Writes the road graph for a GIS: a LineString for each directed edge, drawn in its direction of travel. */
import { edgePoints } from '../../network/geometry.ts';
import type { Roads } from '../../network/roads.ts';
import type { Rule } from '../../osm/rule.ts';
import { ByteWriter } from '../text/byte-writer.ts';
import { spellReal } from '../text/real.ts';
import { TRUCK_LIMITS, truckLimit } from './truck-limits.ts';

const CHUNK_BYTES = 1 << 16;
const ATTRIBUTION = '© OpenStreetMap contributors, ODbL';

function ruleProperties(rule: Rule): string {
  return [
    `"highway":${JSON.stringify(rule.highway)},"toll":${rule.toll === true},"roundabout":${rule.roundabout === true}`,
    `"truck_toll":${(rule.toll ?? rule.truck.toll) === true}`,
    ...(['car', 'truck'] as const).map((profile) => {
      const { access, speedKmh } = rule[profile];
      const speed = access === 'no' ? 'null' : spellReal(Math.round(10 * speedKmh) / 10);
      return `"${profile}_access":"${access}","${profile}_speed_kmh":${speed}`;
    }),
    ...Object.entries(TRUCK_LIMITS).map(([name, size]) => {
      const limit = truckLimit(rule, size);
      return `"${name}":${limit === Infinity ? null : spellReal(limit)}`;
    }),
  ].join(',');
}

function pointsAlong(roads: Roads, edge: number): Int32Array {
  const { first, last, step } = edgePoints(roads, edge);
  if (step === 1) return roads.points.subarray(2 * first, 2 * last + 2);
  const stored = roads.points.subarray(2 * last, 2 * first + 2);
  return stored.map((_, index) => stored[stored.length - 1 - (index ^ 1)]);
}

/** Yields pieces of about 64 kB. `geojsonseq` is one feature to a line, with nothing around them. */
export function* writeNetwork(roads: Roads, format: 'geojson' | 'geojsonseq'): Iterable<string> {
  const { edgeFrom, edgeTo, edgeSegment, edgeRule } = roads;
  const collection = format === 'geojson';
  const rules = roads.rules.map(ruleProperties);
  const directions = new Uint8Array(roads.segmentLengthM.length);
  for (const segment of edgeSegment) directions[segment]++;
  const writer = new ByteWriter();
  if (collection) writer.text(`{"type":"FeatureCollection","attribution":"${ATTRIBUTION}","features":[\n`);
  for (let edge = 0; edge < edgeTo.length; edge++) {
    const segment = edgeSegment[edge];
    const name = JSON.stringify(roads.names[roads.segmentName[segment]] || null);
    const lengthM = spellReal(Math.round(100 * roads.segmentLengthM[segment]) / 100);
    writer.text(
      `{"type":"Feature","id":${edge},"properties":{"from_node":${edgeFrom[edge]},"to_node":${edgeTo[edge]},` +
        `"osm_way_id":${roads.segmentWayId[segment] || null},"name":${name},"length_m":${lengthM},` +
        `"oneway":${directions[segment] === 1},${rules[edgeRule[edge]]}},"geometry":{"type":"LineString","coordinates":[`,
    );
    writer.positions(pointsAlong(roads, edge));
    writer.text(collection && edge + 1 < edgeTo.length ? ']}},\n' : ']}}\n');
    if (writer.length >= CHUNK_BYTES) yield writer.takeText();
  }
  if (collection) writer.text(']}\n');
  yield writer.takeText();
}
