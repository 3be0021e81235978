/** TLS and failover, on servers of the test's own. */
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { createCluster, noServerProgram, runAsOwner, runSql } from '../support/cluster.ts';
import { serve, trip, valley } from '../support/server.ts';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

describe.skipIf(noServerProgram('initdb') || noServerProgram('openssl'))('servers of our own', () => {
  let first: Awaited<ReturnType<typeof createCluster>>;
  const file = (name) => join(first.folder, name);
  beforeAll(async () => {
    first = await createCluster();
    // So that neither client finds certificates of the user's own.
    vi.stubEnv('HOME', first.folder);
    for (const name of ['server', 'stranger']) {
      const key = [
        '-newkey',
        'ec',
        '-pkeyopt',
        'ec_paramgen_curve:prime256v1',
        '-nodes',
        '-keyout',
        file(`${name}.key`),
      ];
      runAsOwner('openssl', 'req', '-x509', ...key, '-subj', '/CN=localhost', '-out', file(`${name}.crt`));
      chmodSync(file(`${name}.key`), 0o600);
    }
    first.control('start');
  });
  afterAll(() => first.drop());

  /** What becomes of a connection, here and in psql. */
  async function outcomes(query: string, host = '127.0.0.1') {
    const url = `postgres://postgres@${host}:${first.port}/postgres?${query.replace('ROOT=', `sslrootcert=${first.folder}/`)}`;
    const sql = `SELECT CASE WHEN ssl THEN 'tls' ELSE 'plain' END AS way FROM pg_stat_ssl WHERE pid = pg_backend_pid()`;
    const ours = await openDatabase({ url }).then(
      async (db) => (await db.query(sql).finally(() => db.close()))[0].way,
      (error) => (error.code === 'unavailable' ? 'refused' : error),
    );
    try {
      return [ours, runAsOwner('psql', '-XAtc', sql, url).toString().trim()];
    } catch {
      return [ours, 'refused'];
    }
  }

  async function expectOutcomes(table: [string, string, string?][]) {
    for (const [query, way, host] of table) expect(await outcomes(query, host), query).toEqual([way, way]);
  }

  test('each sslmode does what it does in psql', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    await expectOutcomes([
      ['sslmode=require', 'refused'],
      ['sslmode=prefer', 'plain'],
      ['', 'plain'],
    ]);
    first.set('ssl = on');
    first.control('restart');
    await expectOutcomes([
      ['', 'tls'],
      ['sslmode=disable', 'plain'],
      ['sslmode=allow', 'plain'],
      ['sslmode=prefer', 'tls'],
      ['sslmode=prefer&ROOT=stranger.crt', 'plain'],
      ['sslmode=require', 'tls'],
      ['sslmode=require&ROOT=stranger.crt', 'refused'],
      ['sslmode=verify-ca', 'refused'],
      ['sslmode=verify-ca&ROOT=server.crt', 'tls'],
      ['sslmode=verify-ca&ROOT=stranger.crt', 'refused'],
      ['sslmode=verify-full&ROOT=server.crt', 'refused'],
      ['sslmode=verify-full&ROOT=server.crt', 'tls', 'localhost'],
    ]);
    for (const [only, query, way] of [
      ['hostssl', 'sslmode=allow', 'tls'],
      ['hostnossl', 'sslmode=prefer', 'plain'],
    ]) {
      writeFileSync(file('pg_hba.conf'), `${only} all,replication all 127.0.0.1/32 trust\n`);
      first.control('restart');
      await expectOutcomes([[query, way]]);
    }
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^sslmode=require.*verify-full/), expect.anything()]]);
  });

  test('a server follows the writes to a promoted standby, and says while there are none', async () => {
    const second = await createCluster(first);
    onTestFinished(second.drop);
    second.control('start');
    const both = `postgres://postgres@127.0.0.1:${second.port},127.0.0.1:${first.port}/postgres`;
    const db = await openDatabase({ url: both });
    onTestFinished(() => db.close());
    await saveMap(db, 'valley', valley.roads);
    const server = await serve(db);
    onTestFinished(server.close);
    const save = () => server.call('/v1/plan?save', { body: { vehicles: [trip('a', 'f')] } });
    const becomes = (state) => eventually(async () => expect((await server.call('/ready')).json.database).toBe(state));
    const { id } = (await save()).json.summary;

    first.control('-m', 'fast', 'stop');
    await becomes('read-only');
    expect((await server.call(`/v1/plans/${id}`)).status).toBe(200);
    expect((await save()).status).toBe(503);
    await expect(openDatabase({ url: `${both}?target_session_attrs=read-write` })).rejects.toThrow('does not suit');
    second.control('promote');
    await becomes('up');
    expect((await save()).status).toBe(200);

    // A switchover that breaks no connection: the server in use turns read-only, and the other takes the writes.
    first.control('start');
    second.set('default_transaction_read_only = on');
    second.control('reload');
    await eventually(async () => {
      expect((await save()).status).toBe(200);
      expect((await runSql(first.url, 'SELECT FROM platoon_data.plans')).length).toBeGreaterThan(1);
    });
  });
});
