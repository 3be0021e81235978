/** The requests that clients send, as schemas. Defaults that depend on other fields are filled in by `settings.ts`. */
import { z } from 'zod';
import { errorFromFaults, type Fault } from '../../errors.ts';
import { ROAD_SETS } from '../../osm/rule.ts';
import { AVOIDABLE } from '../../routing/metric.ts';
import { isTime, isTimezone } from './clock.ts';

export const MAX_VEHICLES = 20_000;

const text = z
  .string()
  .min(1)
  .max(200)
  .regex(/^[^\0\p{Surrogate}]*$/u, 'must not hold a NUL or half of a surrogate pair');
const share = z.number().min(0).max(1);
const speedKmh = z.number().min(1).max(400);
const weight = z.number().min(0).max(1e6);
const time = z.string().refine(isTime, 'expected an ISO 8601 time, such as 2027-03-01T06:00:00+01:00');

const LATITUDE = 'a latitude lies between -90 and 90. Positions are [lon, lat]: are the two swapped?';

export const positionSchema = z
  .tuple(
    [z.number().min(-180).max(180), z.number().min(-90, LATITUDE).max(90, LATITUDE)],
    'expected a position as [lon, lat]',
  )
  .describe('[lon, lat]');

/** A vehicle without its trip's ends. */
export const drivingSchema = z.strictObject({
  id: text.optional().describe('By default "1", "2", …'),
  heading_deg: z
    .number()
    .min(0)
    .max(360)
    .nullish()
    .describe('The direction it faces at the start, clockwise from north'),
  profile: z.enum(['car', 'truck']).optional(),
  height_m: z.number().positive().max(20).optional(),
  width_m: z.number().positive().max(20).optional(),
  length_m: z.number().positive().max(200).optional(),
  weight_t: z.number().positive().max(1000).optional(),
  axle_load_t: z.number().positive().max(100).optional(),
  hazmat: z.boolean().optional(),
  max_speed_kmh: speedKmh.optional(),
  average_speed_kmh: speedKmh.nullish(),
  fuel_l_per_100km: z.number().min(0).max(1000).optional(),
  max_driving_s: z.number().min(60).max(1e6).nullish().describe('The longest time at the wheel between breaks'),
  depart_earliest: time.nullish(),
  depart_latest: time.nullish(),
  arrive_by: time.nullish(),
  max_detour_pct: z.number().min(0).max(1e4).nullish().describe('How much longer than the solo route a route may be'),
  avoid: z.array(z.enum(AVOIDABLE)).max(10).optional(),
  platoon: z.boolean().optional().describe('False keeps the vehicle out of every platoon'),
});

export const vehicleSchema = drivingSchema.extend({ from: positionSchema, to: positionSchema });

export const costSchema = z.strictObject({
  preset: z.enum(['road', 'paper']).optional(),
  tau: share.optional().describe('The share of the time cost that a follower still pays'),
  xi: share.optional().describe('The share of the fuel cost that a follower still pays'),
  weights: z.strictObject({ distance: weight, time: weight, fuel: weight }).partial().optional(),
  constant_speed_kmh: speedKmh.nullish(),
  follower_fuel_saving: share.optional(),
  leader_fuel_saving: share.optional(),
  full_saving_kmh: z.number().min(0).max(400).optional(),
  followers_rest: z.boolean().optional(),
});

/** The settings that a route, a plan and a trip all take. */
export const commonFields = {
  map: text.optional(),
  cost: costSchema.optional(),
  driving_rules: z.enum(['eu', 'us', 'none']).optional(),
  timezone: z.string().max(64).refine(isTimezone, 'expected a zone such as Europe/Rome or +01:00').nullish(),
  snap_radius_m: z.number().min(0).max(100_000).optional(),
};

/** The settings that say what counts as a platoon. A plan and a trip take them. */
export const platoonFields = {
  cases: z
    .array(z.enum(['A', 'B', 'C', 'D', 'AB']))
    .max(10)
    .optional(),
  max_platoon_size: z.int().min(1).nullish(),
  max_platoons_per_trip: z.int().min(1).nullish(),
  min_platoon_m: z.number().min(0).optional(),
  platoon_roads: z.enum(ROAD_SETS).optional(),
  rotate_every_s: z.number().min(60).nullish(),
  together_radius_m: z.number().min(0).optional(),
};

const algorithm = z.enum(['auto', 'dijkstra', 'astar', 'astar-fatigue']).optional();

export const planRequestSchema = z.strictObject({
  ...commonFields,
  ...platoonFields,
  vehicles: z.array(vehicleSchema).min(1).max(MAX_VEHICLES),
  strategy: z.enum(['best', 'longest']).optional(),
  master: text.nullish(),
  algorithm,
  skip_unroutable: z.boolean().optional(),
  time_limit_s: z.number().min(0).max(3600).optional(),
  save: z.boolean().optional(),
});

export const routeRequestSchema = z.strictObject({
  ...commonFields,
  from: positionSchema,
  to: positionSchema,
  vehicle: drivingSchema.optional(),
  algorithm,
});

export type VehicleRequest = z.infer<typeof vehicleSchema>;
export type PlanRequest = z.infer<typeof planRequestSchema>;
export type RouteRequest = z.infer<typeof routeRequestSchema>;

/** A route is the plan of a fleet of one. */
export function routeAsPlan({ from, to, vehicle, ...settings }: RouteRequest): PlanRequest {
  return { ...settings, vehicles: [{ ...vehicle, from, to }] };
}

export function fieldFault(path: readonly PropertyKey[], problem: string): Fault {
  const field = z.core.toDotPath(path);
  return { field, message: `${field || 'The request'}: ${problem}${/[.?]$/.test(problem) ? '' : '.'}` };
}

/** No list or object in a request has more entries than this, but for `vehicles`. */
const MOST_ENTRIES = 64;
const MOST_VALUES = 50 * MAX_VEHICLES;
const DEEPEST = 6;

/** Zod reports on every entry before it looks at a length, so what is far too large is refused before it gets there. */
function refuseOversized(input: unknown): void {
  let values = 0;
  const visit = (value: unknown, path: string[]): void => {
    if (typeof value !== 'object' || value === null || path.length > DEEPEST) return;
    const size = Array.isArray(value) ? value.length : Object.keys(value).length;
    const isFleet = path.length === 1 && path[0] === 'vehicles';
    values += size;
    if (isFleet && size > MAX_VEHICLES) {
      const problem = `a plan takes at most ${MAX_VEHICLES} vehicles, and this has ${size}. Split the fleet by region or by time`;
      throw errorFromFaults('too_large', [fieldFault(path, problem)]);
    }
    if (values > MOST_VALUES || (!isFleet && size > MOST_ENTRIES)) {
      const at = path.map((key) => (/^\d+$/.test(key) ? Number(key) : key));
      throw errorFromFaults('invalid_request', [fieldFault(at, 'it holds far more entries than any field takes')]);
    }
    for (const [key, entry] of Object.entries(value)) if (typeof entry === 'object') visit(entry, [...path, key]);
  };
  visit(input, []);
}

/** Checks input against a schema, and names every field at fault. */
export function parseRequest<T>(schema: z.ZodType<T>, input: unknown): T {
  refuseOversized(input);
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => fieldFault([...issue.path, key], 'unknown field'))
      : [fieldFault(issue.path, issue.message)],
  );
  throw errorFromFaults('invalid_request', faults);
}
