/** What is kept of a trip between requests, as plain JSON, and what the passing of time leaves of its window. */
import type { Site } from '../../network/snap.ts';
import type { Notice } from '../describe/document.ts';
import { type Course, courseOf, UNCHANGED_S } from './course.ts';
import type { Ride, Timetable } from './old/journey.ts';
import type { TripRequest } from './request.ts';

/** A time counts as past once it is this old, so that "now" survives slow clocks and slow drivers. */
const GRACE_S = 300;
/** A trip that is posted after its own time stays open this long. */
const REPLAY_LIFE_S = 3600;

/** The route and the times that a confirmation fixed. */
export interface Seat {
  /** Null for the solo route. */
  course: Course | null;
  /** Behind the platoon's master. They mean nothing once the trip is alone. */
  rides: Omit<Ride, 'master'>[];
  followSaving: number;
  departS: number;
  /** The journey's duration, then each stop's start and duration. */
  times: number[];
}

/** Times are seconds since 1970. */
export interface Booking {
  /** Its vehicle has an id. */
  request: TripRequest;
  timezone: string | null;
  earliestS: number;
  /** No later than lets it arrive in time alone. */
  latestS: number;
  arriveByS: number | null;
  /** Set for a trip that was posted after its time. The clock does not narrow its window. */
  replayUntilS: number | null;
  sites: Pick<Site, 'point' | 'snapM'>[];
  solo: Course;
  soloM: number;
  soloS: number;
  warnings: Notice[];
  seat: Seat | null;
}

export interface Window {
  earliestS: number;
  latestS: number;
}

export const at = (timeS: number): Window => ({ earliestS: timeS, latestS: timeS });

export function timesOf({ durationS, stops }: Timetable): number[] {
  return [durationS, ...stops.flatMap((stop) => [stop.startS, stop.durationS])];
}

export function keepsTimes(timetable: Timetable, times: readonly number[]): boolean {
  const now = timesOf(timetable);
  return now.length === times.length && now.every((timeS, index) => Math.abs(timeS - times[index]) <= UNCHANGED_S);
}

export function seatOf(timetable: Timetable, departS: number): Seat {
  const { trip, path, rides, followSaving } = timetable.journey;
  const { solo } = trip;
  const isSolo = path.from === solo.from && path.to === solo.to && path.edges.every((e, i) => e === solo.edges[i]);
  return {
    course: isSolo ? null : courseOf(path),
    rides: rides.map(({ from, to, shift }) => ({ from, to, shift })),
    followSaving,
    departS,
    times: timesOf(timetable),
  };
}

export function replayUntilS(latestS: number, durationS: number, nowS: number): number | null {
  const isPast = latestS + Math.min(GRACE_S, durationS) < nowS;
  return isPast ? Math.max(nowS + REPLAY_LIFE_S, latestS + durationS) : null;
}

/** When the trip is completed. One that is alone may have left at the very end of its window. */
export function endsS({ replayUntilS: untilS, seat, latestS, soloS }: Booking): number {
  return untilS ?? (seat ? seat.departS + seat.times[0] : latestS + soloS);
}

/** When an offer may have it leave. Null once it has left. */
export function openWindow(booking: Booking, nowS: number): Window | null {
  const { earliestS, latestS, seat } = booking;
  if (booking.replayUntilS !== null || earliestS >= nowS - GRACE_S) return { earliestS, latestS };
  if ((seat?.departS ?? latestS) < nowS - GRACE_S) return null;
  // On a whole minute, so that offers made moments apart agree on the master's departure.
  return { earliestS: Math.min(latestS, 60 * Math.ceil(nowS / 60)), latestS };
}

/** When it leaves as a master. If its window closed while it was alone, it is taken to have left as its plan says. */
export function leadingWindow(booking: Booking, nowS: number): Window {
  return booking.seat ? at(booking.seat.departS) : (openWindow(booking, nowS) ?? at(booking.earliestS));
}
