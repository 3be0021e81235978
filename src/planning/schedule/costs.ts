/** What a timetable costs: its route's cost alone, less what company saves, plus the time that it stands. */
import { STOP } from '../routes/hops.ts';
import type { Traveller } from './fleet.ts';
import { CLOSED, type Schedule } from './schedule.ts';

/** Of hops, or of whole legs. */
type Paces = Record<'shelteredM' | 'timeS' | 'delayS', ArrayLike<number>>;

/** Eq. 12, as what `hop` saves behind a leader whose own hop is `ahead`. The turn at its end is not in it. */
export function savingBehind(me: Traveller, hops: Paces, hop: number, ahead: number): number {
  const fuel = me.followPerM * hops.shelteredM[ahead];
  if (me.paysByClock) return fuel + me.perSecond * (hops.timeS[hop] - hops.timeS[ahead]);
  const ownS = hops.timeS[hop] - hops.delayS[hop];
  return fuel + me.perSecond * (ownS - me.tau * Math.max(ownS, hops.timeS[ahead] - hops.delayS[ahead]));
}

/** What the turn at the end of a hop saves, if the vehicle follows both before and after it. */
export function savingAtTurn(me: Traveller, hops: Paces, hop: number): number {
  return (1 - me.tau) * me.perSecond * hops.delayS[hop];
}

/** The cost of all that a timetable stands and eases off. Only money pays for what the solo timetable stands too. */
export function standingCost(me: Traveller, stoodS: number): number {
  return me.perSecond * (me.paysByClock ? stoodS : Math.max(0, stoodS - me.solo.stoodS));
}

/** What company on one hop takes off its vehicle's cost. */
export function savingOf(schedule: Schedule, me: Traveller, entry: number): number {
  const { hops } = schedule.fleet;
  const { hop, front } = schedule;
  if (front[entry] === entry) return schedule.size[entry] > 1 ? me.leadPerM * hops.shelteredM[hop[entry]] : 0;
  const saving = savingBehind(me, hops, hop[entry], hop[front[entry]]);
  if (me.tau === 1) return saving;
  let before = entry - 1;
  while (before >= me.firstEntry && hops.kind[hop[before]] === STOP) before--;
  return before >= me.firstEntry && front[before] !== before ? saving + savingAtTurn(me, hops, hop[before]) : saving;
}

/** A vehicle that is out drives alone. */
export function costOf(schedule: Schedule, vehicle: number): number {
  const { travellers, hops } = schedule.fleet;
  const { enterS, leaveS, hop, marks } = schedule;
  const me = travellers[vehicle];
  if (schedule.route[vehicle] < 0) return me.solo.cost;
  let nowS = schedule.departS[vehicle];
  let cost = schedule.routeOf(vehicle).cost + me.lateStartPerS * (nowS - me.earliestS);
  let stoodS = 0;
  for (let entry = me.firstEntry, end = schedule.endOf(vehicle); entry < end; entry++) {
    stoodS += enterS[entry] - nowS;
    nowS = leaveS[entry];
    if (hops.kind[hop[entry]] === STOP) stoodS += nowS - enterS[entry];
    else if (marks[entry] & CLOSED) stoodS += nowS - enterS[entry] - hops.timeS[hop[entry]];
    else cost -= savingOf(schedule, me, entry);
  }
  return cost + standingCost(me, stoodS);
}
