/** Lays other trips on a schedule as slots to be joined. Their followers are only counted. */
import { inTicks } from '../../planning/problem/ticks.ts';
import { STOP } from '../../planning/routes/hops.ts';
import type { Itinerary } from '../../planning/schedule/itinerary.ts';
import type { Entrant } from '../../planning/schedule/lay.ts';
import { KEPT, type Schedule } from '../../planning/schedule/schedule.ts';
import { departureOf, type StoredLeg } from '../../store/trips/records.ts';
import type { Draft } from '../bookings/draft.ts';
import { isSameVehicle } from '../bookings/join.ts';
import { sectionOf } from '../bookings/section.ts';
import { nowOf, openWindow } from '../bookings/windows.ts';
import { isOpen } from './passages.ts';

export interface Host extends Entrant {
  draft: Draft;
  itinerary: Itinerary;
  /** Added to a position on the entrant's path, this gives the position on the trip's. */
  offset: number;
  open: Set<StoredLeg>;
  /** It has not left, and whoever joins it fixes when it does. */
  isWaiting: boolean;
}

/** Null if there is nowhere that `seeker` could follow it after `nowS`. */
export function hostOf(draft: Draft, seeker: Draft, mostSize: number, nowS: number, clockS: number): Host | null {
  const { id, timetable, stored } = draft;
  const isTwin = (other: string): boolean =>
    isSameVehicle(
      seeker,
      other === id ? { vehicle: draft.vehicleId, carrier: stored.carrier } : timetable.partners[other],
    );
  const window = timetable.isFixed ? null : openWindow(stored, Math.max(nowS, nowOf(stored, clockS)));
  const open = draft.legs.filter((leg) => {
    const trips = leg.company?.trips ?? [id];
    return isOpen(id, leg) && (window || leg.endS > nowS) && trips.length < mostSize && !trips.some(isTwin);
  });
  if (open.length === 0 || draft.isLost || !draft.trip.mayPlatoon) return null;

  const { legs, halts } = window ? timetable : draft.between(open[0].startS, open[open.length - 1].endS);
  const { obey_bans, cost } = draft.trip.settings;
  // A later start would cost it money that nobody has agreed to pay.
  const pinned = !window || (cost.prices?.late_start_hour ?? 0) > 0;
  const laterS = window && !obey_bans ? Math.max(0, inTicks(window.earliestS) - departureOf(timetable)) : 0;
  const [departS, arriveS] = [legs[0].startS + laterS, legs[legs.length - 1].endS + laterS];
  const span = { from: legs[0].from, to: legs[legs.length - 1].to };
  const { trip, offset } = sectionOf(
    draft.trip,
    draft.path,
    span,
    halts,
    window ?? { earliestS: departS, latestS: departS },
  );
  const itinerary: Itinerary = {
    trip,
    path: trip.solo,
    departS,
    arriveS,
    crossings: [],
    cost: trip.solo.cost,
    legs: legs.map((leg) => ({
      from: leg.from - offset,
      to: leg.to - offset,
      startS: leg.startS + laterS,
      endS: leg.endS + laterS,
      lengthM: leg.lengthM,
      stretch: null,
      shelteredM: 0,
      saving: 0,
      easedS: 0,
    })),
    halts: halts.map((halt) => ({ ...halt, at: halt.at - offset, startS: halt.startS + laterS, place: null })),
  };
  return {
    draft,
    trip,
    paths: [trip.solo],
    itinerary,
    pinned,
    offset,
    open: new Set(open),
    isWaiting: window !== null,
  };
}

/** Closes the slots where it follows or is full, and counts its followers in the others. */
export function furnish(schedule: Schedule, vehicle: number, { draft, offset, open }: Host): void {
  const { hops, travellers } = schedule.fleet;
  const { hop, enterS, leaveS, marks } = schedule;
  const me = travellers[vehicle];
  me.maxPlatoons -= me.maxPlatoons < Infinity ? Math.max(...draft.spells()) : 0;
  for (let entry = me.firstEntry, index = 0; entry < schedule.endOf(vehicle); entry++) {
    if (hops.kind[hop[entry]] === STOP) continue;
    while (draft.legs[index].to < hops.to[hop[entry]] + offset) index++;
    const leg = draft.legs[index];
    if (open.has(leg)) schedule.addStandIns(entry, (leg.company?.trips.length ?? 1) - 1);
    else {
      schedule.remove(entry);
      schedule.add(entry, hop[entry], enterS[entry], leaveS[entry], entry, marks[entry] | KEPT);
    }
  }
}
