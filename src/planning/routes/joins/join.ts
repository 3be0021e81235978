/**
 * A join is the paper's answer for one member beside one master's path: where it merges, where it splits, and its way
 * to and from there. It is exact about roads and costs. It only screens times, which the move then settles.
 */
import type { Path } from '../../../routing/path.ts';
import type { Itinerary } from '../../schedule/itinerary.ts';
import type { Trip } from '../trip.ts';
import type { Step } from './steps.ts';

export interface HostLeg {
  from: number;
  to: number;
  startS: number;
  /** With the host itself. */
  size: number;
}

/** A vehicle that others may follow. It and its members can be shifted together by `soonerS` to `laterS`. */
export interface Host {
  trip: Trip;
  path: Path;
  legs: HostLeg[];
  soonerS: number;
  laterS: number;
}

export interface Pairing {
  member: Trip;
  host: Host;
  /** Whether the host's saving counts towards the gain, beside the member's own. */
  forPair: boolean;
  /** Limits to overlook, for finding out which of them keeps a vehicle alone. */
  ignore?: { room?: boolean; times?: boolean; speed?: boolean };
}

export interface Join {
  pairing: Pairing;
  /** Before any charge for standing. */
  gain: number;
  steps: Step[];
  /** The member's edges up to the first step's, and from the last step's, both included. */
  approach(): readonly number[];
  onward(): readonly number[];
}

/** The first of the itineraries, which the others follow. */
export function hostOf(itineraries: readonly Itinerary[]): Host {
  const [{ trip, path, legs }] = itineraries;
  const sized = legs.map(({ from, to, startS, stretch }) => ({
    from,
    to,
    startS,
    size: 1 + (stretch?.members.length ?? 0),
  }));
  const host = { trip, path, legs: sized.filter(({ from, to }) => to > from), soonerS: -Infinity, laterS: Infinity };
  const allow = ({ earliestS, latestS }: { earliestS: number; latestS: number }, timeS: number): void => {
    host.soonerS = Math.max(host.soonerS, Math.min(0, earliestS - timeS));
    host.laterS = Math.min(host.laterS, Math.max(0, latestS - timeS));
  };
  for (const {
    trip: { vehicle },
    departS,
    arriveS,
    halts,
  } of itineraries) {
    allow(vehicle, departS);
    allow({ earliestS: -Infinity, latestS: vehicle.arriveByS }, arriveS);
    for (const { kind, stop, startS } of halts) if (kind === 'stop') allow(vehicle.stops[stop as number], startS);
  }
  return host;
}

/** `min_platoon_m` drops a join, and never bends it. */
export function isLongEnough({ steps, pairing }: Join): boolean {
  const lengthM = steps.reduce((sum, step) => sum + step.lengthM, 0);
  return lengthM > 0 && lengthM >= pairing.member.settings.min_platoon_m - 1e-6;
}

/** A member's route, and the positions on it between which it follows. */
export interface JointRoute {
  path: Path;
  from: number;
  to: number;
}

export function routeOf(join: Join): JointRoute {
  const { member, host } = join.pairing;
  const approach = join.approach();
  const [first, last] = [join.steps[0], join.steps[join.steps.length - 1]];
  const shared = host.path.edges.slice(first.index + 1, last.lastIndex + 1);
  const path = member.ends.pathAlong(approach.concat(shared, join.onward().slice(1)));
  const shift = approach.length - 1 - first.index;
  return { path: path.isSame(member.solo) ? member.solo : path, from: first.from + shift, to: last.to + shift };
}
