/** Properties of whole plans. The checker runs on every one of them. */
import { describe, expect, test } from 'vitest';
import type { FullPlan } from '../support/check-plan.ts';
import { CITY, EVERYTHING } from '../support/random-network.ts';
import { seededRandom } from '../support/random-numbers.ts';
import { TAKES_ALL_SEEDS } from '../support/seeds.ts';
import { forSeeds, type Settings } from './planners.ts';

const TIMED = { midEdge: true, mixed: true, windows: true, deadlines: true, detourLimits: true };

function randomSettings(seed: number): Settings {
  const random = seededRandom(`settings ${seed}`);
  return {
    max_platoon_size: random.pick([2, 3, 5, null]),
    max_platoons_per_trip: random.pick([1, 2, null, null]),
    min_platoon_m: random.pick([0, 1000, 3000]),
    platoon_roads: random.pick(['all', 'all', 'all', 'major']),
    cases: random.pick([undefined, undefined, undefined, ['C'], ['A'], ['A', 'B']]),
    driving_rules: random.pick(['eu', 'eu', 'us', 'none']),
    rotate_every_s: random.pick([120, 1800, null]),
    timezone: random.pick([undefined, 'Asia/Kolkata', 'America/Chicago']),
    time_limit_s: 100,
  };
}

const hasStopInPlatoon = ({ legs }: FullPlan) =>
  legs.some(({ properties: leg }, at) => {
    const next = legs[at + 1]?.properties;
    return leg.mode === 'follow' && next?.vehicle === leg.vehicle && next.start_s > leg.end_s + 1;
  });

describe('best passes the checker, is never worse than longest, and repeats exactly', () => {
  test.for([
    ['free times', { network: EVERYTHING, fleet: { midEdge: true, mixed: true, vehicles: 8 } }, false],
    ['windows, deadlines and detour limits', { network: EVERYTHING, fleet: { ...TIMED, vehicles: 12 } }, false],
    ['short limits on driving', { network: CITY, fleet: { midEdge: true, breaks: true, vehicles: 6 } }, false],
    [
      'trips of many hours',
      { network: { ...CITY, spacingM: 120_000 }, fleet: { ...TIMED, vehicles: 10, breaks: true, tripS: 60_000 } },
      true,
    ],
  ] as const)('with %s', async ([, options, stopsTogether]) => {
    let [better, stops] = [0, 0];
    await forSeeds(stopsTogether ? 20 : 12, options, async ({ plan, fleet, seed }) => {
      const request = { ...fleet, ...randomSettings(seed) };
      const [longest, best] = [await plan({ ...request, strategy: 'longest' }), await plan(request)];
      expect(best.summary.time_limited).toBe(false);
      expect(best.summary.solo_cost).toBe(longest.summary.solo_cost);
      expect(best.summary.cost).toBeLessThanOrEqual(longest.summary.cost + 0.002);
      // A router that has since prepared its index for these vehicles visits other nodes.
      const summary = { ...best.summary, nodes_visited: expect.any(Number) };
      if (seed % 4 === 0) expect(await plan(request)).toEqual({ ...best, summary });
      better += Number(best.summary.cost < longest.summary.cost - 1);
      stops += Number(hasStopInPlatoon(best));
    });
    if (!TAKES_ALL_SEEDS) return;
    expect(better).toBeGreaterThan(3);
    if (stopsTogether) expect(stops).toBeGreaterThan(3);
  });

  test('with a large fleet, and a search that is cut short', () =>
    forSeeds(1, { network: CITY, fleet: { ...TIMED, vehicles: 90, breaks: true } }, async ({ plan, fleet }) => {
      const [longest, best] = [
        await plan({ ...fleet, strategy: 'longest' }),
        await plan({ ...fleet, time_limit_s: 1 }),
      ];
      expect(best.summary.vehicles).toBeGreaterThan(60);
      expect(best.summary.cost).toBeLessThanOrEqual(longest.summary.cost);
    }));

  test('with no time to search', () =>
    forSeeds(6, { network: CITY, fleet: { vehicles: 10 } }, async ({ plan, fleet }) => {
      const [longest, hurried] = [
        await plan({ ...fleet, strategy: 'longest' }),
        await plan({ ...fleet, time_limit_s: 0 }),
      ];
      expect(hurried.summary.time_limited).toBe(true);
      expect(hurried.summary.cost).toBeLessThanOrEqual(longest.summary.cost + 0.002);
    }));
});

describe('the algorithms', () => {
  const costs = ({ routes }: FullPlan, field: 'cost' | 'solo_cost') => routes.map((route) => route.properties[field]);
  const near = (values: number[]) => values.map((value) => expect.closeTo(value, 2));

  test.for([
    ['free times', EVERYTHING, { midEdge: true, mixed: true }],
    ['windows, deadlines and detour limits', CITY, TIMED],
  ] as const)('auto, dijkstra and astar give the same costs, with %s', ([, network, fleet]) =>
    forSeeds(20, { network, fleet }, async ({ plan, fleet, seed }) => {
      const request = { ...fleet, ...randomSettings(seed), strategy: 'longest' as const };
      const auto = await plan(request);
      for (const algorithm of ['dijkstra', 'astar'] as const) {
        const other = await plan({ ...request, algorithm });
        expect(costs(other, 'solo_cost'), algorithm).toEqual(near(costs(auto, 'solo_cost')));
        expect(costs(other, 'cost'), algorithm).toEqual(near(costs(auto, 'cost')));
      }
    }),
  );

  test('they give the same total under best', () =>
    forSeeds(6, { network: EVERYTHING, fleet: { midEdge: true } }, async ({ plan, fleet }) => {
      const { cost } = (await plan(fleet)).summary;
      for (const algorithm of ['dijkstra', 'astar'] as const) {
        expect((await plan({ ...fleet, algorithm })).summary.cost, algorithm).toBeCloseTo(cost, 1);
      }
    }));

  test('astar visits fewer nodes than dijkstra', async () => {
    const visited = { dijkstra: 0, astar: 0 };
    await forSeeds(4, { network: { size: 9 }, fleet: { vehicles: 2 } }, async ({ plan, fleet }) => {
      for (const algorithm of ['dijkstra', 'astar'] as const) {
        visited[algorithm] += (await plan({ ...fleet, strategy: 'longest', algorithm })).summary.nodes_visited;
      }
    });
    expect(visited.astar).toBeGreaterThan(0);
    expect(visited.astar).toBeLessThan(visited.dijkstra);
  });

  test('astar-fatigue gives legal plans and exact solo costs, and is sometimes worse', async () => {
    let worse = 0;
    await forSeeds(20, { network: EVERYTHING, fleet: TIMED }, async ({ plan, fleet }) => {
      for (const vehicles of [fleet.vehicles, fleet.vehicles.slice(0, 1)]) {
        const request = { ...fleet, vehicles, strategy: 'longest' as const };
        const [exact, greedy] = [await plan(request), await plan({ ...request, algorithm: 'astar-fatigue' })];
        expect(costs(greedy, 'solo_cost')).toEqual(near(costs(exact, 'solo_cost')));
        if (vehicles.length > 1) continue;
        expect(greedy.summary.cost).toBeGreaterThanOrEqual(exact.summary.cost - 0.002);
        worse += Number(greedy.summary.cost > exact.summary.cost + 1);
      }
    });
    if (TAKES_ALL_SEEDS) expect(worse).toBeGreaterThan(0);
  });
});
