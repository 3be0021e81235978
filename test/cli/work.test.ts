/** `platoon work` as real processes on a real PostgreSQL, which they reach through pgbouncer. */
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { noServerProgram, startBouncer } from '../support/cluster.ts';
import { databaseEnv } from '../support/database.ts';
import { serve, type TestDatabase, type TestServer, testDatabase, trip } from '../support/server.ts';
import { ROOT, startNode } from './package.ts';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

describe.skipIf(noServerProgram('pgbouncer'))('workers', () => {
  let database: TestDatabase;
  let server: TestServer;
  beforeAll(async () => {
    database = await testDatabase();
    server = await serve(database.db, {}, { work: false });
  });
  afterAll(async () => {
    await server.close();
    await database.drop();
  });

  const post = async () =>
    (await server.call('/v1/jobs', { body: { vehicles: [trip('a', 'e'), trip('d', 'f')] } })).json.id;
  const look = async (id) => (await server.call(`/v1/jobs/${id}`)).json;
  const become = (ids, statuses) =>
    eventually(async () => expect((await Promise.all(ids.map(look))).map(({ status }) => status)).toEqual(statuses));

  async function startWorker(url) {
    const args = ['dist/cli/main.js', 'work', '--jobs', '1'];
    const worker = startNode(args, ROOT, { ...databaseEnv({ url }), PLATOON_LOG_LEVEL: 'info' });
    await worker.says(/Taking jobs/);
    return worker;
  }

  /** Keeps every job in the middle of saving its plan, until the function that it gives is called. */
  async function holdJobs() {
    const [locked, released] = [0, 1].map(() => {
      let open: () => void;
      const done = new Promise((resolve) => {
        open = resolve;
      });
      return { done, open };
    });
    const holding = database.db.transaction(async (session) => {
      await session.query('LOCK platoon_data.plan_features');
      locked.open();
      await released.done;
    });
    await locked.done;
    const release = () => {
      released.open();
      return holding;
    };
    onTestFinished(release);
    return release;
  }

  test('share a queue, and the job of one that is killed or stopped is done once by another', async () => {
    const url = await startBouncer(database.place.url);
    const release = await holdJobs();
    const ids = [await post(), await post(), await post()];
    const killed = await startWorker(url);
    await become(ids, ['running', 'queued', 'queued']);
    const [stopped, last] = await Promise.all([startWorker(url), startWorker(url)]);
    await become(ids, ['running', 'running', 'running']);

    const saving = `SELECT FROM pg_locks WHERE NOT granted AND relation = 'platoon_data.plan_features'::regclass`;
    await eventually(async () => expect(await database.db.query(saving)).toHaveLength(3));
    killed.child.kill('SIGKILL');
    await killed.ended;
    // In place of waiting out the silence. The living workers' jobs are aged too, and must stay theirs.
    await database.db.query(`UPDATE platoon_data.plan_jobs SET seen_at = now() - interval '30 s'`);
    await become(ids, ['queued', 'running', 'running']);

    stopped.child.kill('SIGTERM');
    const running = async () => (await Promise.all(ids.map(look))).filter(({ status }) => status === 'running');
    await eventually(async () => expect(await running()).toHaveLength(1));
    await release();
    expect((await stopped.ended).status).toBe(0);
    await become(ids, ['done', 'done', 'done']);

    const plans = (await server.call('/v1/plans')).json.plans.map(({ id }) => id);
    expect(plans.sort()).toEqual((await Promise.all(ids.map(look))).map(({ plan }) => plan).sort());
    const runs = await database.db.query('SELECT run, losses FROM platoon_data.plan_jobs ORDER BY losses, run');
    expect(runs.map(({ run, losses }) => `${run} runs, ${losses} lost`)).toEqual([
      '1 runs, 0 lost',
      '2 runs, 0 lost',
      '2 runs, 1 lost',
    ]);

    const releaseAgain = await holdJobs();
    const cancelled = await post();
    await become([cancelled], ['running']);
    const dropped = last.says(/Job dropped/);
    await server.call(`/v1/jobs/${cancelled}`, { method: 'DELETE' });
    await dropped;
    await releaseAgain();
    await become([await post()], ['done']);
    expect((await server.call('/v1/plans')).json.plans).toHaveLength(4);
  });
});
