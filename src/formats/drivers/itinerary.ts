/** What each driver does, step by step, from a plan's legs and events. The sheets and the GPX files tell it. */
import type { Feature, PlanDocument, Properties } from '../../planning/describe/document.ts';

type Leg = Properties<'legs'>;
type Event = Properties<'events'>;

/** The driving from one step to the next. */
export interface Drive {
  legs: Feature<'legs'>[];
  distanceM: number;
  durationS: number;
  partners: string[];
  /** Who is in front as it begins. Null for a vehicle that is alone. */
  leader: string | null;
  /** The advice to hand on the lead. */
  rotations: Event[];
}

export interface Step {
  kind: 'leave' | 'company' | 'halt' | 'arrive';
  timeS: number;
  timeAt: string | null;
  /** From the start of the route. */
  distanceM: number;
  halt?: Feature<'events'>;
  /** Those who are with it as it drives on and were not before, and the reverse. */
  joined: string[];
  left: string[];
  /** Null where another step comes before it drives on. */
  drive: Drive | null;
}

/** Times are rounded, so two that are the same may differ a little. */
const SAME_TIME_S = 0.01;
const HALTS: readonly string[] = ['break', 'wait', 'stop'];

export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key | null): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== null && !groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

const without = (ids: readonly string[], others: readonly string[]): string[] =>
  ids.filter((id) => !others.includes(id));

/** Needs every vehicle's legs and events, but none of their lines. */
export class Itineraries {
  private readonly legs: Map<string, Feature<'legs'>[]>;
  private readonly stretches: Map<number, Feature<'legs'>[]>;
  private readonly halts: Map<string, Feature<'events'>[]>;
  private readonly rotations: Map<number, Feature<'events'>[]>;

  constructor({ legs = [], events = [] }: PlanDocument) {
    this.legs = groupBy(legs, ({ properties }) => properties.vehicle);
    this.stretches = groupBy(legs, ({ properties }) => properties.stretch);
    this.halts = groupBy(events, ({ properties }) => (HALTS.includes(properties.kind) ? properties.vehicle : null));
    this.rotations = groupBy(events, ({ properties }) => (properties.kind === 'rotate' ? properties.platoon : null));
  }

  stepsOf({ vehicle, depart_s, depart_at, arrive_s, arrive_at }: Properties<'routes'>): Step[] {
    const halts = [...(this.halts.get(vehicle) ?? [])];
    const steps: Step[] = [];
    let distanceM = 0;
    const add = (kind: Step['kind'], timeS: number, timeAt: string | null, halt?: Feature<'events'>): Step => {
      steps.push({ kind, timeS, timeAt, distanceM, halt, joined: [], left: [], drive: null });
      return steps[steps.length - 1];
    };
    const haltUntil = (timeS: number): void => {
      while (halts.length > 0 && halts[0].properties.time_s <= timeS + SAME_TIME_S) {
        add('halt', halts[0].properties.time_s, halts[0].properties.time_at, halts.shift());
      }
    };
    add('leave', depart_s, depart_at);
    let before: { partners: string[]; master: string | null } = { partners: [], master: null };
    for (const feature of this.legs.get(vehicle) ?? []) {
      const leg = feature.properties;
      haltUntil(leg.start_s);
      const { partners, master } = this.companyOn(leg);
      const [joined, left] = [without(partners, before.partners), without(before.partners, partners)];
      let step = steps[steps.length - 1];
      if (step.drive && (joined.length + left.length > 0 || master !== before.master)) {
        step = add('company', leg.start_s, leg.start_at);
      }
      const turns = this.turnsOn(leg, [vehicle, ...partners]);
      if (!step.drive) {
        const leader = turns.findLast(({ time_s }) => time_s < leg.start_s)?.vehicle ?? master;
        step.drive = { legs: [], distanceM: 0, durationS: 0, partners, leader, rotations: [] };
        [step.joined, step.left] = [joined, left];
      }
      step.drive.legs.push(feature);
      step.drive.distanceM += leg.distance_m;
      step.drive.durationS += leg.end_s - leg.start_s;
      step.drive.rotations.push(...turns.filter(({ time_s }) => time_s >= leg.start_s));
      distanceM += leg.distance_m;
      before = { partners, master };
    }
    haltUntil(Infinity);
    add('arrive', arrive_s, arrive_at);
    return steps;
  }

  private companyOn({ vehicle, stretch }: Leg): { partners: string[]; master: string | null } {
    const all = (stretch === null ? [] : (this.stretches.get(stretch) ?? [])).map(({ properties }) => properties);
    return {
      partners: all.map((leg) => leg.vehicle).filter((id) => id !== vehicle),
      master: all.find(({ mode }) => mode === 'lead')?.vehicle ?? null,
    };
  }

  /** The changes of lead in a leg's platoon, up to the leg's end, that went to those who are present. */
  private turnsOn({ platoon, end_s }: Leg, present: readonly string[]): Event[] {
    const all = platoon === null ? [] : (this.rotations.get(platoon) ?? []);
    return all
      .map(({ properties }) => properties)
      .filter((turn) => turn.time_s < end_s && present.includes(turn.vehicle));
  }
}
