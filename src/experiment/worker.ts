/** A thread of a study. It takes the next iteration that nobody has taken, until there is none. */
import { parentPort, workerData } from 'node:worker_threads';
import { type ErrorCode, PlatoonError } from '../errors.ts';
import { type Design, Iterations, type Sample } from './iteration.ts';

export interface Task {
  design: Design;
  /** In shared memory: how many iterations have been taken. */
  taken: Int32Array;
}

export type Report = { sample: Sample } | { failure: { iteration: number; code: ErrorCode; message: string } };

const { design, taken } = workerData as Task;
const iterations = new Iterations(design);
const report = (message: Report): void => parentPort?.postMessage(message);
const take = (): number => Atomics.add(taken, 0, 1) + 1;

for (let iteration = take(); iteration <= design.options.iterations; iteration = take()) {
  try {
    for await (const sample of iterations.samples(iteration)) report({ sample });
  } catch (error) {
    if (!(error instanceof PlatoonError)) throw error;
    Atomics.store(taken, 0, design.options.iterations);
    report({ failure: { iteration, code: error.code, message: error.message } });
  }
}
