/** Writes the columns that follow from a trip's timetable. */
import type { Queryable } from '../sessions.ts';
import type { ROLES } from './read.ts';
import type { Booking, Figures, Passage, Timetable } from './records.ts';

export interface TripRow {
  id: string;
  number: number;
  pool: string;
  role: (typeof ROLES)[number];
  platoon: number | null;
  platoons: number[];
  partners: string[];
  /** Null until it is fixed. */
  departsS: number | null;
  /** The latest that it may arrive, and when it is completed. */
  lastS: number;
  endsS: number;
  figures: Figures;
  timetable: Timetable;
  sheet: Uint8Array;
  /** Each of these is null if it is as it was. */
  booking: Booking | null;
  line: Uint8Array | null;
  passages: Passage[] | null;
  /** Its route or times have changed, other than by the fixing of its departure. */
  isRetimed: boolean;
}

export interface NewTrip {
  map: string;
  carrier: string | undefined;
  key: string | undefined;
  hash: string;
  isProposed: boolean;
}

const hex = (bytes: Uint8Array | null): string | null =>
  bytes && `\\x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex')}`;

/** Gives its number, or nothing if the map has gone. The lock on the map's row keeps it from being removed meanwhile. */
export async function insertTrip(session: Queryable, row: TripRow, trip: NewTrip): Promise<number | undefined> {
  const booking = row.booking as Booking;
  const [made] = await session.query<{ number: number }>(
    `INSERT INTO platoon_data.trips
       (id, map, pool, carrier, idempotency_key, request_hash, status, role, vehicle, solo_distance_m, is_replay,
        during, ends_at, departs_s, figures, booking, timetable, sheet, line)
     SELECT $1, name, $3, $4, $5, $6, $7, $8, $9, $10, $11, tstzrange(to_timestamp($12), to_timestamp($13), '[]'),
            to_timestamp($14), $15, $16, $17, $18, $19, $20
     FROM platoon_data.maps WHERE name = $2 FOR KEY SHARE RETURNING number::float8`,
    [
      ...[row.id, trip.map, row.pool, trip.carrier, trip.key, trip.hash],
      ...(trip.isProposed ? ['proposed', 'member'] : ['confirmed', 'master']),
      ...[booking.request.vehicle.id, booking.soloM, booking.replayUntilS !== null],
      ...[row.figures.departS, row.lastS, row.endsS, row.departsS],
      ...[row.figures, booking, row.timetable, row.sheet, row.line],
    ],
  );
  return made?.number;
}

/** `isNews` is false for rows that only restate what release 1.0.0 stored. */
export async function updateTrips(session: Queryable, rows: readonly TripRow[], isNews = true): Promise<void> {
  const records = rows.map(({ passages: _passages, sheet, line, booking, timetable, figures, ...row }) => ({
    ...row,
    ...{ sheet: hex(sheet), line: hex(line), booking, timetable, figures },
    soloM: booking?.soloM,
    isReplay: booking ? booking.replayUntilS !== null : null,
    firstS: figures.departS,
  }));
  const news = `, plan = NULL, role = r.role, platoon = r.platoon, ends_at = to_timestamp(r."endsS"),
    status = CASE status WHEN 'proposed' THEN 'confirmed' ELSE status END`;
  await session.query(
    `UPDATE platoon_data.trips t
     SET version = version + 1, edition = edition + r."isRetimed"::int, platoons = r.platoons, partners = r.partners,
         departs_s = r."departsS", during = tstzrange(to_timestamp(r."firstS"), to_timestamp(r."lastS"), '[]'),
         figures = r.figures, timetable = r.timetable, sheet = r.sheet, line = coalesce(r.line, t.line),
         booking = coalesce(r.booking, t.booking), solo_distance_m = coalesce(r."soloM", solo_distance_m),
         is_replay = coalesce(r."isReplay", is_replay) ${isNews ? news : ''}
     FROM json_to_recordset($2) r (
       id uuid, role text, platoon bigint, platoons bigint[], partners uuid[], "departsS" float8, "firstS" float8,
       "lastS" float8, "endsS" float8, figures json, timetable json, sheet bytea, line bytea, booking json,
       "soloM" float8, "isReplay" boolean, "isRetimed" boolean)
     WHERE t.id = r.id AND t.id = ANY ($1::uuid[])`,
    [rows.map(({ id }) => id), JSON.stringify(records)],
  );
}
