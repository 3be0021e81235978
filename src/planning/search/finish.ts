/** What is settled once the search is over, as it changes no cost or only lowers one: who leads, and when groups leave. */
import { handOver } from '../schedule/edit.ts';
import { Groups } from '../schedule/groups.ts';
import type { Schedule } from '../schedule/schedule.ts';
import { badRide, isStranded, keepsPace, ridesOn } from '../schedule/stranded.ts';
import type { Rebuilder } from './rebuild.ts';

/** Whether the vehicle would do better in front of its leader, or as well and has the longer route. */
function shouldLead(schedule: Schedule, vehicle: number, entry: number): boolean {
  const { travellers, owner } = schedule.fleet;
  const other = owner[schedule.front[entry]];
  const [me, leader] = [travellers[vehicle], travellers[other]];
  if (!keepsPace(schedule, entry) || (!schedule.routeOf(vehicle).isSolo && schedule.routeOf(other).isSolo))
    return false;
  const loses = me.followPerM - me.leadPerM - (leader.followPerM - leader.leadPerM);
  const isBent = !schedule.routeOf(other).isSolo && schedule.routeOf(vehicle).isSolo;
  return loses < 0 || (loses === 0 && (me.rank < leader.rank || isBent));
}

/** The move puts a newcomer behind whoever is there. As in the paper, the longest route leads where there is a choice. */
export function chooseLeaders(rebuilder: Rebuilder): void {
  const { schedule } = rebuilder;
  const { travellers } = schedule.fleet;
  const isSound = (vehicle: number): boolean => !badRide(schedule, vehicle) && !isStranded(schedule, vehicle);
  const tryLeading = (first: number, end: number): boolean => {
    for (let entry = first; entry < end; entry++) handOver(schedule, entry, false);
    return rebuilder.settle(schedule.touched.every(isSound), 0, true);
  };
  for (const vehicle of [...travellers.keys()].sort((a, b) => travellers[a].rank - travellers[b].rank)) {
    const wants = (entry: number): boolean => schedule.front[entry] !== entry && shouldLead(schedule, vehicle, entry);
    for (let entry = travellers[vehicle].firstEntry, last = schedule.endOf(vehicle); entry < last; entry++) {
      if (!wants(entry) || ridesOn(schedule, entry)) continue;
      let end = entry + 1;
      while (end < last && wants(end)) end++;
      // Taking over part of a ride would only add a change of leader.
      while (end > entry && end < last && schedule.front[end] !== end && ridesOn(schedule, end)) end--;
      if (end > entry && tryLeading(entry, end)) entry = end - 1;
    }
  }
}

/** Each group leaves as early as it can; with only deadlines, just in time; with no times, at the plan's start. */
export function settleDepartures(schedule: Schedule): void {
  const { travellers } = schedule.fleet;
  const groups = new Groups(schedule, Infinity);
  for (let vehicle = 0; vehicle < travellers.length; vehicle++) {
    if (schedule.route[vehicle] < 0) continue;
    const { vehicles, soonerS, laterS } = groups.of(vehicle);
    if (vehicles[0] !== vehicle) continue;
    const has = (homeS: number): boolean => vehicles.some((each) => travellers[each].homeS === homeS);
    const firstS = vehicles.reduce((least, each) => Math.min(least, schedule.departS[each]), Infinity);
    const wishS = has(-Infinity) ? -Infinity : has(Infinity) ? Infinity : travellers[vehicle].homeS - firstS;
    const byS = Math.max(soonerS, Math.min(laterS, wishS));
    if (byS !== 0) for (const each of vehicles) schedule.shift(each, byS);
    schedule.keep();
  }
}
