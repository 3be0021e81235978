/** Builds a map's hierarchy: a small one in this thread, a large one in workers that share out its cells. */

import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { type Network, withoutRestrictions } from '../../../network/network.ts';
import type { OnProgress } from '../../../progress.ts';
import { moduleUrl, startWorker } from '../../../threads.ts';
import type { Hierarchy } from '../hierarchy.ts';
import { STEPS, type Steps } from './build-steps.ts';
import type { Cell } from './cell.ts';

/** Below this many states, the work takes about as long as starting a thread. */
const THREADED_STATES = 20_000;
const MAX_THREADS = 8;
/** A worker dissects a cell to the end once it holds no more than this share of the map. */
const TASK_SHARE = 1 / 24;

async function runIn<Step extends keyof Steps>(
  worker: Worker,
  step: Step,
  ...args: Parameters<Steps[Step]>
): Promise<ReturnType<Steps[Step]>> {
  worker.postMessage({ step, args });
  const [result] = await once(worker, 'message');
  return result;
}

const largestLast = (one: Cell, other: Cell): number => one.id.length - other.id.length;
const linksIn = (cells: Cell[]): number => cells.reduce((sum, cell) => sum + cell.id.length, 0);

async function dissectIn(workers: Worker[], cells: Cell[], marks: Uint16Array, onProgress?: OnProgress): Promise<void> {
  const total = marks.length;
  const idle = [...workers];
  const running = new Set<Promise<void>>();
  let queue = cells.toSorted(largestLast);
  let done = 0;
  const start = (worker: Worker, cell: Cell): void => {
    const task = runIn(worker, 'cut', cell, marks, total * TASK_SHARE).then((parts) => {
      running.delete(task);
      idle.push(worker);
      if (parts.length > 0) queue = queue.concat(parts).sort(largestLast);
      done += cell.id.length - linksIn(parts);
      onProgress?.({ stage: 'indexing', done, total });
    });
    running.add(task);
  };
  while (queue.length > 0 || running.size > 0) {
    while (queue.length > 0 && idle.length > 0) start(idle.pop() as Worker, queue.pop() as Cell);
    await Promise.race(running);
  }
}

export function buildHierarchyHere(network: Network): Hierarchy {
  const { cells, fate, marks } = STEPS.start(network);
  for (const cell of cells) STEPS.cut(cell, marks, Infinity);
  return STEPS.contract(network.turns, STEPS.tree(network.turns, fate, marks));
}

export async function buildHierarchy(network: Network, onProgress?: OnProgress): Promise<Hierarchy> {
  if (network.turns.stateEdge.length < THREADED_STATES) return buildHierarchyHere(network);
  const module = moduleUrl('build-worker', import.meta.url);
  const workers = Array.from({ length: Math.min(MAX_THREADS, availableParallelism()) }, () => startWorker(module));
  const failed = Promise.race(workers.map((worker) => once(worker, 'error'))).then(([error]) => Promise.reject(error));
  const build = async (): Promise<Hierarchy> => {
    onProgress?.({ stage: 'indexing', done: 0 });
    // Posting copies all that is not a shared array, and the road names are many.
    const bare = withoutRestrictions({ ...network, roads: { ...network.roads, names: [], places: [] } });
    const { cells, fate, marks } = await runIn(workers[0], 'start', bare);
    await dissectIn(workers, cells, marks, onProgress);
    await Promise.all(workers.slice(1).map((worker) => worker.terminate()));
    return runIn(workers[0], 'contract', network.turns, await runIn(workers[0], 'tree', network.turns, fate, marks));
  };
  try {
    return await Promise.race([build(), failed]);
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
