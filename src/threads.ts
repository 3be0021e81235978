/** What every user of worker threads needs: memory that threads share, and a way to start a module in one. */
import { Worker, type WorkerOptions } from 'node:worker_threads';

interface ArrayType<T> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed typed array that a message to a worker passes by reference. */
export function sharedArray<T>(type: ArrayType<T>, length: number): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

export function sharedCopy<T extends { set(values: ArrayLike<number>): void }>(
  type: ArrayType<T>,
  values: ArrayLike<number>,
): T {
  const array = sharedArray(type, values.length);
  array.set(values);
  return array;
}

export type Indexes = Uint16Array | Uint32Array;

/** A shared copy of indexes into a list, in two bytes each where the list is short enough. */
export function sharedIndexes(indexes: Indexes, list: readonly unknown[]): Indexes {
  return list.length <= 2 ** 16 ? sharedCopy(Uint16Array, indexes) : sharedCopy(Uint32Array, indexes);
}

/** True in a checkout, where tsx or vitest runs the TypeScript; false in the built package. */
export const RUNS_FROM_SOURCE: boolean = import.meta.url.endsWith('.ts');

/** The URL of a module beside `base` (an `import.meta.url`), named without its extension. */
export function moduleUrl(name: string, base: string): URL {
  return new URL(`${name}.${RUNS_FROM_SOURCE ? 'ts' : 'js'}`, base);
}

export function startWorker(module: URL, options: WorkerOptions = {}): Worker {
  if (!RUNS_FROM_SOURCE) return new Worker(module, options);
  // Node 20 does not apply --import to workers, so the thread registers tsx itself.
  const tsx = new URL('../node_modules/tsx/dist/esm/api/index.mjs', import.meta.url);
  const boot = `import(${JSON.stringify(tsx)}).then((tsx) => (tsx.register(), import(${JSON.stringify(module)})));`;
  return new Worker(boot, { ...options, eval: true, execArgv: [] });
}
