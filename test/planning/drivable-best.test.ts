/** The planner against optima that are found another way, and its bound against the same. */
import { expect, test } from 'vitest';
import { hubInstance } from '../../scripts/hubs/instance.ts';
import { solveHubs } from '../../scripts/hubs/milp.ts';
import { journeysOf, pairByBruteForce } from '../support/brute-force.ts';
import { Driver } from '../support/brute-force-driver.ts';
import { timetableByBruteForce } from '../support/brute-force-timetable.ts';
import { apartM } from '../support/check-plan-match.ts';
import { CITY } from '../support/random-network.ts';
import { seededRandom } from '../support/random-numbers.ts';
import { seeds, TAKES_ALL_SEEDS, taken } from '../support/seeds.ts';
import { drawn, forSeeds, plannerFor, type Settings, truck } from './planners.ts';

const NODES = 'abcdefg';
const road = await drawn('a-b--c-d---e-f--g', {}, { scaleM: 29_000 });
const units = (node: string) => road.at(node).map((degrees) => Math.round(degrees * 1e7));
const LINKS_M = [...NODES].slice(1).map((node, at) => apartM(units(NODES[at]), units(node)));
const LINKS_S = LINKS_M.map((metres) => (3.6 * metres) / 80);
const time = (seconds: number) => new Date(Date.parse('2027-03-01T06:00:00Z') + 1000 * seconds).toISOString();
const upTo = (node: number) => LINKS_S.slice(0, node).reduce((total, timeS) => total + timeS, 0);

/** One truck that is free to choose, on a trip of under six hours, and two that have no time to spare and never halt. */
function tinyFleet(seed: number) {
  const random = seededRandom(`tiny ${seed}`);
  const hasPlace = LINKS_S.map((_, node) => node > 0 && random.chance(0.7));
  const latestS = random.pick([0, 600, 3000]);
  const deadlineS = Math.round(upTo(6) + random.pick([3400, 5000, 9000]));
  const own = truck('ag', {
    driven_since_break_s: random.int(9000),
    depart_earliest: time(0),
    depart_latest: time(latestS),
    arrive_by: time(deadlineS),
  });
  const partners = [0, 1].map((index) => {
    const from = random.int(5);
    const to = from + 1 + random.int(6 - from);
    // The two are too far apart to meet each other.
    const leavesS = Math.round(upTo(from) + 2400 * index + random.between(0, 2300));
    const times = { depart_earliest: time(leavesS), depart_latest: time(leavesS) };
    const arrive_by = time(leavesS + upTo(to) - upTo(from) + 0.01);
    return {
      vehicle: truck(NODES[from] + NODES[to], { id: `p${index}`, drivers: 2, ...times, arrive_by }),
      entersS: LINKS_S.map((_, link) => (link >= from && link < to ? leavesS + upTo(link) - upTo(from) : Number.NaN)),
    };
  });
  const cost = random.pick<Settings['cost']>([
    {},
    { weights: { time: 0.1 } },
    { weights: { time: 0.02 } },
    { preset: 'money', prices: { hour: 4, late_start_hour: random.pick([0, 3]) } },
  ]);
  const settings: Settings = {
    cost: { ...cost, constant_speed_kmh: 80 },
    places: [...NODES].filter((_, node) => hasPlace[node]).map((node) => ({ id: node, at: road.at(node) })),
    pull_off_s: random.pick([0, 120]),
    meet: random.pick(['anywhere', 'anywhere', 'places']),
  };
  const vehicles = [own, ...partners.map(({ vehicle }) => vehicle)];
  const driver = new Driver(road.network, road.request(vehicles, settings), 0);
  const links = LINKS_M.map((metres, at) => ({
    timeS: LINKS_S[at],
    saving: 0.14 * driver.model.weights.fuel * metres,
  }));
  const line = {
    driver,
    links,
    hasPlace,
    partners: partners.map(({ entersS }) => entersS),
    earliestS: 0,
    latestS,
    deadlineS,
  };
  return { vehicles, settings, line };
}

test('the move equals a brute force over departure, halts and waits, and the bound is no less', async () => {
  const seen = { fleets: 0, saving: 0, waiting: 0, split: 0 };
  for (const seed of seeds(120)) {
    const { vehicles, settings, line } = tinyFleet(seed);
    const best = timetableByBruteForce(line);
    if (!best) continue;
    const plan = await road.plan(vehicles, settings).catch((error) => {
      throw new Error(`With TEST_SEED=${seed}: ${error.message}`);
    });
    const { cost, solo_cost, saving_bound_pct } = plan.summary;
    const what = `With TEST_SEED=${seed}`;
    expect.soft(plan.document.solo[0].properties.duration_s, what).toBeCloseTo(upTo(6) + best.standingS, 1);
    expect.soft(solo_cost - cost, what).toBeCloseTo(best.saving, settings.cost?.prices ? 2 : 0);
    expect.soft(saving_bound_pct + 1e-4, what).toBeGreaterThan((100 * best.saving) / solo_cost);
    seen.fleets++;
    seen.saving += Number(best.saving > 0);
    seen.waiting += Number(plan.events('wait').length > 0);
    seen.split += Number(plan.events('break').some(({ duration_s }) => Number(duration_s) < 2700));
  }
  expect(seen.fleets).toBeGreaterThan(taken(60));
  if (TAKES_ALL_SEEDS) expect(Math.min(seen.saving, seen.waiting, seen.split)).toBeGreaterThan(3);
});

test('no pair can save more than the bound, by any detour', () =>
  forSeeds(
    40,
    { network: CITY, fleet: { vehicles: 2, midEdge: true, mixed: true } },
    async ({ plan, fleet, network }) => {
      const request = { ...fleet, min_platoon_m: 0, time_limit_s: 0 };
      const planned = await plan(request);
      if (planned.routes.length < 2) return;
      const { alone, withD } = pairByBruteForce(journeysOf(network, request, planned));
      expect(planned.summary.saving_bound_pct + 1e-3).toBeGreaterThan(alone && 100 * (1 - withD / alone));
    },
  ));

test('waiting at hubs saves within 3% of what a MILP proves best', async () => {
  const { roads, request, trucks } = hubInstance(60, 4, 1);
  const { summary } = await (await plannerFor(roads)).plan({ ...request, time_limit_s: 100 });
  const { saving, bound } = await solveHubs(trucks, 100);
  expect(saving).toBeGreaterThan(10);
  expect(saving).toBeCloseTo(bound, 2);
  expect(summary.solo_cost - summary.cost).toBeGreaterThan(0.97 * saving);
  expect(summary.solo_cost - summary.cost).toBeLessThan(saving + 0.02);
  expect(summary.saving_bound_pct).toBeGreaterThan((100 * saving) / summary.solo_cost);
});
