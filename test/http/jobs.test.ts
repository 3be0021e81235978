/** Jobs and saved plans, through a server that does its own work. */
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createGauge, driveGauge, readGauge } from '../../src/service/jobs/gauge.ts';
import * as jobs from '../../src/store/jobs/jobs.ts';
import { removeMap } from '../../src/store/maps/maps.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { serve, type TestDatabase, type TestServer, testDatabase, trip, valley } from '../support/server.ts';

const fleet = { vehicles: [trip('a', 'e'), trip('d', 'f')] };
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
let database: TestDatabase;
/** It holds the valley, and takes its jobs. Nobody takes those of the other map, so the tests can act as its workers. */
let server: TestServer;

beforeAll(async () => {
  database = await testDatabase();
  await saveMap(database.db, 'far, "away"', valley.roads);
  server = await serve(database.db, { PLATOON_MAPS: 'valley', PLATOON_MAX_JOBS: '3' });
});
afterAll(async () => {
  await server.close();
  await database.drop();
});

const FAR = 'far, "away"';
const post = (map, body = fleet) => server.call(`/v1/jobs?${new URLSearchParams({ map })}`, { body });
const look = async ({ id }) => (await server.call(`/v1/jobs/${id}`)).json;
const cancel = async ({ id }) => (await server.call(`/v1/jobs/${id}`, { method: 'DELETE' })).json;
const ended = (job) =>
  eventually(async () => {
    const now = await look(job);
    expect(now.status).not.toMatch(/queued|running/);
    return now;
  });

describe('a job', () => {
  test('gives the plan that /v1/plan gives, saved, and leaves nothing in the queue', async () => {
    const { status, headers, json } = await post('valley');
    expect([status, headers.get('location')]).toEqual([202, `/v1/jobs/${json.id}`]);
    expect(json).toMatchObject({ status: 'queued', progress: 0, plan: null, problem: null, vehicles: 2 });
    const done = await ended(json);
    expect(done).toMatchObject({ status: 'done', progress: 1, problem: null });
    const saved = (await server.call(`/v1/plans/${done.plan}?layer=routes,legs,solo`)).json;
    const direct = (await server.call('/v1/plan?layer=routes,legs,solo', { body: fleet })).json;
    expect(saved.summary.in_platoon).toBe(2);
    expect(saved.features).toEqual(direct.features);
    expect(await cancel(done)).toEqual(done);
    expect(await database.db.query('SELECT FROM platoon_data.job')).toEqual([]);
  });

  test.for([
    ['valley', { vehicles: [{ form: [0, 0] }] }, 400],
    ['valley', { vehicles: [trip('a', 'e', { id: 'twin' }), trip('d', 'f', { id: 'twin' })] }, 400],
    ['valley', { ...fleet, master: 'nobody' }, 400],
    ['nowhere', fleet, 404],
  ])('on %s of %j is refused when it is posted', async ([map, body, status]) => {
    expect((await post(map, body)).status).toBe(status);
  });

  test('that cannot be planned fails with the problem that /v1/plan answers', async () => {
    const body = { vehicles: [trip('a', 'z')] };
    const { request_id: _, ...problem } = (await server.call('/v1/plan', { body })).json;
    expect(problem.status).toBe(422);
    expect(await ended((await post('valley', body)).json)).toMatchObject({ status: 'failed', plan: null, problem });
  });

  test('waits for a worker that holds its map, among no more than may wait, and can be cancelled', async () => {
    expect((await server.call('/v1/maps')).json.maps).toMatchObject([{ name: 'valley' }]);
    const refusal = (await server.call('/v1/plan', { body: { ...fleet, map: FAR } })).json;
    expect(refusal).toMatchObject({ status: 404, detail: expect.stringContaining('does not hold') });
    const first = (await post(FAR)).json;
    await ended((await post('valley')).json);
    expect((await look(first)).status).toBe('queued');
    const others = [(await post(FAR)).json, (await post(FAR)).json];
    expect((await post(FAR)).json).toMatchObject({ status: 503, detail: expect.stringContaining('PLATOON_MAX_JOBS') });
    for (const job of [first, ...others]) expect((await cancel(job)).status).toBe('cancelled');
    expect(await jobs.takeJob(database.db, FAR)).toBeUndefined();
  });

  test('hears only from its latest run, and from none once it is cancelled', async () => {
    const { db } = database;
    const job = (await post(FAR)).json;
    const stale = await jobs.takeJob(db, FAR);
    await jobs.loseJob(db, stale, 'Gone.');
    const latest = await jobs.takeJob(db, FAR);
    const report = (run) => jobs.reportProgress(db, run, 0.25, 'Searching');
    const finish = (run) => db.transaction((session) => jobs.finishJob(session, run, job.id));
    expect([await report(stale), await report(latest)]).toEqual([false, true]);
    await expect(finish(stale)).rejects.toThrow('another worker');
    expect(await look(job)).toMatchObject({ status: 'running', progress: 0.25, stage: 'Searching' });
    await cancel(job);
    expect(await report(latest)).toBe(false);
    await expect(finish(latest)).rejects.toThrow('cancelled');
  });

  test('fails when it has lost three workers, and those that hand it back do not count', async () => {
    const { db } = database;
    const job = (await post(FAR)).json;
    for (let losses = 0; losses < 3; losses++) {
      await jobs.handBackJob(db, await jobs.takeJob(db, FAR));
      await jobs.loseJob(db, await jobs.takeJob(db, FAR), 'It was killed.');
    }
    const problem = { code: 'unavailable', detail: expect.stringMatching(/3 times.*It was killed/) };
    expect(await look(job)).toMatchObject({ status: 'failed', problem });
  });

  test('fails when its map is removed, and is forgotten a week after', async () => {
    const { db } = database;
    const job = (await post(FAR)).json;
    await removeMap(db, FAR);
    await jobs.tidyJobs(db);
    expect(await look(job)).toMatchObject({ status: 'failed', problem: { code: 'not_found' } });
    const then = `now() - interval '8 days'`;
    await db.query(`UPDATE platoon_data.plan_jobs SET created_at = ${then}, seen_at = ${then} WHERE id = $1`, [job.id]);
    await jobs.tidyJobs(db);
    expect((await look(job)).code).toBe('not_found');
  });
});

test('progress is the share of the time limit, or of a slower stage, and never falls', () => {
  const gauge = createGauge();
  let nowMs = 0;
  const report = driveGauge(gauge, 10, () => nowMs);
  const after = (seconds, stage, done, total) => {
    nowMs = 1000 * seconds;
    report({ stage, done, total });
    return readGauge(gauge).progress;
  };
  const solo = [after(0, 'Solo routes', 0, 100), after(1, 'Solo routes', 5, 100), after(2, 'Solo routes', 100, 100)];
  const search = [after(2, 'Search', 0, 100), after(3, 'Search', 1, 100), after(60, 'Search', 100, 100)];
  expect([...solo, ...search]).toEqual([0, 0.05, 0.2, 0.2, 0.2, 0.99]);
  expect(readGauge(gauge).stage).toBe('Search');
});

test('saved plans are listed newest first, in pages that outlast a deletion', async () => {
  await database.db.query('DELETE FROM platoon_data.plans');
  const summaries = [];
  for (let i = 0; i < 3; i++) summaries.unshift((await server.call('/v1/plan?save', { body: fleet })).json.summary);
  const first = (await server.call('/v1/plans?limit=2&map=valley')).json;
  expect(first.plans.map(({ id }) => id)).toEqual([summaries[0].id, summaries[1].id]);
  const { created_at, ...figures } = first.plans[0];
  expect(summaries[0]).toMatchObject(figures);
  expect(Date.parse(created_at)).toBeGreaterThan(0);

  const path = `/v1/plans/${summaries[1].id}`;
  const remove = async () => (await server.call(path, { method: 'DELETE' })).status;
  expect([await remove(), await remove(), (await server.call(path)).status]).toEqual([204, 404, 404]);
  expect((await server.call(first.next)).json).toMatchObject({ plans: [{ id: summaries[2].id }], next: null });
  expect((await server.call('/v1/plans?map=other')).json.plans).toEqual([]);
  for (const query of ['limit=0', 'after=7']) expect((await server.call(`/v1/plans?${query}`)).status).toBe(400);
});

test("a carrier's jobs and saved plans are its own", async () => {
  const keyed = await serve(database.db, {
    PLATOON_API_KEYS: 'all',
    PLATOON_CARRIER_KEYS: 'red:red-key,blue:blue-key',
  });
  onTestFinished(keyed.close);
  const as = (key, path, more = {}) => keyed.call(path, { headers: { 'X-API-Key': key }, ...more });
  const job = await ended((await as('red-key', '/v1/jobs', { body: fleet })).json);
  const direct = (await as('red-key', '/v1/plan?save', { body: fleet })).json.summary;
  const listed = async (key) => (await as(key, '/v1/plans')).json.plans.map(({ id }) => id);
  expect([await listed('red-key'), await listed('blue-key')]).toEqual([[direct.id, job.plan], []]);
  expect(await listed('all')).toContain(job.plan);
  for (const path of [`/v1/jobs/${job.id}`, `/v1/plans/${job.plan}`, `/v1/plans/${direct.id}`]) {
    expect((await as('blue-key', path, { method: 'DELETE' })).status).toBe(404);
    const statuses = await Promise.all(['blue-key', 'red-key', 'all'].map(async (key) => (await as(key, path)).status));
    expect(statuses).toEqual([404, 200, 200]);
  }
});
