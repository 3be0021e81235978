/** A worker thread of the pool. It holds each map once, in shared memory, and runs one task at a time. */
import type { FileHandle } from 'node:fs/promises';
import { deserialize } from 'node:v8';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { PlatoonError } from '../../errors.ts';
import type { Place } from '../../network/places/place.ts';
import { Router } from '../../routing/router.ts';
import '../tasks.ts';
import { collectGarbage } from '../../collect-garbage.ts';
import { borrowDatabase } from './lent-database.ts';
import { outcomeOf } from './outcome.ts';
import type { Order, Packed, RunOrder, Task, TaskContext } from './task.ts';

/** Smaller buffers may belong to Node's pool, which cannot be moved, and copying them costs nothing. */
const MOVE_FROM_BYTES = 64 * 1024;
/** A task this long leaves a large heap behind. */
const COLLECT_AFTER_MS = 2000;

const port = parentPort as MessagePort;
const stopFlag = workerData as Int32Array;
const shouldStop = (): boolean => Atomics.load(stopFlag, 0) !== 0;
const routers = new Map<string, Router>();
const modules = new Map<string, Record<string, Task<unknown, unknown>>>();

const unpacked = new WeakMap<Router, { version: number; places: Place[] }>();
const NO_PLACES: Place[] = [];

function placesOf(router: Router, { version, bytes }: Packed): Place[] {
  const known = unpacked.get(router);
  const places: Place[] = known?.version === version ? known.places : deserialize(bytes);
  unpacked.set(router, { version, places });
  return places;
}

const overridden = new WeakMap<Router, { version: number; router: Router }>();

function underOverrides(plain: Router, { version, bytes }: Packed): Router {
  const known = overridden.get(plain);
  const router = known?.version === version ? known.router : plain.overridden(deserialize(bytes));
  overridden.set(plain, { version, router });
  // Customizations that it held before its first override are of no more use.
  if (router !== plain) plain.holdOnly([]);
  return router;
}

function contextOf({ name, map, database }: RunOrder): TaskContext {
  const plain = map && routers.get(map.id);
  const router = plain && map.overrides ? underOverrides(plain, map.overrides) : plain;
  if (map) router?.holdOnly(map.customizations);
  const db = database && borrowDatabase(database, shouldStop);
  const given = <T>(value: T | undefined, what: string): T => {
    if (!value) throw new PlatoonError('internal', `The task ${name} was not given ${what}.`);
    return value;
  };
  return {
    get router() {
      return given(router, 'a map');
    },
    get places() {
      return router && map?.places ? placesOf(router, map.places) : NO_PLACES;
    },
    get db() {
      return given(db, 'the database');
    },
    shouldStop,
  };
}

function movable(output: unknown): (ArrayBuffer | FileHandle)[] {
  const { bytes, file } = (output ?? {}) as { bytes?: Uint8Array; file?: FileHandle };
  if (file) return [file];
  const buffer = bytes?.buffer;
  return buffer instanceof ArrayBuffer && buffer.byteLength >= MOVE_FROM_BYTES ? [buffer] : [];
}

async function run(order: RunOrder): Promise<void> {
  const outcome = await outcomeOf(async () => {
    const tasks = modules.get(order.module) ?? (await import(order.module));
    modules.set(order.module, tasks);
    return tasks[order.name].run(order.input, contextOf(order));
  });
  port.postMessage(outcome, 'output' in outcome ? movable(outcome.output) : []);
}

port.on('message', async (order: Order) => {
  if (order.kind === 'hold') routers.set(order.id, new Router(order.map, { shared: true }));
  else if (order.kind === 'release') routers.delete(order.id);
  else if (order.kind === 'collect') setImmediate(collectGarbage);
  else {
    const startedMs = performance.now();
    await run(order);
    if (performance.now() - startedMs > COLLECT_AFTER_MS) setImmediate(collectGarbage);
  }
});
port.postMessage('ready');
