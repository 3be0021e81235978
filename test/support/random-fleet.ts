/** Seeded plan requests for a network. Trips tend to run the same way across it, so that many of them can share. */
import { locate } from '../../src/network/geometry.ts';
import { type Roads, UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import type { PlanRequest, StopRequest, VehicleRequest } from '../../src/planning/problem/request.ts';
import { type Random, seededRandom } from './random-numbers.ts';

export interface FleetOptions {
  vehicles?: number;
  /** Half of the ends are in mid-edge. Otherwise all are on junctions. */
  midEdge?: boolean;
  /** So short that no turn is too tight for them. */
  nimble?: boolean;
  /** Cars and trucks, with their own speeds, heights and roads to avoid. Otherwise all are default trucks. */
  mixed?: boolean;
  windows?: boolean;
  deadlines?: boolean;
  detourLimits?: boolean;
  /** Many vehicles have a `max_driving_s` shorter than their trip. */
  breaks?: boolean;
  /** So many places, on junctions and beside roads, with a random `pull_off_s` and `meet`. */
  places?: number;
  /** Many vehicles have stops: passed through, with a service, or with a window. */
  stops?: boolean;
  /** Many drivers are part of the way through their day and their week. */
  hours?: boolean;
  /** Some vehicles have two drivers. */
  crews?: boolean;
  /** Costs are in money, at random prices. */
  money?: boolean;
  /** About how long a trip takes: the scale of windows, deadlines and breaks. */
  tripS?: number;
}

/** Half an hour before noon, so that trips cross from one part of the day to the next. */
const START_MS = Date.parse('2027-03-01T11:30:00Z');
const at = (seconds: number) => new Date(START_MS + 1000 * Math.round(seconds)).toISOString();

function randomEnds(random: Random, roads: Roads, midEdge: boolean) {
  const points = [0, 1, 2].map(() => {
    const fraction = midEdge && random.chance(0.5) ? random.between(0.1, 0.9) : random.int(2);
    const { point } = locate(roads, random.int(roads.edgeTo.length), fraction);
    return point.map((units) => units / UNITS_PER_DEGREE) as [number, number];
  });
  if (random.chance(0.85)) points.sort((a, b) => a[0] + a[1] - b[0] - b[1]);
  return { from: points[0], to: points[2] };
}

function randomDriving(random: Random, usual: 'car' | 'truck') {
  const vehicle: Partial<VehicleRequest> = { profile: random.chance(0.85) ? usual : random.pick(['car', 'truck']) };
  if (random.chance(0.3)) vehicle.max_speed_kmh = random.pick([60, 75, 100]);
  if (random.chance(0.3)) vehicle.average_speed_kmh = random.pick([55, 70, 85]);
  if (random.chance(0.4)) vehicle.height_m = random.pick([3, 3.8, 4.4]);
  if (random.chance(0.3)) vehicle.fuel_l_per_100km = random.pick([12, 25, 40]);
  if (random.chance(0.15)) vehicle.avoid = ['toll'];
  if (random.chance(0.04)) vehicle.platoon = false;
  return vehicle;
}

function randomLimits(random: Random, { windows, deadlines, detourLimits, breaks, tripS = 600 }: FleetOptions) {
  const vehicle: Partial<VehicleRequest> = {};
  const earliestS = random.between(0, tripS / 2);
  if (windows && random.chance(0.85)) {
    vehicle.depart_earliest = at(earliestS);
    if (random.chance(0.8)) vehicle.depart_latest = at(earliestS + random.pick([0, 0.1, 0.3, 0.6]) * tripS);
  }
  if (deadlines && random.chance(0.6)) vehicle.arrive_by = at(earliestS + random.between(0.7, 2) * tripS);
  if (detourLimits && random.chance(0.6)) vehicle.max_detour_pct = random.pick([0, 2, 5, 15]);
  if (breaks && random.chance(0.6)) vehicle.max_driving_s = Math.max(60, Math.round(random.between(0.3, 1) * tripS));
  return vehicle;
}

/** Both presets, as they are and with savings large enough to be worth a detour. */
function randomCost(random: Random): PlanRequest['cost'] {
  return random.pick<PlanRequest['cost']>([
    { preset: 'road' },
    { preset: 'road', followers_rest: true },
    { preset: 'road', tau: 0.5, xi: 0.2, leader_fuel_saving: 0.15, full_saving_kmh: 60 },
    { preset: 'road', tau: 0.2, xi: 0.4, weights: { distance: 0.2, time: 1.5, fuel: 2 } },
    { preset: 'paper' },
    { preset: 'paper', tau: random.pick([0, 0.5]), xi: random.pick([0, 0.5]) },
  ]);
}

/** On a junction, in mid-edge, or a little off the road. */
function randomPosition(random: Random, roads: Roads) {
  const { point } = locate(roads, random.int(roads.edgeTo.length), random.pick([0, random.between(0.1, 0.9)]));
  const offDeg = random.pick([0, 0, 0.0005]);
  return point.map((units) => Number((units / UNITS_PER_DEGREE + offDeg).toFixed(7))) as [number, number];
}

function randomStops(random: Random, roads: Roads, tripS: number) {
  return Array.from({ length: random.pick([1, 1, 2]) }, (_, index) => {
    const stop: StopRequest = { at: randomPosition(random, roads) };
    const opensS = (index + random.between(0.3, 1.5)) * tripS;
    if (random.chance(0.6)) stop.name = `Stop ${index + 1}`;
    if (random.chance(0.7)) stop.service_s = random.pick([300, 1200, 1800, 5400]);
    if (random.chance(0.35)) stop.earliest = at(opensS);
    if (random.chance(0.25)) stop.latest = at(opensS + random.between(0.2, 2) * tripS);
    return stop;
  });
}

function randomHours(random: Random) {
  const hours = (most: number) => Math.round(3600 * random.between(0, most));
  const sinceBreakS = random.pick([hours(4.5), hours(4.5), hours(4.5), 4.5 * 3600, 0]);
  const todayS = sinceBreakS + random.pick([0, hours(4.5)]);
  const dutyS = todayS + random.pick([0, hours(2), hours(5)]);
  return { driven_since_break_s: sinceBreakS, driven_today_s: todayS, on_duty_s: dutyS, driven_week_s: hours(58) };
}

function randomPrices(random: Random): PlanRequest['cost'] {
  const prices = {
    fuel_l: random.pick([1.7, 6]),
    hour: random.pick([0, 3, 30]),
    late_start_hour: random.pick([0, 0, 2]),
  };
  const savings = random.pick([{}, { follower_fuel_saving: 0.4, leader_fuel_saving: 0.1 }, { followers_rest: true }]);
  return {
    preset: 'money',
    prices: random.pick([undefined, prices, { ...prices, km: 0, currency: 'SEK' }]),
    ...savings,
  };
}

/** Each option draws from a stream of its own, so that it changes nothing else in the fleet. */
function addHaulage(request: PlanRequest, seed: number, roads: Roads, options: FleetOptions) {
  const [places, stops, hours, crews, money] = ['places', 'stops', 'hours', 'crews', 'money'].map((name) =>
    seededRandom(`${name} ${seed}`),
  );
  for (const vehicle of request.vehicles) {
    if (options.stops && stops.chance(0.4)) vehicle.stops = randomStops(stops, roads, options.tripS ?? 600);
    if (options.hours && hours.chance(0.7)) Object.assign(vehicle, randomHours(hours));
    if (options.crews && crews.chance(0.3)) vehicle.drivers = 2;
  }
  if (options.money) request.cost = randomPrices(money);
  if (!options.places) return request;
  request.places = Array.from({ length: options.places }, (_, index) => ({
    id: `place ${index + 1}`,
    ...(places.chance(0.5) && { name: `Park ${index + 1}` }),
    at: randomPosition(places, roads),
  }));
  return {
    ...request,
    pull_off_s: places.pick([0, 120, 300]),
    meet: places.pick(['anywhere', 'anywhere', 'places'] as const),
  };
}

/** Some vehicles may have no route or too little time, so the request has `skip_unroutable`. */
export function randomFleet(seed: number, roads: Roads, options: FleetOptions = {}): PlanRequest {
  const random = seededRandom(`fleet ${seed}`);
  const usual = random.pick(['truck', 'truck', 'car'] as const);
  const vehicles = Array.from({ length: options.vehicles ?? 5 }, (_, index) => ({
    id: `v${index + 1}`,
    ...randomEnds(random, roads, options.midEdge ?? false),
    ...(options.nimble && { length_m: 8 }),
    ...(options.mixed ? randomDriving(random, usual) : { profile: 'truck' as const }),
    ...randomLimits(random, options),
  }));
  return addHaulage({ vehicles, cost: randomCost(random), skip_unroutable: true }, seed, roads, options);
}
