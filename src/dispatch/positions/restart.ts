/** Routes a trip afresh from where it is, and keeps the sums of what it has driven. */
import { PlatoonError } from '../../errors.ts';
import { litres } from '../../planning/describe/routes.ts';
import { Clock } from '../../planning/problem/clock.ts';
import type { VehicleRequest } from '../../planning/problem/request.ts';
import {
  type Driven,
  departureOf,
  type Position,
  type Report,
  type Sums,
  type TripRequest,
} from '../../store/trips/records.ts';
import { Booked, type Scene } from '../bookings/booked.ts';
import { leaveAfter } from '../bookings/company.ts';
import { itineraryOf } from '../bookings/describe.ts';
import type { Draft } from '../bookings/draft.ts';
import type { Drafts } from '../bookings/drafts.ts';
import { hoursAt } from '../bookings/hours.ts';
import { inDegrees, membershipsOf, platoonRowOf } from '../bookings/rows.ts';

export interface Whereabouts {
  at: Position;
  timeS: number;
  hours: Report['hours'];
  /** The last time at which it is known to have kept its timetable. */
  keptS: number;
}

/** Up to a moment, after which it must have no company. */
function sumsUntil(draft: Draft, keptS: number): Sums {
  if (draft.isLost) return { cost: 0, soloCost: 0, settledCost: 0, fuelL: 0, soloFuelL: 0, co2SavedKg: 0 };
  const { path, trip, legs, booked } = draft;
  const share = (path.metresAt(draft.momentAt(keptS).position) - path.metresAt(path.from)) / path.lengthM || 0;
  const saving = legs.reduce((sum, leg) => sum + leg.saving, 0);
  const cost = share * (draft.cost + saving) - saving;
  const { litresPerM, co2KgPerL } = trip.vehicle;
  const fuelL = litres(itineraryOf(draft)) - (1 - share) * path.lengthM * litresPerM;
  const soloFuelL = share * trip.solo.lengthM * litresPerM;
  const settledCost = legs.reduce((sum, leg) => sum + leg.surplus - leg.share, cost);
  return {
    cost,
    soloCost: share * booked.alone.cost,
    settledCost,
    fuelL,
    soloFuelL,
    co2SavedKg: (soloFuelL - fuelL) * co2KgPerL,
  };
}

function drivenUntil(draft: Draft, keptS: number): Driven {
  const { driven, sites } = draft.booking;
  const sums = sumsUntil(draft, keptS);
  for (const field of Object.keys(sums) as (keyof Sums)[]) sums[field] += driven?.sums[field] ?? 0;
  const departS = driven?.departS ?? departureOf(draft.timetable);
  return { from: driven?.from ?? inDegrees(sites[0].point), departS, sums, platoons: membershipsOf(draft) };
}

/** With nothing known of the road since, all of that time counts as driving. */
function hoursOf(draft: Draft, { timeS, hours: told, keptS }: Whereabouts): Partial<VehicleRequest> {
  const { drivers = 1, driven_since_break_s = 0, driven_today_s = 0, on_duty_s = 0 } = draft.booking.request.vehicle;
  const knownS = draft.isLost ? departureOf(draft.timetable) : keptS;
  const { sinceBreakS, todayS, dutyS } = draft.isLost
    ? { sinceBreakS: driven_since_break_s, todayS: drivers * driven_today_s, dutyS: on_duty_s }
    : hoursAt(draft, draft.stored.report?.hours, keptS).hours;
  const sinceS = Math.max(0, timeS - knownS);
  const fresh = told?.timeS === timeS ? told : undefined;
  const eachS = fresh?.todayS ?? (todayS + sinceS) / drivers;
  return {
    driven_since_break_s: fresh?.sinceBreakS ?? Math.min(eachS, sinceBreakS + sinceS),
    driven_today_s: eachS,
    on_duty_s: dutyS + sinceS,
  };
}

/** The stops that it is not known to have made. */
function stopsLeft(draft: Draft, keptS: number): VehicleRequest['stops'] {
  const { request, stopsAt = [] } = draft.booking;
  const { halts, legs } = draft.timetable;
  const position = draft.isLost
    ? (legs.findLast(({ endS }) => endS <= keptS)?.to ?? 0)
    : draft.momentAt(keptS).position;
  const isMade = (stop: number): boolean =>
    halts.some((halt) => halt.kind === 'stop' && halt.stop === stop && halt.startS <= keptS);
  return request.vehicle.stops?.filter((_, stop) => stopsAt[stop] >= position && !isMade(stop));
}

/** A vehicle that is on the road must go on, so a time that it can no longer keep becomes a warning. */
function routeEvenIfLate(scene: Scene, request: TripRequest, held: Parameters<typeof Booked.route>[2]): Booked {
  try {
    return Booked.route(scene, request, held);
  } catch (error) {
    if (!(error instanceof PlatoonError && error.code === 'cannot_arrive_in_time')) throw error;
    const { vehicle } = request;
    const stops = vehicle.stops?.map(({ latest, ...stop }) => ({
      ...stop,
      service_s: stop.service_s ?? (latest ? 1 : 0),
    }));
    const unbound = { ...request, obey_bans: false, vehicle: { ...vehicle, arrive_by: null, stops } };
    const booked = Booked.route(scene, unbound, held);
    booked.booking.warnings.push({ code: 'running_late', vehicle: vehicle.id ?? null, message: error.message });
    return booked;
  }
}

/** `change` is to its vehicle, and is refused if it cannot be met. */
export async function restart(
  drafts: Drafts,
  draft: Draft,
  where: Whereabouts,
  change?: Partial<VehicleRequest>,
): Promise<void> {
  const { request, timezone, replayUntilS } = draft.booking;
  const time = new Clock(timezone, []).format(where.timeS);
  const vehicle = {
    ...{ ...request.vehicle, ...hoursOf(draft, where), stops: stopsLeft(draft, where.keptS), ...change },
    ...{ from: where.at, heading_deg: null, depart_earliest: time, depart_latest: time },
  };
  await leaveAfter(drafts, draft, where.keptS);
  draft.tidy();
  draft.ledBefore = platoonRowOf(draft);
  const held = { replayUntilS, driven: drivenUntil(draft, where.keptS) };
  const asked = { ...request, timezone, vehicle };
  draft.restart(change ? Booked.route(drafts.scene, asked, held) : routeEvenIfLate(drafts.scene, asked, held));
  draft.timetable.isFixed = true;
}
