/** A server's life: maps that come and go, outages, overload and the end. */
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { json } from 'node:stream/consumers';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { PlatoonError } from '../../src/errors.ts';
import { startServer } from '../../src/http/server.ts';
import { Service } from '../../src/service/service.ts';
import { LoopBudget } from '../../src/service/workers/loop-budget.ts';
import { openDatabase } from '../../src/store/database.ts';
import { removeMap } from '../../src/store/maps/maps.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { drawRoads } from '../support/draw.ts';
import { serve, type TestDatabase, type TestServer, testDatabase, trip } from '../support/server.ts';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
const town = (closed) =>
  drawRoads('a---b---c\n    |   |\n    d---e', closed ? { bc: { access: 'no' } } : {}, { origin: [20, 0] });
const [before, after] = [town(false), town(true)];
const inTown = { from: before.at('a'), to: before.at('c') };
const fleet = { vehicles: [trip('a', 'e'), trip('d', 'f')] };

let database: TestDatabase;
let server: TestServer;
/** What stands between the server and its database. */
let link = async () => {};

beforeAll(async () => {
  database = await testDatabase();
  const db = await openDatabase(database.place);
  const linked = {
    ...db,
    query: (...args) => link().then(() => db.query(...args)),
    transaction: (work) => link().then(() => db.transaction(work)),
  };
  server = await serve(linked, { PLATOON_MAX_QUEUE: '8', PLATOON_MAX_BODY_MB: '1' });
  return () => db.close();
});
afterAll(async () => {
  await server.close();
  await database.drop();
});

async function townRoute() {
  const { json } = await server.call('/v1/route', { body: { ...inTown, map: 'town' } });
  return json.code ?? before.letters(json.features[0].geometry.coordinates);
}

test('an import, a new import and a removal each show in the very next request, and none fails meanwhile', async () => {
  expect(await townRoute()).toBe('not_found');
  await saveMap(database.db, 'town', before.roads);
  expect(await townRoute()).toBe('abc');

  let importing = true;
  const answers = new Set();
  const traffic = [1, 2].map(async () => {
    while (importing) {
      answers.add(await townRoute());
      answers.add((await server.call('/v1/plan', { body: { vehicles: [inTown] } })).json.summary?.map);
    }
  });
  try {
    for (const [map, letters] of [
      [after, 'abdec'],
      [before, 'abc'],
      [after, 'abdec'],
    ]) {
      await saveMap(database.db, 'town', map.roads);
      expect(await townRoute()).toBe(letters);
    }
  } finally {
    importing = false;
    await Promise.all(traffic);
  }
  expect(answers).toEqual(new Set(['abc', 'abdec', 'town']));

  await removeMap(database.db, 'town');
  expect(await townRoute()).toBe('not_found');
});

test('a dropped map is let go once its last user is done', async () => {
  await saveMap(database.db, 'town', before.roads);
  const limits = { workers: 2, maxQueue: 8, maxRunS: 60, metricBudgetBytes: 0 };
  const service = new Service(database.db, limits, pino({ level: 'silent' }));
  await service.start();
  const release = vi.spyOn(service.pool, 'release');
  let collected = false;
  const watch = new FinalizationRegistry(() => {
    collected = true;
  });
  await service.maps.use('town', undefined, async (map) => {
    watch.register(map.router.network.roads.points.buffer, null);
    await removeMap(database.db, 'town');
    expect(await service.maps.listed()).toHaveLength(1);
    expect(release).not.toHaveBeenCalled();
  });
  expect(release).toHaveBeenCalledOnce();
  await eventually(() => expect([collected, watch]).toContain(true));
  await service.close();
});

test.for(['refuses', 'hangs'])('while the database %s, loaded maps answer; then all recovers', async (how) => {
  let mend: () => void;
  const mended = new Promise((resolve) => {
    mend = resolve;
  });
  let asked = false;
  link = async () => {
    asked = true;
    if (how === 'hangs') await mended;
    else throw new PlatoonError('unavailable', 'The database is down.');
  };
  await eventually(() => expect(asked).toBe(true));
  expect((await server.call('/v1/route', { body: trip('a', 'f') })).status).toBe(200);
  expect((await server.call('/v1/plan', { body: fleet })).status).toBe(200);
  if (how === 'refuses') {
    expect((await server.call('/ready')).json).toMatchObject({ status: 'ready', database: 'down' });
    const { status, headers } = await server.call('/v1/plan?save', { body: fleet });
    expect([status, headers.get('retry-after')]).toEqual([503, '1']);
  }
  link = async () => {};
  mend();
  expect((await server.call('/v1/plan?save', { body: fleet })).status).toBe(200);
  await eventually(async () => expect((await server.call('/ready')).json.database).toBe('up'));
});

/** Plans that cannot end until `release` is called, since their saving waits. */
function holdPlans() {
  let release: () => void;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  link = () => released;
  return () => {
    link = async () => {};
    release();
  };
}
const gauge = async (name) => Number((await server.call('/metrics')).text.split(`\n${name} `)[1].split('\n')[0]);
const large = { vehicles: Array(60).fill(trip('a', 'f', { platoon: false })), save: true };

test('heavy plans fill their queue and are then refused, while small requests go on', async () => {
  const release = holdPlans();
  const leaving = new AbortController();
  const running = server.call('/v1/plan', { body: large });
  await eventually(async () => expect(await gauge('platoon_workers_busy')).toBe(1));
  const waiting = server.call('/v1/plan', { body: large, signal: leaving.signal }).catch((error) => error.name);
  await eventually(async () => expect(await gauge('platoon_queue_length{lane="heavy"}')).toBe(1));

  expect((await server.call('/v1/plan', { body: large })).json.code).toBe('unavailable');
  expect((await server.call('/v1/plan', { body: fleet })).status).toBe(200);
  expect((await server.call('/v1/maps/valley/tiles/0/0/0.mvt')).status).toBe(200);

  leaving.abort();
  expect(await waiting).toBe('AbortError');
  await eventually(async () => expect(await gauge('platoon_queue_length{lane="heavy"}')).toBe(0));
  expect(server.log.filter(({ status }) => status === 499)).toHaveLength(1);
  release();
  expect((await running).status).toBe(200);
});

/** A request whose body is held back. */
async function beginUpload() {
  const upload = request(`${server.url}/v1/plan`, {
    method: 'POST',
    agent: false,
    headers: { Expect: '100-continue' },
  });
  await once(upload, 'continue');
  return upload.on('error', () => {});
}

test('uploads beyond the memory for them are refused, until the others have gone', async () => {
  const body = JSON.stringify(fleet).padEnd(1_000_000);
  const held = await Promise.all(Array.from({ length: 9 }, beginUpload));
  for (const upload of held) upload.write(body);
  const refusal = await new Promise((resolve) => held.map((upload) => upload.on('response', resolve)));
  expect(await json(refusal)).toMatchObject({ status: 503, detail: expect.stringContaining('too many uploads') });
  expect((await server.call('/v1/plan', { body: fleet })).status).toBe(200);
  for (const upload of held) upload.destroy();
  await eventually(async () => expect((await server.call('/v1/plan', { body })).status).toBe(200));
});

test('the main thread takes work only until its turn is used up, and gives up on what runs long', async () => {
  const loop = new LoopBudget();
  const endless = (shouldStop) => {
    while (!shouldStop());
    throw new PlatoonError('unavailable', 'Stopped.');
  };
  expect([loop.attempt(endless), loop.attempt(() => 'done')]).toEqual([null, null]);
  await new Promise(setImmediate);
  expect(loop.attempt(() => 'done')).toBe('done');
});

test('a port that is taken is explained', async () => {
  const options = { db: database.db, host: '127.0.0.1', port: Number(new URL(server.url).port) };
  await expect(startServer({ ...options, env: { PLATOON_LOG_LEVEL: 'silent' } })).rejects.toThrow(/in use.*--port/);
});

test('closing finishes what was begun, takes nothing new, and does not wait for idle connections', async () => {
  const idle = connect(Number(new URL(server.url).port), '127.0.0.1').resume();
  await once(idle, 'connect');
  const upload = await beginUpload();
  const closed = server.close();
  await expect(fetch(`${server.url}/health`)).rejects.toThrow();
  const [response] = await once(upload.end(JSON.stringify(fleet)), 'response');
  expect(await json(response)).toMatchObject({ summary: { vehicles: 2 } });
  await closed;
});
