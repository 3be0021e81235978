/** Fills in a request's defaults, and checks the fields that depend on each other. */
import type { RulesName } from '../../cost/driving-rules.ts';
import { type CostModel, REST_SHARE } from '../../cost/edge-cost.ts';
import { errorFromFaults, type Fault } from '../../errors.ts';
import type { RoadSet } from '../../osm/rule.ts';
import type { MetricSpec } from '../../routing/metric.ts';
import { Clock } from './clock.ts';
import { fieldFault, type PlanRequest } from './request.ts';
import { metricSpec, readVehicle, timesOf, type Vehicle } from './vehicle.ts';

const DEFAULT_PRICES = { currency: 'EUR', fuel_l: 1.7, hour: 30, km: 0.25, late_start_hour: 0 };
const DEFAULT_DELAYS = { departure_s: 300, travel_pct: 5, max_wait_s: 300 };

/** As used, and as `summary.settings` reports them. */
export interface Settings {
  /** Only `money` has prices. */
  cost: CostModel & { preset: 'road' | 'paper' | 'money'; prices?: typeof DEFAULT_PRICES };
  strategy: 'best' | 'longest';
  master: string | null;
  cases: NonNullable<PlanRequest['cases']>;
  algorithm: NonNullable<PlanRequest['algorithm']>;
  max_platoon_size: number | null;
  max_platoons_per_trip: number | null;
  min_platoon_m: number;
  platoon_roads: RoadSet;
  meet: 'anywhere' | 'places';
  driving_rules: RulesName;
  use_places: boolean;
  pull_off_s: number;
  obey_bans: boolean;
  delays: typeof DEFAULT_DELAYS | null;
  rotate_every_s: number | null;
  timezone: string | null;
  snap_radius_m: number;
  together_radius_m: number;
  skip_unroutable: boolean;
  time_limit_s: number;
}

export const DEFAULT_TIME_LIMIT_S = 10;

const ROAD = { speedKmh: null, follower: 0.1, leader: 0.04, fullKmh: 80, rest: false, size: 5, minM: 1000 } as const;
const PRESETS = {
  road: { ...ROAD, rules: 'eu' },
  money: { ...ROAD, rules: 'eu' },
  paper: { speedKmh: 110, follower: 0.18, leader: 0, fullKmh: 0, rest: true, size: null, minM: 0, rules: 'none' },
} as const;
const PAPER_XI = 0.18;

/** For the fields where null is a value of its own. */
function given<T>(value: T | undefined, fallback: T): T {
  return value === undefined ? fallback : value;
}

function withDefaults<T extends object>(defaults: T, values: Partial<T> = {}): T {
  return { ...defaults, ...Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) };
}

function costModel({ cost = {} }: PlanRequest): Settings['cost'] {
  const name = cost.preset ?? (cost.prices ? 'money' : 'road');
  const preset = PRESETS[name];
  const follower = cost.follower_fuel_saving ?? preset.follower;
  const rest = cost.followers_rest ?? preset.rest;
  return {
    preset: name,
    tau: cost.tau ?? (name === 'road' && rest ? 1 / (1 + REST_SHARE) : 1),
    xi: cost.xi ?? (name === 'paper' ? PAPER_XI : 1 - follower),
    weights: withDefaults({ distance: 1, time: 1, fuel: 1 }, cost.weights),
    constant_speed_kmh: given(cost.constant_speed_kmh, preset.speedKmh),
    follower_fuel_saving: follower,
    leader_fuel_saving: cost.leader_fuel_saving ?? preset.leader,
    full_saving_kmh: cost.full_saving_kmh ?? preset.fullKmh,
    followers_rest: rest,
    ...(name === 'money' && { prices: withDefaults(DEFAULT_PRICES, cost.prices) }),
  };
}

/** One for each vehicle. */
export function metricSpecs(request: PlanRequest): MetricSpec[] {
  const model = costModel(request);
  const clock = new Clock(request.timezone, request.vehicles.flatMap(timesOf));
  return request.vehicles.map((vehicle) => metricSpec(vehicle, model, clock));
}

function costFaults(request: PlanRequest, cost: Settings['cost']): Fault[] {
  const fault = (field: string, problem: string): Fault[] => [fieldFault(['cost', field], problem)];
  const weights = Object.values(cost.weights);
  if (!cost.prices) {
    if (request.cost?.prices)
      return fault('prices', `the preset "${cost.preset}" has no prices. Use the preset "money"`);
    return Math.max(...weights) < 1e-6 ? fault('weights', 'at least one weight must be 0.000001 or more') : [];
  }
  const unused = 'the preset "money" goes by prices, hours and litres. Leave this out, or use the preset "road"';
  return [
    ...(cost.tau === 1 ? [] : fault('tau', unused)),
    ...(Math.abs(cost.xi + cost.follower_fuel_saving - 1) < 1e-9 ? [] : fault('xi', unused)),
    ...(weights.every((weight) => weight === 1) ? [] : fault('weights', unused)),
  ];
}

/** A skipped 02:30 is read as 03:30, which turns a window that ends at 03:00 inside out. */
function ifSkipped(clock: Clock, time: string | null | undefined): string {
  if (!time || clock.doubt(time) !== 'skipped') return '';
  return `, since the clocks skip ${time} and it is taken as ${clock.format(clock.seconds(time))}`;
}

function vehicleFaults(settings: Settings, vehicles: readonly Vehicle[], clock: Clock): Fault[] {
  const faults: Fault[] = [];
  const ids = new Set<string>();
  for (const { id, order, earliestS, latestS, stops, spec, request } of vehicles) {
    const fault = (path: PropertyKey[], problem: string): void => {
      faults.push({ ...fieldFault(['vehicles', order, ...path], problem), vehicle: id });
    };
    if (ids.has(id)) fault(['id'], `two vehicles have the id "${id}"; give each its own`);
    if (latestS < earliestS) {
      const why = ifSkipped(clock, request.depart_earliest);
      fault(['depart_latest'], `vehicle "${id}" has a depart_latest before its depart_earliest${why}`);
    }
    stops.forEach((stop, index) => {
      if (stop.latestS >= stop.earliestS) return;
      const why = ifSkipped(clock, request.stops?.[index].earliest);
      fault(['stops', index, 'latest'], `vehicle "${id}" has a stop whose latest is before its earliest${why}`);
    });
    if (settings.cost.prices && spec.perMetre + spec.perSecond < 1e-12) {
      fault([], `at these prices vehicle "${id}" drives for nothing. Give km, hour or its fuel a price`);
    }
    ids.add(id);
  }
  if (settings.master !== null && !ids.has(settings.master)) {
    faults.push(fieldFault(['master'], `no vehicle has the id "${settings.master}"`));
  }
  return faults;
}

export function resolveRequest(request: PlanRequest): { settings: Settings; clock: Clock; vehicles: Vehicle[] } {
  const cost = costModel(request);
  const preset = PRESETS[cost.preset];
  const clock = new Clock(request.timezone, request.vehicles.flatMap(timesOf));
  const strategy = request.strategy ?? 'best';
  const master = request.master ?? null;
  const settings: Settings = {
    cost,
    strategy,
    master,
    cases: request.cases ?? (strategy === 'best' && master === null ? ['A', 'B', 'C', 'D'] : ['A', 'B', 'C']),
    algorithm: request.algorithm ?? 'auto',
    max_platoon_size: given(request.max_platoon_size, preset.size),
    max_platoons_per_trip: request.max_platoons_per_trip ?? null,
    min_platoon_m: request.min_platoon_m ?? preset.minM,
    platoon_roads: request.platoon_roads ?? 'all',
    meet: request.meet ?? 'anywhere',
    driving_rules: request.driving_rules ?? preset.rules,
    use_places: request.use_places ?? true,
    pull_off_s: request.pull_off_s ?? 120,
    obey_bans: request.obey_bans ?? false,
    delays: request.delays ? withDefaults(DEFAULT_DELAYS, request.delays) : null,
    rotate_every_s: given(request.rotate_every_s, 1800),
    timezone: clock.name,
    snap_radius_m: request.snap_radius_m ?? 5000,
    together_radius_m: request.together_radius_m ?? 500,
    skip_unroutable: request.skip_unroutable ?? false,
    time_limit_s: request.time_limit_s ?? DEFAULT_TIME_LIMIT_S,
  };
  const vehicles = request.vehicles.map((vehicle, order) => readVehicle(vehicle, order, settings, clock));
  const faults = [...vehicleFaults(settings, vehicles, clock), ...costFaults(request, cost)];
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  return { settings, clock, vehicles };
}

/** Whether the whole fleet's total is minimised, as against the paper's rule. */
export function optimisesFleet({ strategy, master }: Settings): boolean {
  return strategy === 'best' && master === null;
}

/** Whether the request's `cases` allow a journey of this shape. */
export function grants({ cases }: Settings, fromStart: boolean, toEnd: boolean): boolean {
  if (cases.includes('C') || cases.includes('D') || (fromStart && toEnd)) return true;
  return fromStart !== toEnd && cases.includes(toEnd ? 'A' : 'B');
}

export function grantsAll(settings: Settings): boolean {
  return grants(settings, false, false);
}
