import { setTimeout as sleep } from 'node:timers/promises';
import { PlatoonError } from '../../errors.ts';
import { buildNetwork } from '../../network/network.ts';
import type { RoadsWithRestrictions } from '../../network/roads.ts';
import type { OnProgress, Progress } from '../../progress.ts';
import { buildHierarchy } from '../../routing/hierarchy/build/build.ts';
import type { Hierarchy } from '../../routing/hierarchy/hierarchy.ts';
import { createQueue } from '../jobs/job-queues.ts';
import type { Database, Session } from '../sessions.ts';
import { writeCache } from './cache.ts';
import { strikeOff, withImport } from './imports.ts';
import { dropRoads, MAP_COLUMNS, MAP_LIST_TRUSTED_MS, type MapInfo } from './maps.ts';
import { attachPartitions } from './new-partitions.ts';
import { writesAtOnce } from './overlap.ts';
import { partition, partitionGone } from './partitions.ts';
import { writeRoads } from './write-roads.ts';

const givenUp = (name: string): PlatoonError =>
  new PlatoonError(
    'conflict',
    `The import of "${name}" stood still for so long that another cleared it. Run it again.`,
  );

async function publish(session: Session, id: string, name: string, roads: RoadsWithRestrictions): Promise<MapInfo> {
  if (!(await strikeOff(session, id))) throw givenUp(name);
  await dropRoads(session, name);
  await attachPartitions(session, id, name);
  await createQueue(session, name);
  const lengthKm = Math.round(roads.segmentLengthM.reduce((sum, lengthM) => sum + lengthM, 0)) / 1000;
  const columns = [
    'id',
    'west',
    'south',
    'east',
    'north',
    'nodes',
    'edges',
    'length_km',
    'restrictions',
    'places',
    'towns',
  ];
  const towns = roads.places.filter(({ kind }) => kind === 'town').length;
  const counts = [roads.nodeRule.length, roads.edgeRule.length, lengthKm, roads.restrictions.length];
  const [info] = await session.query<MapInfo>(
    `INSERT INTO platoon_data.maps (name, ${columns}) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)
     ON CONFLICT (name) DO UPDATE SET (imported_at, ${columns}) = (DEFAULT, ${columns.map((each) => `excluded.${each}`)})
     RETURNING ${MAP_COLUMNS}`,
    [name, id, ...roads.bounds, ...counts, roads.places.length - towns, towns],
  );
  return info;
}

export interface SaveOptions {
  onProgress?: OnProgress;
  /** Aborting stops the storing, and clears away what it has written. */
  signal?: AbortSignal;
}

/** Writes the tables and then the cache, while other threads build the index. */
async function fill(
  db: Database,
  id: string,
  roads: RoadsWithRestrictions,
  { onProgress, signal }: SaveOptions,
): Promise<void> {
  const report = (progress: Progress): void => {
    signal?.throwIfAborted();
    onProgress?.(progress);
  };
  let stored = false;
  const network = buildNetwork(roads);
  const indexing = new Promise<Hierarchy>((resolve, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason), { once: true });
    buildHierarchy(network, (progress) => stored && onProgress?.(progress)).then(resolve, reject);
  });
  // It is awaited only after the tables, and may fail before.
  indexing.catch(() => {});
  await writeRoads(db, id, roads, (done, total) => report({ stage: 'storing', done, total }));
  await db.query(`ANALYZE ${partition('nodes', id)} (map, id), ${partition('edges', id)} (map, id, highway)`);
  stored = true;
  const indexed = indexing.then((hierarchy) => {
    report({ stage: 'publishing', done: 0 });
    return hierarchy;
  });
  indexed.catch(() => {});
  await writeCache(db, id, network, indexed, writesAtOnce(db));
  signal?.throwIfAborted();
}

/** Stores roads under a name, in place of any map of that name. Until the last step, nobody sees any change. */
export async function saveMap(
  db: Database,
  name: string,
  roads: RoadsWithRestrictions,
  options: SaveOptions = {},
): Promise<MapInfo> {
  const info = await withImport(db, name, async (id) => {
    await fill(db, id, roads, options).catch((error) => Promise.reject(partitionGone(error) ? givenUp(name) : error));
    return db.transaction((session) => publish(session, id, name, roads));
  });
  await sleep(MAP_LIST_TRUSTED_MS);
  return info;
}
