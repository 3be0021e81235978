import { expect, test } from 'vitest';
import { compileMap } from '../../../src/routing/compiled-map.ts';
import { HierarchySearcher } from '../../../src/routing/hierarchy/hierarchy-searcher.ts';
import type { MetricSpec } from '../../../src/routing/metric.ts';
import { Router } from '../../../src/routing/router.ts';
import { EVERYTHING, randomNetwork } from '../../support/random-network.ts';
import { seededRandom } from '../../support/random-numbers.ts';
import { CAR, expectAgreement, expectSameJointCosts, TRUCK } from './agreement.ts';

const SPECS: Record<string, MetricSpec> = {
  car: CAR,
  truck: TRUCK,
  'car with the same weights tripled': { ...CAR, perMetre: 3 * CAR.perMetre, perSecond: 3 * CAR.perSecond },
  'truck that avoids tolls, by distance': { ...TRUCK, avoid: ['toll'], perSecond: 0 },
  'car at one speed': { ...CAR, constantSpeedKmh: 110 },
  'car to which every road is free': { ...CAR, perMetre: 0, perSecond: 0 },
};

test.each([
  { size: 2, networks: 15 },
  { size: 5, networks: 25 },
  { size: 12, networks: 6 },
  { size: 28, networks: 1 },
])('the hierarchy gives the plain costs on networks of $size by $size', async ({ size, networks }) => {
  let paths = 0;
  for (let seed = 0; seed < networks; seed++) {
    const router = new Router(await compileMap(randomNetwork(seed, { ...EVERYTHING, size }).roads));
    const random = seededRandom(seed);
    for (const spec of Object.values(SPECS)) {
      const metric = router.metric(spec);
      const searcher = router.searcher(metric, Infinity);
      expect(searcher).toBeInstanceOf(HierarchySearcher);
      for (const seeds of [0, 1, 1, 1, 2, 5, 300]) paths += Number(expectAgreement(searcher, metric, random, seeds));
    }
  }
  expect(paths).toBeGreaterThan(networks * 15);
});

test.each(['car', 'truck'] as const)('joint routes for a %s cost the same with the hierarchy', async (profile) => {
  let joined = 0;
  for (let seed = 0; seed < 12; seed++) {
    const map = await compileMap(randomNetwork(seed, { ...EVERYTHING, size: 9 }).roads);
    joined += await expectSameJointCosts(map, profile, 10);
  }
  expect(joined).toBeGreaterThan(24);
});
