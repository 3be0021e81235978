/**
 * What one vehicle's move can break for another. The move only makes timetables that keep every limit, but when a
 * partner leaves, a ride may be too short, a pace may be nobody's, and a wait or a detour may be for nothing.
 */
import { NEAR_DESTINATION, NEAR_ORIGIN, STOP } from '../routes/hops.ts';
import type { Traveller } from './fleet.ts';
import { AWAITED, CLOSED, DUE, FOR_PARTNER, RESEATED, type Schedule } from './schedule.ts';

/** A length this much under `min_platoon_m` is rounding. */
export const LENGTH_TOLERANCE_M = 1e-6;
/** Times that were stored, or that a halt cut, differ from the hop's by up to this. */
const SAME_PACE_S = 2e-3;

/** Whether the entry's times are those that the vehicle would keep alone. */
export function keepsPace({ enterS, leaveS, hop, fleet }: Schedule, entry: number): boolean {
  return Math.abs(leaveS[entry] - enterS[entry] - fleet.hops.timeS[hop[entry]]) <= SAME_PACE_S;
}

export function grantsShape({ shapes }: Traveller, fromStart: boolean, toEnd: boolean): boolean {
  return ((shapes >> (Number(fromStart) + 2 * Number(toEnd))) & 1) === 1;
}

/** Whether the vehicle was behind the same leader on the hop before. */
export function ridesOn(schedule: Schedule, entry: number): boolean {
  const { front } = schedule;
  return front[entry - 1] === front[entry] - 1 && schedule.goesOn(entry - 1) && schedule.goesOn(front[entry] - 1);
}

/** Whether the vehicle comes into the hop at speed, having neither stood nor set out there. */
export function isMoving(schedule: Schedule, entry: number): boolean {
  const { enterS, leaveS, hop, fleet } = schedule;
  return schedule.goesOn(entry - 1) && enterS[entry] === leaveS[entry - 1] && fleet.hops.kind[hop[entry - 1]] !== STOP;
}

/** A leader's platoon ends when all who follow have left at once. */
export function platoonsOf(schedule: Schedule, vehicle: number): number {
  const { front, next } = schedule;
  let count = 0;
  for (let entry = schedule.fleet.travellers[vehicle].firstEntry, end = schedule.endOf(vehicle); entry < end; entry++) {
    let other = front[entry] === entry ? next[entry] : entry;
    if (other < 0) continue;
    if (other !== entry) while (next[other] >= 0 && !ridesOn(schedule, other)) other = next[other];
    if (!ridesOn(schedule, other)) count++;
  }
  return count;
}

/** The first and the last entry of a ride that is too short or of a shape that is not granted, or null. */
export function badRide(schedule: Schedule, vehicle: number): [number, number] | null {
  const { travellers, hops, owner } = schedule.fleet;
  const { front, hop } = schedule;
  const me = travellers[vehicle];
  for (let entry = me.firstEntry, end = schedule.endOf(vehicle); entry < end; entry++) {
    if (front[entry] === entry) continue;
    const first = entry;
    let lengthM = hops.lengthM[hop[entry]];
    while (
      entry + 1 < end &&
      front[entry + 1] === front[entry] + 1 &&
      owner[front[entry + 1]] === owner[front[entry]]
    ) {
      lengthM += hops.lengthM[hop[++entry]];
    }
    const leastM = Math.max(me.minPlatoonM, travellers[owner[front[first]]].minPlatoonM);
    const fromStart = (hops.near[hop[first]] & NEAR_ORIGIN) > 0;
    const toEnd = (hops.near[hop[entry]] & NEAR_DESTINATION) > 0;
    if (lengthM < leastM - LENGTH_TOLERANCE_M || !grantsShape(me, fromStart, toEnd)) return [first, entry];
  }
  return null;
}

/** The length of the halt that a vehicle of the slot is due for at its end, or 0. */
export function dueAfter(schedule: Schedule, slot: number, lengthS?: number): number {
  const { enterS, leaveS, marks, next } = schedule;
  for (let entry = slot; entry >= 0; entry = next[entry]) {
    if (!(marks[entry + 1] & DUE) || !schedule.goesOn(entry)) continue;
    const haltS = enterS[entry + 1] - leaveS[entry];
    if (haltS === (lengthS ?? haltS)) return haltS;
  }
  return 0;
}

function meetsAtSpeed(schedule: Schedule, entry: number): boolean {
  const { front, next } = schedule;
  if (!isMoving(schedule, entry)) return false;
  for (let other = front[entry]; other >= 0; other = next[other]) {
    if (isMoving(schedule, other) && front[other - 1] !== front[entry - 1]) return true;
  }
  return false;
}

/** Whether a vehicle with no bad ride needs a new timetable. */
export function isStranded(schedule: Schedule, vehicle: number): boolean {
  const { front, size, marks, enterS, leaveS } = schedule;
  const me = schedule.fleet.travellers[vehicle];
  let follows = false;
  let leads = false;
  for (let entry = me.firstEntry, end = schedule.endOf(vehicle); entry < end; entry++) {
    const mark = marks[entry];
    if (mark & RESEATED) return true;
    if (front[entry] !== entry) follows = true;
    else if (!(mark & CLOSED) && !keepsPace(schedule, entry)) return true;
    else if (size[entry] > 1) leads = true;
    else if (mark & AWAITED) return true;
    if (mark & FOR_PARTNER && !dueAfter(schedule, front[entry - 1], enterS[entry] - leaveS[entry - 1])) return true;
    if (me.meetsAtPlaces && meetsAtSpeed(schedule, entry)) return true;
  }
  if (!schedule.routeOf(vehicle).isSolo && !follows && !(leads && me.mayBend)) return true;
  return me.maxPlatoons < Infinity && platoonsOf(schedule, vehicle) > me.maxPlatoons;
}
