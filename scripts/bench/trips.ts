/** Seeded trips between junctions that a car can drive between. */
import { PlatoonError } from '../../src/errors.ts';
import { Random } from '../../src/experiment/random.ts';
import { UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import { metricSpecs } from '../../src/planning/problem/settings.ts';
import type { Metric } from '../../src/routing/metric.ts';
import type { Router } from '../../src/routing/router.ts';
import type { Searcher } from '../../src/routing/searcher.ts';

export type Position = [number, number];

export interface Trip {
  from: Position;
  to: Position;
  /** The search graph's states along its route. */
  states: number[];
}

export const MEMBERS = 9;
const ATTEMPTS = 5000;
/** How many turns, taken at random, a member's ends lie from the master's route. */
const STRAY_TURNS = 30;

export class Trips {
  readonly metric: Metric;
  private readonly searcher: Searcher;
  private readonly random: Random;

  constructor(router: Router, seed: number) {
    this.metric = router.metric(metricSpecs({ vehicles: [{ from: [0, 0], to: [0, 0] }] })[0]);
    this.searcher = router.searcher(this.metric, Infinity);
    this.random = new Random('bench', seed);
  }

  anywhere(): Trip {
    const anyState = (): number => this.random.below(this.metric.network.turns.stateEdge.length);
    return this.between(anyState, anyState);
  }

  /** A master, then members from anywhere to anywhere. Few of them join. */
  scatteredFleet(): Trip[] {
    return Array.from({ length: 1 + MEMBERS }, () => this.anywhere());
  }

  /** A master, then members from near the first third of its route to near the last. Most of them join. */
  corridorFleet(): Trip[] {
    const master = this.anywhere();
    const { first, to, firstIn, inFrom } = this.metric.network.turns;
    const third = Math.ceil(master.states.length / 3);
    const start = (): number => this.stray(this.random.pick(master.states.slice(0, third)), firstIn, inFrom);
    const end = (): number => this.stray(this.random.pick(master.states.slice(-third)), first, to);
    return [master, ...Array.from({ length: MEMBERS }, () => this.between(start, end))];
  }

  private stray(state: number, first: Uint32Array, neighbours: Uint32Array): number {
    let at = state;
    for (let left = STRAY_TURNS; left > 0 && first[at] < first[at + 1]; left--) {
      at = neighbours[first[at] + this.random.below(first[at + 1] - first[at])];
    }
    return at;
  }

  private between(start: () => number, end: () => number): Trip {
    const { roads, turns } = this.metric.network;
    const position = (state: number): Position => {
      const node = roads.edgeFrom[turns.stateEdge[state]];
      return [roads.nodePoint[2 * node] / UNITS_PER_DEGREE, roads.nodePoint[2 * node + 1] / UNITS_PER_DEGREE];
    };
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const [from, to] = [start(), end()];
      const found = this.searcher.path([{ state: from, cost: 0 }], [{ state: to, cost: 0 }]);
      if (found && found.cost > 0 && found.cost < this.metric.entryFee) {
        return { from: position(from), to: position(to), states: found.states };
      }
    }
    throw new PlatoonError('no_route', `None of ${ATTEMPTS} random trips has a route. Use a better connected map.`);
  }
}
