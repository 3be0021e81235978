/** The request of one vehicle that asks by itself. */
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { errorFromFaults, PlatoonError } from '../../errors.ts';
import { commonFields, type PlanRequest, parseRequest, platoonFields, vehicleSchema } from '../problem/request.ts';
import { resolveRequest, type Settings } from '../problem/settings.ts';
import type { Vehicle } from '../problem/vehicle.ts';

const { id, depart_earliest: optionalTime } = vehicleSchema.shape;

export const timeSchema = optionalTime.unwrap().unwrap();

export const tripRequestSchema = z.strictObject({
  ...commonFields,
  ...platoonFields,
  vehicle: vehicleSchema.extend({
    id: id.describe("By default the trip's id"),
    depart_earliest: z.string('a trip needs a departure window, which begins with this time').pipe(timeSchema),
  }),
});

export type TripRequest = z.infer<typeof tripRequestSchema>;

/** Dispatch follows the paper's rule. */
export function tripAsPlan({ vehicle, ...settings }: TripRequest): PlanRequest {
  return { ...settings, strategy: 'longest', vehicles: [vehicle] };
}

/** Also checks the fields that depend on each other, and names them as a trip does. */
export function parseTripRequest(input: unknown): TripRequest {
  const request = parseRequest(tripRequestSchema, input);
  try {
    resolveRequest(tripAsPlan(request));
    return request;
  } catch (error) {
    if (!(error instanceof PlatoonError)) throw error;
    const rename = (text: string): string => text.replace(/^vehicles\[0\]/, 'vehicle');
    throw errorFromFaults(
      error.code,
      error.faults.map(({ field, message }) => ({ field: field && rename(field), message: rename(message) })),
    );
  }
}

/** For when the times have been read already. */
export function untimed(request: TripRequest): PlanRequest {
  const vehicle = { ...request.vehicle, depart_earliest: null, depart_latest: null, arrive_by: null };
  return { ...tripAsPlan(request), timezone: null, vehicles: [vehicle] };
}

const resolutions = new WeakMap<TripRequest, { settings: Settings; vehicle: Vehicle }>();

/** With its defaults filled in, and no times. */
export function resolved(request: TripRequest): { settings: Settings; vehicle: Vehicle } {
  let known = resolutions.get(request);
  if (!known) {
    const { settings, vehicles } = resolveRequest(untimed(request));
    known = { settings, vehicle: vehicles[0] };
    resolutions.set(request, known);
  }
  return known;
}

/** Equal for the trips that may meet: one map, one profile and one cost model, whichever preset spelled it. */
export function poolOf(mapName: string, request: TripRequest): string {
  const { settings, vehicle } = resolved(request);
  const { preset: _preset, weights, ...cost } = settings.cost;
  const numbers = Object.entries({ ...cost, ...weights }).sort(([a], [b]) => (a < b ? -1 : 1));
  const text = JSON.stringify([mapName, vehicle.spec.body.profile, numbers]);
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}
