/**
 * A group is the vehicles that slots link. It can be shifted as one, as far as all its windows, deadlines and bans
 * allow, so a vehicle that is alone offers its whole window. A large group seldom has room, and is taken as fixed.
 */
import { ROAD, STOP } from '../routes/hops.ts';
import { nextBan } from './ban-times.ts';
import type { Schedule } from './schedule.ts';

export interface Group {
  vehicles: number[];
  /** The shifts that it can take: from one that is never positive to one that is never negative. */
  soonerS: number;
  laterS: number;
}

export const FIXED: Group = { vehicles: [], soonerS: 0, laterS: 0 };

/** Finds groups as they are asked for. `forget` them when the schedule changes. */
export class Groups {
  private readonly known: (Group | undefined)[];
  private readonly seen: number[] = [];

  constructor(
    private readonly schedule: Schedule,
    private readonly largest: number,
  ) {
    this.known = new Array(schedule.fleet.travellers.length).fill(undefined);
  }

  forget(): void {
    for (const vehicle of this.seen) this.known[vehicle] = undefined;
    this.seen.length = 0;
  }

  of(vehicle: number): Group {
    return this.known[vehicle] ?? this.find(vehicle);
  }

  private find(first: number): Group {
    const group: Group = { vehicles: [first], soonerS: -Infinity, laterS: Infinity };
    this.known[first] = group;
    const isWhole = this.gather(group);
    for (const vehicle of group.vehicles) {
      this.seen.push(vehicle);
      if (isWhole) this.narrow(group, vehicle);
      else this.known[vehicle] = FIXED;
    }
    return isWhole ? group : FIXED;
  }

  private gather(group: Group): boolean {
    const { schedule, known } = this;
    const { front, next } = schedule;
    const { travellers, owner } = schedule.fleet;
    for (const vehicle of group.vehicles) {
      for (let entry = travellers[vehicle].firstEntry, end = schedule.endOf(vehicle); entry < end; entry++) {
        const leads = front[entry] === entry;
        for (let other = leads ? next[entry] : front[entry]; other >= 0; other = leads ? next[other] : -1) {
          if (known[owner[other]] === group) continue;
          if (known[owner[other]] || group.vehicles.length === this.largest) return false;
          known[owner[other]] = group;
          group.vehicles.push(owner[other]);
        }
      }
    }
    return true;
  }

  private narrow(group: Group, vehicle: number): void {
    const { schedule } = this;
    const { enterS, leaveS, hop } = schedule;
    const { hops, travellers } = schedule.fleet;
    const me = travellers[vehicle];
    const allow = (soonerS: number, laterS: number): void => {
      group.soonerS = Math.max(group.soonerS, Math.min(0, soonerS));
      group.laterS = Math.min(group.laterS, Math.max(0, laterS));
    };
    const [departS, end] = [schedule.departS[vehicle], schedule.endOf(vehicle)];
    allow(me.earliestS - departS, Math.min(me.latestS - departS, me.arriveByS - leaveS[end - 1]));
    if (me.pinned) allow(0, 0);
    for (let entry = me.firstEntry; entry < end && (me.bans || me.stops.length > 0); entry++) {
      const [kind, index] = [hops.kind[hop[entry]], hops.index[hop[entry]]];
      if (kind === STOP) allow(me.stops[index].earliestS - enterS[entry], me.stops[index].latestS - enterS[entry]);
      if (kind !== ROAD || !me.bans) continue;
      const times = me.bans[index];
      const ban = nextBan(times, enterS[entry]);
      allow((times[ban - 1] ?? -Infinity) - enterS[entry], (times[ban] ?? Infinity) - leaveS[entry]);
    }
  }
}
