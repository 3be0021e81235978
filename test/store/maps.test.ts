import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { COMPILED_FORMAT } from '../../src/routing/compiled-map.ts';
import { defaultMapName, importMap } from '../../src/service/maps/import-map.ts';
import { Planner } from '../../src/service/plans/planner.ts';
import { type Database, openDatabase } from '../../src/store/database.ts';
import { readCache } from '../../src/store/maps/cache.ts';
import { loadMap } from '../../src/store/maps/load-map.ts';
import { listMaps, removeMap } from '../../src/store/maps/maps.ts';
import { readRoads } from '../../src/store/maps/read-roads.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { loadPlan } from '../../src/store/plans/plans.ts';
import { withPlainFeatures } from '../planning/planners.ts';
import { databaseKinds, type Place, scratchFolder } from '../support/database.ts';
import { fleet, town, village } from './town.ts';

const folder = scratchFolder();

for (const { kind, skip, create } of databaseKinds()) {
  describe.skipIf(skip)(`maps in the ${kind} database`, () => {
    let place: Place;
    let db: Database;
    beforeAll(async () => {
      place = await create();
      db = await openDatabase(place);
    });
    afterAll(async () => {
      await db?.close();
      await place?.drop();
    });
    const named = async (name) => (await listMaps(db)).find((map) => map.name === name);
    const unseenTables = () =>
      db.query(`SELECT relname FROM pg_class WHERE relname ~ '_[0-9a-f]{32}$' AND NOT relispartition`);

    test('the tables give back the roads whole, with ids beyond 32 bits and below zero', async () => {
      const roads = {
        ...town.roads,
        nodeOsmId: town.roads.nodeOsmId.map((id, node) => [0, -id, id + 2 ** 40, -id - 2 ** 33][node % 4]),
      };
      const info = await saveMap(db, "o'town \\ 1", roads);
      expect(info).toMatchObject({ nodes: 8, edges: 13, restrictions: 1, bounds: roads.bounds });
      expect(await readRoads(db, info)).toEqual(roads);
      expect({ ...(await readCache(db, info.id)).network.roads, restrictions: roads.restrictions }).toEqual(roads);
    });

    test('an edge is a row that a person can read', async () => {
      await saveMap(db, 'plain', town.roads);
      const [edge] = await db.query(`SELECT * FROM platoon_data.edges WHERE map = 'plain' AND highway = 'residential'`);
      expect(edge).toMatchObject({ name: null, toll: false, max_height_m: 3.5, max_weight_t: null, car_access: 'yes' });
      expect(edge.length_m).toBeCloseTo(2000, 1);
      expect(edge.geometry).toBe(`[(${town.at('d')}),(${town.at('f')})]`);
    });

    test('a name that PostgreSQL cannot hold does not fail the import', async () => {
      const names = town.roads.names.map((name) => name && 'a\0b\ud800');
      const info = await saveMap(db, 'nul', { ...town.roads, names });
      expect((await readRoads(db, info)).names).toEqual(['', 'a\ufffdb\ufffd']);
    });

    test.each([
      ['missing', `DELETE FROM platoon_data.cache WHERE map = 'cached'`],
      ['of another format', `UPDATE platoon_data.cache SET format = format - 1, bytes = '' WHERE map = 'cached'`],
    ])('a cache that is %s is rebuilt, and stored', async (_, spoil) => {
      const info = (await named('cached')) ?? (await saveMap(db, 'cached', town.roads));
      const before = await loadMap(db, info);
      await db.query(spoil);
      expect(await loadMap(db, info)).toEqual(before);
      const formats = await db.query(`SELECT DISTINCT format FROM platoon_data.cache WHERE map = 'cached'`);
      expect(formats).toEqual([{ format: COMPILED_FORMAT }]);
    });

    test('importing again replaces a map, and the old version is refused rather than mixed with the new', async () => {
      const old = await saveMap(db, 'twice', town.roads);
      const fresh = await saveMap(db, 'twice', village.roads);
      expect(fresh.id).not.toBe(old.id);
      expect(await named('twice')).toEqual(fresh);
      expect(await db.query(`SELECT id FROM platoon_data.edges WHERE map = 'twice'`)).toHaveLength(fresh.edges);
      await expect(loadMap(db, old)).rejects.toMatchObject({ code: 'not_found' });
    });

    test('of two imports of one name at once, both succeed and one is the map, whole', async () => {
      const both = await Promise.all([town, village].map(({ roads }) => saveMap(db, 'raced', roads)));
      const info = await named('raced');
      expect(both).toContainEqual(info);
      expect((await readRoads(db, info)).edgeTo).toHaveLength(info.edges);
      expect(await unseenTables()).toEqual([]);
    });

    test('a bad file or an abort leaves the map that was there, and nothing else', async () => {
      const before = await saveMap(db, 'kept', town.roads);
      const file = join(folder, 'kept.osm');
      writeFileSync(file, village.xml.slice(0, -30));
      await expect(importMap(db, [file])).rejects.toMatchObject({ code: 'invalid_map' });
      const stop = new AbortController();
      const onProgress = () => stop.abort(new Error('stopped'));
      await expect(saveMap(db, 'kept', village.roads, { onProgress, signal: stop.signal })).rejects.toThrow('stopped');
      expect(await named('kept')).toEqual(before);
      expect(await unseenTables()).toEqual([]);
    });

    test("another machine's import is cleared only once it has long been silent", async () => {
      await db.query(
        `INSERT INTO platoon_data.imports VALUES (gen_random_uuid(), 'busy', 2000000000, now()),
                                                 (gen_random_uuid(), 'dead', 1, now() - interval '2 hours')`,
      );
      await saveMap(db, 'next', village.roads);
      expect(await db.query('DELETE FROM platoon_data.imports RETURNING machine')).toEqual([{ machine: 'busy' }]);
    });

    test('a saved plan stays whole when its map is removed', async () => {
      await saveMap(db, 'gone', town.roads);
      const layers = ['routes', 'legs', 'events', 'solo'];
      const crowd = Array.from({ length: 12 }, (_, index) => ({ ...fleet.vehicles[index % 2], id: `v${index}` }));
      const plan = await new Planner(db).plan({ ...fleet, vehicles: crowd, map: 'gone', save: true }, { layers });
      expect(plan.events.length).toBeGreaterThan(0);
      await removeMap(db, 'gone');
      expect(await loadPlan(db, plan.summary.id)).toEqual(withPlainFeatures(plan));
      expect(await db.query(`SELECT FROM platoon_data.edges WHERE map = 'gone'`)).toEqual([]);
      await expect(removeMap(db, 'gone')).rejects.toMatchObject({ code: 'not_found' });
      expect(await loadPlan(db, "' OR true")).toBeNull();
      expect(await loadPlan(db, crypto.randomUUID())).toBeNull();
    });
  });
}

test.each([
  ['maps/italy-latest.osm.pbf', 'italy-latest'],
  ['C:\\maps\\Köln 2.1.OSM.bz2', 'Köln 2.1'],
  ['https://example.com/a/s%C3%A3o.osm.pbf?key=secret/x', 'são'],
  ['.osm', 'map'],
])('%s is named %s', (source, name) => {
  expect(defaultMapName(source)).toBe(name);
});

test.each(['', '..', 'a/b', ' a', 'a\x1b[31m', 'a'.repeat(101)])('%j cannot name a map', async (name) => {
  await expect(importMap(undefined, ['a.osm'], { name })).rejects.toThrow('cannot name a map');
});
