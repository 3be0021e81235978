/** Takes vehicles out of a schedule and puts them in, and mends what that does to their partners. */
import type { Groups } from './groups.ts';
import { AWAITED, DUE, RESEATED, type Schedule } from './schedule.ts';
import { badRide, isStranded, keepsPace } from './stranded.ts';

/** A timetable for one vehicle, as the move finds it. Plain data. */
export interface Placement {
  vehicle: number;
  route: number;
  departS: number;
  /** For each hop in turn: when it enters, when it leaves, the slot that it joins or -1, and its marks. */
  rows: number[];
  /** For each group that must be shifted to meet it: one of its vehicles, and by how much. */
  shifts: [vehicle: number, byS: number][];
}

export const ROW = 4;

/** False if the schedule has changed so that it no longer fits. The caller must then undo. */
export function put(schedule: Schedule, groups: Groups, { vehicle, route, departS, rows, shifts }: Placement): boolean {
  const { travellers, hops } = schedule.fleet;
  for (const [one, byS] of shifts) {
    if (schedule.route[one] < 0) return false;
    groups.forget();
    const group = groups.of(one);
    if (byS < group.soonerS || byS > group.laterS) return false;
    for (const each of group.vehicles) schedule.shift(each, byS);
  }
  const { firstEntry, routes } = travellers[vehicle];
  schedule.setRoute(vehicle, route, departS);
  for (let row = 0, hop = routes[route].firstHop, entry = firstEntry; row < rows.length; row += ROW, hop++, entry++) {
    const slot = rows[row + 2];
    if (slot >= 0) {
      const isThere = schedule.isOpen(slot) && hops.link[schedule.hop[slot]] === hops.link[hop];
      if (!isThere || schedule.enterS[slot] !== rows[row] || schedule.leaveS[slot] !== rows[row + 1]) return false;
    }
    schedule.add(entry, hop, rows[row], rows[row + 1], slot < 0 ? entry : slot, rows[row + 3]);
  }
  return true;
}

/** Where followers rest, a change of leader changes when a halt falls due. */
function marksReseated(schedule: Schedule, entry: number): number {
  const { followersRest, rules } = schedule.fleet.travellers[schedule.fleet.owner[entry]];
  const isBound = followersRest && Math.min(rules.intervalS, rules.dailyS) < Infinity;
  return schedule.marks[entry] | (isBound ? RESEATED : 0);
}

/** Puts a follower at the front of its slot. The old leader falls in behind, or with `leaves` is removed. */
export function handOver(schedule: Schedule, heir: number, leaves: boolean): void {
  const { hop, marks, next } = schedule;
  const slot = schedule.front[heir];
  const [enterS, leaveS] = [schedule.enterS[slot], schedule.leaveS[slot]];
  const others = leaves ? [] : [slot];
  while (next[slot] >= 0) {
    if (next[slot] !== heir) others.push(next[slot]);
    schedule.remove(next[slot]);
  }
  schedule.remove(slot);
  schedule.add(heir, hop[heir], enterS, leaveS, heir, marksReseated(schedule, heir));
  for (const entry of others)
    schedule.add(
      entry,
      hop[entry],
      enterS,
      leaveS,
      heir,
      entry === slot ? marksReseated(schedule, slot) : marks[entry],
    );
}

/** Of the followers that keep the slot's pace, one that led on the hop before, or else the longest route. */
function heirOf(schedule: Schedule, slot: number): number {
  const { front, size, next } = schedule;
  const { travellers, owner } = schedule.fleet;
  let [heir, least] = [next[slot], Infinity];
  for (let entry = next[slot]; entry >= 0; entry = next[entry]) {
    const led = schedule.goesOn(entry - 1) && front[entry - 1] === entry - 1 && size[entry - 1] > 1;
    const rank = led ? -1 : travellers[owner[entry]].rank;
    if (rank < least && keepsPace(schedule, entry)) [heir, least] = [entry, rank];
  }
  return heir;
}

export function takeOut(schedule: Schedule, vehicle: number): void {
  const { front, next, marks } = schedule;
  const { travellers, owner } = schedule.fleet;
  for (let entry = travellers[vehicle].firstEntry, end = schedule.endOf(vehicle); entry < end; entry++) {
    if (entry + 1 < end && marks[entry + 1] & DUE) {
      for (let other = front[entry]; other >= 0; other = next[other]) schedule.touch(owner[other]);
    }
    if (front[entry] === entry && next[entry] >= 0) handOver(schedule, heirOf(schedule, entry), true);
    else schedule.remove(entry);
  }
  schedule.setRoute(vehicle, -1, 0);
}

/** The vehicle drives these hops at the same times, but alone. */
function fallOut(schedule: Schedule, [first, last]: [number, number]): void {
  const { hop, enterS, leaveS, marks, front, next } = schedule;
  for (let entry = first; entry <= last; entry++) {
    for (let other = front[entry]; other >= 0; other = next[other]) {
      if (marks[other] & AWAITED || marks[entry + 1] & DUE) schedule.touch(schedule.fleet.owner[other]);
    }
    schedule.remove(entry);
    schedule.add(entry, hop[entry], enterS[entry], leaveS[entry], entry, marksReseated(schedule, entry));
  }
}

/** Ends the rides that the last changes have spoilt. Gives the vehicles that this cannot help, to be moved too. */
export function mend(schedule: Schedule): number[] {
  const stranded: number[] = [];
  for (let vehicle = schedule.takeUnchecked(); vehicle !== undefined; vehicle = schedule.takeUnchecked()) {
    if (schedule.route[vehicle] < 0 || stranded.includes(vehicle)) continue;
    const ride = badRide(schedule, vehicle);
    if (ride) fallOut(schedule, ride);
    else if (isStranded(schedule, vehicle)) stranded.push(vehicle);
  }
  return stranded;
}
