/** Reads trips. Each function is one statement, so what it gives was all true at one moment. */
import type { Terms } from '../planning/offers/applicant.ts';
import type { Booking } from '../planning/offers/booking.ts';
import type { Queryable } from './sessions.ts';
import { isoTime } from './values.ts';

export const STATUSES = ['proposed', 'confirmed', 'cancelled', 'completed'] as const;
export const ROLES = ['master', 'member'] as const;
export const IS_LIVE = `status IN ('proposed', 'confirmed')`;

/** What a trip that is alone still has to be matched for: only to lead others, or also to follow. */
export type Rematch = 'lead' | 'any';

interface TripHead {
  id: string;
  map: string;
  vehicle: string;
  status: (typeof STATUSES)[number];
  role: (typeof ROLES)[number];
  platoon: number | null;
}

export interface StoredTrip extends TripHead {
  /** In the order of posting. */
  number: number;
  /** Rises with each change to the trip or its platoon. */
  version: number;
  pool: string;
  acceptedOffer: string | null;
  declined: string[];
  rematch: Rematch | null;
  booking: Booking;
}

export interface StoredOffer {
  id: string;
  master: string;
  terms: Terms;
}

/** What a client is shown, with the plans still packed. */
export interface ShownTrip extends TripHead {
  timezone: string | null;
  plan: Uint8Array;
  offer: string | null;
  offerExpiresAt: string | null;
  offerPlan: Uint8Array | null;
  /** Its time or its offer's has run out, and nobody has recorded that yet. */
  isOverdue: boolean;
}

const HEAD = 't.id, t.map, t.vehicle, t.status, t.role, t.platoon::float8';

/** For each of the ids that exists, the trips of its platoon with the master first, or else the trip by itself. */
export async function readCrews(db: Queryable, ids: readonly string[]): Promise<Map<string, StoredTrip[]>> {
  const crews = new Map<string, StoredTrip[]>();
  if (ids.length === 0) return crews;
  const rows = await db.query<StoredTrip & { asked: string }>(
    `SELECT a.id AS asked, ${HEAD}, t.number::float8, t.version, t.pool, t.accepted_offer AS "acceptedOffer",
            t.declined::text[], t.rematch, t.booking
     FROM platoon_data.trips a, LATERAL (
       SELECT * FROM platoon_data.trips WHERE id = a.id AND platoon IS NULL
       UNION ALL SELECT * FROM platoon_data.trips WHERE platoon = a.platoon OFFSET 0) t
     WHERE a.id = ANY ($1::uuid[])`,
    [ids],
  );
  rows.sort((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role) || a.number - b.number);
  for (const { asked, ...trip } of rows) crews.set(asked, [...(crews.get(asked) ?? []), trip]);
  return crews;
}

export async function readOffer(db: Queryable, trip: string): Promise<StoredOffer | undefined> {
  const [offer] = await db.query<StoredOffer>(
    'SELECT id, master, terms FROM platoon_data.offers WHERE trip = $1 AND expires_at > clock_timestamp()',
    [trip],
  );
  return offer;
}

export async function readShown(db: Queryable, id: string): Promise<ShownTrip | undefined> {
  const [trip] = await db.query<ShownTrip>(
    `SELECT ${HEAD}, t.booking->>'timezone' AS timezone, coalesce(p.plan, t.plan) AS plan, o.id AS offer,
            ${isoTime('o.expires_at')} AS "offerExpiresAt", o.plan AS "offerPlan",
            (o.expires_at <= now() OR ${IS_LIVE} AND t.ends_at <= now()) IS TRUE AS "isOverdue"
     FROM platoon_data.trips t
     LEFT JOIN platoon_data.platoons p ON p.id = t.platoon
     LEFT JOIN platoon_data.offers o ON o.trip = t.id
     WHERE t.id = $1`,
    [id],
  );
  return trip;
}

export async function readByKey(
  db: Queryable,
  key: string | undefined,
): Promise<{ id: string; hash: string } | undefined> {
  const [trip] = await db.query<{ id: string; hash: string }>(
    'SELECT id, request_hash AS hash FROM platoon_data.trips WHERE idempotency_key = $1',
    [key],
  );
  return trip;
}

export async function readDue(db: Queryable): Promise<{ overdue: boolean; unmatched: boolean }> {
  const [due] = await db.query<{ overdue: boolean; unmatched: boolean }>(
    `SELECT (least((SELECT min(expires_at) FROM platoon_data.offers),
                   (SELECT min(ends_at) FROM platoon_data.trips WHERE ${IS_LIVE})) <= now()) IS TRUE AS overdue,
            (SELECT min(rematch_at) <= now() FROM platoon_data.trips WHERE rematch IS NOT NULL) IS TRUE AS unmatched`,
  );
  return due;
}

/** A trip whose time has passed is not live, even if no server is running to complete it. */
export async function liveTripsOn(
  db: Queryable,
  map: string,
): Promise<{ count: number; example: string; until: string }> {
  const [live] = await db.query<{ count: number; example: string; until: string }>(
    `SELECT count(*)::int, min(id::text) AS example, ${isoTime('max(ends_at)')} AS until
     FROM platoon_data.trips WHERE map = $1 AND ${IS_LIVE} AND ends_at > now()`,
    [map],
  );
  return live;
}
