/**
 * A vehicle's corridor is every state on some path that a platoon could make worth driving. It is found once, and then
 * answers for any master's route with no further search, which is what a fleet's many pairs need.
 */
import { dijkstraOn } from '../../../routing/dijkstra.ts';
import type { Searcher } from '../../../routing/searcher.ts';
import type { Trip } from '../trip.ts';
import { COST, edgeMeasure, LENGTH, type Measure, Reach, TIME } from './reach.ts';

/** A tree of least-cost paths over the corridor's slots. */
class Tree {
  readonly parent: Int32Array;
  private readonly costs: Float64Array;
  /** Time and length in turn. They only screen joins, which a timetable then checks, so 32 bits are enough. */
  private readonly efforts: Float32Array;

  constructor(size: number) {
    this.parent = new Int32Array(size);
    this.costs = new Float64Array(size).fill(Infinity);
    this.efforts = new Float32Array(2 * size);
  }

  get(slot: number, measure: Measure): number {
    if (slot < 0) return Infinity;
    return measure === COST ? this.costs[slot] : this.efforts[2 * slot + measure - 1];
  }

  set(slot: number, parent: number, cost: number, timeS: number, lengthM: number): void {
    this.parent[slot] = parent;
    this.costs[slot] = cost;
    this.efforts[2 * slot] = timeS;
    this.efforts[2 * slot + 1] = lengthM;
  }
}

export class Corridor extends Reach {
  readonly states: Uint32Array;
  /** True if it was cut to `maxStates`, and so may miss a join that needs a long detour. */
  readonly isNarrowed: boolean;
  /** An open-addressed table of each state's slot plus one. */
  private readonly table: Uint32Array;
  private readonly approach: Tree;
  private readonly onward: Tree;
  private readonly endSlots: number[];
  /** The edges whose via-way copies are in the corridor. */
  private readonly copied = new Set<number>();

  constructor(trip: Trip, searcher: Searcher, limit: number, maxStates: number) {
    super(trip);
    const { metric, ends, solo, fee } = trip;
    const forward = dijkstraOn(metric.network, 'forward');
    const states: number[] = [];
    let isNarrowed = false;
    // States come in rising order of the cost of the best whole path through them, the solo route's first.
    const settle = (state: number, cost: number): 'expand' | 'stop' => {
      if (cost > limit) return 'stop';
      isNarrowed = states.length >= maxStates && cost > fee + solo.cost * 1.000001;
      if (isNarrowed) return 'stop';
      states.push(state);
      return 'expand';
    };
    forward.run(metric, 'forward', ends.sources, settle, searcher.costsTo(ends.targets, limit));
    this.isNarrowed = isNarrowed;
    const reached = states.length;
    states.push(...[...ends.starts.keys()].filter((edge) => !states.includes(edge)));

    this.states = Uint32Array.from(states);
    this.table = new Uint32Array(2 ** Math.ceil(Math.log2(1.5 * states.length + 1)));
    for (let slot = 0; slot < states.length; slot++) this.table[this.probe(states[slot])] = slot + 1;
    for (const state of states) if (this.edgeOf(state) !== state) this.copied.add(this.edgeOf(state));
    this.endSlots = [...ends.starts.keys(), ...ends.finishes.keys()].map((edge) => this.slotOf(edge));
    this.approach = this.growApproach((state) => forward.parent(state), reached);
    this.onward = this.growOnward();
  }

  touches(edge: number): boolean {
    return this.slotOf(edge) >= 0 || (this.copied.size > 0 && this.copied.has(edge));
  }

  /** Whether the trip starts or ends on the slot's edge, so that only a part of it may be driven. */
  private isEndAt(slot: number): boolean {
    return this.endSlots.includes(slot);
  }

  /** To the start of the slot's edge; 0 on the edges that the trip starts on. */
  approachSAt(slot: number): number {
    return this.isEndAt(slot) && this.trip.ends.starts.has(this.states[slot]) ? 0 : this.approach.get(slot, TIME);
  }

  onwardSAt(slot: number): number {
    return this.onward.get(slot, TIME);
  }

  /** The index in `states`, or -1. */
  slotOf(state: number): number {
    return this.table[this.probe(state)] - 1;
  }

  protected toState(state: number, measure: Measure): number {
    return this.approach.get(this.slotOf(state), measure);
  }

  protected fromState(state: number, measure: Measure): number {
    return this.onward.get(this.slotOf(state), measure);
  }

  protected statesTo(state: number): number[] {
    return this.trace(this.approach, state).reverse();
  }

  protected statesFrom(state: number): number[] {
    return this.trace(this.onward, state);
  }

  private probe(state: number): number {
    const { table, states } = this;
    const mask = table.length - 1;
    let at = (Math.imul(state, 0x9e3779b1) >>> 8) & mask;
    while (table[at] !== 0 && states[table[at] - 1] !== state) at = (at + 1) & mask;
    return at;
  }

  private trace(tree: Tree, state: number): number[] {
    const states = [];
    for (let slot = this.slotOf(state); slot >= 0; slot = tree.parent[slot]) states.push(this.states[slot]);
    return states;
  }

  private turnBetween(from: number, to: number): number {
    const { turns } = this.trip.metric.network;
    return turns.to.indexOf(to, turns.first[from]);
  }

  private growApproach(parentOf: (state: number) => number, reached: number): Tree {
    const { metric, ends } = this.trip;
    const tree = new Tree(this.states.length);
    // Summed in 64 bits, so that rounding does not build up along a path.
    const timesS = new Float64Array(reached);
    const lengthsM = new Float64Array(reached);
    for (let slot = 0; slot < reached; slot++) {
      const state = this.states[slot];
      const before = parentOf(state);
      const parent = before < 0 ? -1 : this.slotOf(before);
      let cost = 0;
      // A source is the edge that the trip starts on, or lies one turn past it.
      const previous = parent < 0 ? ends.edgesFromStart([state]).at(-2) : before;
      if (previous !== undefined) {
        const edge = this.edgeOf(previous);
        const turn = this.turnBetween(previous, state);
        const part = parent < 0 ? 1 - (ends.starts.get(edge) as number) : 1;
        cost = (parent < 0 ? 0 : tree.get(parent, COST)) + part * metric.edgeCost(edge) + metric.turnCost(edge, turn);
        timesS[slot] = (parent < 0 ? 0 : timesS[parent]) + part * metric.edgeTimeS(edge) + metric.turnDelayS(turn);
        lengthsM[slot] = (parent < 0 ? 0 : lengthsM[parent]) + part * metric.lengthM(edge);
      }
      tree.set(slot, parent, cost, timesS[slot], lengthsM[slot]);
    }
    return tree;
  }

  private growOnward(): Tree {
    const { metric, ends } = this.trip;
    const backward = dijkstraOn(metric.network, 'backward');
    const tree = new Tree(this.states.length);
    const timesS = new Float64Array(this.states.length);
    const lengthsM = new Float64Array(this.states.length);
    backward.run(metric, 'backward', ends.targets, (state, cost) => {
      const slot = this.slotOf(state);
      if (slot < 0) return 'skip';
      const edge = this.edgeOf(state);
      const next = backward.parent(state);
      const parent = next < 0 ? -1 : this.slotOf(next);
      const part = parent < 0 ? (ends.finishes.get(edge) as number) : 1;
      timesS[slot] = part * edgeMeasure(metric, edge, TIME);
      lengthsM[slot] = part * edgeMeasure(metric, edge, LENGTH);
      if (parent >= 0) {
        timesS[slot] += metric.turnDelayS(this.turnBetween(state, next)) + timesS[parent];
        lengthsM[slot] += lengthsM[parent];
      }
      tree.set(slot, parent, cost, timesS[slot], lengthsM[slot]);
      return 'expand';
    });
    return tree;
  }
}
