/**
 * The jobs that wait for a worker. Each kind of work has a line of its own, and the lines share the workers' time:
 * the one that has had least of its share goes next. So a flood of one kind fills only its own line.
 */

/** By how long a job is expected to run. */
export const LANES = ['quick', 'small', 'heavy'] as const;
export type Lane = (typeof LANES)[number];

/** A line's share of the time, when all want more. The main thread does much of the quick work besides. */
const SHARES: Record<Lane, number> = { quick: 4, small: 6, heavy: 1 };
const HEAVY_ROOM = 1 / 16;
/** A line takes no more, however few its jobs, when its first has waited this long or a new one would. */
const BEHIND_MS: Record<Lane, number> = { quick: 1500, small: 1500, heavy: Infinity };
/** Until its first job has waited this long, a line's pace may be that of earlier work. So a burst is let in whole. */
const BURST_MS = 1000;
/** A line that fell behind this lately is under a flood, and no burst: its pace holds. */
const FLOOD_MS = 10_000;
/** Paces and costs are running means over about this many turns. */
const MEAN_TURNS = 8;
/** However long its last job ran, a line falls no further behind the clock than this. */
const MOST_DEBT_MS = 10_000;

export interface Queued {
  lane: Lane;
  kind: string;
  queuedMs: number;
  /** What its line was charged in advance, when it was taken. */
  chargedMs?: number;
}

interface Line<Job> {
  lane: Lane;
  jobs: Job[];
  /** The workers' time that it has had, over its share, on the queue's clock. */
  usedMs: number;
  /** How long one of its jobs runs. */
  costMs: number;
  lastTurnMs: number;
  lastBehindMs: number;
  /** How long the job at its front waits for its turn. */
  paceMs: number;
}

export class Queue<Job extends Queued> {
  private readonly lines = new Map<string, Line<Job>>();
  /** The use of the line that went last. A line that was idle starts from here, and so saves up nothing. */
  private clockMs = 0;

  constructor(private readonly maxLength: number) {}

  length(lane: Lane): number {
    let length = 0;
    for (const line of this.lines.values()) if (line.lane === lane) length += line.jobs.length;
    return length;
  }

  isFull(work: Pick<Queued, 'lane' | 'kind'>, nowMs: number): boolean {
    const line = this.lineOf(work);
    const { lane, jobs, paceMs } = line;
    const waitedMs = nowMs - (jobs[0]?.queuedMs ?? nowMs);
    const expectedMs = waitedMs > BURST_MS || nowMs - line.lastBehindMs < FLOOD_MS ? jobs.length * paceMs : 0;
    if (Math.max(waitedMs, expectedMs) > BEHIND_MS[lane]) {
      line.lastBehindMs = nowMs;
      return true;
    }
    return jobs.length >= Math.ceil(this.maxLength * (lane === 'heavy' ? HEAVY_ROOM : 1));
  }

  /** A job that comes back keeps its place. */
  add(job: Job): void {
    const line = this.lineOf(job);
    if (line.jobs.length === 0) line.usedMs = Math.max(line.usedMs, this.clockMs);
    line.jobs.splice(line.jobs.findLastIndex((other) => other.queuedMs <= job.queuedMs) + 1, 0, job);
  }

  /** False if the job was not waiting. */
  remove(job: Job): boolean {
    const { jobs } = this.lineOf(job);
    const index = jobs.indexOf(job);
    if (index >= 0) jobs.splice(index, 1);
    return index >= 0;
  }

  clear(): Job[] {
    return [...this.lines.values()].flatMap(({ jobs }) => jobs.splice(0));
  }

  take(lanes: readonly Lane[], nowMs: number): Job | undefined {
    const waiting = [...this.lines.values()].filter(({ lane, jobs }) => jobs.length > 0 && lanes.includes(lane));
    const [line] = waiting.sort((a, b) => a.usedMs - b.usedMs || a.costMs - b.costMs);
    const job = line?.jobs.shift();
    if (!job) return undefined;
    line.paceMs += (nowMs - Math.max(job.queuedMs, line.lastTurnMs) - line.paceMs) / MEAN_TURNS;
    line.lastTurnMs = nowMs;
    this.clockMs = Math.max(this.clockMs, line.usedMs);
    // In advance, or one line would take every worker that comes free before its first job ends.
    job.chargedMs = Math.min(line.costMs / SHARES[line.lane], MOST_DEBT_MS);
    line.usedMs = this.clockMs + job.chargedMs;
    return job;
  }

  /** Hears how long a job that was taken has run. */
  settle(job: Job, ranMs: number): void {
    const line = this.lineOf(job);
    line.costMs += (ranMs - line.costMs) / MEAN_TURNS;
    line.usedMs = Math.min(line.usedMs + ranMs / SHARES[line.lane] - (job.chargedMs ?? 0), this.clockMs + MOST_DEBT_MS);
  }

  private lineOf({ lane, kind }: Pick<Queued, 'lane' | 'kind'>): Line<Job> {
    const key = `${lane} ${kind}`;
    const line = this.lines.get(key) ?? {
      lane,
      jobs: [],
      usedMs: 0,
      costMs: 0,
      lastTurnMs: 0,
      lastBehindMs: -Infinity,
      paceMs: 0,
    };
    this.lines.set(key, line);
    return line;
  }
}
