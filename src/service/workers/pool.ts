/**
 * Who gets a worker thread. Heavy jobs never take the last one. A job that was thought small and runs long is stopped
 * when it stands in another's way, and starts again as a heavy one.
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
import { Staff } from './staff.ts';
import type { RunOrder, Task } from './task.ts';
import type { Thread } from './thread.ts';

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

const abandoned = (): Error => new PlatoonError('unavailable', 'The work was stopped, since its client has gone.');
const overloaded = (): Error =>
  new PlatoonError('unavailable', 'The server has too much work waiting. Try again soon.');
const closing = (): Error => new PlatoonError('unavailable', 'The server is shutting down. Try again.');

export class WorkerPool {
  private readonly limits: Required<PoolLimits>;
  private readonly staff: Staff;
  /** In the order that they began. */
  private readonly runs = new Map<Thread, Run>();
  private readonly queue: Queue<Job>;
  private closed = false;

  constructor(limits: PoolLimits, log: Logger) {
    this.limits = { heavyAfterMs: 1000, stopWithinMs: 5000, ...limits };
    this.queue = new Queue(limits.maxQueue);
    const events = {
      ready: () => this.schedule(),
      outcome: (thread: Thread, outcome: Outcome) => this.finish(thread, outcome),
      wanting: () => this.waitingLight,
    };
    this.staff = new Staff(limits.workers, events, log);
  }

  /** Rejects if no thread can start at all. */
  get started(): Promise<void> {
    return this.staff.started;
  }

  get restarts(): number {
    return this.staff.restarts;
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

  hold(id: string, map: CompiledMap): void {
    this.staff.hold(id, map);
  }

  /** The threads that have worked on the map are renewed too, since a library may have kept hold of it there. */
  release(id: string): void {
    if (!this.staff.release(id)) return;
    this.freeMemory();
    this.schedule();
  }

  /** For after shared arrays have been dropped. */
  freeMemory(): void {
    this.staff.tellAll({ kind: 'collect' });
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
    for (const job of this.queue.clear()) job.reject(closing());
    await this.staff.close();
  }

  private get waitingLight(): number {
    return this.waiting('quick') + this.waiting('small');
  }

  private schedule(): void {
    for (const thread of this.staff.threads) {
      if (!thread.ready || this.runs.has(thread) || this.staff.retire(thread)) continue;
      const job = this.queue.take(this.hasHeavyRoom() ? LANES : ['quick', 'small'], performance.now());
      if (job) this.begin(thread, job);
    }
    if (this.waitingLight > 0) this.makeRoom();
    this.staff.noteBusy(this.runs.size);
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
