/** Fills in a request's defaults, and checks the fields that depend on each other. */
import { type DrivingRules, drivingRules, type RulesName } from '../../cost/driving-rules.ts';
import { aloneRates, type CostModel, REST_SHARE } from '../../cost/edge-cost.ts';
import { errorFromFaults, type Fault } from '../../errors.ts';
import type { RoadSet } from '../../osm/rule.ts';
import type { MetricSpec } from '../../routing/metric.ts';
import { Clock } from './clock.ts';
import { fieldFault, type PlanRequest, type VehicleRequest } from './request.ts';

/** As used, and as `summary.settings` reports them. */
export interface Settings {
  cost: CostModel & { preset: 'road' | 'paper' | 'money' };
  strategy: 'best' | 'longest';
  master: string | null;
  cases: NonNullable<PlanRequest['cases']>;
  algorithm: NonNullable<PlanRequest['algorithm']>;
  max_platoon_size: number | null;
  max_platoons_per_trip: number | null;
  min_platoon_m: number;
  platoon_roads: RoadSet;
  driving_rules: RulesName;
  rotate_every_s: number | null;
  timezone: string | null;
  snap_radius_m: number;
  together_radius_m: number;
  skip_unroutable: boolean;
  time_limit_s: number;
}

export const DEFAULT_TIME_LIMIT_S = 10;

export interface Vehicle {
  id: string;
  /** Its place in the request. */
  order: number;
  request: VehicleRequest;
  spec: MetricSpec;
  maxSpeedKmh: number;
  litresPerM: number;
  co2KgPerL: number;
  rules: DrivingRules;
  /** Seconds since 1970, infinite where the request sets no bound. */
  earliestS: number;
  latestS: number;
  arriveByS: number;
}

const PRESETS = {
  road: { speedKmh: null, follower: 0.1, leader: 0.04, fullKmh: 80, rest: false, size: 5, minM: 1000, rules: 'eu' },
  paper: { speedKmh: 110, follower: 0.18, leader: 0, fullKmh: 0, rest: true, size: null, minM: 0, rules: 'none' },
} as const;
const PAPER_XI = 0.18;

const PROFILES = {
  car: { maxKmh: 130, averageKmh: null, litres: 7, co2KgPerL: 2.31, size: [0, 0, 0, 0, 0] },
  truck: { maxKmh: 90, averageKmh: 80, litres: 31, co2KgPerL: 2.69, size: [4, 2.55, 16.5, 40, 11.5] },
} as const;

/** A vehicle with only `depart_earliest` leaves within this. */
const DEFAULT_WINDOW_S = 3600;
const TIME_FIELDS = ['depart_earliest', 'depart_latest', 'arrive_by'] as const;

/** For the fields where null is a value of its own. */
function given<T>(value: T | undefined, fallback: T): T {
  return value === undefined ? fallback : value;
}

function costModel({ cost = {} }: PlanRequest): Settings['cost'] {
  const name = cost.preset ?? 'road';
  const preset = PRESETS[name === 'money' ? 'road' : name];
  const follower = cost.follower_fuel_saving ?? preset.follower;
  const rest = cost.followers_rest ?? preset.rest;
  return {
    preset: name,
    tau: cost.tau ?? (name === 'road' && rest ? 1 / (1 + REST_SHARE) : 1),
    xi: cost.xi ?? (name === 'paper' ? PAPER_XI : 1 - follower),
    weights: { distance: cost.weights?.distance ?? 1, time: cost.weights?.time ?? 1, fuel: cost.weights?.fuel ?? 1 },
    constant_speed_kmh: given(cost.constant_speed_kmh, preset.speedKmh),
    follower_fuel_saving: follower,
    leader_fuel_saving: cost.leader_fuel_saving ?? preset.leader,
    full_saving_kmh: cost.full_saving_kmh ?? preset.fullKmh,
    followers_rest: rest,
  };
}

function metricSpec(vehicle: VehicleRequest, model: CostModel): MetricSpec {
  const profile = vehicle.profile ?? 'car';
  const { maxKmh, averageKmh, size } = PROFILES[profile];
  return {
    body: {
      profile,
      heightM: vehicle.height_m ?? size[0],
      widthM: vehicle.width_m ?? size[1],
      lengthM: vehicle.length_m ?? size[2],
      weightT: vehicle.weight_t ?? size[3],
      // No axle carries more than the whole vehicle weighs.
      axleLoadT: vehicle.axle_load_t ?? Math.min(size[4], vehicle.weight_t ?? Infinity),
      hazmat: vehicle.hazmat ?? false,
    },
    avoid: [...new Set(vehicle.avoid)].sort(),
    speedCapKmh: Math.min(vehicle.max_speed_kmh ?? maxKmh, given(vehicle.average_speed_kmh, averageKmh) ?? Infinity),
    constantSpeedKmh: model.constant_speed_kmh,
    ...aloneRates(model),
  };
}

/** One for each vehicle. */
export function metricSpecs(request: PlanRequest): MetricSpec[] {
  const model = costModel(request);
  return request.vehicles.map((vehicle) => metricSpec(vehicle, model));
}

function readVehicle(request: VehicleRequest, order: number, settings: Settings, clock: Clock): Vehicle {
  const spec = metricSpec(request, settings.cost);
  const profile = PROFILES[spec.body.profile];
  const [earliestS, latestS, arriveByS] = TIME_FIELDS.map((field) => {
    const time = request[field];
    return time ? clock.seconds(time) : undefined;
  });
  const onlyEarliest = earliestS !== undefined && arriveByS === undefined;
  return {
    id: request.id ?? String(order + 1),
    order,
    request,
    spec,
    maxSpeedKmh: request.max_speed_kmh ?? profile.maxKmh,
    litresPerM: (request.fuel_l_per_100km ?? profile.litres) / 100_000,
    co2KgPerL: profile.co2KgPerL,
    rules: drivingRules(spec.body.profile === 'truck' ? settings.driving_rules : 'none', request.max_driving_s ?? null),
    earliestS: earliestS ?? -Infinity,
    latestS: latestS ?? (onlyEarliest ? earliestS + DEFAULT_WINDOW_S : Infinity),
    arriveByS: arriveByS ?? Infinity,
  };
}

function findFaults(settings: Settings, vehicles: readonly Vehicle[]): Fault[] {
  const faults: Fault[] = [];
  const ids = new Set<string>();
  for (const { id, order, earliestS, latestS } of vehicles) {
    const fault = (field: string, problem: string): void => {
      faults.push({ ...fieldFault(['vehicles', order, field], problem), vehicle: id });
    };
    if (ids.has(id)) fault('id', `two vehicles have the id "${id}"; give each its own`);
    if (latestS < earliestS) fault('depart_latest', `vehicle "${id}" has a depart_latest before its depart_earliest`);
    ids.add(id);
  }
  if (settings.master !== null && !ids.has(settings.master)) {
    faults.push(fieldFault(['master'], `no vehicle has the id "${settings.master}"`));
  }
  if (Math.max(...Object.values(settings.cost.weights)) < 1e-6) {
    faults.push(fieldFault(['cost', 'weights'], 'at least one weight must be 0.000001 or more'));
  }
  return faults;
}

export function resolveRequest(request: PlanRequest): { settings: Settings; clock: Clock; vehicles: Vehicle[] } {
  const cost = costModel(request);
  const preset = PRESETS[cost.preset === 'money' ? 'road' : cost.preset];
  const times = request.vehicles.flatMap((vehicle) => TIME_FIELDS.flatMap((field) => vehicle[field] ?? []));
  const clock = new Clock(request.timezone, times);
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
    driving_rules: request.driving_rules ?? preset.rules,
    rotate_every_s: given(request.rotate_every_s, 1800),
    timezone: clock.name,
    snap_radius_m: request.snap_radius_m ?? 5000,
    together_radius_m: request.together_radius_m ?? 500,
    skip_unroutable: request.skip_unroutable ?? false,
    time_limit_s: request.time_limit_s ?? DEFAULT_TIME_LIMIT_S,
  };
  const vehicles = request.vehicles.map((vehicle, order) => readVehicle(vehicle, order, settings, clock));
  const faults = findFaults(settings, vehicles);
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  return { settings, clock, vehicles };
}

/** Whether the whole fleet's total is minimised, as against the paper's rule. */
export function optimisesFleet({ strategy, master }: Settings): boolean {
  return strategy === 'best' && master === null;
}
