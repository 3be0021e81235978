/** The paper's Monte Carlo study, run through the planner that answers every other request. */
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { PlatoonError } from '../errors.ts';
import type { CompiledMap } from '../routing/compiled-map.ts';
import { Router } from '../routing/router.ts';
import { moduleUrl, sharedArray, startWorker } from '../threads.ts';
import { PAPER_ROUTE_KM } from './defaults.ts';
import { fittingRouteKm } from './draw-trips.ts';
import { type Design, type GridPoint, gridOf, type Sample } from './iteration.ts';
import type { Algorithm, StudyOptions } from './options.ts';
import { type Figures, figuresOf } from './statistics.ts';
import type { Report, Task } from './worker.ts';

/** Each thread has search state of its own, which on a large map is hundreds of megabytes. */
const MOST_THREADS = 8;

export interface Study {
  design: Design;
  /** By iteration, then in the grid's order. */
  samples: Sample[];
  results: (GridPoint & Figures)[];
  /** Each algorithm over the whole grid, which is how the paper averages its Figures 5 and 6. */
  overall: ({ algorithm: Algorithm } & Figures)[];
}

async function collect(design: Design, threads: number, onSample: (sample: Sample) => void): Promise<void> {
  const task: Task = { design, taken: sharedArray(Int32Array, 1) };
  const failures: Extract<Report, { failure: unknown }>['failure'][] = [];
  const workers = Array.from({ length: Math.min(threads, design.options.iterations) }, () =>
    startWorker(moduleUrl('./worker', import.meta.url), { workerData: task }).on('message', (report: Report) => {
      if ('sample' in report) onSample(report.sample);
      else failures.push(report.failure);
    }),
  );
  try {
    await Promise.all(workers.map((worker) => once(worker, 'exit')));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  const [first] = failures.sort((a, b) => a.iteration - b.iteration);
  if (first) throw new PlatoonError(first.code, first.message);
}

export interface RunOptions {
  /** With none, each iteration has a random network. */
  map?: CompiledMap;
  threads?: number;
  /** Counts plans. */
  onProgress?: (done: number, total: number) => void;
}

export async function runStudy(options: StudyOptions, run: RunOptions = {}): Promise<Study> {
  const { map, threads = Math.min(availableParallelism(), MOST_THREADS), onProgress } = run;
  const min_route_km = options.min_route_km ?? (map ? fittingRouteKm(new Router(map)) : PAPER_ROUTE_KM);
  const design: Design = { options: { ...options, min_route_km }, map };
  const grid = gridOf(options);
  const samples: Sample[] = [];
  await collect(design, threads, (sample) => {
    const done = samples.push(sample);
    onProgress?.(done, grid.length * options.iterations);
  });
  // The sort is stable, and one thread reports a whole iteration in the grid's order.
  samples.sort((a, b) => a.iteration - b.iteration);
  return {
    design,
    samples,
    results: grid.map((point, at) => ({ ...point, ...figuresOf(samples.filter((_, i) => i % grid.length === at)) })),
    overall: options.algorithms.map((algorithm) => ({
      algorithm,
      ...figuresOf(samples.filter((sample) => sample.algorithm === algorithm)),
    })),
  };
}
