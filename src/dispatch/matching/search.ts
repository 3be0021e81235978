/** The planner's one move, for one trip's openings beside some hosts, and what it finds as the terms of an offer. */
import { put } from '../../planning/schedule/edit.ts';
import { Groups } from '../../planning/schedule/groups.ts';
import { type Layout, layOut, scheduleOf } from '../../planning/schedule/lay.ts';
import type { Effort } from '../../planning/schedule/move/frontier.ts';
import { Move } from '../../planning/schedule/move/move.ts';
import { itineraryOf } from '../../planning/schedule/read.ts';
import { EASED, type Schedule } from '../../planning/schedule/schedule.ts';
import type { Path } from '../../routing/path.ts';
import { departureOf, type OfferedLeg, type Piece, type Terms, UNCHANGED_S } from '../../store/trips/records.ts';
import type { Booked } from '../bookings/booked.ts';
import { courseOf } from '../bookings/course.ts';
import type { Draft } from '../bookings/draft.ts';
import { onWhole } from '../bookings/section.ts';
import { furnish, type Host } from './hosts.ts';
import type { Opening } from './openings.ts';

/** Up to this many hosts, the move tries all that it can. */
const FEW_HOSTS = 8;
const THOROUGH: Effort = { beam: 48, thorough: true, shifts: 'always' };
const USUAL: Effort = { beam: 12, thorough: false, shifts: 'always' };

/** The routes beside its own that a whole trip may take, with the positions where it would merge and split. */
export type Detours = Map<Path, number[]>;

/** It eases off as late as it can, so such a leg is cut where that begins: before, others can still follow it. */
function pieceOf(layout: Layout, schedule: Schedule, vehicle: number, opening: Opening, hosts: readonly Host[]): Piece {
  const { hops, owner, travellers } = layout.fleet;
  const { hop, front, enterS, leaveS, marks } = schedule;
  const { legs, halts } = onWhole(opening, itineraryOf(layout, schedule, vehicle));
  const { firstEntry } = travellers[vehicle];
  const all = Array.from({ length: schedule.endOf(vehicle) - firstEntry }, (_, index) => firstEntry + index);
  const endOf = (entry: number): number => hops.to[hop[entry]] + opening.offset;
  const offered = legs.flatMap((leg): OfferedLeg[] => {
    const entries = all.filter(
      (entry) => enterS[entry] >= leg.startS && leaveS[entry] <= leg.endS && endOf(entry) > leg.from,
    );
    const slot = front[entries[0]];
    if (entries.length > 0 && slot !== entries[0]) {
      const { draft, offset } = hosts[owner[slot]];
      return [{ ...leg, ride: { host: draft.id, shift: hops.to[hop[slot]] + offset - endOf(entries[0]) } }];
    }
    const eased = entries.find((entry) => marks[entry] & EASED);
    if (eased === undefined || enterS[eased] === leg.startS) return [leg];
    const [position, timeS] = [endOf(eased - 1), enterS[eased]];
    return [
      { ...leg, to: position, endS: timeS, easedS: 0 },
      { ...leg, from: position, startS: timeS },
    ];
  });
  return { legs: offered, halts, isTail: opening.kind !== 'gap' };
}

/** When the vehicle would first do something other than drive on. */
function firstChangeS(draft: Draft, { legs, halts, isTail }: Piece): number {
  const old = isTail ? draft.timetable : { legs: [], halts: [] };
  const changes = [
    ...legs.filter(({ ride, easedS }) => ride || easedS > 0),
    ...old.legs.filter(({ isOwnPace, easedS, endS }) => (!isOwnPace || easedS > 0) && endS > legs[0].startS),
    ...halts,
    ...old.halts.filter(({ startS }) => startS >= legs[0].startS),
  ];
  return Math.max(legs[0].startS, Math.min(...changes.map(({ startS }) => startS)));
}

export function search(
  draft: Draft,
  booked: Booked,
  openings: readonly Opening[],
  hosts: readonly Host[],
  detours: Detours = new Map(),
): Terms | null {
  if (hosts.length === 0) return null;
  const seekers = openings.map(({ trip }) => ({
    trip,
    paths: [...new Set([trip.solo, ...detours.keys()])],
    cuts: detours,
  }));
  const layout = layOut(booked.context, [...hosts, ...seekers]);
  const { travellers } = layout.fleet;
  const schedule = scheduleOf(layout);
  for (const [vehicle, host] of hosts.entries()) furnish(schedule, vehicle, host);
  const groups = new Groups(schedule, 1);
  const move = new Move(schedule, groups);
  const terms: Terms = { pieces: [], departures: {}, lapsesS: Infinity };
  let ridesLeft = (booked.trip.settings.max_platoons_per_trip ?? Infinity) - Math.max(0, ...draft.spells());
  // The tail first, since it has the most to gain from a host that can still be shifted.
  for (const [index, opening] of [...openings.entries()].reverse()) {
    const vehicle = hosts.length + index;
    travellers[vehicle].maxPlatoons = ridesLeft;
    // A window is kept to within rounding, but a part must begin at the very tick where the rest ends.
    if (opening.kind !== 'whole') travellers[vehicle].latestS = travellers[vehicle].earliestS;
    schedule.keep();
    const found = ridesLeft > 0 && move.inCompany(vehicle, hosts.length <= FEW_HOSTS ? THOROUGH : USUAL);
    if (!found) continue;
    const piece = put(schedule, groups, found) && pieceOf(layout, schedule, vehicle, opening, hosts);
    const lateS = piece ? piece.legs[piece.legs.length - 1].endS - opening.trip.alone.arriveS : 0;
    if (!piece || (opening.kind === 'gap' && (Math.abs(lateS) > UNCHANGED_S || piece.halts.length > 0))) {
      schedule.undo();
      continue;
    }
    const path = seekers[index].paths[found.route];
    if (opening.kind === 'whole') terms.whole = { course: path === opening.trip.solo ? null : courseOf(path) };
    if (opening.kind === 'gap') piece.legs[piece.legs.length - 1].endS = gapEndS(draft, piece);
    terms.pieces.unshift(piece);
    terms.lapsesS = Math.min(terms.lapsesS, terms.whole ? found.departS : firstChangeS(draft, piece));
    piece.legs.forEach(({ ride }, at) => {
      if (!ride) return;
      if (piece.legs[at - 1]?.ride?.host !== ride.host) ridesLeft--;
      const number = hosts.findIndex((host) => host.draft.id === ride.host);
      const { isWaiting, draft: host } = hosts[number];
      terms.departures[ride.host] = isWaiting ? schedule.departS[number] : departureOf(host.timetable);
      if (isWaiting) terms.lapsesS = Math.min(terms.lapsesS, schedule.departS[number]);
      travellers[number].pinned = true;
    });
  }
  return terms.pieces.length > 0 ? terms : null;
}

function gapEndS({ legs }: Draft, piece: Piece): number {
  const { to, endS } = piece.legs[piece.legs.length - 1];
  return legs.find((leg) => leg.to === to && leg.to > leg.from)?.endS ?? endS;
}
