/** Sets the groups on one clock, and numbers their platoons and stretches. */

import type { Context } from '../../../problem/context.ts';
import { optimisesFleet } from '../../../problem/settings.ts';
import { DEFAULT_START_S } from '../estimate.ts';
import type { Group, Journey, Stretch, Timetable } from '../journey.ts';

export interface Scheduled extends Timetable {
  group: Group;
  /** From the plan's first departure. */
  leavesS: number;
}

/** Plans report thousandths of a metre, a second or a unit of cost. Adding 0 turns -0 into 0. */
export function round(value: number): number {
  return Math.round(value * 1000) / 1000 + 0;
}

/** For litres, kilograms, percentages and fatigue, which are small numbers. */
export function roundFinely(value: number): number {
  return Math.round(value * 1e6) / 1e6 + 0;
}

export function sharedM({ master, from, to }: Stretch): number {
  return master.path.metresAt(to) - master.path.metresAt(from);
}

export class Schedule {
  /** In the request's order. */
  readonly vehicles: Scheduled[];
  readonly isTimed: boolean;
  private readonly startS: number;
  private readonly platoons = new Map<Journey, Map<number, number>>();
  private readonly stretches = new Map<Stretch, number>();
  platoonCount = 0;

  constructor(
    private readonly context: Context,
    groups: readonly Group[],
  ) {
    const firstS = ({ timetables }: Group): number => timetables.reduce((s, { departS }) => Math.min(s, departS), 0);
    // As early as it can; a group with only a deadline leaves just in time; one with no times leaves with the first.
    const boundS = ({ earliestS, latestS }: Group): number => (Number.isFinite(earliestS) ? earliestS : latestS);
    const startS = groups.reduce((least, group) => Math.min(least, boundS(group) + firstS(group)), Infinity);
    this.isTimed = startS < Infinity;
    this.startS = this.isTimed ? startS : DEFAULT_START_S;
    this.vehicles = groups
      .flatMap((group) => {
        const groupS = boundS(group) < Infinity ? boundS(group) - startS : -firstS(group);
        return group.timetables.map((timetable) => ({
          ...timetable,
          group,
          leavesS: Math.max(0, groupS + timetable.departS),
        }));
      })
      .sort((a, b) => a.journey.trip.vehicle.order - b.journey.trip.vehicle.order);
    for (const { journey, legs } of this.vehicles) {
      for (const { stretch } of legs) {
        if (stretch?.master !== journey) continue;
        this.stretches.set(stretch, this.stretches.size + 1);
        const spells = this.platoons.get(journey) ?? new Map<number, number>();
        this.platoons.set(journey, spells);
        // Under the paper's rule a master and all its members are one platoon, even if they are never all together.
        const isNew = spells.size === 0 || (optimisesFleet(context.settings) && !spells.has(stretch.spell));
        spells.set(stretch.spell, isNew ? ++this.platoonCount : this.platoonCount);
      }
    }
  }

  platoonOf({ master, spell }: Pick<Stretch, 'master' | 'spell'>): number {
    return this.platoons.get(master)?.get(spell) as number;
  }

  stretchNumber(stretch: Stretch): number {
    return this.stretches.get(stretch) as number;
  }

  /** The clock time, so many seconds after the first departure. */
  at(timeS: number): string | null {
    return this.isTimed ? this.context.clock.format(this.startS + timeS) : null;
  }

  /** The same on the wall clock, in seconds. */
  localS(timeS: number): number {
    return this.isTimed ? this.context.clock.localS(this.startS + timeS) : this.startS + timeS;
  }
}
