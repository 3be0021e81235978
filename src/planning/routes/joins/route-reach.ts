import { statesOf } from '../../../network/turns/turns.ts';
import type { Metric } from '../../../routing/metric.ts';
import { Path } from '../../../routing/path.ts';
import type { Found, Searcher, Selection } from '../../../routing/searcher.ts';
import type { Trip } from '../trip.ts';
import { COST, type Measure, Reach, TIME } from './reach.ts';

/** The states along one master's route, selected once for all the members of each metric. */
export class RouteSelection {
  readonly states: Uint32Array;
  private readonly slots = new Map<number, number>();
  private lastSlot = 0;
  private readonly selections = new Map<Metric, Selection>();

  constructor(path: Path) {
    for (const edge of path.edges) {
      for (const state of statesOf(path.metric.network.turns, edge)) {
        if (!this.slots.has(state)) this.slots.set(state, this.slots.size);
      }
    }
    this.states = Uint32Array.from([...this.slots.keys()]);
  }

  /** A sweep asks for the states in the order of their slots, so the last answer is a good place to look. */
  slotOf(state: number): number {
    const { states, lastSlot } = this;
    if (states[lastSlot] === state) return lastSlot;
    if (lastSlot > 0 && states[lastSlot - 1] === state) return lastSlot - 1;
    this.lastSlot =
      lastSlot + 1 < states.length && states[lastSlot + 1] === state ? lastSlot + 1 : (this.slots.get(state) as number);
    return this.lastSlot;
  }

  selection(metric: Metric, searcher: Searcher): Selection {
    const selection = this.selections.get(metric) ?? searcher.select(this.states);
    this.selections.set(metric, selection);
    return selection;
  }
}

/** A vehicle's reach along one route, from one sweep forward and one backward. Only costs are quick to ask for. */
export class RouteReach extends Reach {
  private readonly approach: Float64Array;
  private readonly onward: Float64Array;

  constructor(
    trip: Trip,
    private readonly searcher: Searcher,
    private readonly route: RouteSelection,
    private readonly limit: number,
  ) {
    super(trip);
    const selection = route.selection(trip.metric, searcher);
    this.approach = selection.costsFrom(trip.ends.sources, limit);
    // A cost is counted from the start of an edge, which for the trip's first edge lies behind its origin.
    const behind = [...trip.ends.starts].map(([edge, fraction]) => fraction * trip.metric.edgeCost(edge));
    this.onward = selection.costsTo(trip.ends.targets, limit + Math.max(0, ...behind));
  }

  touches(edge: number): boolean {
    const { ends, metric } = this.trip;
    const slot = this.route.slotOf(edge);
    return (
      this.approach[slot] + this.onward[slot] <= this.limit ||
      ends.starts.has(edge) ||
      edge in metric.network.turns.copies
    );
  }

  protected toState(state: number, measure: Measure): number {
    if (measure === COST) return this.approach[this.route.slotOf(state)];
    const edges = this.trip.ends.edgesFromStart(this.statesTo(state));
    return this.measure(edges, this.trip.ends.starts.get(edges[0]), 0, measure);
  }

  protected fromState(state: number, measure: Measure): number {
    if (measure === COST) return this.onward[this.route.slotOf(state)];
    const edges = this.statesFrom(state).map((next) => this.edgeOf(next));
    return this.measure(edges, 0, this.trip.ends.finishes.get(edges[edges.length - 1]), measure);
  }

  protected statesTo(state: number): number[] {
    return (this.searcher.path(this.trip.ends.sources, [{ state, cost: 0 }]) as Found).states;
  }

  protected statesFrom(state: number): number[] {
    return (this.searcher.path([{ state, cost: 0 }], this.trip.ends.targets) as Found).states;
  }

  private measure(edges: number[], start: number | undefined, end: number | undefined, measure: Measure): number {
    const path = new Path(this.trip.metric, edges, start ?? 0, end ?? 0);
    return measure === TIME ? path.drivingS : path.lengthM;
  }
}
