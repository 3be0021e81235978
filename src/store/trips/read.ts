/** Reads trips for planning. Each function is one statement, so what it gives was all true at one moment. */
import type { Queryable } from '../sessions.ts';
import { isoTime } from '../values.ts';
import type { Booking, Report, Terms, Timetable } from './records.ts';

export const STATUSES = ['proposed', 'confirmed', 'cancelled', 'completed'] as const;
export const ROLES = ['master', 'member'] as const;
export const IS_LIVE = `status IN ('proposed', 'confirmed')`;

export type Status = (typeof STATUSES)[number];

/** What a trip still has to be matched for: only to lead others, or also to follow. */
export type Rematch = 'lead' | 'any';

export interface StoredTrip {
  id: string;
  /** In the order of posting. */
  number: number;
  /** Rises with each change but a report that changes no plan. */
  version: number;
  /** Rises when its route or times change, other than by the fixing of its departure. */
  edition: number;
  map: string;
  pool: string;
  carrier: string | null;
  status: Status;
  acceptedOffer: string | null;
  /** The trips that it is not asked again to drive with. */
  declined: string[];
  rematch: Rematch | null;
  booking: Booking;
  /** Null in the database, until a trip of release 1.0.0 is adopted. */
  timetable: Timetable;
  report: Report | null;
  /** The latest time that its own or a partner's report has shown to be past. */
  knownS: number | null;
}

export interface StoredOffer {
  id: string;
  /** The first trip that it would follow. */
  master: string;
  terms: Terms;
}

export const isLive = ({ status }: { status: Status }): boolean => status === 'proposed' || status === 'confirmed';

const TRIP_COLUMNS = `t.id, t.number::float8, t.version, t.edition, t.map, t.pool, t.carrier, t.status,
  t.accepted_offer AS "acceptedOffer", t.declined::text[], t.rematch, t.booking, t.timetable, t.report,
  t.known_s AS "knownS"`;

/** With the offer that it holds. A carrier finds only its own. */
export async function readTrip(
  db: Queryable,
  id: string,
  carrier?: string,
): Promise<{ trip: StoredTrip; offer: StoredOffer | null } | undefined> {
  const [row] = await db.query<StoredTrip & { offer: StoredOffer | null }>(
    `SELECT ${TRIP_COLUMNS}, (SELECT json_build_object('id', id, 'master', master, 'terms', terms) FROM platoon_data.offers
                              WHERE trip = t.id AND expires_at > clock_timestamp()) AS offer
     FROM platoon_data.trips t WHERE id = $1 AND ($2::text IS NULL OR carrier = $2) IS TRUE`,
    [id, carrier],
  );
  if (!row) return undefined;
  const { offer, ...trip } = row;
  return { trip, offer };
}

/** Those of the trips that are not at the version given. They come as text, so that only the asking thread parses them. */
export async function readChanged(
  db: Queryable,
  known: readonly { id: string; version: number }[],
): Promise<StoredTrip[]> {
  const rows = await db.query<{ trip: string }>(
    `SELECT row_to_json(t)::text AS trip FROM unnest($1::uuid[], $2::int[]) k (id, version), LATERAL (
       SELECT ${TRIP_COLUMNS} FROM platoon_data.trips t WHERE t.id = k.id AND t.version <> k.version OFFSET 0) t`,
    [known.map(({ id }) => id), known.map(({ version }) => version)],
  );
  return rows.map(({ trip }) => JSON.parse(trip));
}

export interface ReleasedTrip extends StoredTrip {
  vehicle: string;
  platoon: number | null;
  /** What it would drive alone. */
  plan: Uint8Array;
}

/** Some live trips that release 1.0.0 stored, with all who are in their platoons. Masters come first. */
export function readReleased(db: Queryable, map: string): Promise<ReleasedTrip[]> {
  return db.query(
    `WITH found AS (SELECT id, platoon FROM platoon_data.trips WHERE map = $1 AND timetable IS NULL AND ${IS_LIVE} LIMIT 100)
     SELECT ${TRIP_COLUMNS}, t.vehicle, t.platoon::float8, t.plan FROM platoon_data.trips t
     WHERE t.id = ANY (ARRAY(SELECT id FROM found)) OR t.platoon = ANY (ARRAY(SELECT platoon FROM found))
     ORDER BY t.role, t.number`,
    [map],
  );
}

export async function readSheet(db: Queryable, id: string): Promise<Uint8Array> {
  const [{ sheet }] = await db.query<{ sheet: Uint8Array }>('SELECT sheet FROM platoon_data.trips WHERE id = $1', [id]);
  return sheet;
}

/** Each carrier has its own keys. */
export async function readByKey(
  db: Queryable,
  key: string | undefined,
  carrier: string | undefined,
): Promise<{ id: string; hash: string } | undefined> {
  const [trip] = await db.query<{ id: string; hash: string }>(
    `SELECT id, request_hash AS hash FROM platoon_data.trips WHERE idempotency_key = $1 AND coalesce(carrier, '') = $2`,
    [key, carrier ?? ''],
  );
  return trip;
}

/** Matching needs a map, so only that on `maps` counts. */
export async function readDue(
  db: Queryable,
  maps: readonly string[],
): Promise<{ overdue: boolean; unmatched: boolean }> {
  const [due] = await db.query<{ overdue: boolean; unmatched: boolean }>(
    `SELECT (least((SELECT min(expires_at) FROM platoon_data.offers),
                   (SELECT min(ends_at) FROM platoon_data.trips WHERE ${IS_LIVE})) <= now()) IS TRUE AS overdue,
            (SELECT min(rematch_at) <= now() FROM platoon_data.trips
             WHERE rematch IS NOT NULL AND (map = ANY ($1)) IS TRUE) IS TRUE AS unmatched`,
    [maps],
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
