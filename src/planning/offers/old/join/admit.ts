/** Finds a member's join, and turns it into a larger group if the timetable bears it out. */

import type { Settings } from '../../../problem/settings.ts';
import { type Group, type Journey, journeysOf, type Ride } from '../journey.ts';
import { formGroup, isOnTime, timeJourneys } from '../timetable.ts';
import type { Trip } from '../trip.ts';
import { grants, grantsAll, isTogether, type Join, joinLengthM, journeyOf } from './join.ts';
import { layeredJoin } from './layered.ts';
import { costTolerance } from './reach.ts';
import { isBound, type Reaches } from './reaches.ts';
import type { Pairing } from './steps.ts';
import { sweepJoin } from './sweep.ts';

/** How many of the parts between a join's obstacles are tried, the longest first. */
const RETRIES = 3;

export function exactJoin(reaches: Reaches, pairing: Pairing): Join | null {
  return sweepJoin(reaches.context, pairing, reaches.along(pairing.member, pairing.host.journey.path));
}

export function isLongEnough(lengthM: number, { min_platoon_m }: Settings): boolean {
  return lengthM > 0 && lengthM >= min_platoon_m - 1e-6;
}

/** The cheapest join by the request's algorithm. `min_platoon_m` drops it, and never bends it. */
export function findJoin(reaches: Reaches, pairing: Pairing): Join | null {
  const { context } = reaches;
  const { settings } = context;
  const asPaper = settings.algorithm !== 'auto' && !pairing.forFleet;
  let join = asPaper ? layeredJoin(context, pairing) : exactJoin(reaches, pairing);
  if (asPaper && join && isBound(pairing.member)) {
    const { journey } = journeyOf(join, settings);
    if (!formGroup([...journeysOf(pairing.group), journey], settings)) join = exactJoin(reaches, pairing);
  }
  return join && isLongEnough(joinLengthM(join), settings) ? join : null;
}

/** A join may follow several masters in turn. Each ride must be long enough, and of a case that is granted. */
function isAllowed({ master: { path }, from, to }: Ride, member: Trip, settings: Settings): boolean {
  if (!isLongEnough(path.metresAt(to) - path.metresAt(from), settings)) return false;
  const isNear = (place: number, end: 'from' | 'to'): boolean =>
    isTogether(settings, path.pointAt(place), member[end].point);
  return grantsAll(settings) || grants(settings, isNear(from, 'from'), isNear(to, 'to'));
}

/** `obstacles` are the places on the host's path that spoil the join: stops, gaps, and changes of master that come too soon. */
function tryJoin(join: Join, group: Group, settings: Settings): { grown: Group | null; obstacles: number[] } {
  const { member, forFleet } = join.pairing;
  const { journey, shift } = journeyOf(join, settings);
  const refused = journey.rides.filter((ride) => !isAllowed(ride, member, settings));
  if (refused.length > 0) {
    return {
      grown: null,
      obstacles: refused.flatMap((ride) => [ride.from, ride.to].map((at) => at + ride.shift - shift)),
    };
  }
  const trial = timeJourneys([...journeysOf(group), journey], settings);
  if (!trial) return { grown: null, obstacles: join.steps.filter(({ apart }) => apart).map(({ from }) => from) };
  const tolerance = costTolerance(member.solo.cost, member.fee);
  const own = trial.timetables[trial.timetables.length - 1];
  const costsMore = ({ journey, cost }: { journey: Journey; cost: number }): boolean =>
    cost > journey.trip.solo.cost + tolerance;
  const isFit =
    isOnTime(trial) && trial.saving > group.saving + tolerance && (forFleet || !trial.timetables.some(costsMore));
  const gain = forFleet
    ? trial.saving - group.saving
    : Math.min(trial.saving - group.saving, member.solo.cost - own.cost);
  const isSpoilt = !isFit || gain < join.gain - 10 * tolerance;
  return {
    grown: isFit ? trial : null,
    obstacles: isSpoilt ? own.stops.filter(({ platoon }) => platoon).map(({ place }) => place - shift) : [],
  };
}

/** The group with the join as it is, if that fits and no stop spoils it. It may have been found for a smaller group. */
export function admitUnchanged(join: Join, group: Group, settings: Settings): Group | null {
  const { grown, obstacles } = tryJoin(join, group, settings);
  return obstacles.length === 0 ? grown : null;
}

/** The group with the member in it. Where a stop would cost someone dear, the member splits before it or merges after. */
export function admit(reaches: Reaches, join: Join): Group | null {
  const { settings } = reaches.context;
  const { pairing, steps } = join;
  let { grown: best, obstacles } = tryJoin(join, pairing.group, settings);
  if (obstacles.length === 0) return best;
  const { path } = pairing.host.journey;
  const [from, to] = [steps[0].from, steps[steps.length - 1].to];
  const cuts = [-Infinity, ...obstacles, Infinity];
  const spanM = ([low, high]: [number, number]): number =>
    path.metresAt(Math.min(high, to)) - path.metresAt(Math.max(low, from));
  const ranges = cuts.slice(1).map((high, index): [number, number] => [cuts[index], high]);
  for (const range of ranges.sort((a, b) => spanM(b) - spanM(a)).slice(0, RETRIES)) {
    const part = findJoin(reaches, { ...pairing, range });
    const grown = part && tryJoin(part, pairing.group, settings).grown;
    if (grown && (!best || grown.saving > best.saving)) best = grown;
  }
  return best;
}
