import { expect, test } from 'vitest';
import { writePlan } from '../../src/formats/plan/write-plan.ts';
import { LAYERS } from '../../src/planning/describe/document.ts';
import { planFleet } from '../../src/planning/plan.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { layLanes } from '../../src/web/map/lanes.ts';
import { readPlan } from '../../src/web/model/plan.ts';
import { drawRoads } from '../support/draw.ts';

const map = drawRoads('a---b---c---d', {}, { scaleM: 500 });
const trip = (id, from, to, fields = {}) => ({ id, from: map.at(from), to: map.at(to), ...fields });

/** Each vehicle's left and right edge, in pixels, on the road between two letters. */
async function lanesOn(road, request) {
  const router = new Router(await compileMap(map.roads));
  const document = await planFleet(router, { strategy: 'longest', ...request }, { mapName: 'test', layers: LAYERS });
  const lanes = layLanes(readPlan(JSON.parse(new TextDecoder().decode(writePlan(document, 'geojson')))));
  return lanes
    .filter(({ geometry }) => map.letters(geometry.coordinates).includes(road))
    .map(({ properties: { vehicle, offset, width } }) => [vehicle, offset - width / 2, offset + width / 2]);
}

test('a platoon is one band, and a vehicle alone on the same road lies beside it with a gap', async () => {
  const vehicles = [trip('1', 'a', 'd'), trip('2', 'a', 'd'), trip('alone', 'b', 'c', { platoon: false })];
  expect(await lanesOn('ab', { vehicles })).toEqual([
    ['1', -3.5, 0],
    ['2', 0, 3.5],
  ]);
  expect(await lanesOn('bc', { vehicles })).toEqual([
    ['1', -7, -3.5],
    ['2', -3.5, 0],
    ['alone', 3.5, 7],
  ]);
});

test('a long platoon is narrowed, and keeps a lane for everyone', async () => {
  const vehicles = Array.from({ length: 56 }, (_, index) => trip(`${index}`, 'a', 'd'));
  const lanes = await lanesOn('bc', { vehicles, max_platoon_size: null });
  expect(lanes).toEqual(vehicles.map(({ id }, index) => [id, index / 2 - 14, index / 2 - 13.5]));
});
