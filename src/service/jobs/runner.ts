/**
 * Takes jobs for the maps that this process holds, and reports on each every second. Every runner also looks for jobs
 * whose workers have stopped reporting, and puts them back; one with no slots does only that.
 */
import type { Logger } from 'pino';
import { PlatoonError } from '../../errors.ts';
import * as jobs from '../../store/jobs/jobs.ts';
import type { Service } from '../service.ts';
import { createGauge, readGauge } from './gauge.ts';

const POLL_MS = 1000;
const REPORT_MS = 1000;
const SWEEP_MS = 5000;
/** Longer than it takes to notice a silent connection and make another. */
const SILENCE_S = 30;
const KILLED = 'its process was killed, or cut off. If it ran out of memory, split the fleet or give the workers more.';

const isOutage = (error: unknown): boolean => error instanceof PlatoonError && error.code === 'unavailable';
/** It runs alone, so that if it is what kills workers, it takes no other job's last chance with it. */
const onLastChance = ({ losses }: Pick<jobs.TakenJob, 'losses'>): boolean => losses >= jobs.MOST_LOSSES - 1;

export class JobRunner {
  /** The unfinished jobs of all workers, at the last sweep. */
  counts: jobs.JobCount[] = [];
  private readonly running = new Map<jobs.TakenJob, Promise<void>>();
  private readonly closing = new AbortController();
  private readonly timers: NodeJS.Timeout[];
  private taking: Promise<void> | undefined;
  private sweeping: Promise<void> | undefined;
  private hinted = false;
  private lastFault: string | undefined;
  private suspects = new Set<string>();

  constructor(
    private readonly service: Service,
    private readonly slots: number,
    private readonly log: Logger,
  ) {
    const sweep = (): void => {
      this.sweeping ??= this.attempt(() => this.sweep()).finally(() => {
        this.sweeping = undefined;
      });
    };
    this.timers = [setInterval(() => this.hint(), POLL_MS).unref(), setInterval(sweep, SWEEP_MS).unref()];
  }

  private get busy(): number {
    return this.running.size;
  }

  /** There may be a job to take. */
  hint(): void {
    this.hinted = this.taking !== undefined;
    this.taking ??= this.attempt(() => this.take()).finally(() => {
      this.taking = undefined;
      if (this.hinted) this.hint();
    });
  }

  /** Stops the jobs that are running, and hands them back for another worker to take at once. */
  async close(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    this.closing.abort();
    await this.taking;
    await Promise.all(this.running.values());
  }

  /** An outage is logged where the maps are listed. What it stops is tried again, here or by a sweep. */
  private async attempt(work: () => Promise<unknown>): Promise<void> {
    try {
      if (!this.service.db.readOnly) await work();
    } catch (error) {
      const { message, cause } = error as Error;
      // A missing right has a cause, and does not pass by itself.
      if ((isOutage(error) && !cause) || message === this.lastFault) return;
      this.lastFault = message;
      this.log.error({ err: error }, 'Jobs could not be taken or brought up to date');
    }
  }

  private async take(): Promise<void> {
    const { db, maps } = this.service;
    while (this.busy < this.slots && !this.closing.signal.aborted && ![...this.running.keys()].some(onLastChance)) {
      const held = maps.loaded.map(({ info }) => info.name);
      const next = await jobs.peekJob(db, held);
      if (!next || (onLastChance(next) && this.busy > 0)) return;
      const job = await jobs.takeJob(db, next.map);
      if (!job) return;
      const done = this.run(job).finally(() => {
        this.running.delete(job);
        this.hint();
      });
      this.running.set(job, done);
    }
  }

  private async run(job: jobs.TakenJob): Promise<void> {
    const { db } = this.service;
    const log = this.log.child({ job: job.id, run: job.run });
    const [gauge, stop, startedMs] = [createGauge(), new AbortController(), performance.now()];
    const abort = (): void => stop.abort();
    this.closing.signal.addEventListener('abort', abort);
    if (this.closing.signal.aborted) abort();
    const reporter = setTimeout(async () => {
      const { progress, stage } = readGauge(gauge);
      if (!(await jobs.reportProgress(db, job, progress, stage).catch(() => true))) abort();
      if (!stop.signal.aborted) reporter.refresh();
    }, REPORT_MS);
    log.info({ map: job.map, vehicles: job.vehicles }, 'Job begun');
    try {
      await this.service.planJob(job, gauge, stop.signal);
      log.info({ ms: Math.round(performance.now() - startedMs) }, 'Job done');
    } catch (error) {
      await this.attempt(() => this.settle(job, error, log));
    } finally {
      abort();
      clearTimeout(reporter);
      this.closing.signal.removeEventListener('abort', abort);
    }
  }

  private async settle(job: jobs.TakenJob, error: unknown, log: Logger): Promise<void> {
    const { db } = this.service;
    if (this.closing.signal.aborted) return jobs.handBackJob(db, job).then(() => log.info('Job handed back'));
    if (!(error instanceof PlatoonError)) log.error({ err: error }, 'A job met a fault');
    const known =
      error instanceof PlatoonError
        ? error
        : new PlatoonError('internal', "The worker has a fault. Its log has the details, under this job's id.");
    const noted = await (isOutage(known) ? jobs.loseJob(db, job, known.message) : jobs.failJob(db, job, known));
    if (noted) log.info({ code: known.code }, isOutage(known) ? 'Job lost' : 'Job failed');
    else log.info('Job dropped: it was cancelled, or given to another worker');
  }

  /** A run must be silent at two sweeps, since after an outage every run looks so until its next report. */
  private async sweep(): Promise<void> {
    const { db } = this.service;
    const before = this.suspects;
    this.suspects = new Set();
    for (const run of await jobs.silentRuns(db, SILENCE_S)) {
      const sign = `${run.id} ${run.seen}`;
      this.suspects.add(sign);
      if (before.has(sign) && (await jobs.loseJob(db, run, KILLED))) {
        this.log.warn({ job: run.id, run: run.run }, "A job's worker has gone silent");
      }
    }
    await jobs.tidyJobs(db);
    this.counts = await jobs.countJobs(db);
  }
}
