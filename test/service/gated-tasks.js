/** Tasks that the tests of the pool steer through shared memory. A built worker loads them, so they are JavaScript. */
import { threadId } from 'node:worker_threads';
import { PlatoonError } from '../../dist/errors.js';
import { defineTask } from '../../dist/service/workers/task.js';

export const [STARTS, OPEN, STOPS] = [0, 1, 2];

/** Runs until its gate opens, or, unless it is deaf, until it is told to stop. */
export const gated = defineTask(import.meta.url, 'gated', ({ gate, deaf = false }, { shouldStop }) => {
  Atomics.add(gate, STARTS, 1);
  while (Atomics.wait(gate, OPEN, 0, 5) === 'timed-out') {
    if (deaf || !shouldStop()) continue;
    Atomics.add(gate, STOPS, 1);
    throw new PlatoonError('unavailable', 'Stopped.');
  }
  return threadId;
});

export const echo = defineTask(import.meta.url, 'echo', (input) => input);
export const die = defineTask(import.meta.url, 'die', () => process.exit(1));

export const fail = defineTask(import.meta.url, 'fail', (known) => {
  throw known
    ? new PlatoonError('no_route', 'No way.', [{ vehicle: 't1', message: 'No way.' }])
    : new TypeError('Bug.');
});

export const bumpFirstPoint = defineTask(import.meta.url, 'bumpFirstPoint', (_, { router }) => {
  router.network.roads.points[0]++;
  return threadId;
});

export const insert = defineTask(import.meta.url, 'insert', ({ value, ending }, { db }) =>
  db.transaction(async (session) => {
    const rows = await session.query('INSERT INTO lent VALUES ($1) RETURNING value', [value]);
    if (ending === 'throw') throw new PlatoonError('conflict', 'Changed my mind.');
    if (ending === 'die') process.exit(1);
    return rows;
  }),
);
