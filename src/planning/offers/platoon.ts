/** What a crew whose seats are all fixed comes to: its plan, its entry in the list of platoons, and its room. */
import { z } from 'zod';
import type { PlanDocument } from '../describe/document.ts';
import type { Context } from '../problem/context.ts';
import type { Terms } from './applicant.ts';
import { at, type Booking, keepsTimes, timesOf } from './booking.ts';
import { UNCHANGED_S } from './course.ts';
import { crewContext, groupOf, type Scene } from './crew.ts';
import { describePlan } from './old/describe/describe.ts';
import { round, sharedM } from './old/describe/schedule.ts';
import { alone, type Group, type Leg } from './old/journey.ts';
import { timeJourneys } from './old/timetable.ts';
import { type Passage, Passages } from './passages.ts';

export const outlineSchema = z.object({
  master: z.string().describe("The master's vehicle"),
  vehicles: z.array(z.string()).describe('The master first'),
  size: z.int().describe('The most vehicles that are together at once'),
  profile: z.enum(['car', 'truck']),
  start_at: z.string().describe('The first merge'),
  end_at: z.string().describe('The last split'),
  distance_m: z.number().describe('That the master drives in company'),
  cost: z.number(),
  solo_cost: z.number(),
  saving_pct: z.number(),
  fuel_l: z.number(),
  solo_fuel_l: z.number(),
  co2_saved_kg: z.number(),
});

/** The master's route from the first merge to the last split. */
export interface Outline {
  properties: z.infer<typeof outlineSchema>;
  points: Int32Array;
  startS: number;
  endS: number;
}

const describe = (context: Context, group: Group): PlanDocument =>
  describePlan(context, { groups: [group], reasons: new Map(), unroutable: [], nodesVisited: 0 });

export class Platoon {
  readonly plan: PlanDocument;

  private constructor(
    private readonly scene: Scene,
    readonly crew: readonly Booking[],
    private readonly context: Context,
    private readonly group: Group,
  ) {
    this.plan = describe(context, group);
  }

  /** The crew with one more. Null if the terms can no longer be kept to the letter. */
  static joined(scene: Scene, [master, ...members]: readonly Booking[], terms: Terms): Platoon | null {
    const seat = master.seat ?? terms.master;
    if (Math.abs(seat.departS - terms.master.departS) > UNCHANGED_S) return null;
    if (members.some(({ request }) => request.vehicle.id === terms.member.request.vehicle.id)) return null;
    const crew = [{ ...master, seat }, ...members, terms.member];
    const context = crewContext(scene, crew);
    const group = groupOf(scene, crew, context.settings);
    return group && new Platoon(scene, crew, context, group);
  }

  /** Those who stay when a member has gone. Null if their roads have changed. */
  static remaining(scene: Scene, crew: readonly Booking[]): Platoon | null {
    const context = crewContext(scene, crew);
    // The one who left may have been all that linked two spells of company.
    const group = groupOf(scene, crew, { ...context.settings, max_platoons_per_trip: null });
    return group && new Platoon(scene, crew, context, group);
  }

  passages(): Passage[] {
    return new Passages().addMaster(this.group, this.context.settings).list();
  }

  outline(): Outline {
    const { timetables, earliestS } = this.group;
    const [{ journey, legs }] = timetables;
    const stretches = legs.flatMap(({ stretch }) => stretch ?? []);
    const shared = legs.filter(({ stretch }) => stretch);
    const [first, last] = [shared[0], shared[shared.length - 1]];
    const [startS, endS] = [earliestS + first.startS, earliestS + last.endS];
    const { cost, solo_cost, saving_pct, fuel_l, solo_fuel_l, co2_saved_kg } = this.plan.summary;
    const properties = {
      master: journey.trip.vehicle.id,
      vehicles: timetables.map((timetable) => timetable.journey.trip.vehicle.id),
      size: 1 + Math.max(...stretches.map(({ members }) => members.length)),
      profile: journey.trip.vehicle.spec.body.profile,
      start_at: this.context.clock.format(startS),
      end_at: this.context.clock.format(endS),
      distance_m: round(stretches.reduce((sum, stretch) => sum + sharedM(stretch), 0)),
      ...{ cost, solo_cost, saving_pct, fuel_l, solo_fuel_l, co2_saved_kg },
    };
    return { properties, points: journey.path.points(first.from, last.to), startS, endS };
  }

  /**
   * One vehicle's plan should the platoon break up: the same route at the same times, with no company and no saving.
   * It is made now, since the map may have changed by then.
   */
  planApart(index: number): PlanDocument {
    const held = this.group.timetables[index];
    const { trip, path } = held.journey;
    const context = crewContext(this.scene, [this.crew[index]]);
    const unaided = timeJourneys([alone(trip, path)], context.settings) as Group;
    const [own] = unaided.timetables;
    const departS = trip.vehicle.earliestS;
    if (!keepsTimes(own, timesOf(held))) {
      const arrival = context.clock.format(departS + own.durationS);
      const message = `The times of vehicle "${trip.vehicle.id}" were confirmed for a platoon. At its own pace, and with its own breaks, it would arrive at ${arrival}.`;
      context.warnings.push({ code: 'platoon_times_kept', vehicle: trip.vehicle.id, message });
    }
    const legs: Leg[] = [];
    for (const leg of held.legs) {
      const last = legs[legs.length - 1];
      if (last?.endS === leg.startS) Object.assign(last, { to: leg.to, endS: leg.endS });
      else legs.push({ ...leg, stretch: null });
    }
    const stops = held.stops.map((stop) => ({ ...stop, platoon: null }));
    const timetables = [{ ...own, durationS: held.durationS, legs, stops }];
    return describe(context, { ...at(departS), timetables, saving: unaided.saving });
  }
}
