/** Holds the hierarchy's answers against the plain search's, on any map. */
import { expect } from 'vitest';
import { Trips } from '../../../scripts/bench/trips.ts';
import { planFleet } from '../../../src/planning/plan.ts';
import { metricSpecs } from '../../../src/planning/problem/settings.ts';
import type { CompiledMap } from '../../../src/routing/compiled-map.ts';
import type { Metric, MetricSpec } from '../../../src/routing/metric.ts';
import { PlainSearcher, seedCosts } from '../../../src/routing/plain-searcher.ts';
import { Router } from '../../../src/routing/router.ts';
import type { Found, Searcher, Seed } from '../../../src/routing/searcher.ts';
import type { Random } from '../../support/random-numbers.ts';

export const CAR: MetricSpec = {
  body: { profile: 'car', heightM: 0, widthM: 0, lengthM: 0, weightT: 0, axleLoadT: 0, hazmat: false },
  avoid: [],
  speedCapKmh: 130,
  constantSpeedKmh: null,
  perMetre: 2,
  perSecond: 110 / 3.6,
};

export const TRUCK: MetricSpec = {
  ...CAR,
  body: { profile: 'truck', heightM: 4, widthM: 2.55, lengthM: 16.5, weightT: 40, axleLoadT: 11.5, hazmat: false },
  speedCapKmh: 80,
};

export function randomSeeds(random: Random, metric: Metric, count: number): Seed[] {
  const states = metric.network.turns.stateEdge.length;
  return Array.from({ length: count }, () => ({ state: random.int(states), cost: random.pick([0, 0, 700, 9000]) }));
}

const differ = (one: number, other: number) =>
  one !== other && !(Math.abs(one - other) <= 1e-12 * Math.min(one, other));

function addUp(metric: Metric, { states }: Found, sources: Seed[], targets: Seed[]) {
  const { first, to } = metric.network.turns;
  let cost = seedCosts(sources).get(states[0]) ?? Number.NaN;
  for (let k = 1; k < states.length; k++) {
    const turn = to.subarray(0, first[states[k - 1] + 1]).indexOf(states[k], first[states[k - 1]]);
    cost += turn < 0 ? Number.NaN : metric.arcCost(states[k - 1], turn);
  }
  return cost + (seedCosts(targets).get(states[states.length - 1]) ?? Number.NaN);
}

/** One round of every kind of search. True if there was a path. */
export function expectAgreement(searcher: Searcher, metric: Metric, random: Random, seedCount: number) {
  const plain = new PlainSearcher(metric);
  const [sources, targets] = [randomSeeds(random, metric, seedCount), randomSeeds(random, metric, seedCount)];
  const [found, expected] = [searcher.path(sources, targets), plain.path(sources, targets)];
  const cost = expected?.cost ?? Infinity;
  const pairs: [string, number, number][] = [['path', found?.cost ?? Infinity, cost]];
  if (found) pairs.push(['path added up', addUp(metric, found, sources, targets), cost]);

  const others = randomSeeds(random, metric, 40).map(({ state }) => state);
  const states = Uint32Array.from([...(expected?.states ?? []), ...others, ...others.slice(0, 3)]);
  const limit = random.pick([Infinity, cost * 0.71 + 0.123]);
  const selection = searcher.select(states);
  const [from, to] = [plain.select(states).costsFrom(sources, limit), plain.select(states).costsTo(targets, limit)];
  const answers: [string, Float64Array, Float64Array][] = [
    ['potentials', Float64Array.from(states, searcher.costsTo(targets, limit)), to],
    ['costsFrom', selection.costsFrom(sources, limit), from],
    ['costsTo', selection.costsTo(targets, limit), to],
  ];
  for (const [name, got, wanted] of answers) for (const k of states.keys()) pairs.push([name, got[k], wanted[k]]);
  expect(pairs.filter(([, got, wanted]) => differ(got, wanted))).toEqual([]);
  return found !== null;
}

/** Plans one fleet with the index and without it, and gives how many vehicles joined. */
export async function expectSameJointCosts(map: CompiledMap, profile: 'car' | 'truck', size: number) {
  const [indexed, plain] = [new Router(map), new Router(map, { shared: true })];
  // A detour limit has the planner use potentials, and no limit has it use sweeps.
  const vehicles = new Trips(indexed, 1)
    .corridorFleet()
    .slice(0, size)
    .map(({ from, to }, k) => ({ from, to, profile, max_detour_pct: k % 2 ? 30 : null }));
  const request = { vehicles, master: '1', skip_unroutable: true, min_platoon_m: 0, cost: { tau: 0.7 } };
  indexed.adopt(indexed.customize(metricSpecs(request)[0]));
  const [got, wanted] = await Promise.all(
    [indexed, plain].map((router) => planFleet(router, request, { mapName: 'map' })),
  );
  expect(got.routes?.map(({ properties }) => [properties.cost, properties.solo_cost])).toEqual(
    wanted.routes?.map(({ properties }) => [
      expect.closeTo(properties.cost, 2),
      expect.closeTo(properties.solo_cost, 2),
    ]),
  );
  return got.summary.in_platoon;
}
