import { type Direction, dijkstraOn } from './dijkstra.ts';
import type { Metric } from './metric.ts';
import type { Found, Searcher, Seed, Selection } from './searcher.ts';

export const STATES_PER_CHECK = 4096;

/** The least cost of each seeded state. */
export function seedCosts(seeds: readonly Seed[]): Map<number, number> {
  const costs = new Map<number, number>();
  for (const { state, cost } of seeds) costs.set(state, Math.min(cost, costs.get(state) ?? Infinity));
  return costs;
}

/** Searches with no index: for a metric too seldom used to be worth customizing. */
export class PlainSearcher implements Searcher {
  visited = 0;

  /** `checkStop` may throw, to end a search for a path. */
  constructor(
    private readonly metric: Metric,
    private readonly checkStop?: () => void,
  ) {}

  path(sources: readonly Seed[], targets: readonly Seed[]): Found | null {
    if (targets.length === 0) return null;
    const search = dijkstraOn(this.metric.network, 'forward');
    const beyond = seedCosts(targets);
    const leastBeyond = targets.reduce((least, { cost }) => Math.min(least, cost), Infinity);
    let best = Infinity;
    let end = -1;
    search.run(this.metric, 'forward', sources, (state, cost) => {
      if (cost + leastBeyond >= best) return 'stop';
      if (++this.visited % STATES_PER_CHECK === 0) this.checkStop?.();
      const total = cost + (beyond.get(state) ?? Infinity);
      if (total < best) [best, end] = [total, state];
      return 'expand';
    });
    return end < 0 ? null : { cost: best, states: search.trace(end).reverse() };
  }

  select(states: Uint32Array): Selection {
    return {
      costsFrom: (sources, limit) => Float64Array.from(states, this.flood('forward', sources, limit)),
      costsTo: (targets, limit) => Float64Array.from(states, this.flood('backward', targets, limit)),
    };
  }

  costsTo(targets: readonly Seed[], limit: number): (state: number) => number {
    return this.flood('backward', targets, limit);
  }

  private flood(direction: Direction, seeds: readonly Seed[], limit: number): (state: number) => number {
    const search = dijkstraOn(this.metric.network, direction);
    search.run(this.metric, direction, seeds, (_state, cost) => {
      this.visited++;
      return cost > limit ? 'stop' : 'expand';
    });
    return (state) => (search.cost(state) > limit ? Infinity : search.cost(state));
  }
}
