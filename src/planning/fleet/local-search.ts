/**
 * Ruin and recreate. Each move sends a few vehicles that could meet off alone, and then seats each where the fleet
 * gains most: with any vehicle of any group, or in a new pair. Chance comes from a fixed seed, so a run repeats.
 */
import { admit, findJoin } from '../join/admit.ts';
import type { Reaches } from '../join/reaches.ts';
import type { Pairing } from '../join/steps.ts';
import type { Group, Timetable } from '../journey.ts';
import type { Trip } from '../trip.ts';
import type { Layout } from './layout.ts';
import { byLength } from './longest.ts';
import type { Pairs } from './pairs.ts';

const T = (n: string, d: number): number => Number(process.env[n] ?? d);
/** A move picks up to this many vehicles, and frees at most `MOST_FREED` with those who depend on them. */
const MOST_PICKED = T('PICK', 4);
const MOST_FREED = T('FREED', 10);
/** Of a vehicle's lone neighbours, this many are tried as the other half of a pair. */
const PAIRS_TRIED = T('PAIRS', 3);
/** A join can fail its timetable, so this many of the most promising are tried. */
const JOINS_TRIED = 4;

export class LocalSearch {
  private seed = 1;
  /** What each member would gain beside a host. A timetable never changes, so neither does this. */
  private readonly gains = new WeakMap<Timetable, Map<Trip, number>>();

  constructor(
    private readonly reaches: Reaches,
    private readonly layout: Layout,
    private readonly pairs: Pairs,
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
    let pairsLeft = PAIRS_TRIED;
    for (const partner of this.partnersOf(member)) {
      const { group, timetable } = layout.seatOf(partner);
      const pairing = { member, group, host: timetable, forFleet: true };
      if (group.timetables.length === 1 && pairsLeft-- > 0) {
        const pair = this.pairs.best(member, partner);
        if (pair && pair.saving > (best?.gain ?? 0)) best = { group: pair, gain: pair.saving };
      } else options.push({ pairing, gain: this.gainOf(pairing) });
    }
    for (const { pairing, gain } of options.sort((a, b) => b.gain - a.gain).slice(0, JOINS_TRIED)) {
      if (gain <= (best?.gain ?? 0) * 1.000001) break;
      const join = findJoin(reaches, pairing);
      const group = join && admit(reaches, join);
      const realGain = group ? group.saving - pairing.group.saving : 0;
      this.gains.get(pairing.host)?.set(member, realGain);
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
    if (this.random() < T('SORT', 0.5)) order.sort((a, b) => byLength(a.trip, b.trip));
    for (const { trip } of order) this.seat(trip);
    const { groups, gain } = layout.changes();
    for (const group of groups) this.onGroup(group);
    const isKept = gain >= -allowance * this.random();
    if (isKept) layout.keep();
    else layout.undo();
    return isKept ? gain : 0;
  }

  private gainOf(pairing: Pairing): number {
    const gains = this.gains.get(pairing.host) ?? new Map<Trip, number>();
    this.gains.set(pairing.host, gains);
    if (!gains.has(pairing.member)) gains.set(pairing.member, findJoin(this.reaches, pairing)?.gain ?? 0);
    return gains.get(pairing.member) as number;
  }

  /** Park and Miller's generator. */
  private random(): number {
    this.seed = (this.seed * 48271) % 2147483647;
    return this.seed / 2147483647;
  }
}
