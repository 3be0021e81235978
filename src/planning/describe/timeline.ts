/** Sets a plan's itineraries on one clock, and numbers their platoons and stretches. */
import type { Context } from '../problem/context.ts';
import { optimisesFleet } from '../problem/settings.ts';
import type { Itinerary, Stretch } from '../schedule/itinerary.ts';

/** Plans report thousandths of a metre, a second or a unit of cost. Adding 0 turns -0 into 0. */
export function round(value: number): number {
  return Math.round(value * 1000) / 1000 + 0;
}

/** For litres, kilograms, percentages and fatigue, which are small numbers. */
export function roundFinely(value: number): number {
  return Math.round(value * 1e6) / 1e6 + 0;
}

export interface Numbers {
  stretch: number;
  platoon: number;
  /** The same for all the stretches from when a leader gets company until all who follow have left at once. */
  spell: number;
}

export class Timeline {
  /** The plan's first departure. */
  readonly startS: number;
  platoonCount = 0;

  /** `numbers` are given where the stretches have theirs already. */
  constructor(
    private readonly context: Context,
    itineraries: readonly Itinerary[],
    private readonly numbers = new Map<Stretch, Numbers>(),
  ) {
    this.startS = itineraries.reduce((least, { departS }) => Math.min(least, departS), Infinity);
    if (numbers.size > 0) return;
    let spell = 0;
    for (const { trip, legs } of itineraries) {
      const firstSpell = spell + 1;
      legs.forEach(({ stretch }, index) => {
        if (stretch?.leader !== trip) return;
        const before = legs[index - 1]?.stretch;
        if (before?.leader !== trip || !stretch.members.some((member) => before.members.includes(member))) {
          // Under the paper's rule a master and all its members are one platoon, even if they are never all together.
          if (++spell === firstSpell || optimisesFleet(context.settings)) this.platoonCount++;
        }
        this.numbers.set(stretch, { stretch: this.numbers.size + 1, platoon: this.platoonCount, spell });
      });
    }
  }

  of(stretch: Stretch): Numbers {
    return this.numbers.get(stretch) as Numbers;
  }

  /** Seconds from the first departure, as plans report them. */
  since(timeS: number): number {
    return round(timeS - this.startS);
  }

  /** The clock time, or null in a plan with no times. */
  at(timeS: number): string | null {
    return this.context.span && Number.isFinite(timeS) ? this.context.clock.format(timeS) : null;
  }

  /** The same on the wall clock, in seconds. */
  localS(timeS: number): number {
    return this.context.span ? this.context.clock.localS(timeS) : timeS;
  }
}
