import { PlatoonError } from '../../errors.ts';
import { withoutRestrictions } from '../../network/network.ts';
import { type CompiledMap, compileMap } from '../../routing/compiled-map.ts';
import { type Database, takeTurn } from '../sessions.ts';
import { readCache, writeCache } from './cache.ts';
import type { MapInfo } from './maps.ts';
import { partitionGone } from './partitions.ts';
import { readRoads } from './read-roads.ts';

async function rebuild(db: Database, info: MapInfo): Promise<CompiledMap> {
  const { network, hierarchy } = await compileMap(await readRoads(db, info));
  const store = db.transaction(async (session) => {
    await takeTurn(session, info.id);
    await writeCache(session, info.id, network, hierarchy);
  });
  // The map is whole even if it cannot be cached, as on a read-only replica.
  await store.catch(() => {});
  return { network: withoutRestrictions(network), hierarchy };
}

/** The whole of that import of the map, or PlatoonError 'not_found' if it goes meanwhile: list the maps again. */
export async function loadMap(db: Database, info: MapInfo): Promise<CompiledMap> {
  try {
    return (await readCache(db, info.id)) ?? (await rebuild(db, info));
  } catch (error) {
    if (!partitionGone(error)) throw error;
    throw new PlatoonError('not_found', `Map "${info.name}" was replaced or removed while it was loading. Try again.`);
  }
}
