/** The requests that clients send, as schemas. Defaults that depend on other fields are filled in by `settings.ts`. */
import { z } from 'zod';
import { errorFromFaults, type Fault } from '../../errors.ts';
import { ROAD_SETS } from '../../osm/rule.ts';
import { AVOIDABLE } from '../../routing/metric.ts';
import { isTime, isTimezone } from './clock.ts';

export const MAX_VEHICLES = 100_000;
export const MAX_STOPS = 200;
const MAX_PLACES = 50_000;
const DAY_S = 86_400;

/** What PostgreSQL can keep as text. As a pattern it would reach OpenAPI, and few validators know of surrogates. */
const isStorable = (value: string): boolean => value.isWellFormed() && !value.includes('\0');
const text = z.string().min(1).max(200).refine(isStorable, 'must not hold a NUL or half of a surrogate pair');
const share = z.number().min(0).max(1);
const speedKmh = z.number().min(1).max(400);
const seconds = z
  .number()
  .min(0)
  .max(7 * DAY_S);
const weight = z.number().min(0).max(1e6);
const time = z.string().refine(isTime, 'expected an ISO 8601 time, such as 2027-03-01T06:00:00+01:00');

const LATITUDE = 'a latitude lies between -90 and 90. Positions are [lon, lat]: are the two swapped?';

export const positionSchema = z
  .tuple(
    [z.number().min(-180).max(180), z.number().min(-90, LATITUDE).max(90, LATITUDE)],
    'expected a position as [lon, lat]',
  )
  .describe('[lon, lat]');

const whereSchema = z
  .union([positionSchema, text], "expected a position as [lon, lat], or a place's name")
  .describe('[lon, lat], or the name of a town or of one of your places');

/** For a field in which null only asks for the default. */
function orDefault<Out, In>(schema: z.ZodType<Out, In>): z.ZodOptional<z.ZodType<Out | undefined, In | null>> {
  return schema
    .nullable()
    .transform((value) => value ?? undefined)
    .optional();
}

const exactNumber = z.number().refine((value) => Math.abs(value) <= Number.MAX_SAFE_INTEGER, {
  error: 'it has too many digits for a JSON number. Put quotation marks round it',
});
const id = z.union([text, exactNumber], 'expected text or a number').transform(String);

export type OwnProperties = Record<string, string | number | boolean | null>;

function isFlat(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  return Object.entries(value).every(([name, each]) => {
    if (!isStorable(name)) return false;
    if (typeof each === 'string') return isStorable(each);
    return each === null || typeof each === 'boolean' || Number.isFinite(each);
  });
}

/** Checked in one step, so that a wide table costs little and is at most one fault. */
const ownProperties = z
  .unknown()
  .refine(isFlat, 'expected an object whose values are text (with no NUL), numbers, true, false or null')
  .meta({ type: 'object', additionalProperties: { type: ['string', 'number', 'boolean', 'null'] } });

const stopSchema = z.strictObject({
  at: whereSchema,
  name: orDefault(text),
  service_s: orDefault(seconds).describe('The time that it stands. With none, and no times, it only passes through'),
  earliest: orDefault(time).describe('The service begins no sooner'),
  latest: orDefault(time).describe('The service begins no later'),
});

export { speedKmh as speedSchema, text as textSchema, time as timeSchema };

export const PROFILE_NAMES = ['car', 'truck'] as const;

/** A vehicle without its trip's ends. */
export const drivingSchema = z.strictObject({
  id: orDefault(id).describe('By default "1", "2", …'),
  heading_deg: z
    .number()
    .min(0)
    .max(360)
    .nullish()
    .describe('The direction it faces at the start, clockwise from north'),
  profile: orDefault(z.enum(PROFILE_NAMES)),
  height_m: orDefault(z.number().positive().max(20)),
  width_m: orDefault(z.number().positive().max(20)),
  length_m: orDefault(z.number().positive().max(200)),
  weight_t: orDefault(z.number().positive().max(1000)),
  axle_load_t: orDefault(z.number().positive().max(100)),
  hazmat: orDefault(z.boolean()),
  max_speed_kmh: orDefault(speedKmh),
  min_speed_kmh: orDefault(speedKmh).describe('The speed to which it may ease off, for another to catch up'),
  average_speed_kmh: speedKmh.nullish().describe('Null lets it drive at the speed of each road'),
  fuel_l_per_100km: orDefault(z.number().min(0).max(1000)),
  max_driving_s: z.number().min(60).max(1e6).nullish().describe('The longest time at the wheel between breaks'),
  drivers: orDefault(z.literal([1, 2])),
  driven_since_break_s: orDefault(seconds).describe('Driving since the last break, at departure'),
  driven_today_s: orDefault(seconds).describe('Driving since the last daily rest, at departure'),
  on_duty_s: orDefault(seconds).describe('Time since the last daily rest ended, at departure'),
  driven_week_s: orDefault(seconds).describe('Driving this week, at departure'),
  depart_earliest: time.nullish(),
  depart_latest: time.nullish(),
  arrive_by: time.nullish(),
  stops: orDefault(z.array(stopSchema).max(MAX_STOPS)).describe('In the order in which they are made'),
  max_detour_pct: z.number().min(0).max(1e4).nullish().describe('How much longer than the solo route a route may be'),
  avoid: orDefault(z.array(z.enum(AVOIDABLE)).max(10)),
  platoon: orDefault(z.boolean()).describe('False keeps the vehicle out of every platoon'),
  properties: orDefault(ownProperties as z.ZodType<OwnProperties, OwnProperties>).describe(
    'Your own values, which come back on its route',
  ),
});

export const vehicleSchema = drivingSchema.extend({ from: whereSchema, to: whereSchema });

const placeSchema = z.strictObject({ id: orDefault(id), name: orDefault(text), at: positionSchema });

const MOST_AREA_POSITIONS = 10_000;

/** Tools may add a height. */
const ring = z
  .array(z.tuple([z.number().min(-180).max(180), z.number().min(-90, LATITUDE).max(90, LATITUDE)], z.number()))
  .min(4, 'a ring needs four positions or more')
  .refine(
    (all) => all[0]?.[0] === all.at(-1)?.[0] && all[0]?.[1] === all.at(-1)?.[1],
    'a ring must end where it begins',
  );
const rings = z.array(ring).min(1);

export const areaSchema = z
  .discriminatedUnion(
    'type',
    [
      z.object({ type: z.literal('Polygon'), coordinates: rings }),
      z.object({ type: z.literal('MultiPolygon'), coordinates: z.array(rings) }),
    ],
    'expected a GeoJSON Polygon or MultiPolygon',
  )
  .refine(
    ({ type, coordinates }) => coordinates.flat(type === 'Polygon' ? 1 : 2).length <= MOST_AREA_POSITIONS,
    `it may have at most ${MOST_AREA_POSITIONS} positions. Simplify it`,
  );

const avoidAreas = areaSchema.nullish().describe('No route uses a road that lies in these, or crosses them');

const price = z.number().min(0).max(1e9);

const pricesSchema = z
  .strictObject({
    currency: text.max(16).describe('Only a label, such as EUR'),
    fuel_l: price.describe('For a litre'),
    hour: price.describe('For an hour between leaving and arriving'),
    km: price.describe('For a kilometre'),
    late_start_hour: price.describe('For an hour by which it leaves after depart_earliest'),
  })
  .partial();

const delaysSchema = z
  .strictObject({
    departure_s: z.number().min(0).max(DAY_S).describe('How late a departure is, on average'),
    travel_pct: z.number().min(0).max(100).describe("One standard deviation of a solo leg's time"),
    max_wait_s: z.number().min(0).max(DAY_S).describe('The longest wait for a late partner'),
  })
  .partial();

export const costSchema = z.strictObject({
  preset: z.enum(['road', 'paper', 'money']).optional(),
  prices: pricesSchema.optional().describe('For the preset "money"'),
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
  places: z.array(placeSchema).max(MAX_PLACES).optional().describe("Where vehicles may stand, beside the map's own"),
  use_places: z.boolean().optional().describe('False takes every break on the road, when it is due'),
  pull_off_s: z
    .number()
    .min(0)
    .max(3600)
    .optional()
    .describe('What each halt takes for slowing, parking and pulling out'),
  obey_bans: z.boolean().optional().describe('Plan round weekend, night and holiday bans'),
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
  meet: z.enum(['anywhere', 'places']).optional().describe('Where a vehicle may gain company'),
};

const algorithm = z.enum(['auto', 'dijkstra', 'astar', 'astar-fatigue']).optional();

export const planRequestSchema = z.strictObject({
  ...commonFields,
  ...platoonFields,
  vehicles: z.array(vehicleSchema).min(1).max(MAX_VEHICLES),
  strategy: z.enum(['best', 'longest']).optional(),
  master: id.nullish(),
  algorithm,
  avoid_areas: avoidAreas,
  skip_unroutable: z.boolean().optional(),
  time_limit_s: z.number().min(0).max(3600).optional(),
  save: z.boolean().optional(),
  delays: delaysSchema.nullish().describe('Also say what the plan would save once vehicles run late'),
});

export const routeRequestSchema = z.strictObject({
  ...commonFields,
  from: whereSchema,
  to: whereSchema,
  vehicle: drivingSchema.optional(),
  algorithm,
  avoid_areas: avoidAreas,
});

export type VehicleRequest = z.infer<typeof vehicleSchema>;
export type StopRequest = z.infer<typeof stopSchema>;
export type PlaceRequest = z.infer<typeof placeSchema>;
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

/** No list or object in a request has more entries than this, but for `vehicles` and those below. */
const MOST_ENTRIES = 64;
const LONG_LISTS = new Map([
  ['stops', MAX_STOPS],
  ['places', MAX_PLACES],
]);
const MOST_VALUES = 50 * MAX_VEHICLES;
const DEEPEST = 6;

/** Zod reports on every entry before it looks at a length, so what is far too large is refused before it gets there. */
function refuseOversized(input: unknown): void {
  let values = 0;
  const visit = (value: unknown, path: string[]): void => {
    if (typeof value !== 'object' || value === null || path.length > DEEPEST) return;
    const name = path.at(-1) ?? '';
    if (name === 'properties') return;
    const size = Array.isArray(value) ? value.length : Object.keys(value).length;
    const isFleet = path.length === 1 && path[0] === 'vehicles';
    values += size;
    if (isFleet && size > MAX_VEHICLES) {
      const problem = `a plan takes at most ${MAX_VEHICLES} vehicles, and this has ${size}. Split the fleet by region or by time`;
      throw errorFromFaults('too_large', [fieldFault(path, problem)]);
    }
    const most = path.includes('coordinates') ? MOST_AREA_POSITIONS : LONG_LISTS.get(name);
    if (values > MOST_VALUES || (!isFleet && size > (most ?? MOST_ENTRIES))) {
      const at = path.map((key) => (/^\d+$/.test(key) ? Number(key) : key));
      const problem =
        most && size > most
          ? `it takes at most ${most} entries, and has ${size}`
          : 'it holds far more entries than any field takes';
      throw errorFromFaults('invalid_request', [fieldFault(at, problem)]);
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
