/** A user's places, in sets. Writers wait as those of maps do, so that the next request to any server sees the change. */
import { setTimeout as sleep } from 'node:timers/promises';
import { PlatoonError } from '../../errors.ts';
import type { Place, PlaceKind } from '../../network/places/place.ts';
import { type Database, type Queryable, takeTurn } from '../sessions.ts';
import { isoTime, storableJson, storableText } from '../values.ts';
import { MAP_LIST_TRUSTED_MS, type PlaceSet } from './maps.ts';
import { fromRow, OWN_PLACE_COLUMNS, type PlaceRow, toRow } from './place-rows.ts';

export type ListedPlaceSet = PlaceSet & { map: string };

/** By map and name. */
export function listPlaceSets(db: Queryable): Promise<ListedPlaceSet[]> {
  return db.query(
    `SELECT map, name, places, ${isoTime('added_at')} AS added_at FROM platoon_data.place_sets ORDER BY map, name`,
  );
}

/** True if it has replaced a set of that name. */
export async function savePlaceSet(
  db: Database,
  map: string,
  name: string,
  places: readonly Place[],
): Promise<boolean> {
  const rows = storableJson(places.map(toRow));
  const replaced = await db.transaction(async (session) => {
    await takeTurn(session, 'places');
    const old = await session.query('DELETE FROM platoon_data.place_sets WHERE map = $1 AND name = $2 RETURNING name', [
      map,
      name,
    ]);
    await session.query('INSERT INTO platoon_data.place_sets VALUES ($1, $2, $3)', [map, name, places.length]);
    await session.query(
      `INSERT INTO platoon_data.own_places (map, place_set, keys, ${OWN_PLACE_COLUMNS})
       SELECT $1, $2, keys, ${OWN_PLACE_COLUMNS} FROM json_populate_recordset(NULL::platoon_data.own_places, $3)`,
      [map, name, rows],
    );
    return old.length > 0;
  });
  await sleep(MAP_LIST_TRUSTED_MS);
  return replaced;
}

/** `map` is needed only where several maps have a set of this name. */
export async function removePlaceSet(db: Database, name: string, map?: string): Promise<ListedPlaceSet> {
  const removed = await db.transaction(async (session) => {
    await takeTurn(session, 'places');
    const all = await listPlaceSets(session);
    const sets = all.filter((set) => set.name === storableText(name) && (map ?? set.map) === set.map);
    if (sets.length === 0) {
      const known = all.map((set) => `"${set.name}" on "${set.map}"`).join(', ');
      const missing = `There is no set of places "${name}"${map === undefined ? '' : ` on the map "${map}"`}.`;
      throw new PlatoonError('not_found', `${missing} ${known ? `The sets are: ${known}.` : 'None has been added.'}`);
    }
    if (sets.length > 1) {
      const maps = sets.map((set) => `"${set.map}"`).join(', ');
      throw new PlatoonError('conflict', `The maps ${maps} each have a set "${name}". Say which with --map.`);
    }
    await session.query('DELETE FROM platoon_data.place_sets WHERE map = $1 AND name = $2', [
      sets[0].map,
      sets[0].name,
    ]);
    return sets[0];
  });
  await sleep(MAP_LIST_TRUSTED_MS);
  return removed;
}

/** Not yet matched to any roads. */
export async function readOwnPlaces(db: Queryable, map: string): Promise<Place[]> {
  const rows = await db.query<PlaceRow & { place_set: string }>(
    `SELECT place_set, ${OWN_PLACE_COLUMNS} FROM platoon_data.own_places WHERE map = $1 ORDER BY place_set, id`,
    [map],
  );
  return rows.map((row) => ({ ...fromRow(row), set: row.place_set }));
}

/** Which maps have a place, their own or a user's, under each of these keys. */
export function placesByKey(
  db: Queryable,
  keys: readonly string[],
): Promise<{ map: string; key: string; kind: PlaceKind }[]> {
  return db.query(
    `SELECT DISTINCT map, key, kind
     FROM (SELECT map, keys, kind FROM platoon_data.places UNION ALL SELECT map, keys, kind FROM platoon_data.own_places) p,
          unnest(keys) AS key
     WHERE key = ANY ($1::text[])`,
    [keys],
  );
}
