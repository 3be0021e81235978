/** Roles, backups, other defaults, poolers and bad networks, on the test server. */
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Planner } from '../../src/service/plans/planner.ts';
import { openDatabase } from '../../src/store/database.ts';
import { listMaps } from '../../src/store/maps/maps.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { pooledDatabase } from '../../src/store/pool.ts';
import { serverSource } from '../../src/store/server/source.ts';
import { noServerProgram, runSql, startBouncer } from '../support/cluster.ts';
import { scratchFolder } from '../support/database.ts';
import { createDatabase, noProgram, noServer } from '../support/needs.ts';
import { fleet, town, village } from './town.ts';
import { serveTown } from './town-trips.ts';

const folder = scratchFolder();

async function emptyDatabase() {
  const { url, drop } = await createDatabase();
  onTestFinished(drop);
  return url;
}

async function open(url: string) {
  const db = await openDatabase({ url });
  onTestFinished(() => db.close());
  return db;
}

/** Make it before the databases that it is used in, which then go first. */
async function plainRole() {
  const [name, server] = [`test_${randomUUID().slice(0, 8)}`, process.env.TEST_DATABASE_URL];
  await runSql(server, `CREATE ROLE ${name} LOGIN PASSWORD '${name}'`);
  onTestFinished(async () => void (await runSql(server, `DROP ROLE ${name}`)));
  return { name, in: (url) => Object.assign(new URL(url), { username: name, password: name }).href };
}

/** The manual's example that holds this text. */
function documented(text: string) {
  const blocks = readFileSync(new URL('../../docs/database.md', import.meta.url), 'utf8').split(/^```\w*$/m);
  return blocks.find((block, index) => index % 2 === 1 && block.includes(text));
}

async function postTripsAtOnce(db) {
  await saveMap(db, 'town', town.roads);
  const server = await serveTown(db);
  onTestFinished(server.close);
  const trips = await Promise.all(['ag', 'bh', 'ah', 'bg', 'ce', 'de'].map((ends) => server.post(ends, ends)));
  expect(new Set(trips.map(({ id }) => id)).size).toBe(6);
  return server;
}

describe.skipIf(noServer())('a server', () => {
  test.for(['repeatable read', 'serializable'])('whose default is %s takes trips at once', async (level) => {
    const url = await emptyDatabase();
    await runSql(
      url,
      `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET default_transaction_isolation = '${level}'`,
    );
    await postTripsAtOnce(await open(url));
  });

  test.skipIf(noServerProgram('pgbouncer'))('behind pgbouncer imports, plans and takes trips', async () => {
    const server = await postTripsAtOnce(await open(await startBouncer(await emptyDatabase())));
    const { summary } = await server.call('/v1/plan?save', fleet);
    expect((await server.call(`/v1/plans/${summary.id}`)).summary).toEqual(summary);
  });

  test('lets a role that only serves read a map that another imports later', async () => {
    const [owner, serving] = [await plainRole(), await plainRole()];
    const url = await emptyDatabase();
    await runSql(url, `CREATE SCHEMA platoon_data AUTHORIZATION ${owner.name}`);
    const owned = await open(owner.in(url));
    await owned.query(`GRANT USAGE ON SCHEMA platoon_data TO ${serving.name}`);
    await expect(open(serving.in(url))).rejects.toThrow(/permission denied/);
    await owned.query(documented('GRANT USAGE').replaceAll('serving', serving.name));
    const db = await open(serving.in(url));

    await saveMap(await open(url), 'town', town.roads);
    expect((await new Planner(db).plan({ ...fleet, save: true })).summary.in_platoon).toBe(2);
    await expect(saveMap(db, 'town', village.roads)).rejects.toThrow(/lacks a right.*owner/);
    await saveMap(owned, 'town', village.roads);
    expect(await listMaps(db)).toMatchObject([{ nodes: village.roads.nodeRule.length }]);
  });

  test.skipIf(noProgram('pg_restore'))('is backed up and restored by plain users, as the manual says', async () => {
    const [before, after] = [await plainRole(), await plainRole()];
    const [from, to] = [await emptyDatabase(), await emptyDatabase()];
    await runSql(from, `CREATE SCHEMA platoon_data AUTHORIZATION ${before.name}`);
    await runSql(to, `CREATE SCHEMA platoon_data AUTHORIZATION ${after.name}`);
    const db = await open(before.in(from));
    await db.query('ALTER DEFAULT PRIVILEGES IN SCHEMA platoon_data GRANT SELECT ON TABLES TO PUBLIC');
    await saveMap(await open(from), 'town', town.roads);
    await new Planner(db).plan({ ...fleet, save: true });

    const env = { ...process.env, DATABASE_URL: before.in(from), NEW_DATABASE_URL: after.in(to) };
    execFileSync('sh', ['-ec', documented('pg_restore')], { cwd: folder, env });
    const restored = await open(after.in(to));
    expect((await new Planner(restored).plan({ ...fleet, save: true })).summary.in_platoon).toBe(2);
    expect(await restored.query('SELECT FROM platoon_data.plans')).toHaveLength(2);
    await saveMap(restored, 'town', village.roads);
  });

  test('that goes silent on a connection is given up there, but not one that is only slow', async () => {
    const url = new URL(await emptyDatabase());
    const { hostname, port } = url;
    const sockets = [];
    const relay = createServer((near) => {
      const far = connect(Number(port || 5432), hostname);
      sockets.push(...[near, far].map((socket) => socket.on('error', () => {})));
      near.pipe(far).pipe(near);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    url.host = `127.0.0.1:${relay.address().port}`;
    const db = pooledDatabase(serverSource(url.href, 600));
    onTestFinished(async () => {
      await db.close();
      for (const socket of sockets) socket.destroy();
      relay.close();
    });

    await Promise.all([1, 2, 3].map(() => db.query('SELECT pg_sleep(2.5)')));
    const forgotten = db.transaction(async (session) => {
      for (const socket of sockets) socket.unpipe();
      await session.query('SELECT 1');
    });
    await expect(forgotten).rejects.toMatchObject({ code: 'unavailable', message: expect.stringContaining('silent') });
    expect(await db.query('SELECT 1 AS one')).toEqual([{ one: 1 }]);
  });
});
