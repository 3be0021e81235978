import { expect, test } from 'vitest';
import { findMap, requestBounds } from '../../src/service/choose-map.ts';

const map = (name, bounds, day) => ({ name, bounds, imported_at: `2027-01-0${day}T00:00:00.000Z` });
const maps = [
  map('city', [9, 45, 10, 46], 1),
  map('country', [6, 36, 19, 47], 2),
  map('island', [14, 35, 15, 36], 3),
  map('region', [8, 44, 12, 47], 1),
];
const chooseMap = (maps, request) => findMap(maps, request.map, requestBounds(request));
const inCity = { from: [9.1, 45.1], to: [9.9, 45.9] };

test.for([
  ['city', inCity],
  ['region', { vehicles: [inCity, { from: [9.5, 45.5], to: [11, 45] }] }],
  ['country', { from: [9.5, 45.5], to: [12.5, 41.9] }],
  ['country', { ...inCity, map: 'country' }],
  ['island', { from: [9.5, 45.5], to: [-100, 40] }],
])('the named map, else the smallest that covers the points, else the newest: %s', ([name, request]) => {
  expect(chooseMap(maps, request).name).toBe(name);
});

test('of two maps with the same bounds, the newer answers', () => {
  expect(chooseMap([...maps, map('newer', [9, 45, 10, 46], 2)], inCity).name).toBe('newer');
});

test('a missing map is explained', () => {
  expect(() => chooseMap(maps, { ...inCity, map: 'ctiy' })).toThrow(/no map "ctiy".*"city", "country"/);
  expect(() => chooseMap([], inCity)).toThrow(/platoon import/);
});
