/**
 * Ruin and recreate. Each move sends a few vehicles that could meet off alone, and then seats each where the fleet
 * gains most: with any vehicle of any group, or in a new pair. Chance comes from a fixed seed, so a run repeats.
 */
import { admit, findJoin } from '../join/admit.ts';
import type { Reaches } from '../join/reaches.ts';
import { gainBound } from '../join/screen.ts';
import type { Pairing } from '../join/steps.ts';
import type { Group, Timetable } from '../journey.ts';
import type { Trip } from '../trip.ts';
import type { Layout } from './layout.ts';
import { byLength } from './longest.ts';
import type { Pairs } from './pairs.ts';

/** A move picks up to this many vehicles, and frees at most `MOST_FREED` with those who depend on them. */
const MOST_PICKED = 5;
const MOST_FREED = 10;
/** A join can fail its timetable, so this many of the most promising are tried. */
const JOINS_TRIED = 8;
/** A join that promises no more than this times the best so far is not worth working out. */
const NEARLY = 1.01;

export interface Thoroughness {
  /** Of a vehicle's lone partners, this many are tried as the other half of a pair, with Case D. */
  pairsTried: number;
  /** The chance of overlooking a partner, so that second-best groups are made too. */
  blinkRate: number;
}

export class LocalSearch {
  private seed = 1;
  /** The most that each member could gain beside a host: a bound at first, and the truth once it has been tried. */
  private readonly promises = new WeakMap<Timetable, Map<Trip, number>>();

  constructor(
    private readonly reaches: Reaches,
    private readonly layout: Layout,
    private readonly pairs: Pairs,
    private readonly thoroughness: Thoroughness,
    private readonly partnersOf: (trip: Trip) => readonly Trip[],
    /** Told of every group that is made, kept or not. */
    private readonly onGroup: (group: Group) => void,
  ) {}

  /** Seats a vehicle that is alone, if it gains anywhere. */
  seat(member: Trip): void {
    const { layout, reaches } = this;
    if (!layout.isAlone(member)) return;
    let best: { group: Group; gain: number } | undefined;
    const options: { pairing: Pairing; gain: number }[] = [];
    let pairsLeft = this.thoroughness.pairsTried;
    for (const partner of this.partnersOf(member)) {
      if (this.random() < this.thoroughness.blinkRate) continue;
      const { group, timetable } = layout.seatOf(partner);
      const pairing = { member, group, host: timetable, forFleet: true };
      if (group.timetables.length === 1 && pairsLeft-- > 0) {
        const pair = this.pairs.best(member, partner);
        if (pair && pair.saving > (best?.gain ?? 0)) best = { group: pair, gain: pair.saving };
      } else options.push({ pairing, gain: this.promiseOf(pairing) });
    }
    for (const { pairing, gain } of options.sort((a, b) => b.gain - a.gain).slice(0, JOINS_TRIED)) {
      const toBeat = (best?.gain ?? 0) * NEARLY;
      if (gain <= toBeat) break;
      const join = findJoin(reaches, pairing);
      const group = join && join.gain > toBeat ? admit(reaches, join) : null;
      const realGain = group ? group.saving - pairing.group.saving : 0;
      this.promises.get(pairing.host)?.set(member, join && join.gain <= toBeat ? join.gain : realGain);
      if (group && realGain > (best?.gain ?? 0)) best = { group, gain: realGain };
    }
    if (!best) return;
    layout.put(best.group);
    this.onGroup(best.group);
  }

  /** One move about a vehicle. It is kept unless it loses more than a random part of `allowance`. Returns its gain. */
  move(centre: Trip, allowance: number): number {
    const { layout } = this;
    const partners = this.partnersOf(centre);
    const freed = new Set(layout.release(centre, MOST_FREED));
    for (let picks = Math.floor(this.random() * MOST_PICKED); picks > 0 && partners.length > 0; picks--) {
      const partner = partners[Math.floor(this.random() ** 2 * partners.length)];
      for (const trip of layout.release(partner, MOST_FREED - freed.size)) freed.add(trip);
    }
    const order = [...freed].map((trip) => ({ trip, key: this.random() })).sort((a, b) => a.key - b.key);
    if (this.random() < 0.5) order.sort((a, b) => byLength(a.trip, b.trip));
    for (const { trip } of order) this.seat(trip);
    const { groups, gain } = layout.changes();
    for (const group of groups) this.onGroup(group);
    const isKept = gain >= -allowance * this.random();
    if (isKept) layout.keep();
    else layout.undo();
    return isKept ? gain : 0;
  }

  private promiseOf(pairing: Pairing): number {
    const { member, host } = pairing;
    const promises = this.promises.get(host) ?? new Map<Trip, number>();
    this.promises.set(host, promises);
    const promise = promises.get(member) ?? gainBound(this.reaches.context, pairing, this.reaches.corridor(member));
    promises.set(member, promise);
    return promise;
  }

  /** Park and Miller's generator. */
  private random(): number {
    this.seed = (this.seed * 48271) % 2147483647;
    return this.seed / 2147483647;
  }
}
