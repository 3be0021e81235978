/** Decides what a reported position means for a trip. */
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import { inTicks } from '../../planning/problem/ticks.ts';
import type { Revision } from '../../store/trips/ledger.ts';
import { arrivalOf, departureOf, type Report } from '../../store/trips/records.ts';
import type { Draft } from '../bookings/draft.ts';
import type { Drafts } from '../bookings/drafts.ts';
import { revisionOf } from '../bookings/revision.ts';
import { delayOf, sight } from './locate.ts';
import { keepHours, replan } from './replan.ts';
import { restart } from './restart.ts';

/** A vehicle this near to its timetable is keeping it. */
const ON_TIME_S = 30;

export type Heard = Pick<Report, 'at' | 'timeS' | 'hours'>;

export interface Reported {
  report: Report;
  delayS: number;
  /** Null if no plan changes. */
  revision: Revision | null;
  hasArrived: boolean;
}

async function revised(
  drafts: Drafts,
  draft: Draft,
  type: 'trip.delayed' | 'trip.updated',
  { timeS }: Heard,
): Promise<Revision> {
  const revision = await revisionOf(drafts, { subject: draft, outcome: 'changed', knownS: timeS });
  revision.changes.unshift({ type, trip: draft.id });
  return revision;
}

/** Its delay is then that of its arrival. */
async function offRoute(drafts: Drafts, draft: Draft, heard: Heard): Promise<Reported> {
  const { report: last } = draft.stored;
  const { promised, legs } = draft.timetable;
  const promisedS = (promised ?? legs).at(-1)?.endS as number;
  const keptS = last?.hasLeft ? last.timeS : departureOf(draft.timetable);
  await restart(drafts, draft, { ...heard, hours: heard.hours, keptS });
  const delayS = arrivalOf(draft.timetable) - promisedS;
  draft.timetable.promised = draft.legs.map(({ from, to, startS, endS }) => {
    return { from, to, startS: startS - delayS, endS: endS - delayS };
  });
  const report = { at: heard.at, timeS: heard.timeS, position: draft.path.from, hasLeft: true };
  const revision = await revised(drafts, draft, 'trip.updated', heard);
  if (delayS > ON_TIME_S) revision.changes.splice(1, 0, { type: 'trip.delayed', trip: draft.id });
  return { report, delayS, revision, hasArrived: false };
}

export async function hear(drafts: Drafts, draft: Draft, told: Heard): Promise<Reported> {
  const { report: last } = draft.stored;
  const heard = {
    ...told,
    timeS: inTicks(told.timeS),
    hours: told.hours && { ...told.hours, timeS: inTicks(told.timeS) },
  };
  const { at, timeS } = heard;
  const point: [number, number] = [Math.round(at[0] * UNITS_PER_DEGREE), Math.round(at[1] * UNITS_PER_DEGREE)];
  const sighting = draft.isLost ? null : sight(draft, point, timeS, last);
  const isOnItsWay = sighting !== null && sighting.position > draft.path.from;
  const isDue = timeS >= departureOf(draft.timetable) && (draft.timetable.isFixed || timeS >= draft.booking.latestS);
  if (!sighting && (last?.hasLeft || isDue)) return offRoute(drafts, draft, heard);
  // Before its time, a vehicle may be anywhere: on the trip before, or on its way to the start.
  const report = {
    ...heard,
    hours: heard.hours ?? last?.hours,
    position: sighting?.position ?? 0,
    hasLeft: isOnItsWay || !!last?.hasLeft,
  };
  if (!sighting) return { report, delayS: 0, revision: null, hasArrived: false };

  const delayS = delayOf(draft, sighting, timeS);
  const hasArrived =
    isOnItsWay && sighting.position === draft.path.to && sighting.plannedS >= arrivalOf(draft.timetable);
  const isOff = Math.abs(sighting.lagS) > ON_TIME_S;
  if (isOff) await replan(drafts, draft, sighting, report);
  const isTired = !hasArrived && (isOff || heard.hours !== undefined) && (await keepHours(drafts, draft, report));
  const isSettled = !draft.timetable.isFixed && (isOnItsWay || timeS >= draft.booking.latestS);
  if (!isOff && !isTired && !isSettled) return { report, delayS, revision: null, hasArrived };
  draft.timetable.isFixed ||= isSettled;
  const revision = await revised(drafts, draft, isOff && sighting.lagS > 0 ? 'trip.delayed' : 'trip.updated', heard);
  return { report, delayS, revision, hasArrived };
}
