/** A part of a trip as a trip of its own. The move is given only these, which is what freezes the rest. */
import type { Vehicle } from '../../planning/problem/vehicle.ts';
import { Trip } from '../../planning/routes/trip.ts';
import type { Itinerary } from '../../planning/schedule/itinerary.ts';
import type { Path } from '../../routing/path.ts';
import type { OfferedLeg, StoredHalt } from '../../store/trips/records.ts';

export interface Section {
  trip: Trip;
  /** Added to a position on it, this gives the position on the whole route. */
  offset: number;
  /** For each of its stops, the index among the whole trip's. */
  stops: number[];
}

/** `halts` are those between the two positions, of which it must keep the stops. */
export function sectionOf(
  trip: Trip,
  path: Path,
  { from, to }: { from: number; to: number },
  halts: readonly StoredHalt[],
  changes: Partial<Vehicle>,
): Section {
  const served = halts.filter(({ kind }) => kind === 'stop');
  const stops = served.map(({ stop }) => stop as number);
  const offset = path.indexAt(from);
  // One that ends at a node has the edge beyond, and so the turn onto it.
  const last = path.indexAt(to);
  const vehicle = { ...trip.vehicle, stops: stops.map((stop) => trip.vehicle.stops[stop]), ...changes };
  const part = new Trip(vehicle, trip.settings, trip.metric, {
    edges: path.edges.slice(offset, last + 1),
    startFraction: from - offset,
    endFraction: to - last,
    lengthM: path.metresAt(to) - path.metresAt(from),
    drivingS: path.secondsAt(to) - path.secondsAt(from),
    sites: [trip.from, trip.to],
    stopsAt: served.map(({ at }) => at - offset),
    fee: trip.fee,
    moved: [],
  });
  return { trip: part, offset, stops };
}

/** The same trip on the same route, with no solo timetable yet. */
export function varied(trip: Trip, changes: Partial<Vehicle>): Trip {
  const vehicle = { ...trip.vehicle, ...changes };
  return Object.assign(Object.create(Trip.prototype), trip, { vehicle, alone: undefined });
}

export function wholeOf(trip: Trip): Section {
  return { trip, offset: 0, stops: [...trip.stopsAt.keys()] };
}

export function withoutDeadlines(trip: Trip): Trip {
  const stops = trip.vehicle.stops.map((stop) => ({ ...stop, latestS: Infinity }));
  return varied(trip, { arriveByS: Infinity, stops });
}

/** A section's timetable in the terms of the whole trip, with no company. */
export function onWhole(
  { offset, stops }: Section,
  { legs, halts }: Itinerary,
): { legs: OfferedLeg[]; halts: StoredHalt[] } {
  return {
    legs: legs.map(({ from, to, startS, endS, easedS }) => {
      return { from: from + offset, to: to + offset, startS, endS, easedS, ride: null };
    }),
    halts: halts.map(({ at, place, stop, ...halt }) => ({
      ...halt,
      at: at + offset,
      place: place && { id: place.id, name: place.name },
      stop: stop === null ? null : stops[stop],
    })),
  };
}
