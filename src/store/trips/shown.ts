/** Reads trips for clients. With a `carrier`, only that carrier's are found. */
import type { Queryable } from '../sessions.ts';
import { isoTime, storableText } from '../values.ts';
import { IS_LIVE, type ROLES, type Status } from './read.ts';
import type { Figures, Report } from './records.ts';

export interface ListedTrip {
  id: string;
  number: number;
  map: string;
  vehicle: string;
  carrier: string | null;
  status: Status;
  role: (typeof ROLES)[number];
  platoon: number | null;
  platoons: number[];
  isFixed: boolean;
  delayS: number;
  report: Report | null;
  figures: Figures;
  offer: { id: string; expires_at: string } | null;
  /** Its time or its offer's has run out, and nobody has recorded that yet. */
  isOverdue: boolean;
}

/** One trip's description, still packed. */
export interface Described {
  id: string;
  number: number;
  carrier: string | null;
  /** Null for one that is a partner only in the offer. */
  sheet: Uint8Array | null;
  /** Null unless lines were asked for. */
  line: Uint8Array | null;
}

export interface ShownTrip extends ListedTrip {
  /** Its own first. */
  described: Described[];
  offerSheets: Uint8Array | null;
  offerLine: Uint8Array | null;
  /** As release 1.0.0 stored them, while they hold. */
  releasedPlan: Uint8Array | null;
  releasedOffer: Uint8Array | null;
}

export interface TripFilter {
  carrier?: string;
  map?: string;
  vehicle?: string;
  status?: readonly Status[];
  fromS?: number;
  toS?: number;
  after: number;
  limit: number;
}

const LISTED = `t.id, t.number::float8, t.map, t.vehicle, t.carrier, t.status, t.role, t.platoon::float8,
  t.platoons::float8[], t.departs_s IS NOT NULL AS "isFixed", t.delay_s AS "delayS", t.report, t.figures,
  CASE WHEN o.id IS NOT NULL THEN json_build_object('id', o.id, 'expires_at', ${isoTime('o.expires_at')}) END AS offer,
  (o.expires_at <= now() OR ${IS_LIVE} AND t.ends_at <= now()) IS TRUE AS "isOverdue"`;

const WITH_OFFER = `platoon_data.trips t
  LEFT JOIN LATERAL (SELECT * FROM platoon_data.offers WHERE trip = t.id OFFSET 0) o ON true`;

export async function readShown(
  db: Queryable,
  id: string,
  carrier: string | undefined,
  withLines: boolean,
): Promise<ShownTrip | undefined> {
  type Packed = Omit<Described, 'sheet' | 'line'> & Record<'sheet' | 'line', string | null>;
  type Row = Omit<ShownTrip, 'described'> & { described: Packed[] };
  // As base64 in JSON, since the driver reads an array of bytes one character at a time.
  const [row] = await db.query<Row>(
    `SELECT ${LISTED}, d.*, o.sheets AS "offerSheets", CASE WHEN $3 THEN o.line END AS "offerLine",
            o.plan AS "releasedOffer",
            CASE WHEN t.plan IS NULL OR t.platoon IS NULL THEN t.plan
                 ELSE (SELECT plan FROM platoon_data.platoons WHERE id = t.platoon) END AS "releasedPlan"
     FROM ${WITH_OFFER}, LATERAL (
       SELECT json_agg(json_build_object(
         'id', p.id, 'number', p.number, 'carrier', p.carrier,
         'sheet', CASE WHEN p.id = t.id OR p.id = ANY (t.partners) THEN encode(p.sheet, 'base64') END,
         'line', CASE WHEN $3 AND ($2::text IS NULL OR p.carrier = $2) THEN encode(p.line, 'base64') END)) AS described
       FROM (SELECT DISTINCT unnest(t.id || t.partners || o.partners) AS id) ids,
            LATERAL (SELECT * FROM platoon_data.trips WHERE id = ids.id OFFSET 0) p) d
     WHERE t.id = $1 AND ($2::text IS NULL OR t.carrier = $2) IS TRUE`,
    [id, carrier, withLines],
  );
  if (!row) return undefined;
  const bytes = (text: string | null): Uint8Array | null =>
    text === null ? null : new Uint8Array(Buffer.from(text, 'base64'));
  const described = row.described.map((each) => ({ ...each, sheet: bytes(each.sheet), line: bytes(each.line) }));
  return { ...row, described: described.sort((a, b) => Number(b.id === id) - Number(a.id === id)) };
}

/** In the order of posting. The times are those in which a trip may be on the road. */
export function listTrips(db: Queryable, filter: TripFilter): Promise<ListedTrip[]> {
  const { carrier, map, vehicle, status, fromS, toS, after, limit } = filter;
  return db.query(
    `SELECT ${LISTED} FROM ${WITH_OFFER}
     WHERE t.number > $1 AND ($3::text IS NULL OR t.carrier = $3) AND ($4::text IS NULL OR t.map = $4)
       AND ($5::text IS NULL OR t.vehicle = $5) AND ($6::text[] IS NULL OR t.status = ANY ($6))
       AND ($7::float8 IS NULL OR upper(t.during) >= to_timestamp($7))
       AND ($8::float8 IS NULL OR lower(t.during) <= to_timestamp($8))
     ORDER BY t.number LIMIT $2`,
    [after, limit, carrier, map && storableText(map), vehicle && storableText(vehicle), status, fromS, toS],
  );
}
