/** What clients send to dispatch. */
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { errorFromFaults, PlatoonError } from '../errors.ts';
import { Clock } from '../planning/problem/clock.ts';
import {
  commonFields,
  fieldFault,
  type PlanRequest,
  parseRequest,
  platoonFields,
  positionSchema,
  vehicleSchema,
} from '../planning/problem/request.ts';
import { resolveRequest, type Settings } from '../planning/problem/settings.ts';
import type { TripRequest } from '../store/trips/records.ts';

const { id, depart_earliest: optionalTime, driven_since_break_s, driven_today_s } = vehicleSchema.shape;

export const timeSchema = optionalTime.unwrap().unwrap();

export const tripRequestSchema = z.strictObject({
  ...commonFields,
  ...platoonFields,
  vehicle: vehicleSchema.extend({
    id: id.describe("By default the trip's id"),
    depart_earliest: z.string('a trip needs a departure window, which begins with this time').pipe(timeSchema),
  }),
});

export const changeSchema = z.strictObject({
  vehicle: vehicleSchema
    .omit({ id: true, profile: true })
    .extend({ depart_earliest: timeSchema })
    .partial()
    .describe('The fields that change. Null takes one away'),
});

export const reportSchema = z.strictObject({
  at: positionSchema,
  time: timeSchema.nullish().describe('By default now. Any other is believed'),
  driven_since_break_s,
  driven_today_s,
});

export type TripChange = z.infer<typeof changeSchema>;
export type PositionReport = z.infer<typeof reportSchema>;

/** A master's route is confirmed before anybody joins it, so by default a trip has no Case D. */
export function tripAsPlan({ vehicle, ...settings }: TripRequest): PlanRequest {
  return { ...settings, cases: settings.cases ?? ['A', 'B', 'C'], vehicles: [vehicle] };
}

/** Names the fields of any error as a trip does. */
export function asTrip<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof PlatoonError) || !error.faults.some(({ field }) => field)) throw error;
    const rename = (text: string): string => text.replace(/^vehicles\[0\]/, 'vehicle');
    throw errorFromFaults(
      error.code,
      error.faults.map((fault) => ({
        ...fault,
        field: fault.field && rename(fault.field),
        message: rename(fault.message),
      })),
    );
  }
}

/** Also checks the fields that depend on each other. */
export function parseTripRequest(input: unknown): TripRequest {
  const request = parseRequest(tripRequestSchema, input);
  asTrip(() => resolveRequest(tripAsPlan(request)));
  return request;
}

/** Stored hashes must stay equal to this, so it is of the request with no default filled in. */
export function hashOf(request: TripRequest): string {
  const sorted = (_: string, value: unknown): unknown =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value as object).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return createHash('sha256').update(JSON.stringify(request, sorted)).digest('base64url');
}

/**
 * Equal for the trips that may meet: one map, one profile and one cost model, whichever preset spelled it. Each carrier
 * has its own prices, so of those only the currency counts. What release 1.0.0 could ask for keeps the pool that it had.
 */
export function poolOf(mapName: string, profile: string, { cost, meet }: Settings): string {
  const { tau, xi, constant_speed_kmh, follower_fuel_saving, leader_fuel_saving, full_saving_kmh, followers_rest } =
    cost;
  const model = {
    tau,
    xi,
    constant_speed_kmh,
    follower_fuel_saving,
    leader_fuel_saving,
    full_saving_kmh,
    followers_rest,
  };
  const numbers = Object.entries({ ...model, ...cost.weights }).sort(([a], [b]) => (a < b ? -1 : 1));
  const added = cost.prices || meet !== 'anywhere' ? [cost.prices?.currency, meet] : [];
  const text = JSON.stringify([mapName, profile, numbers, ...added]);
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

/** A filter's times, which are in UTC unless they say otherwise. */
export function readPeriod({ from, to }: { from?: string; to?: string }): { fromS?: number; toS?: number } {
  const [fromS, toS] = [from, to].map((time) => (time ? new Clock(null, []).seconds(time) : undefined));
  if ((fromS ?? -Infinity) <= (toS ?? Infinity)) return { fromS, toS };
  throw errorFromFaults('invalid_request', [fieldFault(['to'], `${to} is before from, which is ${from}`)]);
}
