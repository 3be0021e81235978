import { admit, findJoin } from '../join/admit.ts';
import { bentPath } from '../join/bend.ts';
import type { Reaches } from '../join/reaches.ts';
import { alone, type Group } from '../journey.ts';
import { formGroup } from '../timetable.ts';
import type { Trip } from '../trip.ts';
import { byLength, soloGroup } from './longest.ts';

/** The best that two vehicles can do by themselves, with either as master and with Case D. Each is worked out once. */
export class Pairs {
  private readonly known = new Map<number, Group | null>();

  constructor(private readonly reaches: Reaches) {}

  best(a: Trip, b: Trip): Group | null {
    const [longer, shorter] = [a, b].sort(byLength);
    const key = longer.vehicle.order * this.reaches.context.vehicles.length + shorter.vehicle.order;
    if (!this.known.has(key)) this.known.set(key, this.find(longer, shorter));
    return this.known.get(key) ?? null;
  }

  private find(longer: Trip, shorter: Trip): Group | null {
    const { reaches } = this;
    const { context } = reaches;
    const { settings } = context;
    let best: Group | null = null;
    const saving = (): number => best?.saving ?? 0;
    const tryBehind = (group: Group | null, member: Trip): void => {
      const join = group && findJoin(reaches, { member, group, host: group.timetables[0], forFleet: true });
      const pair = join && admit(reaches, join);
      // Of two plans that save the same, the first has the longer route as master.
      if (pair && pair.saving > saving() + 1e-9 * member.solo.cost) best = pair;
    };
    tryBehind(soloGroup(longer, settings), shorter);
    tryBehind(soloGroup(shorter, settings), longer);
    if (!settings.cases.includes('D')) return best;
    const bend = (master: Trip, member: Trip): void => {
      const path = bentPath(context, reaches.corridor(master), reaches.corridor(member), saving());
      if (path) tryBehind(formGroup([alone(master, path)], settings), member);
    };
    bend(longer, shorter);
    // With one metric, it makes no difference to the cost who leads.
    if (longer.metric !== shorter.metric) bend(shorter, longer);
    return best;
  }
}
