/**
 * A timetable as positions on a path, which holds however links are cut. It is what the planner hands to `describe/`,
 * and what dispatch keeps. Times are seconds since 1970.
 */
import type { Place } from '../../network/places/place.ts';
import type { Path } from '../../routing/path.ts';
import type { Trip } from '../routes/trip.ts';

/** One platoon on one piece of road, with no halt and no change of company. All its legs share the one object. */
export interface Stretch {
  leader: Trip;
  members: Trip[];
}

export interface Leg {
  from: number;
  to: number;
  startS: number;
  endS: number;
  lengthM: number;
  stretch: Stretch | null;
  /** In company: its metres, each weighed by the share `k` of the saving in drag. */
  shelteredM: number;
  /** What company takes off this vehicle's cost. */
  saving: number;
  easedS: number;
}

export interface Halt {
  kind: 'break' | 'wait' | 'stop';
  at: number;
  startS: number;
  durationS: number;
  place: Place | null;
  /** The index of the stop where it stands. */
  stop: number | null;
  /** Why it stands on the road, if it does: its driver is due, a partner's is, or a ban or a ferry lies ahead. */
  onRoad: 'due' | 'partner' | 'ahead' | null;
}

export interface Itinerary {
  trip: Trip;
  path: Path;
  departS: number;
  arriveS: number;
  /** The first starts at the departure and the last ends at the arrival, even if it then has no length. */
  legs: Leg[];
  halts: Halt[];
  /** The times on ferries, which lie within legs. */
  crossings: { startS: number; endS: number }[];
  cost: number;
}

export function follows({ trip }: Itinerary, { stretch }: Leg): boolean {
  return stretch !== null && stretch.leader !== trip;
}

export function hasCompany({ legs }: Itinerary): boolean {
  return legs.some(({ stretch }) => stretch !== null);
}

export function standingS({ halts }: Itinerary): number {
  return halts.reduce((sum, { durationS }) => sum + durationS, 0);
}

/** The same, so much later. */
export function shifted(itinerary: Itinerary, byS: number): Itinerary {
  if (byS === 0) return itinerary;
  const later = <T extends { startS: number; endS: number }>(each: T): T => ({
    ...each,
    startS: each.startS + byS,
    endS: each.endS + byS,
  });
  return {
    ...itinerary,
    departS: itinerary.departS + byS,
    arriveS: itinerary.arriveS + byS,
    legs: itinerary.legs.map(later),
    halts: itinerary.halts.map((halt) => ({ ...halt, startS: halt.startS + byS })),
    crossings: itinerary.crossings.map(later),
  };
}

/** The sets of vehicles that shared stretches link. A vehicle alone is a set of one. */
export function linkedSets(itineraries: readonly Itinerary[]): Itinerary[][] {
  const left = new Map(itineraries.map((itinerary) => [itinerary.trip, itinerary]));
  const sets: Itinerary[][] = [];
  for (const first of itineraries) {
    if (!left.delete(first.trip)) continue;
    const set = [first];
    for (const { trip, legs } of set) {
      for (const { stretch } of legs) {
        for (const other of stretch?.leader === trip ? stretch.members : stretch ? [stretch.leader] : []) {
          const found = left.get(other);
          if (found && left.delete(other)) set.push(found);
        }
      }
    }
    sets.push(set);
  }
  return sets;
}
