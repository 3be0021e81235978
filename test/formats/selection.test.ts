/** What all the formats have in common: geometry, one vehicle, and the user's own values. */
import { lineString, simplify } from '@turf/turf';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ownNames } from '../../src/formats/plan/own-columns.ts';
import { fillWanted, GEOMETRIES, PLAN_FORMATS } from '../../src/formats/plan/plan-formats.ts';
import { planObject } from '../../src/formats/plan/plan-geojson.ts';
import { simplifyLine } from '../../src/formats/plan/thin-line.ts';
import { planPieces } from '../../src/formats/plan/write-plan.ts';
import { METRES_PER_UNIT } from '../../src/network/geometry.ts';
import { LAYERS } from '../../src/planning/describe/document.ts';
import { samplePlan, storyPlan, written } from './plan-fixture.ts';

const geoJson = async (plan, wanted = {}) => JSON.parse(String(await written(plan, wanted)));
const csv = async (plan, wanted = {}) =>
  parse(await written(plan, { ...wanted, format: 'csv' }), { bom: true, columns: true });

/** The planner builds a line each time that it is read. */
function countReads(plan) {
  const reads = new Map();
  for (const feature of LAYERS.flatMap((layer) => plan[layer])) {
    const { points } = feature;
    const get = () => reads.set(feature, (reads.get(feature) ?? 0) + 1) && points;
    Object.defineProperty(feature, 'points', { get });
  }
  return reads;
}

describe('geometry', () => {
  test.each(PLAN_FORMATS)('%s reads no line twice, and only those that it writes', async (format) => {
    const plan = storyPlan();
    const reads = countReads(plan);
    if (format !== 'gpx') await written(plan, { format, layers: LAYERS, geometry: 'none' });
    expect(reads.size).toBe(0);
    await written(plan, { format, layers: LAYERS, vehicle: 'B' });
    expect(new Set(reads.values())).toEqual(new Set([1]));
    expect(new Set([...reads.keys()].map(({ properties }) => properties.vehicle))).toEqual(new Set(['B']));
  });

  test.each(['geojson', 'csv', 'gpx'])('a large plan as %s begins before its last line is built', async (format) => {
    const line = Array.from({ length: 4000 }, (_, at) => 1000 * at + (at % 3));
    const plan = samplePlan(Array.from({ length: 40 }, String), line);
    const reads = countReads(plan);
    const [first] = await planPieces(plan, fillWanted({ format }));
    expect(first.length).toBeGreaterThan(0);
    expect(plan.routes.filter((route) => reads.has(route)).length).toBeLessThan(20);
  });

  test('none gives null geometries, and no wkt', async () => {
    const { features } = await geoJson(storyPlan(), { geometry: 'none' });
    expect(features.map(({ geometry }) => geometry)).toEqual(Array(7).fill(null));
    expect(Object.keys((await csv(storyPlan(), { geometry: 'none' }))[0])).not.toContain('wkt');
    expect(() => fillWanted({ format: 'gpx', geometry: 'none' })).toThrow('would be empty');
  });

  test('simplified keeps the ends, a bend of over 10 m, and the tip of a U-turn', async () => {
    const line = [0, 0, 10_000, 800, 20_000, 0, 30_000, 1000, 40_000, 0, 60_000, 0, 50_000, 0];
    const { features } = await geoJson(samplePlan(['a'], line), { geometry: 'simplified' });
    expect(features[0].geometry.coordinates).toEqual([
      [0, 0],
      [0.003, 0.0001],
      [0.006, 0],
      [0.005, 0],
    ]);
    expect(features[1].geometry).toEqual({ type: 'Point', coordinates: [0, 0] });
  });

  test("on the equator, a simplified line is Turf's", () => {
    const property = fc.property(fc.infiniteStream(fc.noBias(fc.integer({ min: -3000, max: 3000 }))), (noise) => {
      const line = Array.from({ length: 60 }, (_, at) => [7000 * at + noise.next().value, noise.next().value]);
      const judged = simplify(lineString(line), { tolerance: 10 / METRES_PER_UNIT, highQuality: true });
      expect([...simplifyLine(Int32Array.from(line.flat()), 10)]).toEqual(judged.geometry.coordinates.flat());
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test.each(GEOMETRIES)("the library's objects are the GeoJSON, with geometry %s", async (geometry) => {
    const plan = storyPlan();
    plan.routes[1].extra = JSON.parse('{"__proto__": "text", "constructor": 1}');
    const wanted = { layers: LAYERS, geometry };
    expect(JSON.stringify(planObject(plan, wanted))).toBe(JSON.stringify(await geoJson(plan, wanted)));
  });
});

test("one vehicle's features come with the whole fleet's summary", async () => {
  const { summary, features } = await geoJson(storyPlan(), { vehicle: '0012' });
  expect(summary.vehicles).toBe(2);
  expect(features.map(({ properties }) => `${properties.vehicle} ${properties.kind}`)).toEqual([
    '0012 route',
    '0012 break',
  ]);
});

describe("the user's own values", () => {
  test('come back on the route, and hide nothing', async () => {
    const own = { customer: '=1+1', pallets: 33, cooled: true, own_Saving: 'theirs', note: null, saving: 1234.56 };
    const [first, second] = (await geoJson(storyPlan())).features;
    expect(first.properties).toMatchObject(own);
    expect(second.properties).not.toHaveProperty('customer');
  });

  test('are columns of the CSV, where a vehicle with no route keeps its row', async () => {
    expect(await csv(storyPlan(), { layers: ['routes'] })).toMatchObject([
      { vehicle: '0012', customer: "'=1+1", pallets: '33', cooled: 'true', own_Saving: 'theirs', saving: '1234.56' },
      { vehicle: 'B', customer: '', message: '' },
      { vehicle: 'C', kind: 'unroutable', reason: 'no_route', message: 'No road leads to C.', pallets: '7', wkt: '' },
    ]);
  });

  test('never share a name, whatever the case', () => {
    const names = ownNames([{ extra: { cost: 1, own_cost: 2, Note: 3, '': 4 } }, { extra: { note: 5 } }], ['cost']);
    expect([...names.values()]).toEqual(['own_cost_2', 'own_cost', 'Note', 'own_', 'own_note']);
  });

  test('are refused by a table when they have over a thousand names', async () => {
    const plan = storyPlan();
    plan.routes[1].extra = Object.fromEntries(Array.from({ length: 1001 }, (_, index) => [`n${index}`, 1]));
    await expect(csv(plan)).rejects.toMatchObject({ code: 'too_large' });
    expect((await geoJson(plan)).features[1].properties.n1000).toBe(1);
  });
});
