import { expect, test } from 'vitest';
import { findMap, namesKnown, whereabouts } from '../../src/service/maps/choose-map.ts';

const map = (name, bounds, day) => ({ name, bounds, imported_at: `2027-01-0${day}T00:00:00.000Z` });
const maps = [
  map('city', [9, 45, 10, 46], 1),
  map('country', [6, 36, 19, 47], 2),
  map('island', [14, 35, 15, 36], 3),
  map('region', [8, 44, 12, 47], 1),
];
const chooseMap = (maps, request) => findMap(maps, request.map, whereabouts(request));
const inCity = { from: [9.1, 45.1], to: [9.9, 45.9] };

test.for([
  ['city', inCity],
  ['region', { vehicles: [inCity, { from: [9.5, 45.5], to: [11, 45] }] }],
  ['country', { from: [9.5, 45.5], to: [12.5, 41.9] }],
  ['country', { ...inCity, map: 'country' }],
  ['city', { vehicles: [inCity, { from: [9.5, 45.5], to: [-100, 40] }] }],
  ['region', { ...inCity, vehicle: { stops: [{ at: [11, 45] }] } }],
  ['island', { from: [-90, 40], to: [-100, 40] }],
])('the named map, else the smallest that covers most points, else the newest: %s', ([name, request]) => {
  expect(chooseMap(maps, request).name).toBe(name);
});

test('of two maps with the same bounds, the newer answers', () => {
  expect(chooseMap([...maps, map('newer', [9, 45, 10, 46], 2)], inCity).name).toBe('newer');
});

test('a missing map is explained', () => {
  expect(() => chooseMap(maps, { ...inCity, map: 'ctiy' })).toThrow(/no map "ctiy".*"city", "country"/);
  expect(() => chooseMap([], inCity)).toThrow(/platoon import/);
});

test.for([
  ['city', 'Milano', 'Monza'],
  ['region', 'Milan', 'Verona'],
  ['region', 'Via Roma 1, 37121 Verona', 'Milano'],
  ['country', 'Mailand', 'Rom'],
  ['tennessee', 'Milan, TN', 'Memphis'],
])('names choose %s, from %s to %s', async ([name, from, to]) => {
  const all = [...maps, map('tennessee', [-90.3, 34, -88, 36.5], 4)];
  const where = whereabouts({ from, to });
  expect(findMap(all, undefined, where, await namesKnown(undefined, all, where.names)).name).toBe(name);
});
