/** Gives timetables to the trips that release 1.0.0 stored, and terms to its offers. That release kept only *seats*. */
import { randomUUID } from 'node:crypto';
import { inTicks } from '../../planning/problem/ticks.ts';
import type { Path } from '../../routing/path.ts';
import type { ReleasedTrip } from '../../store/trips/read.ts';
import type { Booking, Course, OfferedLeg, Piece, Terms } from '../../store/trips/records.ts';
import type { TripRow } from '../../store/trips/rows.ts';
import { NO_LINE } from '../answers/line.ts';
import { readReleasedPlan } from '../answers/released-plan.ts';
import { sheetOf } from '../answers/sheet.ts';
import { Booked, type Scene } from './booked.ts';
import { describe } from './describe.ts';
import { type Draft, NO_COMPANY, NO_TIMETABLE } from './draft.ts';
import { Drafts } from './drafts.ts';
import { join } from './join.ts';
import { rowOf } from './rows.ts';

interface Seat {
  course: Course | null;
  /** Positions on the master's path, and what to add for those on its own. They mean nothing once it is alone. */
  rides: { from: number; to: number; shift: number }[];
  departS: number;
  /** The journey's duration, then each halt's start and duration. */
  times: number[];
}

type ReleasedBooking = Booking & { soloS: number; seat: Seat | null };

export interface ReleasedTerms {
  member: ReleasedBooking & { seat: Seat };
  master: Seat;
}

/** It drove at its master's pace behind it, and else at its own, or evenly at another if its master had gone. */
function pieceOf(path: Path, { rides, departS, times: [durationS, ...stops] }: Seat, master?: Draft): Piece {
  const standingS = stops.reduce((sum, each, index) => sum + (index % 2) * each, 0);
  const scale = master ? 1 : (durationS - standingS) / path.drivingS || 1;
  const piece: Piece = { legs: [], halts: [], isTail: true };
  let [position, sinceS] = [path.from, 0];
  const drive = (to: number, pace: Path, ride: OfferedLeg['ride']): void => {
    const shift = ride?.shift ?? 0;
    while (position < to) {
      const wholeS = scale * (pace.secondsAt(to + shift) - pace.secondsAt(position + shift));
      const halts = stops[0] < sinceS + wholeS - 1e-3;
      const endS = halts ? Math.max(sinceS, stops[0]) : sinceS + wholeS;
      const reached = pace.placeAt(pace.secondsAt(position + shift) + (endS - sinceS) / scale) - shift;
      const end = !halts ? to : endS - sinceS < 1e-3 ? position : Math.max(position, Math.min(to, reached));
      const times = { startS: inTicks(departS + sinceS), endS: inTicks(departS + endS) };
      if (end > position) piece.legs.push({ from: position, to: end, ...times, easedS: 0, ride });
      [position, sinceS] = [end, endS];
      if (!halts) return;
      const [, haltS] = stops.splice(0, 2);
      piece.halts.push({
        kind: 'break',
        at: end,
        startS: times.endS,
        durationS: haltS,
        place: null,
        stop: null,
        onRoad: 'due',
      });
      sinceS += haltS;
    }
  };
  for (const { from, to, shift } of master ? rides : []) {
    drive(from + shift, path, null);
    if (master) drive(to + shift, master.path, { host: master.id, shift: -shift });
  }
  drive(path.to, path, null);
  if (piece.legs.length === 0)
    piece.legs.push({ from: path.from, to: path.to, startS: departS, endS: departS, easedS: 0, ride: null });
  return piece;
}

function bookingOf({ seat: _seat, soloS: _soloS, ...booking }: ReleasedBooking): Booking {
  return { ...booking, stamp: randomUUID() };
}

/** Null if the roads have changed. */
export function termsOf(
  scene: Scene,
  { member, master: { departS } }: ReleasedTerms,
  master: Draft | undefined,
): Terms | null {
  const booking = bookingOf(member);
  const { course } = member.seat;
  const path = Booked.restore(scene, booking)?.pathOf(course);
  if (!path || !master || master.isLost) return null;
  const pieces = [pieceOf(path, member.seat, master)];
  return { booking, whole: { course }, pieces, departures: { [master.id]: departS }, lapsesS: member.seat.departS };
}

function layAlone(scene: Scene, draft: Draft, { seat }: ReleasedBooking): boolean {
  const booked = Booked.restore(scene, draft.booking);
  if (!booked || !draft.restart(booked, seat?.course)) return false;
  if (!seat) return true;
  const { legs, halts } = pieceOf(draft.path, seat);
  const kept = legs.map((leg) => draft.legAlone(leg)).map((leg) => (leg.isOwnPace ? leg : { ...leg, isKept: true }));
  draft.replace(-Infinity, Infinity, kept, halts);
  draft.timetable.isFixed = true;
  return true;
}

/** It shows what it did, and can only leave its company. */
function lostRow(draft: Draft, trip: ReleasedTrip, crew: readonly ReleasedTrip[]): TripRow {
  const { seat, earliestS, soloS, soloM } = trip.booking as ReleasedBooking;
  const startS = seat?.departS ?? earliestS;
  const { platoon } = trip;
  const company = platoon === null ? null : { platoon, trips: crew.map(({ id }) => id), isFull: true };
  const leg = {
    from: 0,
    to: 0,
    startS,
    endS: startS + (seat?.times[0] ?? soloS),
    lengthM: soloM,
    easedS: 0,
    isOwnPace: false,
  };
  const partners = crew.filter(({ id }) => id !== trip.id).map(({ id, vehicle }) => [id, { vehicle, carrier: null }]);
  Object.assign(draft.timetable, {
    isFixed: seat !== null,
    legs: [{ ...leg, ...NO_COMPANY, company }],
    partners: Object.fromEntries(partners),
  });
  const sheet = sheetOf(readReleasedPlan(trip.plan), [{ ...leg, company: null }]);
  return { ...rowOf(draft, sheet, false), booking: draft.booking, line: NO_LINE };
}

/** `crew` is a lone trip, or a platoon with its master first. */
export function adopt(scene: Scene, crew: readonly ReleasedTrip[]): TripRow[] {
  const draftsOf = (isLost?: true): Drafts =>
    new Drafts(
      scene,
      crew.map((trip) => ({
        ...{ ...trip, status: 'confirmed', booking: bookingOf(trip.booking as ReleasedBooking) },
        timetable: { ...NO_TIMETABLE, isLost },
      })),
    );
  const drafts = draftsOf();
  const [master, ...members] = crew.map(({ id }) => drafts.get(id) as Draft);
  const first = crew[0].booking as ReleasedBooking;
  const isLaid =
    layAlone(scene, master, first) &&
    members.every((member, index) => {
      const released = { member: crew[index + 1].booking, master: first.seat } as ReleasedTerms;
      const terms = termsOf(scene, released, master);
      return terms && join(drafts, member, terms);
    });
  if (!isLaid) {
    const lost = draftsOf(true);
    return crew.map((trip) => lostRow(lost.get(trip.id) as Draft, trip, crew));
  }
  return [master, ...members].map((draft) => {
    for (const leg of draft.legs) leg.company &&= { ...leg.company, platoon: crew[0].platoon as number };
    draft.tidy();
    return { ...rowOf(draft, describe(draft), false), booking: draft.booking, isRetimed: false };
  });
}
