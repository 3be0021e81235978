/**
 * The threads of one plan. A job is a number of items, which this thread and the others take from one counter, so a
 * thread that is slow or not yet started holds nothing up. An item's result never depends on who works it out.
 */
import type { Worker } from 'node:worker_threads';
import { moduleUrl, sharedArray, startWorker } from '../../threads.ts';
import type { Jobs } from './worker.ts';

export type JobName = keyof Jobs;
type Input<Name extends JobName> = Parameters<Jobs[Name]>[0];
type Result<Name extends JobName> = ReturnType<ReturnType<Jobs[Name]>>;

export interface Order {
  name: JobName;
  input: unknown;
  /** The counter's values for this job's items. Null for a job of one item that this thread alone is given. */
  items: { first: number; end: number } | null;
}

/** The counter's value for an item that the caller now has to do, or -1 if all up to `end` are taken. */
export function claim(counter: Int32Array, end: number): number {
  for (let next = Atomics.load(counter, 0); next < end; next = Atomics.load(counter, 0)) {
    if (Atomics.compareExchange(counter, 0, next, next + 1) === next) return next;
  }
  return -1;
}

export class Crew {
  private readonly counter = sharedArray(Int32Array, 1);
  private readonly workers: Worker[];
  private readonly first?: Worker;
  private onResult: (item: number, result: unknown) => void = () => {};
  private onFailure: (error: Error) => void = () => {};
  private failure?: Error;
  /** For each job that has been set aside, in order. */
  private readonly asides: { resolve(result: never): void; reject(error: Error): void }[] = [];

  /** `threads` counts this one. */
  constructor(threads: number) {
    this.workers = Array.from({ length: threads - 1 }, () => {
      const worker = startWorker(moduleUrl('worker', import.meta.url), { workerData: this.counter });
      worker.on('message', ([item, result]: [number | null, never]) => {
        if (item === null) this.asides.shift()?.resolve(result);
        else this.onResult(item, result);
      });
      worker.on('error', (error: Error) => {
        this.failure = error;
        this.onFailure(error);
        for (const { reject } of this.asides.splice(0)) reject(error);
      });
      return worker;
    });
    this.first = this.workers[0];
  }

  /** The results, in order. Every thread is given the input, even if there are no items. */
  async share<Name extends JobName>(
    name: Name,
    input: () => Input<Name>,
    count: number,
    doHere: (item: number) => Result<Name>,
  ): Promise<Result<Name>[]> {
    const first = this.counter[0];
    const end = first + count;
    const order: Order = { name, input: this.workers.length > 0 ? input() : null, items: { first, end } };
    for (const worker of this.workers) worker.postMessage(order);
    const results: Result<Name>[] = new Array(count);
    let left = count;
    for (let item = claim(this.counter, end); item >= 0; item = claim(this.counter, end), left--) {
      results[item - first] = doHere(item - first);
    }
    if (this.failure) throw this.failure;
    if (left === 0) return results;
    return new Promise((resolve, reject) => {
      this.onFailure = reject;
      this.onResult = (item, result) => {
        results[item - first] = result as Result<Name>;
        if (--left === 0) resolve(results);
      };
    });
  }

  /** Has another thread do a job of one item, if there is one, while this goes on. */
  async aside<Name extends JobName>(name: Name, input: Input<Name>, doHere: () => Result<Name>): Promise<Result<Name>> {
    if (this.workers.length === 0) return doHere();
    if (this.failure) throw this.failure;
    this.workers[0].postMessage({ name, input, items: null } satisfies Order);
    return new Promise((resolve, reject) => this.asides.push({ resolve, reject }));
  }

  /** Gives no more jobs to the threads beyond so many, and ends those that have none set aside. Between jobs only. */
  cutTo(threads: number): void {
    for (const worker of this.workers.splice(threads - 1)) {
      if (worker !== this.first || this.asides.length === 0) void worker.terminate();
    }
  }

  end(): void {
    this.cutTo(1);
    void this.first?.terminate();
  }
}
