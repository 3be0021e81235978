import { expect, test } from 'vitest';
import {
  aloneRates,
  type CostModel,
  dragShare,
  followCost,
  leadSaving,
  timeWithRestS,
} from '../../src/cost/edge-cost.ts';

const paper: CostModel = {
  weights: { distance: 1, time: 1, fuel: 1 },
  tau: 1,
  xi: 0.18,
  constant_speed_kmh: 110,
  follower_fuel_saving: 0.18,
  leader_fuel_saving: 0,
  full_saving_kmh: 0,
  followers_rest: true,
};
const weighted = { ...paper, weights: { distance: 2, time: 3, fuel: 5 }, tau: 0.5, xi: 0.6, leader_fuel_saving: 0.04 };

test.for([
  ['the paper', paper, 1, 330_000, 239_800],
  ['other weights', weighted, 1, 1_100_000, 110_000 * (2 + 1.5 + 3)],
  ['a quarter of the saving in drag', weighted, 0.25, 1_100_000, 110_000 * (2 + 1.5 + 4.5)],
] as const)('an hour at 110 km/h, alone and following, with %s', ([, model, k, alone, following]) => {
  const { perMetre, perSecond } = aloneRates(model);
  expect(perMetre * 110_000 + perSecond * 3600).toBeCloseTo(alone, 6);
  expect(followCost(model, 110_000, 3600, k)).toBeCloseTo(following, 6);
});

test('a master saves only on its fuel term', () => {
  expect(leadSaving(weighted, 1000, 0.25)).toBeCloseTo(50, 9);
  expect(leadSaving(paper, 1000, 1)).toBe(0);
});

test('the saving in drag grows with the square of the pace, up to the full one', () => {
  const road = { ...paper, full_saving_kmh: 80 };
  expect([20, 40, 80, 130].map((kmh) => dragShare(road, kmh))).toEqual([1 / 16, 1 / 4, 1, 1]);
  expect(dragShare(paper, 20)).toBe(1);
});

test('nine hours alone earn 45 minutes of rest, and time in a platoon earns none', () => {
  expect(timeWithRestS(32_400, 32_400)).toBe(35_100);
  expect(timeWithRestS(32_400, 0)).toBe(32_400);
});
