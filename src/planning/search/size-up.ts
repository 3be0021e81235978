/** How hard to search, by the size of the fleet. docs/fleet-benchmarks.md has what these figures give. */
import { availableParallelism } from 'node:os';
import type { Context } from '../problem/context.ts';
import type { Cooling } from './anneal.ts';
import type { Tuning } from './rebuild.ts';

/** Up to this many vehicles, `best` also has the paper's plan and the exact joins. */
export const EXACT_FLEET = 200;
/** Starting a thread takes as long as routing so many vehicles. */
const THREADED_FLEET = 400;
const MOST_THREADS = 16;
/** Each thread of the search has its own schedule, at some 60 bytes an entry. */
const ENTRIES_IN_ALL_THREADS = 16_000_000;
const env = (name: string, value: number): number => Number(process.env[name] ?? value);

export function threadsFor({ vehicles, options }: Context): number {
  if (vehicles.length < THREADED_FLEET) return 1;
  return Math.max(1, Math.min(options.threads ?? availableParallelism(), MOST_THREADS));
}

export function searchThreads(entries: number): number {
  return Math.max(1, Math.floor(ENTRIES_IN_ALL_THREADS / entries));
}

/** The time that is kept back for choosing leaders and describing the plan. */
export function finishingMs({ settings }: Context, entries: number): number {
  return entries * (settings.delays ? 0.003 : 0.0015);
}

export function sizeUp(
  vehicles: number,
): Omit<Tuning, 'active' | 'couples'> & { trafficForWish: number; cooling: Cooling } {
  const isTiny = vehicles <= 12;
  const isSmall = vehicles <= EXACT_FLEET;
  const stepsEach = vehicles < 2 ? 0 : isTiny ? 3 * vehicles : env('STEPS', 150);
  return {
    effort: {
      beam: isTiny ? 48 : env('BEAM', isSmall ? 12 : 6),
      thorough: isTiny,
      shifts: env('SHIFTS', 1) ? 'if quiet' : 'never',
    },
    largestGroup: env('GROUP', isSmall ? 40 : 10),
    mostRuined: env('RUIN', isSmall ? 5 : 3),
    trafficForWish: isSmall ? Infinity : env('WISH', 60),
    cooling: {
      steps: vehicles * stepsEach,
      cycles: env('CYCLES', 1),
      firstShare: env('TEMP', isSmall ? 0.2 : 0.03),
      batchSize: vehicles < THREADED_FLEET ? 1 : env('BATCH', Math.min(256, Math.ceil(vehicles / 30))),
    },
  };
}
