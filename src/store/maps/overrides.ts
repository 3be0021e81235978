/** A map's overrides. Writers wait as those of maps do, so that the next request to any server sees the change. */
import { setTimeout as sleep } from 'node:timers/promises';
import { PlatoonError } from '../../errors.ts';
import type { Override } from '../../network/overrides/override.ts';
import type { Queryable } from '../sessions.ts';
import { isoTime, storableText } from '../values.ts';
import { MAP_LIST_TRUSTED_MS } from './maps.ts';

export type StoredOverride = Required<Override> & { map: string; created_at: string };

const COLUMNS = `id, map, osm_way_id::float8, osm_node_id::float8, area, access, speed_kmh,
  valid_from AS "from", valid_until AS until, note, ${isoTime('created_at')} AS created_at`;

/** The oldest first. */
export function readOverrides(db: Queryable, map: string): Promise<StoredOverride[]> {
  return db.query(`SELECT ${COLUMNS} FROM platoon_data.overrides WHERE map = $1 ORDER BY id`, [map]);
}

export async function saveOverride(
  db: Queryable,
  map: string,
  override: Omit<Override, 'id'>,
): Promise<StoredOverride> {
  const { osm_way_id, osm_node_id, area, access, speed_kmh, from, until, note } = override;
  const values = [map, osm_way_id, osm_node_id, area && JSON.stringify(area), access, speed_kmh, from, until, note];
  const [saved] = await db.query<StoredOverride>(
    `INSERT INTO platoon_data.overrides (map, osm_way_id, osm_node_id, area, access, speed_kmh, valid_from, valid_until, note)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING ${COLUMNS}`,
    values.map((value) => value ?? null),
  );
  await sleep(MAP_LIST_TRUSTED_MS);
  return saved;
}

/** With no `map`, from whichever has it. */
export async function removeOverride(db: Queryable, id: string, map?: string): Promise<StoredOverride> {
  const [removed] = await db.query<StoredOverride>(
    `DELETE FROM platoon_data.overrides WHERE id = $1 AND map = coalesce($2, map) RETURNING ${COLUMNS}`,
    [/^\d{1,9}$/.test(id) ? id : 0, map === undefined ? null : storableText(map)],
  );
  if (!removed) {
    const where = map === undefined ? '' : ` on the map "${map}"`;
    throw new PlatoonError('not_found', `There is no override "${id}"${where}. List them to see their ids.`);
  }
  await sleep(MAP_LIST_TRUSTED_MS);
  return removed;
}
