/** Turns the sites where a trip may start and end into the seeds of a search, and the search's states into a path. */
import type { Site, Spot } from '../network/snap.ts';
import { statesOf } from '../network/turns/turns.ts';
import type { Metric } from './metric.ts';
import { Path } from './path.ts';
import type { Searcher, Seed } from './searcher.ts';

/** A site, and what choosing it adds to a search's cost. */
export interface Option {
  site: Site;
  /** If not all of the site's. */
  spots?: Spot[];
  handicap: number;
}

interface EndSeed extends Seed {
  spot: Spot;
  option: Option;
}

export interface Solution {
  path: Path;
  from: Site;
  to: Site;
  /** The entry fee, if the search's cost included it. */
  fee: number;
}

function cheapest(seeds: readonly EndSeed[], state: number): EndSeed {
  return seeds.filter((seed) => seed.state === state).reduce((a, b) => (b.cost < a.cost ? b : a));
}

export class Ends {
  readonly sources: EndSeed[] = [];
  readonly targets: EndSeed[] = [];
  /** By edge: the fraction where the trip may start, or end. For ends of one site each. */
  readonly starts: Map<number, number> = new Map();
  readonly finishes: Map<number, number> = new Map();
  private readonly departures = new Map<number, Pick<EndSeed, 'spot' | 'option'>[]>();
  /** Where some target lies behind the entry fee, the others are charged it too, so that all compare fairly. */
  private readonly fee: number;

  constructor(
    readonly metric: Metric,
    from: readonly Option[],
    to: readonly Option[],
  ) {
    const { turns } = metric.network;
    for (const option of from) {
      for (const spot of (option.spots ?? option.site.spots).filter(({ fraction }) => fraction < 1)) {
        const { edge, fraction } = spot;
        this.starts.set(edge, fraction);
        this.departures.set(edge, [...(this.departures.get(edge) ?? []), { spot, option }]);
        if (fraction === 0) this.sources.push({ state: edge, cost: option.handicap, spot, option });
        for (let turn = turns.first[edge]; fraction > 0 && turn < turns.first[edge + 1]; turn++) {
          const cost = option.handicap + (1 - fraction) * metric.edgeCost(edge) + metric.turnCost(edge, turn);
          if (cost < Infinity) this.sources.push({ state: turns.to[turn], cost, spot, option });
        }
      }
    }
    const arrivals = to.flatMap((option) =>
      (option.spots ?? option.site.spots).filter(({ fraction }) => fraction > 0).map((spot) => ({ spot, option })),
    );
    this.fee = arrivals.some(({ spot }) => metric.isEndsOnly(spot.edge)) ? metric.entryFee : 0;
    for (const { spot, option } of arrivals) {
      this.finishes.set(spot.edge, spot.fraction);
      const cost = option.handicap + spot.fraction * metric.edgeCost(spot.edge) + this.feeOn(spot.edge);
      for (const state of statesOf(turns, spot.edge)) this.targets.push({ state, cost, spot, option });
    }
  }

  /** What ending the trip on this edge adds to a search's cost. */
  feeOn(edge: number): number {
    return this.metric.isEndsOnly(edge) ? 0 : this.fee;
  }

  /** The edges driven from the start, for states that begin at a source. */
  edgesFromStart(states: readonly number[]): number[] {
    const { spot } = cheapest(this.sources, states[0]);
    const { stateEdge } = this.metric.network.turns;
    const edges = states.map((state) => stateEdge[state]);
    return spot.fraction > 0 ? [spot.edge, ...edges] : edges;
  }

  /** The path along edges that run from the start to the finish. */
  pathAlong(edges: readonly number[]): Path {
    const [start, finish] = [this.starts.get(edges[0]), this.finishes.get(edges[edges.length - 1])];
    return new Path(this.metric, edges, start as number, finish as number);
  }

  /** The cheapest legal path from any start to any finish. */
  solve(searcher: Pick<Searcher, 'path'>): Solution | null {
    const direct = this.withinOneEdge();
    const found = this.sources.length && this.targets.length ? searcher.path(this.sources, this.targets) : null;
    if (direct && (!found || direct.cost <= found.cost)) return direct.solution;
    if (!found || found.cost >= this.fee + this.metric.entryFee) return null;
    const source = cheapest(this.sources, found.states[0]);
    const target = cheapest(this.targets, found.states[found.states.length - 1]);
    return {
      path: new Path(this.metric, this.edgesFromStart(found.states), source.spot.fraction, target.spot.fraction),
      from: source.option.site,
      to: target.option.site,
      fee: found.cost >= this.metric.entryFee ? this.fee : 0,
    };
  }

  private withinOneEdge(): { cost: number; solution: Solution } | null {
    const { metric } = this;
    let best: { cost: number; solution: Solution } | null = null;
    for (const { spot: finish, option: to } of this.targets) {
      const { edge } = finish;
      for (const { spot: start, option: from } of this.departures.get(edge) ?? []) {
        const fee = this.feeOn(edge);
        const cost = from.handicap + to.handicap + fee + (finish.fraction - start.fraction) * metric.edgeCost(edge);
        if (start.fraction > finish.fraction || (best && best.cost <= cost)) continue;
        const path = new Path(metric, [edge], start.fraction, finish.fraction);
        best = { cost, solution: { path, from: from.site, to: to.site, fee } };
      }
    }
    return best;
  }
}
