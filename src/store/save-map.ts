import { setTimeout as sleep } from 'node:timers/promises';
import { PlatoonError } from '../errors.ts';
import type { Roads } from '../network/roads.ts';
import { compileMap } from '../routing/compiled-map.ts';
import { writeCache } from './cache.ts';
import { strikeOff, withImport } from './imports.ts';
import { dropRoads, MAP_COLUMNS, MAP_LIST_TRUSTED_MS, type MapInfo } from './maps.ts';
import { attachPartitions, partition, partitionGone } from './partitions.ts';
import type { Database, Session } from './sessions.ts';
import { writeRoads } from './write-roads.ts';

export interface Progress {
  stage: string;
  done: number;
  total?: number;
}

const givenUp = (name: string): PlatoonError =>
  new PlatoonError(
    'conflict',
    `The import of "${name}" stood still for so long that another cleared it. Run it again.`,
  );

async function publish(session: Session, id: string, name: string, roads: Roads): Promise<MapInfo> {
  if (!(await strikeOff(session, id))) throw givenUp(name);
  await dropRoads(session, name);
  await attachPartitions(session, id, name);
  const lengthKm = Math.round(roads.segmentLengthM.reduce((sum, lengthM) => sum + lengthM, 0)) / 1000;
  const columns = ['id', 'west', 'south', 'east', 'north', 'nodes', 'edges', 'length_km', 'restrictions'];
  const [info] = await session.query<MapInfo>(
    `INSERT INTO platoon_data.maps (name, ${columns}) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)
     ON CONFLICT (name) DO UPDATE SET (imported_at, ${columns}) = (DEFAULT, ${columns.map((each) => `excluded.${each}`)})
     RETURNING ${MAP_COLUMNS}`,
    [name, id, ...roads.bounds, roads.nodeRule.length, roads.edgeRule.length, lengthKm, roads.restrictions.length],
  );
  return info;
}

/** Stores roads under a name, in place of any map of that name. Until the last step, nobody sees any change. */
export function saveMap(
  db: Database,
  name: string,
  roads: Roads,
  onProgress: (progress: Progress) => void = () => {},
): Promise<MapInfo> {
  return withImport(db, name, async (id) => {
    try {
      const compiling = compileMap(roads);
      // It is awaited only after the tables, and may fail before.
      compiling.catch(() => {});
      await writeRoads(db, id, roads, (done, total) => onProgress({ stage: 'Storing the roads', done, total }));
      await db.query(`ANALYZE ${partition('nodes', id)} (map, id), ${partition('edges', id)} (map, id, highway)`);
      onProgress({ stage: 'Building the index', done: 0 });
      const compiled = await compiling;
      onProgress({ stage: 'Storing the index', done: 0 });
      await writeCache(db, id, compiled);
      const info = await db.transaction((session) => publish(session, id, name, roads));
      await sleep(MAP_LIST_TRUSTED_MS);
      return info;
    } catch (error) {
      throw partitionGone(error) ? givenUp(name) : error;
    }
  });
}
