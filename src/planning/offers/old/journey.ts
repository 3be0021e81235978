/**
 * What a plan is made of. A journey is one vehicle's path and the rides that it takes behind others. A group is the
 * journeys that rides link, with their timetable. Nothing here changes once it is made, so planners can keep and
 * compare alternatives freely.
 */
import type { Path } from '../../../routing/path.ts';
import type { Trip } from './trip.ts';

/** Following a master, who follows nobody there, between two places on the master's path. */
export interface Ride {
  master: Journey;
  from: number;
  to: number;
  /** Added to a place on the master's path, it gives the place on the member's. */
  shift: number;
}

export interface Journey {
  trip: Trip;
  path: Path;
  /** In order of travel. */
  rides: readonly Ride[];
  /** What following takes off the cost of driving the path alone. */
  followSaving: number;
}

/** One platoon on one piece of road, with no stop and no change of company. Places are on the master's path. */
export interface Stretch {
  master: Journey;
  members: readonly Journey[];
  from: number;
  to: number;
  /** The same for all the stretches from when the master gets company until it is alone again. */
  spell: number;
}

/** Places are on the vehicle's own path, and times count from its own departure. */
export interface Leg {
  from: number;
  to: number;
  startS: number;
  endS: number;
  stretch: Stretch | null;
}

export interface Stop {
  place: number;
  startS: number;
  durationS: number;
  /** The master of the platoon that stops, and its spell. */
  platoon: Pick<Stretch, 'master' | 'spell'> | null;
}

export interface Timetable {
  journey: Journey;
  /** From the group's start, which is when its first journey leaves. It may be negative. */
  departS: number;
  durationS: number;
  legs: Leg[];
  stops: Stop[];
  cost: number;
}

export interface Group {
  /** Every master comes before those that follow it. */
  timetables: readonly Timetable[];
  /** When the group may start, in seconds since 1970. Infinite where no vehicle sets a bound. */
  earliestS: number;
  latestS: number;
  /** The solo costs less the costs. */
  saving: number;
}

export function alone(trip: Trip, path: Path = trip.solo): Journey {
  return { trip, path, rides: [], followSaving: 0 };
}

export function journeysOf(group: Group): Journey[] {
  return group.timetables.map(({ journey }) => journey);
}
