/** The jobs that wait for a worker, in three lanes by how long they are expected to run. */

export const LANES = ['quick', 'small', 'heavy'] as const;
export type Lane = (typeof LANES)[number];

/** A job is passed by later ones of a lighter lane, but only by those that come within this time: none starves. */
const YIELDS_MS: Record<Lane, number> = { quick: 0, small: 500, heavy: 2000 };
const HEAVY_SHARE = 1 / 16;

export interface Queued {
  lane: Lane;
  queuedMs: number;
}

export class Queue<Job extends Queued> {
  private readonly lanes: Record<Lane, Job[]> = { quick: [], small: [], heavy: [] };

  constructor(private readonly maxLength: number) {}

  length(lane: Lane): number {
    return this.lanes[lane].length;
  }

  isFull(lane: Lane): boolean {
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

  take(lanes: readonly Lane[]): Job | undefined {
    const dueMs = (job: Job): number => job.queuedMs + YIELDS_MS[job.lane];
    const [first] = lanes.flatMap((lane) => this.lanes[lane].slice(0, 1)).sort((a, b) => dueMs(a) - dueMs(b));
    return first && this.lanes[first.lane].shift();
  }
}
