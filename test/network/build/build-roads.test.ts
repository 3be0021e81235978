import { length, lineString } from '@turf/turf';
import { expect, test } from 'vitest';
import { IdIndex } from '../../../src/network/build/extract/id-index.ts';
import { IdSet } from '../../../src/network/build/extract/id-set.ts';
import { roadsFromElements } from '../../../src/network/build/from-elements.ts';
import type { Roads } from '../../../src/network/roads.ts';
import { type Drawing, drawRoads, toXml } from '../../support/draw.ts';
import { scratchImporter } from '../../support/map-files.ts';

const load = scratchImporter();

/** Each segment as its letters. */
function segments({ letters }: Drawing, { segmentFirstPoint: first, segmentWayId, points }: Roads) {
  return Array.from(segmentWayId, (_, index) =>
    letters(points.subarray(2 * first[index], 2 * first[index + 1])),
  ).sort();
}

test.each([
  [
    'at a junction with a road, not with a path',
    { abcde: {}, bf: {}, dg: { highway: 'footway' } },
    ['ab', 'bcde', 'bf'],
  ],
  ['in the middle of a loop', { abfa: {} }, ['ab', 'bfa']],
  ['where it meets itself', { abcfb: {} }, ['ab', 'bc', 'cfb']],
  ['nowhere for a repeated node', { aabbc: {} }, ['abc']],
])('a way is cut %s', (_, ways, expected) => {
  const map = drawRoads('a b c d e\n  f   g', ways);
  expect(segments(map, map.roads)).toEqual(expected);
});

test('a way is cut at a node that matters to a vehicle, and at no other', () => {
  const nodes = { b: { barrier: 'bollard' }, c: { highway: 'crossing' }, d: { highway: 'traffic_signals' } };
  const map = drawRoads('a-b-c-d-e', { abcde: {} }, { nodes });
  expect(segments(map, map.roads)).toEqual(['ab', 'bcd', 'de']);
});

test('a gap where nodes are missing, or outside the bbox, is never bridged', async () => {
  const map = drawRoads('    c\na b   d e', { abcde: {} });
  const clipped = await load([toXml(map.elements.slice(1))]);
  expect(segments(map, clipped.roads)).toEqual(['ab', 'de']);
  expect(clipped.report.skipped).toEqual({ cut_at_missing_nodes: 1 });
  expect(segments(map, (await load([map.xml], { bbox: [9, -1, 11, -0.0001] })).roads)).toEqual(['ab', 'de']);
});

test('a way is cut at longitude 180', () => {
  const nodes = [179.8, 179.9, -179.9, -179.8].map((lon, id) => ({ type: 'node', id, lon, lat: 0 }));
  const roads = roadsFromElements([...nodes, { type: 'way', id: 1, nodes: [0, 1, 2, 3], tags: { highway: 'road' } }]);
  expect([...roads.segmentLengthM].map(Math.round)).toEqual([11_120, 11_120]);
});

test('a set of roads keeps its classes and their links', async () => {
  const classes = { ab: 'motorway', bc: 'motorway_link', cd: 'primary_link', de: 'secondary' };
  const map = drawRoads(
    'a-b-c-d-e',
    Object.fromEntries(Object.entries(classes).map(([way, highway]) => [way, { highway }])),
  );
  expect(segments(map, (await load([map.xml], { roads: 'major' })).roads)).toEqual(['ab', 'bc', 'cd']);
  expect(segments(map, (await load([map.xml], { roads: 'motorway' })).roads)).toEqual(['ab', 'bc']);
});

test("lengths are Turf's, and a road's name carries its ref", () => {
  const { roads, at } = drawRoads(
    'a   c\n  b',
    { abc: { name: 'Ring', ref: 'A 1' } },
    { origin: [12, 58], scaleM: 5000 },
  );
  expect(roads.segmentLengthM[0]).toBeCloseTo(1000 * length(lineString([...'abc'].map(at))), 6);
  expect(roads.names[roads.segmentName[0]]).toBe('Ring (A 1)');
  expect(roads.bounds).toEqual([12, at('b')[1], at('c')[0], 58]);
});

test('names and quoted tags hold nothing that a database would refuse', () => {
  const { roads } = drawRoads('a-b', { ab: { name: 'A\0\ud800', 'hgv:conditional': 'no @ Su\0\ud800' } });
  expect([roads.names[1], roads.rules[1].truck.timed]).toEqual(['A\ufffd', 'hgv:conditional=no @ Su\ufffd']);
});

test('unreadable values are counted for each road, and for each node on one', async () => {
  const nodes = { b: { maxweight: 'heavy' }, z: { maxweight: 'heavy' } };
  const { xml } = drawRoads('a-b-c z', { ab: { maxheight: 'low' }, bc: { maxheight: 'low' } }, { nodes });
  expect((await load([xml])).report.skipped).toEqual({ unreadable_maxheight: 2, unreadable_maxweight: 1 });
});

test('a way with too many conditions to work through is left out', async () => {
  const tangle = (size: string) =>
    Array.from({ length: 30 }, (_, at) => `${at % 2 ? 'no' : 'yes'} @ ${size}>${at}`).join(';');
  const { xml } = drawRoads('a-b-c', {
    ab: { 'hgv:conditional': tangle('weight'), 'hgv_articulated:conditional': tangle('height') },
  });
  expect((await load([xml])).report.skipped).toEqual({
    too_many_conditions: 1,
    unreadable_hgv: 1,
    unreadable_hgv_articulated: 1,
  });
});

test('the index of ids numbers them as a Map would', () => {
  const ids = Array.from({ length: 5000 }, (_, at) => [at, -at - 1, 4 * at, at * 2 ** 32][at % 4]);
  const distinct = [...new Set(ids)];
  const index = new IdIndex();
  for (const id of ids) index.add(id);
  expect(distinct.map((id) => index.find(id))).toEqual([...distinct.keys()]);
  expect(distinct.map((_, at) => index.id(at))).toEqual(distinct);
  expect(index.find(2 ** 45 + 1)).toBe(-1);
});

test('a set of ids gives each a number of its own, and the id back', () => {
  const range = (length: number) => Array.from({ length }, (_, at) => at);
  const ids = range(5000).map((at) => [at, -at - 1, 31 * at, at * 2 ** 32 + 31, 2 ** 52 + at][at % 5]);
  const set = new IdSet();
  expect(set.find(ids[0])).toBe(-1);
  const tickets = ids.map((id) => set.add(id));
  set.close();
  expect(ids.map((id) => set.find(id))).toEqual(tickets);
  const numbers = tickets.map((ticket) => set.numberOf(ticket));
  expect([...new Set(numbers)].sort((a, b) => a - b)).toEqual(range(new Set(ids).size));
  expect(numbers.map((number) => set.id(number))).toEqual(ids);
  expect([set.size, set.find(1), set.find(2 ** 45)]).toEqual([new Set(ids).size, -1, -1]);
});
