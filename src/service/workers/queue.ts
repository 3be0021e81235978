/** The jobs that wait for a worker, in three lanes by how long they are expected to run. */

export const LANES = ['quick', 'small', 'heavy'] as const;
export type Lane = (typeof LANES)[number];

/** A lane lets lighter ones go first until it has had no turn for this long, so that no backlog starves another lane. */
const YIELDS_MS: Record<Lane, number> = { quick: 0, small: 500, heavy: 2000 };
const HEAVY_SHARE = 1 / 16;
/** A lane takes no more, however few its jobs, when its first has waited this long or a new one would. */
const BEHIND_MS: Record<Lane, number> = { quick: 5000, small: 10_000, heavy: Infinity };
/** Until its first job has waited this long, a lane's pace may be that of earlier work. So a burst is let in whole. */
const BURST_MS = 1000;
/** The pace is a running mean over about this many turns. */
const PACE_TURNS = 8;

export interface Queued {
  lane: Lane;
  queuedMs: number;
}

export class Queue<Job extends Queued> {
  private readonly lanes: Record<Lane, Job[]> = { quick: [], small: [], heavy: [] };
  private readonly lastTurnMs: Record<Lane, number> = { quick: 0, small: 0, heavy: 0 };
  /** How long the job at the front of each lane waits for its turn. */
  private readonly paceMs: Record<Lane, number> = { quick: 0, small: 0, heavy: 0 };

  constructor(private readonly maxLength: number) {}

  length(lane: Lane): number {
    return this.lanes[lane].length;
  }

  isFull(lane: Lane, nowMs: number): boolean {
    const waitedMs = nowMs - (this.lanes[lane][0]?.queuedMs ?? nowMs);
    const expectedMs = waitedMs > BURST_MS ? this.length(lane) * this.paceMs[lane] : 0;
    if (Math.max(waitedMs, expectedMs) > BEHIND_MS[lane]) return true;
    return this.length(lane) >= Math.ceil(this.maxLength * (lane === 'heavy' ? HEAVY_SHARE : 1));
  }

  /** A job that comes back keeps its place. */
  add(job: Job): void {
    const jobs = this.lanes[job.lane];
    jobs.splice(jobs.findLastIndex((other) => other.queuedMs <= job.queuedMs) + 1, 0, job);
  }

  /** False if the job was not waiting. */
  remove(job: Job): boolean {
    const jobs = this.lanes[job.lane];
    const index = jobs.indexOf(job);
    if (index >= 0) jobs.splice(index, 1);
    return index >= 0;
  }

  clear(): Job[] {
    return LANES.flatMap((lane) => this.lanes[lane].splice(0));
  }

  take(lanes: readonly Lane[], nowMs: number): Job | undefined {
    const atFrontMs = ({ lane, queuedMs }: Job): number => Math.max(queuedMs, this.lastTurnMs[lane]);
    const dueMs = (job: Job): number => atFrontMs(job) + YIELDS_MS[job.lane];
    const [first] = lanes.flatMap((lane) => this.lanes[lane].slice(0, 1)).sort((a, b) => dueMs(a) - dueMs(b));
    if (!first) return undefined;
    this.paceMs[first.lane] += (nowMs - atFrontMs(first) - this.paceMs[first.lane]) / PACE_TURNS;
    this.lastTurnMs[first.lane] = nowMs;
    return this.lanes[first.lane].shift();
  }
}
