/** What the passing of time leaves of a trip's window. */
import type { Window } from '../../planning/schedule/fleet.ts';
import type { StoredTrip } from '../../store/trips/read.ts';
import { arrivalOf, type Booking, departureOf, type Timetable } from '../../store/trips/records.ts';

/** A trip that is posted this soon after its window is live, so that "now" survives slow clocks and slow drivers. */
const GRACE_S = 300;
/** A trip that is posted after its own time stays open this long. */
const REPLAY_LIFE_S = 3600;
/** An offer changes nothing that is nearer than this, where it has the choice, so that there is time to answer. */
export const NOTICE_S = 60;

type Timed = Pick<StoredTrip, 'booking' | 'timetable' | 'report' | 'knownS'>;

export function replayUntilS(latestS: number, durationS: number, clockS: number): number | null {
  const isPast = latestS + Math.min(GRACE_S, durationS) < clockS;
  return isPast ? Math.max(clockS + REPLAY_LIFE_S, latestS + durationS) : null;
}

/** A trip's present: what reports have shown to be past, and the clock unless it is a replay. */
export function nowOf({ booking, report, knownS }: Timed, clockS: number): number {
  return Math.max(booking.replayUntilS === null ? clockS : -Infinity, knownS ?? -Infinity, report?.timeS ?? -Infinity);
}

/** When an offer may have it leave. Null once it has left, as it is taken to have if its window closed. */
export function openWindow({ booking, timetable, report }: Timed, nowS: number): Window | null {
  const { earliestS, latestS } = booking;
  const departS = departureOf(timetable);
  // One that has just been seen at its origin, after its time, may still be asked to stay there.
  const isSeenWaiting = report !== null && report.timeS >= departS && nowS - report.timeS < NOTICE_S;
  if (report?.hasLeft || latestS <= nowS || (timetable.isFixed && departS <= nowS && !isSeenWaiting)) return null;
  // On a whole minute, so that offers made moments apart agree on a host's departure.
  return { earliestS: Math.max(earliestS, Math.min(latestS, 60 * Math.ceil((nowS + NOTICE_S) / 60))), latestS };
}

/** One whose departure is not fixed may leave at the very end of its window. */
export function lastArrivalS({ latestS }: Booking, timetable: Timetable): number {
  return arrivalOf(timetable) + (timetable.isFixed ? 0 : Math.max(0, latestS - departureOf(timetable)));
}
