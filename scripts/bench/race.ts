/** Times engines side by side, so that whatever else the machine is doing falls on all of them alike. */

/** Does one job, and gives the milliseconds that count. */
export type Engine<Job> = (job: Job) => Promise<number>;

const ROUNDS = 4;

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

export async function timed(work: () => unknown): Promise<number> {
  const startedMs = performance.now();
  await work();
  return performance.now() - startedMs;
}

/** For each engine, its time for each job. They take turns to go first. */
export async function race<Job>(engines: readonly Engine<Job>[], jobs: readonly Job[]): Promise<number[][]> {
  const times = engines.map((): number[] => []);
  for (const [index, job] of jobs.entries()) {
    for (const turn of engines.keys()) {
      const engine = (index + turn) % engines.length;
      times[engine].push(await engines[engine](job));
    }
  }
  return times;
}

/** For each engine, the jobs that it does in a second for several clients at once, at the median of a few rounds. */
export async function jobsPerSecond<Job>(engines: Engine<Job>[], jobs: Job[], clients: number): Promise<number[]> {
  const allAtOnce = (engine: Engine<Job>) => (): Promise<number> => {
    const left = jobs.values();
    const client = async (): Promise<void> => {
      for (const job of left) await engine(job);
    };
    return timed(() => Promise.all(Array.from({ length: clients }, client)));
  };
  const times = await race(engines.map(allAtOnce), Array.from({ length: ROUNDS }));
  return times.map((rounds) => (1000 * jobs.length) / median(rounds));
}
