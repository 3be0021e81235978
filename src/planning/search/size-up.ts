/** How hard to search, by the size of the fleet. docs/fleet-benchmarks.md has what these figures give. */
import { availableParallelism } from 'node:os';
import type { Context } from '../problem/context.ts';
import type { Fleet } from '../schedule/fleet.ts';
import type { Effort } from '../schedule/move/frontier.ts';
import type { Cooling } from './anneal.ts';
import type { Tuning } from './rebuild.ts';

/** Up to this many vehicles, `best` also has the paper's plan and the exact joins. */
export const EXACT_FLEET = 200;
/** Starting a thread takes as long as routing so many vehicles. */
const THREADED_FLEET = 400;
/** With more vehicles than this on the mean link, shifting platoons in the greedy pass takes more time than it is worth. */
const BUSY_LINK = 60;
const MOST_THREADS = 16;
/** Each thread of the search has its own schedule, at some 60 bytes an entry. */
const ENTRIES_IN_ALL_THREADS = 16_000_000;

export function threadsFor({ vehicles, options }: Context): number {
  if (vehicles.length < THREADED_FLEET) return 1;
  return Math.max(1, Math.min(options.threads ?? availableParallelism(), MOST_THREADS));
}

export function searchThreads(entries: number): number {
  return Math.max(1, Math.floor(ENTRIES_IN_ALL_THREADS / entries));
}

/** The time that is kept back for choosing leaders and describing the plan. */
export function finishingMs({ settings }: Context, entries: number): number {
  return entries * (settings.delays ? 0.0045 : 0.003);
}

/** See `Cutting`. */
export function spacingFor(vehicles: number): number {
  return vehicles <= EXACT_FLEET ? 0 : 200;
}

/** `vehicles` are those that may platoon. */
export function sizeUp(vehicles: number, fleet: Fleet): Omit<Tuning, 'active' | 'couples'> & { cooling: Cooling } {
  const isTiny = vehicles <= 12;
  const isSmall = vehicles <= EXACT_FLEET;
  const stepsEach = vehicles < 2 ? 0 : isTiny ? 3 * vehicles : isSmall ? 80 : 150;
  const effort: Effort = { beam: isTiny ? 48 : isSmall ? 8 : 4, thorough: isTiny, shifts: 'if quiet' };
  // Cars and trucks have a link each on every road.
  const shifts = fleet.owner.length > (BUSY_LINK * fleet.linkCount) / 2 ? 'never' : 'if quiet';
  return {
    effort,
    firstEffort: isSmall ? effort : { beam: 6, thorough: false, shifts, impatient: true },
    largestGroup: isSmall ? 40 : 10,
    mostRuined: vehicles <= 3000 ? 6 : 3,
    cooling: {
      steps: vehicles * stepsEach,
      // A larger fleet gets fewer steps for each vehicle before its time is up, and so has less time to cool.
      firstShare: Math.min(0.2, 60 / vehicles),
      batchSize: vehicles < THREADED_FLEET ? 1 : Math.min(256, Math.ceil(vehicles / 30)),
    },
  };
}
