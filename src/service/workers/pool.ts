/**
 * The worker threads, and who gets one. Heavy jobs never take the last thread. A job that was thought small and runs
 * long is stopped when it stands in another's way, and starts again as a heavy one. Each thread costs tens of megabytes,
 * so the pool begins with one, and grows when all have been busy for a while.
 */
import type { FileHandle } from 'node:fs/promises';
import type { Logger } from 'pino';
import { collectGarbage } from '../../collect-garbage.ts';
import { PlatoonError } from '../../errors.ts';
import type { CompiledMap } from '../../routing/compiled-map.ts';
import type { Database } from '../../store/database.ts';
import { lendDatabase } from './lent-database.ts';
import { errorOf, type Outcome } from './outcome.ts';
import { LANES, type Lane, Queue, type Queued } from './queue.ts';
import type { Order, RunOrder, Task } from './task.ts';
import { Thread } from './thread.ts';

export interface PoolLimits {
  /** The most threads: at least two. */
  workers: number;
  maxQueue: number;
  maxRunS: number;
  /** A job that has run this long counts as heavy. */
  heavyAfterMs?: number;
  /** A job that has not heeded `shouldStop` for this long is ended with its thread. */
  stopWithinMs?: number;
}

export interface JobOptions {
  lane: Lane;
  /** Names its line in the lane. By default the task's name. */
  kind?: string;
  /** Aborted when nobody wants the answer any more. */
  signal?: AbortSignal;
  /** The server's own work, which is never refused, stopped or timed. */
  essential?: boolean;
  /** It waits however long its line is. */
  patient?: boolean;
  map?: RunOrder['map'];
  db?: Database;
}

interface Job extends Omit<JobOptions, 'kind'>, Queued {
  task: Task<unknown, unknown>;
  input: unknown;
  answered?: boolean;
  resolve(output: unknown): void;
  reject(error: Error): void;
}

interface Run {
  job: Job;
  begunMs: number;
  /** It has run for `heavyAfterMs`. */
  long: boolean;
  yielding: boolean;
  cleanUp(): void;
}

const RESTART_AFTER_MS = 1000;
const GROW_AFTER_MS = 500;

const abandoned = (): Error => new PlatoonError('unavailable', 'The work was stopped, since its client has gone.');
const overloaded = (): Error =>
  new PlatoonError('unavailable', 'The server has too much work waiting. Try again soon.');
const closing = (): Error => new PlatoonError('unavailable', 'The server is shutting down. Try again.');

export class WorkerPool {
  /** Rejects if the threads cannot start at all. */
  readonly started: Promise<unknown>;
  restarts = 0;
  private readonly limits: Required<PoolLimits>;
  private readonly threads = new Set<Thread>();
  /** In the order that they began. */
  private readonly runs = new Map<Thread, Run>();
  private readonly queue: Queue<Job>;
  private readonly maps = new Map<string, CompiledMap>();
  /** The threads that it keeps, counting those that are starting or are about to be replaced. */
  private size = 1;
  private growing: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    limits: PoolLimits,
    private readonly log: Logger,
  ) {
    this.limits = { heavyAfterMs: 1000, stopWithinMs: 5000, ...limits };
    this.queue = new Queue(limits.maxQueue);
    this.started = new Promise<void>((resolve, reject) => this.addThread(resolve, reject));
  }

  get busy(): number {
    return this.runs.size;
  }

  waiting(lane: Lane): number {
    return this.queue.length(lane);
  }

  /** Whether a heavy job would start without waiting for another heavy one to end. */
  hasHeavyRoom(): boolean {
    const heavy = [...this.runs.values()].filter(({ job }) => job.lane === 'heavy').length;
    return heavy < this.limits.workers - 1;
  }

  /** Gives a map to every thread, present and future, once. */
  hold(id: string, map: CompiledMap): void {
    this.maps.set(id, map);
    this.tellAll({ kind: 'hold', id, map });
  }

  /** The threads that have worked on the map are renewed too, since a library may have kept hold of it there. */
  release(id: string): void {
    if (!this.maps.delete(id)) return;
    this.tellAll({ kind: 'release', id });
    this.freeMemory();
    this.schedule();
  }

  /** For after shared arrays have been dropped. */
  freeMemory(): void {
    this.tellAll({ kind: 'collect' });
    // The caller's own frames still hold the arrays for a moment.
    setTimeout(collectGarbage, 100).unref();
  }

  run<Input, Output>(task: Task<Input, Output>, input: Input, options: JobOptions): Promise<Output> {
    const { signal, lane, kind = task.name } = options;
    if (this.closed) return Promise.reject(closing());
    if (signal?.aborted) return Promise.reject(abandoned());
    const mayRefuse = !options.essential && !options.patient;
    if (mayRefuse && this.queue.isFull({ lane, kind }, performance.now())) return Promise.reject(overloaded());
    let job: Job;
    const abandon = (): void => {
      job.reject(abandoned());
      if (this.queue.remove(job)) return;
      for (const [thread, run] of this.runs) if (run.job === job) thread.stopTask(this.limits.stopWithinMs);
    };
    signal?.addEventListener('abort', abandon);
    return new Promise<Output>((resolve, reject) => {
      job = { ...options, kind, task, input, resolve, reject, queuedMs: performance.now() };
      this.queue.add(job);
      this.schedule();
    }).finally(() => {
      job.answered = true;
      signal?.removeEventListener('abort', abandon);
    });
  }

  /** Ends the threads, and fails the jobs that are left. */
  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.growing);
    for (const job of this.queue.clear()) job.reject(closing());
    await Promise.all([...this.threads].map((thread) => thread.end()));
  }

  private tellAll(order: Order): void {
    for (const thread of this.threads) thread.send(order);
  }

  private addThread(onReady?: () => void, onFailure?: (error: Error) => void): void {
    if (this.closed) return;
    let hasWorked = false;
    const thread: Thread = new Thread({
      ready: () => {
        hasWorked = true;
        onReady?.();
        this.schedule();
      },
      outcome: (outcome) => this.finish(thread, outcome),
      exit: (error) => {
        this.threads.delete(thread);
        this.finish(thread, this.deathOf(error));
        if (this.closed) return onReady?.();
        onFailure?.(error ?? new Error('A worker ended as it started.'));
        if (thread.retired) return this.addThread();
        this.restarts++;
        this.log.error({ err: error }, 'A worker ended, and is being replaced');
        setTimeout(() => this.addThread(), hasWorked ? 0 : RESTART_AFTER_MS).unref();
      },
    });
    this.threads.add(thread);
    for (const [id, map] of this.maps) thread.send({ kind: 'hold', id, map });
  }

  private deathOf(error: NodeJS.ErrnoException | undefined): Outcome {
    if (error?.code === 'ERR_WORKER_OUT_OF_MEMORY') {
      const message = 'The request needs more memory than a worker has. Split the fleet.';
      return { failure: { code: 'too_large', message, faults: [] } };
    }
    return { failure: { code: 'unavailable', message: 'The worker for this request ended. Try again.', faults: [] } };
  }

  private schedule(): void {
    for (const thread of this.threads) {
      if (!thread.ready || this.runs.has(thread)) continue;
      if (this.retire(thread)) continue;
      const job = this.queue.take(this.hasHeavyRoom() ? LANES : ['quick', 'small'], performance.now());
      if (job) this.begin(thread, job);
    }
    if (this.waiting('quick') + this.waiting('small') > 0) this.makeRoom();
    if (this.runs.size < this.size || this.size === this.limits.workers) {
      clearTimeout(this.growing);
      this.growing = undefined;
    } else {
      const waiting = (): number => this.waiting('quick') + this.waiting('small');
      this.growing ??= setTimeout(() => this.grow(1 + waiting()), GROW_AFTER_MS);
    }
  }

  private grow(more: number): void {
    this.growing = undefined;
    for (const size = Math.min(this.limits.workers, this.size + more); this.size < size; this.size++) this.addThread();
  }

  /** Ends an idle thread that has worked on a released map. One at a time, so that the others go on serving. */
  private retire(thread: Thread): boolean {
    if ([...thread.mapsUsed].every((id) => this.maps.has(id))) return false;
    if (this.size === 1) this.grow(1);
    if ([...this.threads].filter(({ ready }) => ready).length < this.size) return false;
    thread.retired = true;
    thread.end();
    return true;
  }

  /** When every thread is in a long job, the one that has least to lose gives way. */
  private makeRoom(): void {
    const runs = [...this.runs];
    if (runs.length < this.limits.workers) return;
    if (runs.some(([, { job, long, yielding }]) => yielding || !(long || job.lane === 'heavy'))) return;
    const latest = runs.findLast(([, { job }]) => job.lane !== 'heavy' && !job.essential);
    if (!latest) return;
    latest[1].yielding = true;
    latest[0].stopTask(this.limits.stopWithinMs);
  }

  private begin(thread: Thread, job: Job): void {
    const { maxRunS, heavyAfterMs, stopWithinMs } = this.limits;
    const loan = job.db && lendDatabase(job.db);
    const longTimer = setTimeout(() => {
      run.long = true;
      this.schedule();
    }, heavyAfterMs);
    const limitTimer = setTimeout(() => {
      if (job.essential) return;
      const remedy = 'Split the fleet, or raise PLATOON_MAX_PLAN_S on the server.';
      job.reject(new PlatoonError('too_large', `The work took more than ${maxRunS} s and was stopped. ${remedy}`));
      thread.stopTask(stopWithinMs);
    }, 1000 * maxRunS);
    const cleanUp = (): void => {
      clearTimeout(longTimer);
      clearTimeout(limitTimer);
      loan?.end();
    };
    const run: Run = { job, begunMs: performance.now(), long: false, yielding: false, cleanUp };
    this.runs.set(thread, run);
    const { task, input, map } = job;
    if (map && !job.essential) thread.mapsUsed.add(map.id);
    thread.send({ kind: 'run', module: task.module, name: task.name, input, map, database: loan?.port });
  }

  private finish(thread: Thread, outcome: Outcome): void {
    const run = this.runs.get(thread);
    if (!run) return;
    this.runs.delete(thread);
    run.cleanUp();
    const { job } = run;
    this.queue.settle(job, performance.now() - run.begunMs);
    if ('output' in outcome) {
      if (job.answered) void (outcome.output as { file?: FileHandle } | null)?.file?.close();
      job.resolve(outcome.output);
    } else if (run.yielding && !job.answered && !this.closed) {
      job.lane = 'heavy';
      if (this.queue.isFull(job, performance.now())) job.reject(overloaded());
      else this.queue.add(job);
    } else {
      job.reject(errorOf(outcome.failure));
    }
    this.schedule();
  }
}
