/** Changes what a trip asked for. It keeps its company only if its timetable still does all that is asked. */
import { isDeepStrictEqual } from 'node:util';
import { PlatoonError } from '../../errors.ts';
import type { VehicleRequest } from '../../planning/problem/request.ts';
import { arrivalOf, departureOf } from '../../store/trips/records.ts';
import { restart } from '../positions/restart.ts';
import { Booked } from './booked.ts';
import { leave } from './company.ts';
import type { Draft } from './draft.ts';
import type { Drafts } from './drafts.ts';
import { inDegrees } from './rows.ts';
import { nowOf, openWindow } from './windows.ts';

/** Those that have no bearing on the route, or on the times that it takes. */
const BOUNDS = ['depart_earliest', 'depart_latest', 'arrive_by', 'properties'];
const SETTING_OUT = ['depart_earliest', 'depart_latest', 'from', 'heading_deg'];

function stillFits({ timetable }: Draft, { trip: { vehicle } }: Booked, hasLeft: boolean): boolean {
  const departS = departureOf(timetable);
  const leavesInTime = hasLeft || (departS >= vehicle.earliestS - 1e-3 && departS <= vehicle.latestS + 1e-3);
  return leavesInTime && arrivalOf(timetable) <= vehicle.arriveByS + 1e-3;
}

/** What became of it: nothing, new bounds on the same timetable, or a new one, from its origin or from where it is. */
export async function amend(
  drafts: Drafts,
  draft: Draft,
  change: Partial<VehicleRequest>,
): Promise<'same' | 'kept' | 'restarted'> {
  const { scene } = drafts;
  const { stored, booking, timetable } = draft;
  const { request, timezone, driven } = booking;
  const differs = (field: keyof VehicleRequest): boolean =>
    !isDeepStrictEqual(change[field] ?? null, request.vehicle[field] ?? null);
  const fields = (Object.keys(change) as (keyof VehicleRequest)[]).filter(differs);
  if (fields.length === 0) return 'same';
  const nowS = nowOf(stored, scene.clockS);
  const setsOutAnew = fields.some((field) => SETTING_OUT.includes(field));
  if (setsOutAnew && (stored.report?.hasLeft || driven)) {
    const message = 'The trip has left, so its start cannot change. Change its to, stops or arrive_by, or cancel it.';
    throw new PlatoonError('conflict', message);
  }
  const hasLeft = !setsOutAnew && !openWindow(stored, nowS);
  const asked = { ...request, timezone: request.timezone ?? timezone, vehicle: { ...request.vehicle, ...change } };

  if (fields.every((field) => BOUNDS.includes(field)) && timetable.isFixed && !draft.isLost) {
    const booked = Booked.route(scene, asked, { replayUntilS: booking.replayUntilS, driven });
    if (booked.booking.solo.marks === booking.solo.marks && stillFits(draft, booked, hasLeft)) {
      draft.rebook(booked);
      return 'kept';
    }
  }
  if (hasLeft) {
    const { report } = stored;
    const isSeen = report && (draft.isLost || report.timeS >= nowS);
    const planned = draft.isLost ? booking.sites[0].point : draft.path.pointAt(draft.momentAt(nowS).position);
    const where = { at: isSeen ? report.at : inDegrees(planned), timeS: nowS, keptS: nowS, hours: report?.hours };
    await restart(drafts, draft, where, Object.fromEntries(fields.map((field) => [field, change[field]])));
  } else {
    const booked = Booked.route(scene, asked);
    await leave(drafts, draft);
    draft.restart(booked);
  }
  return 'restarted';
}
