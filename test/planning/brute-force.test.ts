import { describe, expect, test } from 'vitest';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import {
  expectCost,
  journeysAsAsked,
  journeysOf,
  membersByBruteForce,
  pairByBruteForce,
} from '../support/brute-force.ts';
import { CITY, EVERYTHING, RESTRICTED } from '../support/random-network.ts';
import { seededRandom } from '../support/random-numbers.ts';
import { TAKES_ALL_SEEDS, taken } from '../support/seeds.ts';
import { forSeeds as forAnySeeds, type Settings, type Trial } from './planners.ts';

const MIXED = { midEdge: true, mixed: true };
/** A long truck goes round a tight turn at a cost, which the brute force does not know. */
const forSeeds: typeof forAnySeeds = (count, { network, fleet }, trial) =>
  forAnySeeds(count, { network, fleet: { ...fleet, nimble: true } }, trial);

/** An end that is moved off a stub keeps off destination roads, which the brute force does not know. */
const NO_MOVED_ENDS = { snap_radius_m: 1 };

describe('a solo route', () => {
  test.for([
    ['one-way roads, banned turns and mixed speeds', CITY],
    ['via-way restrictions, low bridges and destination roads', EVERYTHING],
  ] as const)('costs what ngraph.path finds, with %s', async ([, network]) => {
    let compared = 0;
    await forSeeds(40, { network, fleet: MIXED }, async ({ network, plan, fleet }) => {
      const request = { ...fleet, ...NO_MOVED_ENDS, max_platoon_size: 1 };
      const { routes } = await plan(request);
      for (const [index, { id }] of fleet.vehicles.entries()) {
        const expected = journeysAsAsked(network, request, index).ngraphCost();
        const route = routes.find(({ properties }) => properties.vehicle === id)?.properties;
        if (expected === Infinity) expect(route?.distance_m ?? 0, `${id} has no legal route`).toBe(0);
        else if (expected > 0) expectCost(route?.solo_cost ?? Infinity, expected, `the solo cost of ${id}`);
        compared += Number(expected < Infinity);
      }
    });
    expect(compared).toBeGreaterThan(taken(100));
  });
});

describe("each member's cost is the least over every merge and split point", () => {
  /** Gives the cases of the members, with `detour` for each that left its own best route. */
  async function compare({ network, plan }: Trial, request: PlanRequest) {
    const document = await plan(request);
    const expected = membersByBruteForce(request, journeysOf(network, request, document));
    return document.routes.flatMap(({ properties: route }) => {
      const member = expected.get(route.vehicle);
      const master = route.role === 'member' ? route.master : undefined;
      expect(master, `the master of ${route.vehicle}, who should pay ${member?.cost}`).toBe(member?.master);
      if (!member) return [];
      expectCost(route.cost, member.cost, `the cost of ${route.vehicle}`);
      return [route.case, ...(route.distance_m > route.solo_distance_m + 1 ? ['detour'] : [])];
    });
  }

  async function compareAll(count: number, options: Parameters<typeof forSeeds>[1], vary: (seed: number) => Settings) {
    const seen: (string | null)[] = [];
    await forSeeds(count, options, async (trial) => {
      const unlimited = { strategy: 'longest', max_platoon_size: null } as const;
      seen.push(...(await compare(trial, { ...trial.fleet, ...unlimited, ...vary(trial.seed) })));
    });
    expect(seen.length).toBeGreaterThan(taken(count) / 2);
    if (TAKES_ALL_SEEDS) expect(new Set(seen)).toEqual(new Set(['A', 'B', 'C', 'AB', 'detour']));
  }

  test('with one-way roads, banned turns and mixed speeds', () =>
    compareAll(100, { network: CITY, fleet: MIXED }, () => ({})));

  test('with via-way restrictions and low bridges', () =>
    compareAll(120, { network: RESTRICTED, fleet: MIXED }, () => ({})));

  test('with destination roads too', () => compareAll(50, { network: EVERYTHING, fleet: MIXED }, () => NO_MOVED_ENDS));

  test('behind a named master', () =>
    compareAll(40, { network: RESTRICTED, fleet: { midEdge: true } }, () => ({ master: 'v1', strategy: 'best' })));

  test('within the cases granted, on the roads allowed, and over the least length', () =>
    compareAll(60, { network: RESTRICTED, fleet: { midEdge: true } }, (seed) => {
      const random = seededRandom(`cases ${seed}`);
      return {
        cases: random.pick([[], ['A'], ['B'], ['A', 'B'], ['C']]),
        together_radius_m: random.pick([0, 500, 2500]),
        platoon_roads: random.pick(['all', 'all', 'major']),
        min_platoon_m: random.pick([0, 1000, 3000]),
      };
    }));

  test('among the places left', () =>
    compareAll(40, { network: RESTRICTED, fleet: { vehicles: 8 } }, (seed) => ({ max_platoon_size: 2 + (seed % 2) })));

  test('in a fleet so large that pairs are pruned by time and place', () =>
    compareAll(
      2,
      { network: { ...CITY, size: 6 }, fleet: { ...MIXED, vehicles: 80, windows: true, deadlines: true, tripS: 1500 } },
      () => ({}),
    ));

  test('within windows, deadlines and detour limits', () =>
    compareAll(
      100,
      { network: CITY, fleet: { ...MIXED, vehicles: 6, windows: true, deadlines: true, detourLimits: true } },
      () => ({}),
    ));
});

describe('a pair under best', () => {
  const ONE_STRETCH = { max_platoons_per_trip: 1, min_platoon_m: 0 };

  test.for([
    ['plain roads', { size: 4, bends: true }],
    ['mixed speeds and banned turns', { ...CITY, size: 4 }],
    ['every kind of restriction', { ...EVERYTHING, size: 4 }, NO_MOVED_ENDS],
  ] as const)('has the least total, with Case D and without, on %s', async ([, network, snapping]) => {
    let wins = 0;
    await forSeeds(70, { network, fleet: { ...MIXED, vehicles: 2 } }, async ({ network, plan, fleet, seed }) => {
      // Case D seldom pays at the presets' savings, so half of the pairs get larger ones.
      const cost = seed % 2 ? fleet.cost : { tau: 0.1, xi: 0, leader_fuel_saving: 0.5, full_saving_kmh: 50 };
      const request = { ...fleet, ...ONE_STRETCH, ...snapping, cost };
      const document = await plan(request);
      if (document.routes.length < 2) return;
      const { withD, withoutD } = pairByBruteForce(journeysOf(network, request, document));
      expectCost(document.summary.cost, withD, 'the total');
      expectCost((await plan({ ...request, cases: ['C'] })).summary.cost, withoutD, 'the total without D');
      if (withD > withoutD - 1) return;
      wins++;
      expect(document.routes.find(({ properties }) => properties.role === 'member')?.properties.case).toBe('D');
    });
    if (TAKES_ALL_SEEDS) expect(wins).toBeGreaterThanOrEqual(2);
  });
});
