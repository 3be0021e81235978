import { setTimeout as sleep } from 'node:timers/promises';
import { PlatoonError } from '../../errors.ts';
import type { Bounds } from '../../network/roads.ts';
import { type Database, type Queryable, type Session, takeTurn } from '../sessions.ts';
import { liveTripsOn } from '../trips/read.ts';
import { isoTime, storableText } from '../values.ts';
import { dropPartitions } from './partitions.ts';

/** A file of a user's own places. */
export interface PlaceSet {
  name: string;
  places: number;
  /** ISO 8601, in UTC. */
  added_at: string;
}

export interface MapInfo {
  /** A UUID, new at each import. */
  id: string;
  name: string;
  bounds: Bounds;
  nodes: number;
  /** Directed: a two-way road has two between each pair of nodes. */
  edges: number;
  /** Of road, each piece counted once. */
  length_km: number;
  restrictions: number;
  /** Its own places to park, and its towns. Null for a map that release 1.0 imported, which read none. */
  places: number | null;
  towns: number | null;
  place_sets: PlaceSet[];
  /** In rising order. An override never changes, so these tell whether a map's have. */
  override_ids: number[];
  /** ISO 8601, in UTC. */
  imported_at: string;
}

/** Servers trust a list of the maps for this long, and writers wait as long, so that the next request sees a change. */
export const MAP_LIST_TRUSTED_MS = 100;

export const MAP_COLUMNS = `id, name, ARRAY[west, south, east, north] AS bounds, nodes, edges, length_km, restrictions,
  places, towns,
  (SELECT coalesce(json_agg(json_build_object('name', s.name, 'places', s.places, 'added_at', ${isoTime('added_at')})
                            ORDER BY s.name), '[]')
   FROM platoon_data.place_sets s WHERE s.map = maps.name) AS place_sets,
  ARRAY(SELECT o.id FROM platoon_data.overrides o WHERE o.map = maps.name ORDER BY o.id) AS override_ids,
  ${isoTime('imported_at')} AS imported_at`;

/** By name. */
export function listMaps(db: Queryable): Promise<MapInfo[]> {
  return db.query(`SELECT ${MAP_COLUMNS} FROM platoon_data.maps ORDER BY name`);
}

/** Drops the roads of the map of this name, if there is one, and keeps other writers of maps waiting until the commit. */
export async function dropRoads(session: Session, name: string): Promise<boolean> {
  await takeTurn(session, 'maps');
  const [map] = await session.query<{ id: string }>('SELECT id FROM platoon_data.maps WHERE name = $1', [
    storableText(name),
  ]);
  if (map) await dropPartitions(session, map.id);
  return map !== undefined;
}

export async function removeMap(db: Database, name: string): Promise<void> {
  await db.transaction(async (session) => {
    if (!(await dropRoads(session, name))) {
      const names = (await listMaps(session)).map((map) => map.name).join(', ');
      throw new PlatoonError(
        'not_found',
        `There is no map "${name}". ${names ? `The maps are: ${names}.` : 'None has been imported.'}`,
      );
    }
    await session.query('DELETE FROM platoon_data.maps WHERE name = $1', [name]);
    // After the DELETE, which waits for any trip that is being posted on this map.
    const { count, example, until } = await liveTripsOn(session, name);
    if (count === 0) return;
    const trips = count === 1 ? `a live trip (${example})` : `${count} live trips (such as ${example})`;
    throw new PlatoonError(
      'conflict',
      `The map "${name}" has ${trips}, so it was not removed. Cancel with DELETE /v1/trips/<id>, or wait until ${until}. ` +
        'To replace the map, import it again under the same name.',
    );
  });
  await sleep(MAP_LIST_TRUSTED_MS);
}
