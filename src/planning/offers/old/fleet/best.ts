/**
 * `strategy: "best"`. It starts from the paper's plan and improves it by local search. Where the fleet is small enough,
 * every good pair and every group that the search met go into a pool, from which HiGHS picks the best that fit together.
 */
import type { Reaches } from '../join/reaches.ts';
import type { Group } from '../journey.ts';
import { mayPlatoon, type Trip } from '../trip.ts';
import { Layout, totalSaving } from './layout.ts';
import { LocalSearch, type Thoroughness } from './local-search.ts';
import { byLength, soloGroup } from './longest.ts';
import type { Neighbours } from './neighbours.ts';
import { Pairs } from './pairs.ts';
import { selectGroups } from './select.ts';

/** A vehicle is tried beside the others with the most road in common. In a dense fleet fewer are as good, and quicker. */
const PARTNERS = 60;
const PARTNERS_IF_DENSE = 24;
const DENSE_FLEET = 2000;
/** In a round, each vehicle is the centre of one move. */
const ROUNDS = 30;
/** At first a move may lose this share of the mean saving of a vehicle. It falls to nothing by the last round. */
const FIRST_ALLOWANCE = 0.4;
/** Past these sizes, set packing takes longer than it is worth. */
const POOLED_FLEET = 150;
const POOLED_GROUPS = 3000;
const SOLVER_LIMIT_S = 5;

class FleetSearch {
  private readonly deadlineMs: number;
  private readonly pool = new Map<string, Group>();
  private readonly partners = new Map<Trip, Trip[]>();
  private readonly pairs: Pairs;
  private readonly isPooled: boolean;
  private readonly active: Trip[];

  constructor(
    private readonly reaches: Reaches,
    private readonly neighbours: Neighbours,
    private readonly trips: readonly Trip[],
    public best: readonly Group[],
  ) {
    this.deadlineMs = performance.now() + 1000 * reaches.context.settings.time_limit_s;
    this.pairs = new Pairs(reaches);
    this.active = trips.filter(mayPlatoon).sort(byLength);
    this.isPooled = this.active.length <= POOLED_FLEET;
  }

  async run(): Promise<void> {
    if (this.active.length < 2) return;
    for (const group of this.best) this.remember(group);
    this.seatAfresh();
    if (this.isPooled) {
      for (const trip of this.active) {
        for (const partner of this.partnersOf(trip)) if (this.hasTime()) this.remember(this.pairs.best(trip, partner));
      }
      // With at most one pair that gains, there is nothing to choose between.
      if (this.pool.size <= 1) return this.consider([...this.pool.values()]);
    }
    this.improve(new Layout(this.reaches.context.settings, this.best));
    if (this.isPooled && this.hasTime()) await this.select();
  }

  /** A second plan to start from: each vehicle, longest first, takes the seat where the fleet gains most. */
  private seatAfresh(): void {
    const { settings } = this.reaches.context;
    const fresh = new Layout(
      settings,
      this.trips.map((trip) => soloGroup(trip, settings)),
    );
    const search = this.searchOn(fresh, { pairsTried: 0, blinkRate: 0 });
    for (const trip of this.active) if (this.hasTime()) search.seat(trip);
    this.consider(fresh.groups());
  }

  private improve(layout: Layout): void {
    const { context } = this.reaches;
    const search = this.searchOn(
      layout,
      this.isPooled ? { pairsTried: Infinity, blinkRate: 0.2 } : { pairsTried: 1, blinkRate: 0 },
    );
    const meanSaving = totalSaving(this.best) / this.active.length;
    for (let round = 0; round < ROUNDS && this.hasTime(); round++) {
      const allowance = FIRST_ALLOWANCE * meanSaving * (1 - (round + 1) / ROUNDS);
      for (const [number, trip] of this.active.entries()) {
        if (!this.hasTime()) break;
        context.tick('Improving platoons', round * this.active.length + number, ROUNDS * this.active.length);
        search.move(trip, allowance);
      }
      this.consider(layout.groups());
    }
  }

  private async select(): Promise<void> {
    const { context } = this.reaches;
    const perVehicle = ({ saving, timetables }: Group): number => saving / timetables.length;
    const [pairs, larger] = [true, false].map((isPair) =>
      [...this.pool.values()].filter(({ timetables }) => (timetables.length === 2) === isPair),
    );
    larger.sort((a, b) => perVehicle(b) - perVehicle(a));
    const inUse = this.best.filter(({ saving }) => saving > 0);
    const columns = [...new Set([...inUse, ...pairs, ...larger.slice(0, POOLED_GROUPS)])];
    const leftS = (this.deadlineMs - performance.now()) / 1000;
    const { chosen, timedOut } = await selectGroups(columns, Math.max(0.01, Math.min(leftS, SOLVER_LIMIT_S)));
    context.timeLimited ||= timedOut;
    this.consider(chosen);
  }

  /** Takes groups that share no vehicle as the best plan, if they are that. The other vehicles drive alone. */
  private consider(groups: readonly Group[]): void {
    if (totalSaving(groups) <= totalSaving(this.best) * (1 + 1e-9)) return;
    const seated = new Set(groups.flatMap(({ timetables }) => timetables.map(({ journey }) => journey.trip)));
    const { settings } = this.reaches.context;
    this.best = [...groups, ...this.trips.filter((trip) => !seated.has(trip)).map((trip) => soloGroup(trip, settings))];
  }

  /** The pool keeps the best group of each set of vehicles. */
  private remember(group: Group | null): void {
    if (!this.isPooled || !group || group.saving <= 0 || group.timetables.length < 2) return;
    const key = Uint32Array.from(group.timetables, ({ journey }) => journey.trip.vehicle.order)
      .sort()
      .join();
    if (group.saving > (this.pool.get(key)?.saving ?? 0) * (1 + 1e-9)) this.pool.set(key, group);
  }

  private searchOn(layout: Layout, thoroughness: Thoroughness): LocalSearch {
    return new LocalSearch(
      this.reaches,
      layout,
      this.pairs,
      thoroughness,
      (trip) => this.partnersOf(trip),
      (group) => this.remember(group),
    );
  }

  private partnersOf(trip: Trip): Trip[] {
    const most = this.active.length > DENSE_FLEET ? PARTNERS_IF_DENSE : PARTNERS;
    const partners = this.partners.get(trip) ?? this.neighbours.of(trip).slice(0, most);
    this.partners.set(trip, partners);
    return partners;
  }

  /** Asked only when there is more to do, so a no means that the limit has cut the search short. */
  private hasTime(): boolean {
    const { context } = this.reaches;
    context.checkStop();
    context.timeLimited ||= performance.now() >= this.deadlineMs;
    return !context.timeLimited;
  }
}

/** Never worse than `longest`, the groups of the paper's rule. */
export async function planBest(
  reaches: Reaches,
  neighbours: Neighbours,
  trips: readonly Trip[],
  longest: readonly Group[],
): Promise<readonly Group[]> {
  const search = new FleetSearch(reaches, neighbours, trips, longest);
  await search.run();
  return search.best;
}
