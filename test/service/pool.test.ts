import { pino } from 'pino';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { WorkerPool } from '../../src/service/workers/pool.ts';
import { LANES, Queue } from '../../src/service/workers/queue.ts';
import { sharedArray } from '../../src/threads.ts';
import { drawRoads } from '../support/draw.ts';
import { testDatabase } from '../support/server.ts';
import { bumpFirstPoint, die, echo, fail, gated, insert, OPEN, STARTS, STOPS } from './gated-tasks.js';

const log = pino({ level: 'silent' });
const limits = { workers: 2, maxQueue: 16, maxRunS: 100, heavyAfterMs: 300, stopWithinMs: 1500 };
const quick = { lane: 'quick' };
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });
let pool: WorkerPool;

function start(options, { deaf = false, on = pool } = {}) {
  const gate = sharedArray(Int32Array, 3);
  const done = on.run(gated, { gate, deaf }, options);
  done.catch(() => {});
  const open = () => {
    gate[OPEN] = 1;
    return done;
  };
  return { gate, done, open, started: (times = 1) => eventually(() => expect(gate[STARTS]).toBe(times)) };
}

/** Also waits for a worker that is being replaced. */
async function occupyBoth() {
  const jobs = [start({ lane: 'quick', essential: true }), start({ lane: 'quick', essential: true })];
  await Promise.all(jobs.map((job) => job.started()));
  return () => Promise.all(jobs.map((job) => job.open()));
}

beforeAll(async () => {
  pool = new WorkerPool(limits, log);
  await (await occupyBoth())();
});
afterAll(() => pool.close());

test('a pool keeps to one thread until that stays busy, and never has more than its limit', async () => {
  const own = new WorkerPool({ ...limits, workers: 3 }, log);
  const threadOf = () => start(quick, { on: own }).open();
  const first = await own.run(echo, 0, quick).then(threadOf);
  expect([await threadOf(), await threadOf()]).toEqual([first, first]);
  const jobs = Array.from({ length: 5 }, () => start({ ...quick, essential: true }, { on: own }));
  await Promise.all(jobs.slice(0, 3).map((job) => job.started()));
  expect(new Set(await Promise.all(jobs.map((job) => job.open()))).size).toBe(3);
  await own.close();
});

test("a task's error keeps its code and faults, and a bug its stack", async () => {
  const known = { code: 'no_route', faults: [{ vehicle: 't1', message: 'No way.' }] };
  await expect(pool.run(fail, true, quick)).rejects.toMatchObject(known);
  await expect(pool.run(fail, false, quick)).rejects.toMatchObject({ stack: expect.stringContaining('gated-tasks') });
});

test('heavy jobs leave a worker for the others', async () => {
  const [first, second] = [start({ lane: 'heavy' }), start({ lane: 'heavy' })];
  await first.started();
  expect(await pool.run(echo, 'through', { lane: 'small' })).toBe('through');
  expect(second.gate[STARTS]).toBe(0);
  await Promise.all([first.open(), second.open()]);
});

test('a small job that runs long gives way, and is finished later', async () => {
  const [heavy, slow] = [start({ lane: 'heavy' }), start({ lane: 'small' })];
  await Promise.all([heavy.started(), slow.started()]);
  expect(await pool.run(echo, 'through', quick)).toBe('through');
  expect([heavy.gate[STOPS], slow.gate[STOPS]]).toEqual([0, 1]);
  await heavy.open();
  await slow.started(2);
  expect(await slow.open()).toBeGreaterThan(0);
});

test('one that gives way is refused if the heavy lane is full', async () => {
  const [heavy, waiting, slow] = ['heavy', 'heavy', 'small'].map((lane) => start({ lane }));
  await slow.started();
  await pool.run(echo, null, quick);
  await expect(slow.done).rejects.toThrow('too much work');
  await Promise.all([heavy.open(), waiting.open()]);
});

test('a full lane refuses at once, and the others still take jobs', async () => {
  const release = await occupyBoth();
  const waiting = [pool.run(echo, 1, { lane: 'heavy' }), pool.run(echo, 2, quick)];
  await expect(pool.run(echo, 3, { lane: 'heavy' })).rejects.toMatchObject({ code: 'unavailable' });
  await release();
  expect(await Promise.all(waiting)).toEqual([1, 2]);
});

/** One worker for a minute, sent work of each kind, as [lane, every ms, runs ms]. Gives what became of the second half. */
function simulate(kinds) {
  const queue = new Queue(256);
  const seen = Object.fromEntries(Object.keys(kinds).map((kind) => [kind, { workedMs: 0, refused: 0, longestMs: 0 }]));
  let [running, freeMs] = [undefined, 0];
  for (let nowMs = 0; nowMs < 60_000; nowMs++) {
    const counted = Number(nowMs >= 30_000);
    for (const [kind, [lane, everyMs]] of Object.entries(kinds)) {
      if (nowMs % everyMs !== 0) continue;
      if (queue.isFull({ lane, kind }, nowMs)) seen[kind].refused += counted;
      else queue.add({ lane, kind, queuedMs: nowMs });
    }
    if (nowMs >= freeMs) {
      if (running) queue.settle(running, kinds[running.kind][2]);
      running = queue.take(LANES, nowMs);
      if (!running) continue;
      freeMs = nowMs + kinds[running.kind][2];
      seen[running.kind].longestMs = Math.max(seen[running.kind].longestMs, counted * (nowMs - running.queuedMs));
    }
    seen[running.kind].workedMs += counted;
  }
  return seen;
}

test('kinds of work that each want too much share the time as 4, 6 and 1, however long their jobs', () => {
  const seen = simulate({ tile: ['quick', 5, 10], plan: ['small', 50, 100], fleet: ['heavy', 500, 1000] });
  expect(Object.values(seen).map(({ workedMs }) => Math.round((11 * workedMs) / 30_000))).toEqual([4, 6, 1]);
});

test('a flood is refused and keeps its wait short, while a modest kind in its lane is served at once', () => {
  const { plan, trip } = simulate({ plan: ['small', 40, 200], trip: ['small', 250, 20] });
  expect([plan.refused > 500, trip.refused]).toEqual([true, 0]);
  expect(plan.longestMs).toBeLessThan(2000);
  expect(trip.longestMs).toBeLessThanOrEqual(200);
});

test('a burst is let in whole, and a line that is far behind is full', () => {
  const queue = new Queue(1000);
  const work = { lane: 'small', kind: 'plan' };
  for (let i = 0; i < 100; i++) queue.add({ ...work, queuedMs: 0 });
  queue.take(LANES, 800);
  expect([queue.isFull(work, 900), queue.isFull(work, 1100)]).toEqual([false, true]);
  queue.clear();
  queue.add({ ...work, queuedMs: 0 });
  expect([queue.isFull(work, 1400), queue.isFull(work, 1600)]).toEqual([false, true]);
});

test('work stops, or never starts, when its client has gone', async () => {
  const client = new AbortController();
  const [running, waiting] = [1, 2].map(() => start({ lane: 'heavy', signal: client.signal }));
  await running.started();
  client.abort();
  await eventually(() => expect(pool.busy).toBe(0));
  expect([running.gate[STOPS], waiting.gate[STARTS], pool.waiting('heavy')]).toEqual([1, 0, 0]);
  expect(pool.restarts).toBe(0);
});

test('a job that does not stop is ended with its worker', async () => {
  const client = new AbortController();
  await start({ lane: 'heavy', signal: client.signal }, { deaf: true }).started();
  client.abort();
  await eventually(() => expect([pool.restarts, pool.busy]).toEqual([1, 0]));
  await (await occupyBoth())();
});

test('workers, and those that replace dead ones, share one copy of a map, and are renewed when it goes', async () => {
  const map = await compileMap(drawRoads('a---b').roads);
  const { points } = map.network.roads;
  const before = points[0];
  pool.hold('id', map);
  const deaths = await Promise.allSettled([pool.run(die, null, quick), pool.run(die, null, quick)]);
  expect(deaths.map(({ reason }) => reason.code)).toEqual(['unavailable', 'unavailable']);
  const onMap = { lane: 'quick', map: { id: 'id', customizations: [] } };
  const usedIt = await pool.run(bumpFirstPoint, null, onMap);
  expect(points[0]).toBe(before + 1);
  pool.release('id');
  await expect(pool.run(bumpFirstPoint, null, { ...onMap, essential: true })).rejects.toThrow('was not given a map');
  await eventually(async () => expect(await (await occupyBoth())()).not.toContain(usedIt));
});

test("a task's transaction commits, or is rolled back if it throws or its worker dies", async () => {
  const { db, drop } = await testDatabase();
  await db.query('CREATE TABLE lent (value int PRIMARY KEY)');
  const run = (value, ending?) => pool.run(insert, { value, ending }, { ...quick, db });
  expect(await run(1)).toEqual([{ value: 1 }]);
  await expect(run(1)).rejects.toThrow('duplicate key');
  await expect(run(2, 'throw')).rejects.toMatchObject({ code: 'conflict' });
  await expect(run(3, 'die')).rejects.toMatchObject({ code: 'unavailable' });
  // This would wait for ever on a transaction that was left open.
  await db.query('INSERT INTO lent VALUES (3)');
  expect(await db.query('SELECT value FROM lent ORDER BY 1')).toEqual([{ value: 1 }, { value: 3 }]);
  await drop();
});

test('a job is stopped at the time limit', async () => {
  const strict = new WorkerPool({ ...limits, maxRunS: 0.2, stopWithinMs: 60_000 }, log);
  const job = start({ lane: 'heavy' }, { on: strict });
  await expect(job.done).rejects.toMatchObject({ code: 'too_large', message: expect.stringContaining('0.2 s') });
  await eventually(() => expect(job.gate[STOPS]).toBe(1));
  await strict.close();
});
