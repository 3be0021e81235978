/** Seeded fleets with places, stops, tired drivers, ferries, bans and money. The checker judges every plan. */
import { expect, test } from 'vitest';
import { roadsFromElements } from '../../src/network/build/from-elements.ts';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import { checkPlan, type FullPlan } from '../support/check-plan.ts';
import { type FleetOptions, randomFleet } from '../support/random-fleet.ts';
import { CITY, EVERYTHING, type NetworkOptions, randomNetwork } from '../support/random-network.ts';
import { seededRandom } from '../support/random-numbers.ts';
import { seeds, TAKES_ALL_SEEDS } from '../support/seeds.ts';
import { forSeeds, plannerFor, type Trial } from './planners.ts';

const REGION = { ...CITY, spacingM: 40_000 };
const CONTINENT = { ...CITY, spacingM: 150_000 };
const DAY = { vehicles: 8, midEdge: true, windows: true, hours: true, places: 40, tripS: 15_000 };
const DAYS = { ...DAY, tripS: 90_000, crews: true };

/** Plans the fleet alone and together, so that the checker can hold the one against the other. */
async function planBoth({ plan, network }: Pick<Trial, 'plan' | 'network'>, request: PlanRequest) {
  const alone = await plan({
    ...request,
    vehicles: request.vehicles.map((vehicle) => ({ ...vehicle, platoon: false })),
  });
  const joint = await plan(request);
  expect(joint.summary.unroutable).toEqual(alone.summary.unroutable);
  checkPlan(network, request, joint, { alone });
  return joint;
}

/** What a plan has to show, so that no test passes for want of cases. */
function sights({ events, legs, routes, summary }: FullPlan) {
  return [
    ...events.map(({ properties: { kind, place } }) => (place === null ? kind : `${kind} at a place`)),
    ...events.flatMap(({ properties }) => (Number(properties.duration_s) >= 9 * 3600 ? 'rest' : [])),
    ...legs.map(({ properties }) => properties.mode),
    ...routes.flatMap(({ properties }) => (properties.wait_s > 0 ? 'waiting' : [])),
    ...summary.warnings.map(({ code }) => code),
  ];
}

function randomSettings(seed: number): Partial<PlanRequest> {
  const random = seededRandom(`drivable ${seed}`);
  return {
    strategy: random.pick(['best', 'best', 'best', 'longest']),
    driving_rules: random.pick(['eu', 'eu', 'us']),
    max_platoon_size: random.pick([2, 5, 5]),
    max_platoons_per_trip: random.pick([1, null, null]),
    use_places: random.chance(0.9),
    delays: random.pick([null, null, {}]),
    time_limit_s: 100,
  };
}

test.for<[string, NetworkOptions, FleetOptions, string[]]>([
  ['places and tired drivers', REGION, DAY, ['break at a place', 'no_parking_known', 'weekly_limit', 'waiting']],
  ['mixed vehicles and deadlines', REGION, { ...DAY, mixed: true, deadlines: true, breaks: true }, ['break']],
  ['free times', REGION, { ...DAY, windows: false }, ['break at a place']],
  ['stops', { ...EVERYTHING, spacingM: 30_000 }, { ...DAY, stops: true }, ['stop', 'break']],
  ['stops in a town', EVERYTHING, { ...DAY, stops: true, hours: false, tripS: 900 }, ['stop', 'wait']],
  ['several days and two drivers', CONTINENT, DAYS, ['rest']],
  ['ferries', { ...CONTINENT, ferries: true }, { ...DAYS, stops: true }, ['rest', 'stop']],
  ['money', REGION, { ...DAY, mixed: true, stops: true, money: true }, ['stop', 'waiting']],
])('plans with %s can be driven', async ([, network, fleet, expected]) => {
  const seen = new Set<string>();
  await forSeeds(8, { network, fleet }, async (trial) => {
    for (const sight of sights(await planBoth(trial, { ...trial.fleet, ...randomSettings(trial.seed) })))
      seen.add(sight);
  });
  if (TAKES_ALL_SEEDS) expect([...seen]).toEqual(expect.arrayContaining([...expected, 'follow']));
});

test('bans are warned of, or obeyed, on a weekend round Lake Constance', async () => {
  const seen = { warned: 0, obeyed: 0 };
  for (const seed of seeds(4)) {
    const { elements } = randomNetwork(seed, { ...CITY, spacingM: 30_000 });
    const roads = roadsFromElements(elements.map((each) => ('lat' in each ? { ...each, lat: each.lat + 37 } : each)));
    const fleet = randomFleet(seed, roads, { ...DAY, vehicles: 6, stops: true, tripS: 80_000 });
    const saturday = JSON.stringify(fleet)
      .replaceAll('03-01T', '03-06T')
      .replace(/03-0([2-5])T/g, (_, day) => `03-${String(5 + Number(day)).padStart(2, '0')}T`);
    const request = { ...JSON.parse(saturday), time_limit_s: 100 };
    const planner = await plannerFor(roads);
    try {
      const [warned, obeyed] = [
        await planBoth(planner, request),
        await planBoth(planner, { ...request, obey_bans: true }),
      ];
      const planned = new Set(obeyed.routes.map(({ properties }) => properties.vehicle));
      const banned = warned.summary.warnings.filter(({ code }) => code === 'truck_ban');
      seen.warned += banned.length;
      seen.obeyed += banned.filter(({ vehicle }) => planned.has(String(vehicle))).length;
    } catch (error) {
      throw new Error(`With TEST_SEED=${seed}: ${(error as Error).message}`);
    }
  }
  if (TAKES_ALL_SEEDS) expect(Math.min(seen.warned, seen.obeyed)).toBeGreaterThan(3);
});
