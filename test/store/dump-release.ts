/**
 * Writes test/fixtures/releases/<version>.sql, a small database as this release leaves it. Run it once for each
 * release, and never change the files of earlier ones. It needs pg_dump:
 *
 *     TEST_DATABASE_URL=postgres://… npx tsx test/store/dump-release.ts
 */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { addPlaces } from '../../src/service/places/add-places.ts';
import { Planner } from '../../src/service/plans/planner.ts';
import { openDatabase } from '../../src/store/database.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { createDatabase } from '../support/needs.ts';
import { fleet, town } from './town.ts';
import { serveTown } from './town-trips.ts';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const { url, drop } = await createDatabase();
const db = await openDatabase({ url });
try {
  await saveMap(db, 'town', town.roads);
  await new Planner(db).plan({ ...fleet, save: true });
  await addPlaces(db, Buffer.from(`name,lon,lat\nDepot,${town.at('a')}`), { set: 'depots' });
  const server = await serveTown(db);
  const past = { from: '2020-01-01T00:00:00Z', until: '2020-01-02T00:00:00Z' };
  await server.call('/v1/maps/town/overrides', {
    osm_way_id: town.roads.segmentWayId[0],
    speed_kmh: 30,
    note: 'works',
    ...past,
  });
  const job = await server.call('/v1/jobs', fleet);
  for (let looks = 0; (await server.call(`/v1/jobs/${job.id}`)).status !== 'done'; looks++) {
    if (looks === 120) throw new Error('The job did not end.');
    await setTimeout(500);
  }
  await server.post('master', 'ag');
  const member = await server.post('member', 'be');
  await server.call(`/v1/trips/${member.id}/confirm`, { offer: member.offer.id });
  await server.close();
  const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', '--no-privileges', url], { encoding: 'utf8' });
  // Without comments, psql's own commands and the session's settings, any driver can load it into any version.
  const statements = dump.split('\n').filter((line) => !/^($|--|\\|SET |SELECT pg_catalog.set_config)/.test(line));
  writeFileSync(new URL(`../fixtures/releases/${version}.sql`, import.meta.url), `${statements.join('\n')}\n`);
} finally {
  await db.close();
  await drop();
}
