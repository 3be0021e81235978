/** A trip that looks for company, and the best place that some crews have for it. */

import type { PlanDocument, Reason } from '../describe/document.ts';
import { Context } from '../problem/context.ts';
import { type Booking, keepsTimes, openWindow, replayUntilS, type Seat, seatOf, timesOf } from './booking.ts';
import { courseOf } from './course.ts';
import { crewContext, groupOf, type Scene } from './crew.ts';
import { describePlan } from './old/describe/describe.ts';
import { soloGroup } from './old/fleet/longest.ts';
import { admit, findJoin } from './old/join/admit.ts';
import type { Corridor } from './old/join/corridor.ts';
import { Reaches } from './old/join/reaches.ts';
import { gainBound } from './old/join/screen.ts';
import type { Pairing } from './old/join/steps.ts';
import type { Group } from './old/journey.ts';
import { findTrips, mayPlatoon, type Trip } from './old/trip.ts';
import { type Passage, Passages } from './passages.ts';
import { type TripRequest, tripAsPlan, untimed } from './request.ts';

/** How many times a join is cut at a stop that it would force on the others. */
const CUTS = 2;

/** What confirming an offer would fix. */
export interface Terms {
  member: Booking & { seat: Seat };
  master: Seat;
}

/** Each crew has its own limits, and so its own context, but the member's corridor is the same for all. */
class SharedReaches extends Reaches {
  constructor(
    context: Context,
    private readonly shared: Corridor,
  ) {
    super(context);
  }

  override corridor(): Corridor {
    return this.shared;
  }
}

/** The group with the member in it, and everybody else's times as they were. */
function admitUnnoticed(reaches: Reaches, pairing: Pairing, cuts = CUTS): Group | null {
  const join = findJoin(reaches, pairing);
  const grown = join && admit(reaches, join);
  if (!grown) return null;
  const before = pairing.group.timetables;
  if (before.every((timetable, index) => keepsTimes(grown.timetables[index], timesOf(timetable)))) return grown;
  const stop = grown.timetables[0].stops.find(({ place, durationS }, index) => {
    const was = before[0].stops[index];
    return !was || Math.abs(was.place - place) > 1e-6 || was.durationS !== durationS;
  });
  if (!stop || cuts === 0) return null;
  const [low, high] = pairing.range ?? [-Infinity, Infinity];
  const ranges: [number, number][] = [
    [low, stop.place],
    [stop.place, high],
  ];
  const parts = ranges.flatMap((range) => admitUnnoticed(reaches, { ...pairing, range }, cuts - 1) ?? []);
  return parts.sort((a, b) => b.saving - a.saving)[0] ?? null;
}

export class Applicant {
  /** With the solo route on today's map, and no seat. */
  readonly booking: Booking;
  private readonly context: Context;
  private readonly trip: Trip;
  /** Null if it keeps out of platoons, or has left. */
  private readonly member: Trip | null;
  private madeCorridor?: Corridor;

  /** `held` is what was booked before, if anything. Throws if the trip has no route. */
  constructor(
    private readonly scene: Scene,
    request: TripRequest,
    private readonly held?: Booking,
  ) {
    this.context = new Context(scene.router, tripAsPlan(request), scene.options);
    const { settings, warnings } = this.context;
    if (settings.cases.includes('D')) {
      const message = "A master's route is confirmed before anybody joins it, so for a trip Case D is Case C.";
      warnings.push({ code: 'case_d_unused', vehicle: null, message });
    }
    [this.trip] = findTrips(this.context).trips;
    const { vehicle, solo, from, to } = this.trip;
    const { earliestS, latestS: lastS, timetables } = soloGroup(this.trip, settings);
    const latestS = Math.max(earliestS, lastS);
    const soloS = timetables[0].durationS;
    this.booking = {
      request,
      timezone: settings.timezone,
      earliestS,
      latestS,
      arriveByS: vehicle.arriveByS < Infinity ? vehicle.arriveByS : null,
      replayUntilS: held ? held.replayUntilS : replayUntilS(latestS, soloS, scene.nowS),
      sites: [from, to].map(({ point, snapM }) => ({ point, snapM })),
      solo: courseOf(solo),
      soloM: solo.lengthM,
      soloS,
      warnings,
      seat: null,
    };
    const window = mayPlatoon(this.trip) && openWindow(held ?? this.booking, scene.nowS);
    this.member = window ? { ...this.trip, vehicle: { ...vehicle, earliestS: window.earliestS } } : null;
  }

  soloPlan(): PlanDocument {
    const { context, trip } = this;
    const reasons = new Map<Trip, Reason>(trip.vehicle.request.platoon === false ? [[trip, 'opted_out']] : []);
    const groups = [soloGroup(trip, context.settings)];
    return describePlan(context, { groups, reasons, unroutable: [], nodesVisited: context.nodesVisited });
  }

  /** Where it could lead, and where it could follow. */
  passages(): Passage[] {
    if (!mayPlatoon(this.trip)) return [];
    const { member, scene, booking, held = booking } = this;
    const { settings } = this.context;
    const passages = new Passages();
    const group = groupOf(scene, [held], settings);
    if (group) passages.addMaster(group, settings);
    if (member) passages.addMember(this.corridor(member), { ...booking, earliestS: member.vehicle.earliestS });
    return passages.list();
  }

  /** The join that saves most, and the index of its crew. A bound on each crew's gain spares most of them the sweep. */
  bestTerms(crews: readonly (readonly Booking[])[]): { index: number; terms: Terms } | null {
    const { member, scene, booking } = this;
    if (!member) return null;
    const corridor = crews.length > 0 ? this.corridor(member) : null;
    const options = crews.flatMap((crew, index) => {
      if (!corridor || crew.some(({ request }) => request.vehicle.id === member.vehicle.id)) return [];
      const context = crewContext(scene, [...crew, booking]);
      const group = groupOf(scene, crew, context.settings, true);
      if (!group) return [];
      const pairing: Pairing = { member, group, host: group.timetables[0], forFleet: false };
      const reaches = new SharedReaches(context, corridor);
      return { index, pairing, reaches, bound: gainBound(context, pairing, corridor) };
    });
    let best: { index: number; grown: Group; gain: number } | undefined;
    for (const { index, pairing, reaches, bound } of options.sort((a, b) => b.bound - a.bound)) {
      if (bound <= (best?.gain ?? 0)) break;
      reaches.context.checkStop();
      const grown = admitUnnoticed(reaches, pairing);
      const gain = grown ? member.solo.cost - grown.timetables[grown.timetables.length - 1].cost : 0;
      if (grown && gain > (best?.gain ?? 0)) best = { index, grown, gain };
    }
    if (!best) return null;
    const { timetables, earliestS } = best.grown;
    const own = timetables[timetables.length - 1];
    const master = crews[best.index][0].seat ?? seatOf(timetables[0], earliestS);
    const seat = seatOf(own, master.departS + own.departS);
    return { index: best.index, terms: { member: { ...booking, seat }, master } };
  }

  /** Wide enough for any master, since it allows for the fastest that this vehicle could follow. */
  private corridor(member: Trip): Corridor {
    if (!this.madeCorridor) {
      const request = untimed(this.booking.request);
      const [own] = request.vehicles;
      request.vehicles = [
        { ...own, id: 'own' },
        { ...own, id: 'fastest', average_speed_kmh: null },
      ];
      this.madeCorridor = new Reaches(new Context(this.scene.router, request, this.scene.options)).corridor(member);
    }
    return this.madeCorridor;
  }
}
