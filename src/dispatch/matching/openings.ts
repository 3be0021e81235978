/** The parts of a trip for which company may still be sought. */
import { drivingRules } from '../../cost/driving-rules.ts';
import { timeAlone } from '../../planning/schedule/alone.ts';
import type { Window } from '../../planning/schedule/fleet.ts';
import type { Report, StoredLeg } from '../../store/trips/records.ts';
import type { Booked } from '../bookings/booked.ts';
import type { Draft } from '../bookings/draft.ts';
import { hoursAt } from '../bookings/hours.ts';
import { type Section, sectionOf, varied, wholeOf } from '../bookings/section.ts';
import { NOTICE_S } from '../bookings/windows.ts';

/** A `whole` trip may change its route and its departure, a `tail` its times, and a `gap` before company nothing. */
export interface Opening extends Section {
  kind: 'whole' | 'tail' | 'gap';
}

const at = (timeS: number): Window => ({ earliestS: timeS, latestS: timeS });

function timed({ context }: Booked, section: Section, kind: Opening['kind']): Opening[] {
  const alone = section.trip.mayPlatoon && timeAlone(context, section.trip);
  if (!alone) return [];
  section.trip.alone = alone;
  return [{ ...section, kind }];
}

export function wholeOpening(booked: Booked, window: Window): Opening[] {
  const { trip, booking, alone } = booked;
  if (window.earliestS > booking.earliestS) return timed(booked, wholeOf(varied(trip, window)), 'whole');
  return trip.mayPlatoon ? [{ ...wholeOf(alone.trip), kind: 'whole' }] : [];
}

/** All that is left after a moment of its timetable, with the driver's hours as they will be then. */
export function tailOf(draft: Draft, reported: Report['hours'], position: number, timeS: number): Section {
  const { trip, path } = draft;
  const { hours } = hoursAt(draft, reported, timeS);
  const { halts } = draft.between(timeS, Infinity);
  return sectionOf(trip, path, { from: position, to: path.to }, halts, { ...at(timeS), hours });
}

/** Its times stay as they are, so its driver's hours do too. */
function gapIn(draft: Draft, leg: StoredLeg, fromS: number): Opening[] {
  const { position, timeS } = fromS > leg.startS ? draft.momentAt(fromS) : { position: leg.from, timeS: leg.startS };
  const times = { ...at(timeS), arriveByS: leg.endS + 1e-3, rules: drivingRules('none', null) };
  return timed(draft.booked, sectionOf(draft.trip, draft.path, { from: position, to: leg.to }, [], times), 'gap');
}

/** Of a trip that has left, or has company already. */
export function partOpenings(draft: Draft, nowS: number): Opening[] {
  if (draft.isLost) return [];
  const fromS = nowS + NOTICE_S;
  const lastTogetherS = draft.legs.findLast(({ company }) => company)?.endS ?? -Infinity;
  const gaps = draft.legs
    .filter((leg) => !leg.company && leg.isOwnPace && leg.easedS === 0 && leg.endS > fromS && leg.endS < lastTogetherS)
    .flatMap((leg) => gapIn(draft, leg, fromS));
  const { position, timeS } = draft.momentAt(Math.max(fromS, lastTogetherS));
  return [...gaps, ...timed(draft.booked, tailOf(draft, draft.stored.report?.hours, position, timeS), 'tail')];
}
