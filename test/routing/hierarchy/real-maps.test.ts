import { describe, expect, test } from 'vitest';
import { DEMO_MAP } from '../../../scripts/demo-map.ts';
import { importRoads } from '../../../src/network/build/import-roads.ts';
import { compileMap } from '../../../src/routing/compiled-map.ts';
import { Router } from '../../../src/routing/router.ts';
import { noSharedData, sharedFile } from '../../support/needs.ts';
import { seededRandom } from '../../support/random-numbers.ts';
import { CAR, expectAgreement, expectSameJointCosts, randomSeeds, TRUCK } from './agreement.ts';

/** The limits on work are about a quarter above what the ordering achieves. */
async function checkMap(file: string, most: { arcsPerState: number; visitedPerPath: number }) {
  const map = await compileMap((await importRoads([file], {})).roads);
  const router = new Router(map);
  const random = seededRandom(1);
  for (const metric of [router.metric(CAR), router.metric(TRUCK)]) {
    const searcher = router.searcher(metric, Infinity);
    const found = [1, 1, 1, 4, 30, 3000].filter((seeds) => expectAgreement(searcher, metric, random, seeds));
    expect(found.length).toBeGreaterThan(2);
  }

  for (const profile of ['car', 'truck'] as const)
    expect(await expectSameJointCosts(map, profile, 5)).toBeGreaterThan(1);

  const metric = router.metric(CAR);
  const searcher = router.searcher(metric, 1);
  for (let k = 0; k < 200; k++) searcher.path(randomSeeds(random, metric, 1), randomSeeds(random, metric, 1));
  const { up, down, parent } = map.hierarchy;
  expect((up.depth.length + down.depth.length) / parent.length).toBeLessThan(most.arcsPerState);
  expect(searcher.visited / 200).toBeLessThan(most.visitedPerPath);
}

test('Gothenburg gives the plain costs, with little work', () =>
  checkMap(DEMO_MAP, { arcsPerState: 6, visitedPerPath: 190 }));

describe.skipIf(noSharedData())('shared maps', () => {
  test.each([
    { map: 'city/portland', arcsPerState: 9.4, visitedPerPath: 285 },
    { map: 'long/north-italy-motorways', arcsPerState: 2.8, visitedPerPath: 95 },
  ])('$map gives the plain costs, with little work', ({ map, ...most }) =>
    checkMap(sharedFile(`maps/${map}.osm.pbf`), most),
  );
});
