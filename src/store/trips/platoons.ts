/** Confirmed platoons. One is a leading trip, with all who follow it anywhere. */
import { z } from 'zod';
import type { Bounds } from '../../network/roads.ts';
import { pathParameter } from '../binary-rows.ts';
import type { Queryable } from '../sessions.ts';
import { readPath, storableText } from '../values.ts';
import type { Figures, Timetable } from './records.ts';

export const outlineSchema = z.object({
  master: z.string().describe("The master's vehicle"),
  vehicles: z.array(z.string()).describe('The master first'),
  size: z.int().describe('The most vehicles that are together at once'),
  profile: z.enum(['car', 'truck']),
  start_at: z.string().describe('The first merge'),
  end_at: z.string().describe('The last split'),
  distance_m: z.number().describe('That the master drives in company'),
  trips: z.array(z.string().nullable()).describe("In the order of vehicles. Null for another carrier's"),
});

export type Outline = z.infer<typeof outlineSchema>;

export interface PlatoonRow {
  id: number;
  startS: number;
  endS: number;
  outline: Outline;
  carriers: string[];
  /** The master's route from the first merge to the last split. Null if that is as it was. */
  points: Int32Array | null;
}

export interface PlatoonFilter {
  carrier?: string;
  map?: string;
  fromS?: number;
  toS?: number;
  bbox?: Bounds;
  after: number;
  limit: number;
}

export interface ListedPlatoon {
  id: number;
  map: string;
  /** With its totals, if release 1.0.0 wrote it. */
  properties: Outline;
  /** Null when a carrier asks. */
  points: Int32Array | null;
  /** Of its trips. A carrier gets only its own. */
  figures: Record<string, Figures> | null;
}

export interface OwnTrip {
  id: string;
  timetable: Timetable;
  sheet: Uint8Array;
  line: Uint8Array;
}

/** One that is never used leaves a gap, and no other trace. */
export async function newPlatoonNumbers(db: Queryable, count: number): Promise<number[]> {
  if (count === 0) return [];
  const rows = await db.query<{ id: number }>(
    `SELECT nextval(pg_get_serial_sequence('platoon_data.platoons', 'id'))::float8 AS id FROM generate_series(1, $1)`,
    [count],
  );
  return rows.map(({ id }) => id);
}

export async function savePlatoon(session: Queryable, map: string, row: PlatoonRow): Promise<void> {
  const { id, startS, endS, outline, carriers, points } = row;
  const during = `tstzrange(to_timestamp($2), to_timestamp($3), '[]')`;
  const values = [id, startS, endS, outline, outline.trips, carriers];
  if (!points) {
    await session.query(
      `UPDATE platoon_data.platoons SET during = ${during}, properties = $4, trips = $5, carriers = $6, plan = NULL
       WHERE id = $1`,
      values,
    );
    return;
  }
  const columns = ['during', 'properties', 'trips', 'carriers', 'bounds', 'geometry', 'plan'];
  await session.query(
    `INSERT INTO platoon_data.platoons (id, map, ${columns})
     VALUES ($1, $7, ${during}, $4, $5, $6, box(polygon(pclose($8::path))), $8, NULL)
     ON CONFLICT (id) DO UPDATE SET (${columns}) = (${columns.map((column) => `excluded.${column}`)})`,
    [...values, map, pathParameter(points)],
  );
}

/** By id. A line meets a box if it lies within it or crosses its edge. */
export async function listPlatoons(db: Queryable, filter: PlatoonFilter): Promise<ListedPlatoon[]> {
  const { carrier, map, fromS, toS, bbox, after, limit } = filter;
  const rows = await db.query<Omit<ListedPlatoon, 'points'> & { geometry: string | null }>(
    `SELECT p.id::float8, map, properties, CASE WHEN $7::text IS NULL THEN geometry END AS geometry,
            (SELECT json_object_agg(t.id, t.figures) FROM unnest(p.trips) ids (id), LATERAL (
               SELECT id, figures FROM platoon_data.trips
               WHERE id = ids.id AND ($7::text IS NULL OR carrier = $7) IS TRUE OFFSET 0) t) AS figures
     FROM platoon_data.platoons p
     WHERE p.id > $1 AND ($3::text IS NULL OR map = $3) AND ($7::text IS NULL OR $7 = ANY (carriers))
       AND during && tstzrange(to_timestamp($4), to_timestamp($5), '[]')
       AND ($6::box IS NULL OR bounds && $6 AND (bounds <@ $6 OR geometry ?# path(polygon($6))))
     ORDER BY p.id LIMIT $2`,
    [after, limit, map && storableText(map), fromS, toS, bbox?.join(), carrier],
  );
  return rows.map(({ geometry, ...platoon }) => ({ ...platoon, points: geometry ? readPath(geometry) : null }));
}

export function readOwnTrips(db: Queryable, ids: readonly string[]): Promise<OwnTrip[]> {
  return db.query(
    `SELECT t.* FROM unnest($1::uuid[]) ids (id), LATERAL (
       SELECT id, timetable, sheet, line FROM platoon_data.trips WHERE id = ids.id OFFSET 0) t`,
    [ids],
  );
}
