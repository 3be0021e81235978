/** What a map too large for spare indexes does otherwise. A drawn one stands in for it. */
import { beforeEach, expect, test, vi } from 'vitest';
import { metricSpecs } from '../../src/planning/problem/settings.ts';
import { spareIndexes } from '../../src/routing/map-size.ts';
import { randomNetwork } from '../support/random-network.ts';
import { drawn, leaving, plannerFor, SIDE_ROADS, truck } from './planners.ts';

vi.mock('../../src/routing/map-size.ts');
const roomFor = (indexes: number) => void vi.mocked(spareIndexes).mockReturnValue(indexes);
beforeEach(() => roomFor(100));

const BYPASS = `
  a-b---c-d
    |   |
    e---f`;

/** For a truck that leaves at a time: the index that it uses, and whether it may drive through the road with the ban. */
async function withBanOn(highway: string) {
  const { router, request } = await drawn(BYPASS, { bc: { highway, 'hgv:conditional': 'no @ (22:00-06:00)' } });
  const { rules, edgeRule } = router.network.roads;
  const banned = edgeRule.findIndex((rule) => rules[rule].highway === highway);
  return (time?: string) => {
    const metric = router.metric(metricSpecs(request([truck('ad', time ? leaving(time) : {})]))[0]);
    return { key: router.keyOf(metric), mayPass: metric.isOpen(banned) && !metric.isEndsOnly(banned) };
  };
}

test('with no room for another index, times open nothing, and a dated truck shares the default one', async () => {
  const at = await withBanOn('secondary');
  expect([at().mayPass, at('12:00').mayPass]).toEqual([false, true]);
  roomFor(0);
  expect(at('12:00')).toEqual(at());
});

test('but they still close what is open by default', async () => {
  const at = await withBanOn('trunk');
  roomFor(0);
  expect([at().mayPass, at('12:00').mayPass, at('01:00').mayPass]).toEqual([true, true, false]);
});

test('wide corridors give way to the time limit, and the plan says so', async () => {
  const { roads } = randomNetwork(1, { size: 60 });
  const { plan } = await plannerFor(roads);
  const at = (node: number) => [...roads.nodePoint.subarray(2 * node, 2 * node + 2)].map((units) => units / 1e7);
  const ends = [0, 1].map((node) => ({ from: at(node), to: at(Math.floor(0.66 * roads.nodeRule.length) + node) }));
  const request = { vehicles: ends, cost: { tau: 0.1, xi: 0, full_saving_kmh: 30 }, min_platoon_m: 0 };
  const isNarrowed = async (time_limit_s: number) => {
    const { summary } = await plan({ ...request, time_limit_s });
    return summary.warnings.some(({ code }) => code === 'detours_narrowed');
  };
  expect([await isNarrowed(1000), await isNarrowed(0)]).toEqual([false, true]);
});

test('and the bound in money makes no index: it is looser, and still holds', async () => {
  const map = await drawn(SIDE_ROADS);
  const searching = vi.spyOn(map.router, 'passingSearcher');
  const plan = async () => (await map.plan([truck('ad'), truck('ef')], { cost: { preset: 'money' } })).summary;
  const close = await plan();
  expect(searching).toHaveBeenCalledOnce();
  roomFor(0);
  const loose = await plan();
  expect(searching).toHaveBeenCalledOnce();
  expect(loose.saving_bound_pct).toBeGreaterThan(close.saving_bound_pct);
  expect(loose.saving_bound_pct).toBeLessThan(100);
});
