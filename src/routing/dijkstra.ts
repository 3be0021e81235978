import { MinHeap } from '../network/min-heap.ts';
import type { Network } from '../network/network.ts';
import { turnTo } from '../network/turns/turns.ts';
import type { Metric } from './metric.ts';
import type { Seed } from './searcher.ts';

export type Direction = 'forward' | 'backward';

const PAGE_BITS = 7;
const PAGE_STATES: number = 1 << PAGE_BITS;

/**
 * One Dijkstra search at a time, on scratch arrays that cost nothing to clear. A search fills them from the front, a page
 * of neighbouring states at a time. The system gives memory only to what is written, so a thread holds as much as its
 * largest search took, however many places of the map it has searched.
 */
class Dijkstra {
  /** By page: where this search keeps it, or 0. Nothing is written to the page at 0. */
  private readonly pageAt: Int32Array;
  private readonly pagesUsed: number[] = [];
  private readonly parents: Int32Array;
  private readonly costs: Float64Array;
  private readonly round: Uint32Array;
  private currentRound = 0;
  private readonly heap = new MinHeap();

  constructor(stateCount: number) {
    this.pageAt = new Int32Array(Math.ceil(stateCount / PAGE_STATES));
    const slots = (this.pageAt.length + 1) * PAGE_STATES;
    this.parents = new Int32Array(slots);
    this.costs = new Float64Array(slots);
    this.round = new Uint32Array(slots);
  }

  /** Final once the state is settled. */
  cost(state: number): number {
    const slot = this.slotOf(state);
    return this.round[slot] === this.currentRound ? this.costs[slot] : Infinity;
  }

  /** The state that a settled state was reached from, or -1 for a seed. */
  parent(state: number): number {
    return this.parents[this.slotOf(state)];
  }

  /**
   * Settles states in rising order of cost. `settle` says whether to search on from each, to skip it, or to stop.
   * With `remaining`, the exact cost from each state to a goal, a forward search's costs are those of whole paths.
   */
  run(
    metric: Metric,
    direction: Direction,
    seeds: readonly Seed[],
    settle: (state: number, cost: number) => 'expand' | 'skip' | 'stop',
    remaining?: (state: number) => number,
  ): void {
    const { turns } = metric.network;
    const { first, to, firstIn, inFrom, stateEdge } = turns;
    const { heap } = this;
    this.currentRound++;
    heap.size = 0;
    for (const page of this.pagesUsed.splice(0)) this.pageAt[page] = 0;
    for (const seed of seeds) this.relax(seed.state, seed.cost + (remaining?.(seed.state) ?? 0), -1);
    while (heap.size > 0) {
      const cost = heap.leastCost;
      const state = heap.pop();
      if (cost > this.costs[this.slotOf(state)]) continue;
      const verdict = settle(state, cost);
      if (verdict === 'stop') return;
      if (verdict === 'skip') continue;
      if (direction === 'forward') {
        const edge = stateEdge[state];
        const atEnd = cost + metric.edgeCost(edge) - (remaining?.(state) ?? 0);
        for (let turn = first[state]; turn < first[state + 1]; turn++) {
          const next = atEnd + metric.turnCost(edge, turn);
          // The floor keeps rounding from reopening a settled state.
          if (next < Infinity)
            this.relax(to[turn], remaining ? Math.max(cost, next + remaining(to[turn])) : next, state);
        }
      } else {
        for (let k = firstIn[state]; k < firstIn[state + 1]; k++) {
          this.relax(inFrom[k], cost + metric.arcCost(inFrom[k], turnTo(turns, inFrom[k], state)), state);
        }
      }
    }
  }

  /** From a settled state back to its seed. */
  trace(state: number): number[] {
    const states = [];
    for (let at = state; at >= 0; at = this.parent(at)) states.push(at);
    return states;
  }

  private slotOf(state: number): number {
    return this.pageAt[state >>> PAGE_BITS] + (state & (PAGE_STATES - 1));
  }

  private relax(state: number, cost: number, parent: number): void {
    if (cost >= this.cost(state)) return;
    const page = state >>> PAGE_BITS;
    this.pageAt[page] ||= this.pagesUsed.push(page) * PAGE_STATES;
    const slot = this.slotOf(state);
    this.round[slot] = this.currentRound;
    this.costs[slot] = cost;
    this.parents[slot] = parent;
    this.heap.push(state, cost);
  }
}

/** By the turns' targets, which a network shares with its overridden copies. */
const scratch = new WeakMap<Uint32Array, Partial<Record<Direction, Dijkstra>>>();

/** This thread's search of a network in one direction. Its results last until its next run. */
export function dijkstraOn(network: Network, direction: Direction): Dijkstra {
  const searches = scratch.get(network.turns.to) ?? {};
  scratch.set(network.turns.to, searches);
  searches[direction] ??= new Dijkstra(network.turns.stateEdge.length);
  return searches[direction];
}
