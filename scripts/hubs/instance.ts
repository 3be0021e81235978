/**
 * Waiting at hubs: trucks keep to fixed routes between hubs, may wait at any of them, and have a deadline. Every road and
 * every start is a whole number of minutes, so a best plan waits only whole minutes, and a time-indexed MILP is exact.
 */
import { Random } from '../../src/experiment/random.ts';
import { roadsFromElements } from '../../src/network/build/from-elements.ts';
import { distanceM } from '../../src/network/geometry.ts';
import { type RoadsWithRestrictions, UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import type { Element } from '../../src/osm/elements.ts';
import type { PlanRequest } from '../../src/planning/problem/request.ts';

type Position = [number, number];

export interface Truck {
  /** Its hubs in order, and the minute at which it leaves each if it never waits. */
  hubs: number[];
  minutes: number[];
}

export interface Instance {
  roads: RoadsWithRestrictions;
  request: PlanRequest;
  trucks: Truck[];
}

const SPEED_KMH = 80;
const MINUTE_M = (1000 * SPEED_KMH) / 60;
const SPACING_DEG = 0.45;
const STARTS_WITHIN_MIN = 120;
const DAY_MS = Date.parse('2027-03-01T08:00:00Z');
const [LITRES_PER_100KM, FOLLOWER_SAVING] = [31, 0.1];
const PRICES = { fuel_l: 1.7, hour: 25, late_start_hour: 25, km: 0 };

/** The most that a truck may wait in all. */
export const BUDGET_MIN = 20;
/** What a minute of following saves, and what a minute of waiting costs. A leader saves nothing. */
export const FOLLOWING_PER_MIN: number = (FOLLOWER_SAVING * PRICES.fuel_l * LITRES_PER_100KM * MINUTE_M) / 100_000;
export const WAITING_PER_MIN: number = PRICES.hour / 60;

const rounded = ([lon, lat]: Position): Position => [Number(lon.toFixed(7)), Number(lat.toFixed(7))];
const apartM = (a: Position, b: Position): number =>
  distanceM(a[0] * UNITS_PER_DEGREE, a[1] * UNITS_PER_DEGREE, b[0] * UNITS_PER_DEGREE, b[1] * UNITS_PER_DEGREE);

/** The bend that makes the road between two hubs this long. */
function bendFor(a: Position, b: Position, lengthM: number): Position {
  const aside = (by: number): Position => [
    (a[0] + b[0]) / 2 - by * (b[1] - a[1]),
    (a[1] + b[1]) / 2 + by * (b[0] - a[0]),
  ];
  let [low, high] = [0, 1];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (apartM(a, aside(middle)) + apartM(aside(middle), b) < lengthM) low = middle;
    else high = middle;
  }
  return rounded(aside(low));
}

/** A shaken square grid with some diagonals, and the minutes between neighbours. */
function layHubs(
  random: Random,
  side: number,
): { hubs: Position[]; roads: RoadsWithRestrictions; minutes: number[][] } {
  const shaken = (step: number): number => SPACING_DEG * (step + 0.5 * random.share());
  const hubs = Array.from({ length: side * side }, (_, hub) =>
    rounded([shaken(hub % side), shaken(Math.floor(hub / side))]),
  );
  const nodes: Element[] = hubs.map(([lon, lat], hub) => ({ type: 'node', id: hub + 1, lon, lat }));
  const ways: Element[] = [];
  const minutes = hubs.map(() => hubs.map(() => Infinity));
  const join = (a: number, b: number): void => {
    minutes[a][b] = minutes[b][a] = Math.ceil((1.01 * apartM(hubs[a], hubs[b])) / MINUTE_M);
    const [lon, lat] = bendFor(hubs[a], hubs[b], minutes[a][b] * MINUTE_M);
    const id = nodes.push({ type: 'node', id: nodes.length + 1, lon, lat });
    ways.push({ type: 'way', id, nodes: [a + 1, id, b + 1], tags: { highway: 'trunk' } });
  };
  for (let hub = 0; hub < hubs.length; hub++) {
    const [east, north] = [(hub + 1) % side > 0, hub + side < hubs.length];
    if (east) join(hub, hub + 1);
    if (north) join(hub, hub + side);
    if (east && north && random.share() < 0.2) join(hub, hub + side + 1);
  }
  return { hubs, roads: roadsFromElements([...nodes, ...ways]), minutes };
}

/** The next hub on a quickest route from each hub to each other, by Floyd and Warshall. */
function nextHubs(minutes: number[][]): number[][] {
  const least = minutes.map((row) => [...row]);
  const next = minutes.map((row) => row.map((_, to) => to));
  for (const via of least.keys()) {
    for (const from of least.keys()) {
      for (const to of least.keys()) {
        if (least[from][via] + least[via][to] >= least[from][to]) continue;
        [least[from][to], next[from][to]] = [least[from][via] + least[via][to], next[from][via]];
      }
    }
  }
  return next;
}

export function hubInstance(truckCount: number, side: number, seed: number): Instance {
  const random = new Random('hubs', side, seed);
  const { hubs, roads, minutes } = layHubs(random, side);
  const next = nextHubs(minutes);
  const trucks = Array.from({ length: truckCount }, (): Truck => {
    const [from, to] = random.sample([...hubs.keys()], 2);
    const truck = { hubs: [from], minutes: [random.below(STARTS_WITHIN_MIN)] };
    for (let hub = from; hub !== to; hub = next[hub][to]) {
      truck.minutes.push(truck.minutes[truck.minutes.length - 1] + minutes[hub][next[hub][to]]);
      truck.hubs.push(next[hub][to]);
    }
    return truck;
  });
  const at = (seconds: number): string => new Date(DAY_MS + 1000 * seconds).toISOString();
  const request: PlanRequest = {
    vehicles: trucks.map((truck) => ({
      profile: 'truck',
      fuel_l_per_100km: LITRES_PER_100KM,
      from: hubs[truck.hubs[0]],
      stops: truck.hubs.slice(1, -1).map((hub) => ({ at: hubs[hub] })),
      to: hubs[truck.hubs[truck.hubs.length - 1]],
      depart_earliest: at(60 * truck.minutes[0]),
      // A second more, since a road's length is right only to a centimetre.
      arrive_by: at(60 * (truck.minutes[truck.minutes.length - 1] + BUDGET_MIN) + 1),
    })),
    places: hubs.map((position, hub) => ({ id: `hub ${hub + 1}`, at: position })),
    pull_off_s: 0,
    driving_rules: 'none',
    max_platoon_size: null,
    cost: {
      preset: 'money',
      prices: PRICES,
      constant_speed_kmh: SPEED_KMH,
      follower_fuel_saving: FOLLOWER_SAVING,
      leader_fuel_saving: 0,
    },
  };
  return { roads, request, trucks };
}
