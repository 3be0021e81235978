/**
 * Rows that share a truck are its trips in turn. They become one vehicle, with the ends between as stops, so that each
 * trip leaves after the last has ended and the driver's hours carry over.
 */
import { errorFromFaults } from '../../errors.ts';
import {
  MAX_STOPS,
  type OwnProperties,
  type StopRequest,
  type VehicleRequest,
} from '../../planning/problem/request.ts';
import { quote } from '../text/spelling.ts';
import { type Notes, someOf } from './notes.ts';
import { defined, type Trip } from './read-trips.ts';

/** Where its trips differ, a truck keeps to the strictest of them all day. */
const LARGEST = [
  'height_m',
  'width_m',
  'length_m',
  'weight_t',
  'axle_load_t',
  'fuel_l_per_100km',
  'min_speed_kmh',
] as const;
const SMALLEST = ['max_speed_kmh', 'average_speed_kmh', 'max_driving_s', 'max_detour_pct', 'drivers'] as const;
const STRICTEST = [...LARGEST, ...SMALLEST, 'hazmat', 'platoon', 'avoid', 'profile'] as const;

/** A wider window has room for several trips. */
const ONE_DEPARTURE_MS = 2 * 3_600_000;

const same = (a: unknown, b: unknown): boolean => String(a) === String(b);

/** A time with no offset counts as in UTC, which is enough to put a truck's trips in order. */
function instant(time: string): number {
  const [, local, offset] = /^(.*?\d\d:\d\d(?::\d\d)?)(?:[.,]\d+)?(Z|[+-].*)?$/.exec(time) as string[];
  return Date.parse(
    local + (offset?.replace(/^(.\d\d):?(\d\d)?$/, (_, hours, minutes) => `${hours}:${minutes ?? '00'}`) ?? 'Z'),
  );
}

const timeOf = ({ vehicle }: Trip): string | null | undefined =>
  vehicle.depart_earliest ?? vehicle.depart_latest ?? vehicle.arrive_by;

function inTurn(trips: Trip[]): Trip[] {
  return trips.every(timeOf)
    ? trips.toSorted((a, b) => instant(timeOf(a) as string) - instant(timeOf(b) as string))
    : trips;
}

function strictest(vehicles: VehicleRequest[]): Partial<VehicleRequest> {
  const given = <F extends keyof VehicleRequest>(field: F): NonNullable<VehicleRequest[F]>[] =>
    vehicles.map((vehicle) => vehicle[field]).filter((value) => value !== undefined && value !== null);
  const sorted = (field: (typeof LARGEST | typeof SMALLEST)[number]): number[] => given(field).sort((a, b) => a - b);
  return defined({
    ...Object.fromEntries(LARGEST.map((field) => [field, sorted(field).at(-1)])),
    ...Object.fromEntries(SMALLEST.map((field) => [field, sorted(field)[0]])),
    hazmat: given('hazmat').includes(true) || given('hazmat')[0],
    platoon: given('platoon').includes(false) ? false : given('platoon')[0],
    avoid: given('avoid').length > 0 ? [...new Set(given('avoid').flat())] : undefined,
    profile: given('profile').includes('truck') ? 'truck' : given('profile')[0],
  });
}

/** A value that differs from trip to trip is listed for each. */
function allProperties(vehicles: VehicleRequest[]): OwnProperties | undefined {
  const values = new Map<string, OwnProperties[string][]>();
  for (const [name, value] of vehicles.flatMap(({ properties = {} }) => Object.entries(properties))) {
    values.set(name, [...(values.get(name) ?? []), value]);
  }
  if (values.size === 0) return undefined;
  return Object.fromEntries(
    [...values].map(([name, each]) => [name, new Set(each).size === 1 ? each[0] : each.join('; ')]),
  );
}

/** Two rows that leave one place at one time are two deliveries of one load: the truck does not go back between them. */
function sameLoad(a: VehicleRequest, b: VehicleRequest): boolean {
  if (!same(a.from, b.from) || !a.depart_earliest || a.depart_earliest !== b.depart_earliest) return false;
  return !b.depart_latest || instant(b.depart_latest) - instant(a.depart_earliest) <= ONE_DEPARTURE_MS;
}

function stopsBetween({ vehicle: done, serviceS }: Trip, next: VehicleRequest): StopRequest[] {
  const arrival = defined({ at: done.to, service_s: serviceS, latest: done.arrive_by ?? undefined });
  if (sameLoad(done, next))
    return same(done.to, next.to) && same(done.arrive_by, next.arrive_by) && !serviceS ? [] : [arrival];
  const departure = defined({
    at: next.from,
    earliest: next.depart_earliest ?? undefined,
    latest: next.depart_latest ?? undefined,
  });
  const stops = [arrival, departure];
  if (!same(done.to, next.from)) return stops;
  const timed = stops.filter((stop) => Object.keys(stop).length > 1);
  return timed.length > 0 ? timed : [arrival];
}

function anHourAfter(time: string): string {
  return new Date(Date.parse(`${time.slice(0, 16)}Z`) + 3_600_000).toISOString().slice(0, 16) + time.slice(16);
}

function joined(trips: Trip[], notes: Notes): VehicleRequest {
  const vehicles = trips.map(({ vehicle }) => vehicle);
  const [first, last] = [vehicles[0], vehicles[vehicles.length - 1]];
  const stops = trips.flatMap((trip, index) => [
    ...(trip.vehicle.stops ?? []),
    ...(trip.vehicle === last ? [] : stopsBetween(trip, vehicles[index + 1])),
  ]);
  for (const field of STRICTEST) {
    if (new Set(vehicles.flatMap((vehicle) => (vehicle[field] === undefined ? [] : String(vehicle[field])))).size < 2)
      continue;
    notes.addForRow(
      'joined_trips',
      `${field} differs between a truck's trips, so the strictest value holds for all of them.`,
      trips[0].row,
    );
  }
  for (const { row } of trips.filter((_, index) => index > 0 && sameLoad(vehicles[index - 1], vehicles[index]))) {
    notes.addForRow(
      'joined_trips',
      'the truck leaves the same place at the same time as on another row, so this is a further delivery of that load.',
      row,
    );
  }
  // The last trip's deadline must not widen the hour within which the first would leave by itself.
  const keepsHour = first.depart_earliest && !first.depart_latest && !first.arrive_by && last.arrive_by;
  return defined({
    ...first,
    ...strictest(vehicles),
    to: last.to,
    depart_latest: keepsHour ? anHourAfter(first.depart_earliest as string) : first.depart_latest,
    arrive_by: last.arrive_by,
    stops: stops.length > 0 ? stops : undefined,
    properties: allProperties(vehicles),
  });
}

export function joinTrips(trips: readonly Trip[], notes: Notes): VehicleRequest[] {
  const byTruck = new Map<string | Trip, Trip[]>();
  for (const trip of trips) {
    const key = trip.vehicle.id ?? trip;
    if (!byTruck.get(key)?.push(trip)) byTruck.set(key, [trip]);
  }
  const shared = [...byTruck].flatMap(([id, each]) => (each.length > 1 ? `${quote(String(id))} (${each.length})` : []));
  if (shared.length > 0) {
    const message = `${notes.words.row}s that share a truck are its trips in turn, and are planned as one route with stops: ${someOf(shared)}.`;
    notes.add('joined_trips', message);
  }
  return [...byTruck.values()].map((each, index) => {
    const [{ vehicle, row }] = each;
    // A row with no truck is numbered by its place, which may be another truck's number.
    if (vehicle.id === undefined && byTruck.has(String(index + 1)))
      return { ...vehicle, id: `${notes.words.row} ${row}` };
    const all = each.length > 1 && each.length <= MAX_STOPS ? joined(inTurn(each), notes) : vehicle;
    if (each.length <= MAX_STOPS && (all.stops?.length ?? 0) <= MAX_STOPS) return all;
    const remedy = `Plan fewer days at once, or mark the ${notes.words.column} as your own if it does not tell trucks apart`;
    const message = `The trips of ${quote(vehicle.id ?? '')}, from ${notes.words.row.toLowerCase()} ${row} on, have more than ${MAX_STOPS} stops. ${remedy}.`;
    throw errorFromFaults('invalid_request', [{ message, vehicle: vehicle.id, setting: 'columns' }]);
  });
}
