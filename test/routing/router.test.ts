import { expect, onTestFinished, test, vi } from 'vitest';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { HierarchySearcher } from '../../src/routing/hierarchy/hierarchy-searcher.ts';
import type { MetricSpec } from '../../src/routing/metric.ts';
import { PlainSearcher } from '../../src/routing/plain-searcher.ts';
import { Router } from '../../src/routing/router.ts';
import { EVERYTHING, randomNetwork } from '../support/random-network.ts';
import { seededRandom } from '../support/random-numbers.ts';
import { CAR, expectAgreement, TRUCK } from './hierarchy/agreement.ts';

// Its only size limits are heights of 3.5 m and 4.2 m.
const map = await compileMap(randomNetwork(3, { ...EVERYTHING, size: 10 }).roads);

const truck = (heightM: number): MetricSpec => ({ ...TRUCK, body: { ...TRUCK.body, heightM } });
const capped = (speedCapKmh: number): MetricSpec => ({ ...CAR, speedCapKmh });

test.each<[string, MetricSpec, boolean]>([
  ['a height between the same limits', truck(3.7), true],
  ['weights in proportion', { ...TRUCK, perMetre: 0.7 * TRUCK.perMetre, perSecond: 0.7 * TRUCK.perSecond }, true],
  ['avoiding what the map lacks', { ...TRUCK, avoid: ['ferry'] }, true],
  ['a height under a limit', truck(3.4), false],
  ['a height over a limit', truck(4.3), false],
  ['weights a little out of proportion', { ...TRUCK, perMetre: 1.000001 * TRUCK.perMetre }, false],
  ['avoiding tolls', { ...TRUCK, avoid: ['toll'] }, false],
  ['another top speed', { ...TRUCK, speedCapKmh: 60 }, false],
])('whether a truck shares its customization with %s', (_, spec, shares) => {
  const router = new Router(map);
  router.adopt(router.customize(TRUCK));
  expect(router.isReady(spec)).toBe(shares);
  const metric = router.metric(spec);
  expect(expectAgreement(router.searcher(metric, 1), metric, seededRandom(1), 3)).toBe(true);
});

test('a router alone customizes once the searches, counted over time, repay it', () => {
  const router = new Router(map);
  const searchers = Array.from({ length: 40 }, () => router.searcher(router.metric(CAR), 1));
  expect(searchers[2]).toBeInstanceOf(PlainSearcher);
  expect(searchers[39]).toBeInstanceOf(HierarchySearcher);
  expect(router.isReady(TRUCK)).toBe(false);
  expect(router.searcher(router.metric(TRUCK), 40)).toBeInstanceOf(HierarchySearcher);
});

test('routers that share make nothing unasked, and hold one copy between them', () => {
  const [main, worker] = [new Router(map, { shared: true }), new Router(structuredClone(map), { shared: true })];
  const search = () => worker.searcher(worker.metric(CAR), 1000);
  expect(search()).toBeInstanceOf(PlainSearcher);
  expect([main.demand(CAR, 1), main.demand(CAR, 40)]).toEqual([false, true]);

  const made = worker.customize(CAR);
  for (const array of [made.up, made.down].flatMap(Object.values))
    expect(array.buffer).toBeInstanceOf(SharedArrayBuffer);
  main.adopt(structuredClone(made));
  expect([main.isReady(CAR), main.demand(CAR, 40)]).toEqual([true, false]);

  const lent = main.customizations([CAR, TRUCK, CAR]);
  expect(lent).toHaveLength(1);
  worker.holdOnly(structuredClone(lent));
  expect(search()).toBeInstanceOf(HierarchySearcher);
  worker.holdOnly([]);
  expect(search()).toBeInstanceOf(PlainSearcher);
});

test('the budget drops the least recently used, and never one that is pinned', () => {
  const router = new Router(map, { budgetBytes: 2 * new Router(map).customize(CAR).bytes });
  router.adopt(router.customize(CAR), { pinned: true });
  router.adopt(router.customize(capped(20)));
  const held = router.searcher(router.metric(capped(30)), Infinity);
  router.searcher(router.metric(capped(20)), 1);
  router.adopt(router.customize(capped(40)));
  expect([CAR, capped(20), capped(30), capped(40)].map((spec) => router.isReady(spec))).toEqual([
    true,
    true,
    false,
    true,
  ]);
  expect(router.demand(capped(30), 1)).toBe(false);
  expect(expectAgreement(held, router.metric(capped(30)), seededRandom(1), 3)).toBe(true);
});

test('a budget too small for any customization still keeps the newest', () => {
  const router = new Router(map, { budgetBytes: 0 });
  for (const spec of [CAR, TRUCK]) router.adopt(router.customize(spec));
  expect(router.customizations().map(({ key }) => key)).toEqual([router.key(TRUCK)]);
});

test('more metrics than the budget holds are not all customized, until the crowd has gone', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const router = new Router(map, { budgetBytes: 0 });
  const isIndexed = (kmh: number, searches: number) =>
    router.searcher(router.metric(capped(kmh)), searches) instanceof HierarchySearcher;
  expect([11, 12, 13, 14, 15].map((kmh) => isIndexed(kmh, 10))).toEqual([true, true, false, false, false]);
  expect(isIndexed(16, 1000)).toBe(true);
  vi.advanceTimersByTime(600_000);
  expect(isIndexed(17, 10)).toBe(true);
});

test("a plan's needs are cut to those that the budget holds together, beside the pinned", () => {
  const needs = [capped(20), CAR, capped(30), capped(40)].map((spec) => ({ spec }));
  const fitting = (indexes: number) => {
    const car = new Router(map).customize(CAR);
    const router = new Router(map, { budgetBytes: indexes * car.bytes });
    router.adopt(car, { pinned: true });
    return router.fitting(needs);
  };
  expect([0, 2.5, 3].map(fitting)).toEqual([needs.slice(0, 2), needs.slice(0, 3), needs]);
});
