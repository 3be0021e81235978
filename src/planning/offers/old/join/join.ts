/** What a join is, the shapes that a request allows it, and the journey that it makes. */
import { distanceM, type Point } from '../../../../network/geometry.ts';
import type { Settings } from '../../../problem/settings.ts';
import type { Journey, Ride } from '../journey.ts';
import { type Pairing, type Step, turnSaving } from './steps.ts';

export interface Join {
  pairing: Pairing;
  /** Before any charge for standing. */
  gain: number;
  steps: Step[];
  /** The member's edges up to the first step's, and from the last step's, both included. */
  approach(): readonly number[];
  onward(): readonly number[];
}

export function isTogether({ together_radius_m }: Settings, a: Point, b: Point): boolean {
  return distanceM(...a, ...b) <= together_radius_m;
}

export function grantsAll({ cases }: Settings): boolean {
  return cases.includes('C') || cases.includes('D');
}

/** Whether the request's `cases` allow a journey of this shape. */
export function grants(settings: Settings, fromStart: boolean, toEnd: boolean): boolean {
  if (grantsAll(settings) || (fromStart && toEnd)) return true;
  return fromStart !== toEnd && settings.cases.includes(toEnd ? 'A' : 'B');
}

export function joinLengthM({ steps }: Join): number {
  return steps.reduce((sum, step) => sum + (step.apart ? 0 : step.lengthM), 0);
}

/** The member's journey, and what to add to a place on the host's path to get the place on it. */
export function journeyOf(join: Join, settings: Settings): { journey: Journey; shift: number } {
  const { member, host } = join.pairing;
  const { steps } = join;
  const approach = join.approach();
  const [first, last] = [steps[0].index, steps[steps.length - 1].lastIndex];
  const path = member.ends.pathAlong(
    approach.concat(host.journey.path.edges.slice(first + 1, last + 1), join.onward().slice(1)),
  );
  const shift = approach.length - 1 - first;
  const rides: Ride[] = [];
  let followSaving = 0;
  for (const [number, { index, from, to, master, apart, toMaster, saving }] of steps.entries()) {
    if (apart) continue;
    followSaving += saving;
    if (from === index && number > 0 && !steps[number - 1].apart)
      followSaving += turnSaving(settings, member.metric, path.turns[index + shift - 1]);
    const ride = rides[rides.length - 1];
    if (ride?.master === master && ride.to === from + toMaster) ride.to = to + toMaster;
    else rides.push({ master, from: from + toMaster, to: to + toMaster, shift: shift - toMaster });
  }
  return { journey: { trip: member, path, rides, followSaving }, shift };
}
