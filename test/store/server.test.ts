import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import pg from 'pg';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { addPlaces } from '../../src/service/places/add-places.ts';
import { Planner } from '../../src/service/plans/planner.ts';
import { type Database, openDatabase } from '../../src/store/database.ts';
import { listMaps } from '../../src/store/maps/maps.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import type { Place } from '../support/database.ts';
import { createDatabase, noProgram, noServer } from '../support/needs.ts';
import { fleet, town } from './town.ts';

test('a server that is not there is named, and its password is not', async () => {
  const closed = createServer().listen(0, '127.0.0.1');
  await once(closed, 'listening');
  const { port } = closed.address();
  closed.close();
  const error = await openDatabase({ url: `postgres://me:secret@127.0.0.1:${port}/db` }).catch((error) => error);
  expect(error.code).toBe('unavailable');
  expect(error.message).toContain(`127.0.0.1:${port}`);
  expect(error.message).not.toContain('secret');
  await expect(openDatabase({ url: 'mysql://me:secret@127.0.0.1/db' })).rejects.toThrow(/^DATABASE_URL must look like/);
});

describe.skipIf(noServer())('on a server', () => {
  let place: Place;
  let opened: Database[];
  let admin: pg.Client;
  const open = async () => {
    const db = await openDatabase(place);
    opened.push(db);
    return db;
  };
  beforeEach(async () => {
    place = await createDatabase();
    opened = [];
    admin = new pg.Client(place.url);
    await admin.connect();
  });
  afterEach(async () => {
    await Promise.all([admin.end(), ...opened.map((db) => db.close())]);
    await place.drop();
  });

  test("starters at once migrate once, and leave the user's own tables alone", async () => {
    await admin.query(`CREATE TABLE edges AS SELECT 'mine' AS whose`);
    const [db] = await Promise.all([open(), open(), open(), open()]);
    await saveMap(db, 'town', town.roads);
    expect(await db.query(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`)).toEqual([
      { tablename: 'edges' },
    ]);
    expect(await db.query('SELECT * FROM edges')).toEqual([{ whose: 'mine' }]);
  });

  test('a database from a newer release is refused with advice', async () => {
    await (await open()).query(`INSERT INTO platoon_data.migrations VALUES (900, '900-future.sql')`);
    await expect(open()).rejects.toThrow(/newer release.*900-future.sql.*Upgrade/);
  });

  test('a lost connection is an outage that undoes the transaction, and the next query works', async () => {
    const db = await open();
    const cut = db.transaction(async (session) => {
      const [{ pid }] = await session.query('CREATE TABLE lost (); SELECT pg_backend_pid() AS pid');
      await admin.query('SELECT pg_terminate_backend($1, 5000)', [pid]);
      await session.query('SELECT 1');
    });
    await expect(cut).rejects.toMatchObject({ code: 'unavailable' });
    expect(await db.query(`SELECT to_regclass('lost')`)).toEqual([{ to_regclass: null }]);
    expect(await listMaps(db)).toEqual([]);
  });

  test.skipIf(noProgram('ogrinfo'))('PostGIS, installed later, gets views that GDAL opens', async ({ skip }) => {
    const db = await open();
    const available = await db.query(`SELECT FROM pg_available_extensions WHERE name = 'postgis'`);
    skip(available.length === 0 && !process.env.TEST_EVERYTHING, 'the server has no PostGIS');
    await saveMap(db, 'town', town.roads);
    await new Planner(db).plan({ ...fleet, save: true });
    await admin.query('CREATE EXTENSION postgis');
    await saveMap(await open(), 'town', town.roads);

    const views = ['edges', 'nodes', 'routes', 'legs', 'events', 'solo'].map((name) => `platoon_data.gis_${name}`);
    const report = execFileSync('ogrinfo', ['-ro', place.url.replace(/^postgres:/, 'postgresql:'), ...views], {
      encoding: 'utf8',
    });
    const [edges, nodes, routes, legs, events, solo] = report.split('Layer name:').slice(1);
    expect(edges).toMatch(/Geometry: Line String\nFeature Count: 13\n.*ID\["EPSG",4326\]/s);
    expect(nodes).toMatch(/Geometry: Point\nFeature Count: 8\n/);
    expect(routes).toMatch(/Feature Count: 2\n.*platoon: Integer .*distance_m: Real .*vehicle \(String\) = två/s);
    expect(legs).toContain('mode (String) = follow');
    expect(events).toContain(`POINT (${town.at('c').join(' ')})`);
    expect(solo).toContain('Feature Count: 2\n');
    await addPlaces(db, Buffer.from(`name,lon,lat\nYard,${town.at('d')}`), { set: 'yards' });
    expect(await db.query('SELECT place_set, name, kind, ST_X(geom) AS lon FROM platoon_data.gis_places')).toEqual([
      { place_set: 'yards', name: 'Yard', kind: 'depot', lon: town.at('d')[0] },
    ]);
    const [{ worst }] = await db.query(
      'SELECT max(abs(length_m - ST_Length(geom::geography, false))) AS worst FROM platoon_data.gis_edges',
    );
    expect(worst).toBeLessThan(0.01);

    // A view that lacks the later columns, with a user's own on it.
    await db.query(`DROP VIEW platoon_data.gis_routes;
      CREATE VIEW platoon_data.gis_routes AS SELECT 'old'::text AS vehicle, 0::bigint AS fid;
      CREATE VIEW mine AS SELECT vehicle FROM platoon_data.gis_routes`);
    await open();
    expect(await db.query('SELECT * FROM mine ORDER BY 1')).toEqual([{ vehicle: 'one' }, { vehicle: 'två' }]);
    const [route] = await db.query('SELECT * FROM platoon_data.gis_routes ORDER BY 1');
    expect(route).toMatchObject({ partners: 'två', extra: null });
  });
});
