import { PlatoonError } from '../../errors.ts';
import type { Restriction } from '../../network/roads.ts';
import { type CompiledMap, compileMap } from '../../routing/compiled-map.ts';
import { type Database, takeTurn } from '../sessions.ts';
import { readCache, writeCache } from './cache.ts';
import type { MapInfo } from './maps.ts';
import { partitionGone } from './partitions.ts';
import { readRoads } from './read-roads.ts';

async function rebuild(db: Database, info: MapInfo): Promise<CompiledMap> {
  const map = await compileMap(await readRoads(db, info));
  const store = db.transaction(async (session) => {
    await takeTurn(session, info.id);
    await writeCache(session, info.id, map);
  });
  // The map is whole even if it cannot be cached, as on a read-only replica.
  await store.catch(() => {});
  return map;
}

/** Each thread gets a copy of a country's restrictions, and they have few different terms between them. */
function shareTerms(restrictions: Restriction[]): void {
  const known = new Map<string, Restriction['terms']>();
  for (const restriction of restrictions) {
    const text = JSON.stringify(restriction.terms);
    restriction.terms = known.get(text) ?? restriction.terms;
    known.set(text, restriction.terms);
  }
}

/** The whole of that import of the map, or PlatoonError 'not_found' if it goes meanwhile: list the maps again. */
export async function loadMap(db: Database, info: MapInfo): Promise<CompiledMap> {
  try {
    const map = (await readCache(db, info.id)) ?? (await rebuild(db, info));
    // Release 1.0 cached no places.
    map.network.roads.places ??= [];
    shareTerms(map.network.roads.restrictions);
    return map;
  } catch (error) {
    if (!partitionGone(error)) throw error;
    throw new PlatoonError('not_found', `Map "${info.name}" was replaced or removed while it was loading. Try again.`);
  }
}
