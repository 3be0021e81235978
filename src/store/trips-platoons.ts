/** Confirmed platoons. */
import type { Bounds } from '../network/roads.ts';
import type { Outline } from '../planning/offers/platoon.ts';
import { pathParameter } from './binary-rows.ts';
import type { Queryable } from './sessions.ts';
import { readPath, storableText } from './values.ts';

export interface PlatoonFilter {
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
  properties: Outline['properties'] & { trips: string[] };
  points: Int32Array;
}

/** A platoon's row, ready to be sent. */
export interface PlatoonRow {
  values: [startS: number, endS: number, properties: string, geometry: Uint8Array, plan: Uint8Array];
}

/** `trips` are in the order of the outline's vehicles. */
export function platoonRow(
  { startS, endS, properties, points }: Outline,
  trips: string[],
  plan: Uint8Array,
): PlatoonRow {
  return { values: [startS, endS, JSON.stringify({ ...properties, trips }), pathParameter(points), plan] };
}

/** Gives the id, which is a new one for null. */
export async function savePlatoon(
  session: Queryable,
  id: number | null,
  map: string,
  row: PlatoonRow,
): Promise<number> {
  const columns = ['during', 'bounds', 'properties', 'geometry', 'plan'];
  const [saved] = await session.query<{ id: number }>(
    `INSERT INTO platoon_data.platoons (id, map, ${columns})
     VALUES (coalesce($1, nextval(pg_get_serial_sequence('platoon_data.platoons', 'id'))), $2,
             tstzrange(to_timestamp($3), to_timestamp($4), '[]'), box(polygon(pclose($6::path))), $5, $6, $7)
     ON CONFLICT (id) DO UPDATE SET (${columns}) = (${columns.map((column) => `excluded.${column}`)})
     RETURNING id::float8`,
    [id, map, ...row.values],
  );
  return saved.id;
}

/** By id. A line meets a box if it lies within it or crosses its edge. */
export async function listPlatoons(db: Queryable, filter: PlatoonFilter): Promise<ListedPlatoon[]> {
  const { map, fromS, toS, bbox, after, limit } = filter;
  const rows = await db.query<Omit<ListedPlatoon, 'points'> & { geometry: string }>(
    `SELECT p.id::float8, map, properties, geometry FROM platoon_data.platoons p
     WHERE p.id > $1 AND ($3::text IS NULL OR map = $3)
       AND during && tstzrange(to_timestamp($4), to_timestamp($5), '[]')
       AND ($6::box IS NULL OR bounds && $6 AND (bounds <@ $6 OR geometry ?# path(polygon($6))))
     ORDER BY p.id LIMIT $2`,
    [after, limit, map && storableText(map), fromS, toS, bbox?.join()],
  );
  return rows.map(({ geometry, ...platoon }) => ({ ...platoon, points: readPath(geometry) }));
}
