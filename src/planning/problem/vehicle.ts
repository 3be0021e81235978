/** One vehicle of a request, with its defaults filled in. */
import { type DrivingRules, drivingRules, type Hours } from '../../cost/driving-rules.ts';
import { aloneRates, type CostModel, REFERENCE_SPEED_M_PER_S } from '../../cost/edge-cost.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import { DEFAULT_BODIES } from '../../osm/rule.ts';
import type { MetricSpec } from '../../routing/metric.ts';
import type { Outing } from '../../routing/trip-span.ts';
import type { Clock } from './clock.ts';
import type { StopRequest, VehicleRequest } from './request.ts';
import type { Settings } from './settings.ts';

export interface Stop {
  name: string | null;
  serviceS: number;
  /** For the start of the service. */
  earliestS: number;
  latestS: number;
  /** False for one that is only passed through. */
  stands: boolean;
}

export interface Vehicle {
  id: string;
  /** Its place in the request. */
  order: number;
  request: VehicleRequest;
  /** The plan's, but under `money` with the weights that this vehicle's prices come to. */
  cost: CostModel;
  spec: MetricSpec;
  maxSpeedKmh: number;
  /** The speed to which it may ease off; infinite if it may not. */
  minSpeedKmh: number;
  litresPerM: number;
  co2KgPerL: number;
  rules: DrivingRules;
  /** At departure. */
  hours: Hours;
  stops: Stop[];
  /** Seconds since 1970, infinite where the request sets no bound. */
  earliestS: number;
  latestS: number;
  arriveByS: number;
}

const PROFILES = {
  car: { maxKmh: 130, averageKmh: null, minKmh: Infinity, litres: 7, co2KgPerL: 2.31 },
  truck: { maxKmh: 90, averageKmh: 80, minKmh: 70, litres: 31, co2KgPerL: 2.69 },
} as const;

/** A vehicle with only `depart_earliest` leaves within this. */
const DEFAULT_WINDOW_S = 3600;

/** All the times that a vehicle's request gives. */
export function timesOf({ depart_earliest, depart_latest, arrive_by, stops = [] }: VehicleRequest): string[] {
  const times = [depart_earliest, depart_latest, arrive_by];
  for (const { earliest, latest } of stops) times.push(earliest, latest);
  return times.filter((time) => typeof time === 'string');
}

function litresPerM({ profile = 'car', fuel_l_per_100km }: VehicleRequest): number {
  return (fuel_l_per_100km ?? PROFILES[profile].litres) / 100_000;
}

function ownCost(request: VehicleRequest, cost: Settings['cost']): CostModel {
  if (!cost.prices) return cost;
  const { km, hour, fuel_l } = cost.prices;
  const time = hour / 3600 / REFERENCE_SPEED_M_PER_S;
  return { ...cost, weights: { distance: km / 1000, time, fuel: fuel_l * litresPerM(request) } };
}

function outingOf(vehicle: VehicleRequest, clock: Clock): Outing {
  const { from, to, stops = [], arrive_by, profile, max_driving_s } = vehicle;
  const [earliestS, latestS] = departureWindow(vehicle, clock);
  const arriveByS = arrive_by ? clock.seconds(arrive_by) : Infinity;
  const stopsS = stops.flatMap(({ earliest, latest }) =>
    [earliest, latest].flatMap((time) => (time ? clock.seconds(time) : [])),
  );
  const timesS = [earliestS, latestS, ...stopsS].filter(Number.isFinite);
  const firstS = Math.min(arriveByS, ...timesS);
  const places = [from, ...stops.map(({ at }) => at), to];
  const positions = places.filter((place) => typeof place !== 'string');
  return {
    earliestS,
    arriveByS,
    firstS,
    lastS: arrive_by && latestS === Infinity ? Infinity : Math.max(...timesS),
    waypoints:
      positions.length < places.length
        ? null
        : positions.map(([lon, lat]) => [lon * UNITS_PER_DEGREE, lat * UNITS_PER_DEGREE]),
    standingS: stops.reduce((sum, { service_s = 0 }) => sum + service_s, 0),
    rests: profile === 'truck' || Boolean(max_driving_s),
    offsetS: clock.offsetS(firstS < Infinity ? firstS : 0),
  };
}

function departureWindow(
  { depart_earliest, depart_latest, arrive_by }: VehicleRequest,
  clock: Clock,
): [number, number] {
  const earliestS = depart_earliest ? clock.seconds(depart_earliest) : -Infinity;
  const defaultLatestS = depart_earliest && !arrive_by ? earliestS + DEFAULT_WINDOW_S : Infinity;
  return [earliestS, depart_latest ? clock.seconds(depart_latest) : defaultLatestS];
}

export function metricSpec(vehicle: VehicleRequest, cost: Settings['cost'], clock: Clock): MetricSpec {
  const profile = vehicle.profile ?? 'car';
  const { maxKmh, averageKmh } = PROFILES[profile];
  const usual = DEFAULT_BODIES[profile];
  const average = vehicle.average_speed_kmh === undefined ? averageKmh : vehicle.average_speed_kmh;
  return {
    body: {
      profile,
      heightM: vehicle.height_m ?? usual.heightM,
      widthM: vehicle.width_m ?? usual.widthM,
      lengthM: vehicle.length_m ?? usual.lengthM,
      weightT: vehicle.weight_t ?? usual.weightT,
      // No axle carries more than the whole vehicle weighs.
      axleLoadT: vehicle.axle_load_t ?? Math.min(usual.axleLoadT, vehicle.weight_t ?? Infinity),
      hazmat: vehicle.hazmat ?? false,
    },
    avoid: [...new Set(vehicle.avoid)].sort(),
    speedCapKmh: Math.min(vehicle.max_speed_kmh ?? maxKmh, average ?? Infinity),
    constantSpeedKmh: cost.constant_speed_kmh,
    ...aloneRates(ownCost(vehicle, cost)),
    outing: outingOf(vehicle, clock),
  };
}

/** Whoever has driven since a break has driven today, and been on duty. The hours are taken to be each driver's. */
function hoursOf(request: VehicleRequest): Hours {
  const { driven_since_break_s: sinceBreakS = 0, driven_today_s = 0, on_duty_s = 0, drivers = 1 } = request;
  const eachS = Math.max(sinceBreakS, driven_today_s);
  return { sinceBreakS, todayS: drivers * eachS, dutyS: Math.max(eachS, on_duty_s) };
}

function readStop({ at, name, service_s = 0, earliest, latest }: StopRequest, clock: Clock): Stop {
  return {
    name: name ?? (typeof at === 'string' ? at : null),
    serviceS: service_s,
    earliestS: earliest ? clock.seconds(earliest) : -Infinity,
    latestS: latest ? clock.seconds(latest) : Infinity,
    stands: service_s > 0 || Boolean(earliest ?? latest),
  };
}

export function readVehicle(request: VehicleRequest, order: number, settings: Settings, clock: Clock): Vehicle {
  const { arrive_by } = request;
  const spec = metricSpec(request, settings.cost, clock);
  const profile = PROFILES[spec.body.profile];
  const [earliestS, latestS] = departureWindow(request, clock);
  const rulesName = spec.body.profile === 'truck' ? settings.driving_rules : 'none';
  return {
    id: request.id ?? String(order + 1),
    order,
    request,
    cost: ownCost(request, settings.cost),
    spec,
    maxSpeedKmh: request.max_speed_kmh ?? profile.maxKmh,
    minSpeedKmh: spec.constantSpeedKmh === null ? (request.min_speed_kmh ?? profile.minKmh) : Infinity,
    litresPerM: litresPerM(request),
    co2KgPerL: profile.co2KgPerL,
    rules: drivingRules(rulesName, request.max_driving_s ?? null, request.drivers),
    hours: hoursOf(request),
    stops: (request.stops ?? []).map((stop) => readStop(stop, clock)),
    earliestS,
    latestS,
    arriveByS: arrive_by ? clock.seconds(arrive_by) : Infinity,
  };
}
