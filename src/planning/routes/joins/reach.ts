import type { Metric } from '../../../routing/metric.ts';
import type { Trip } from '../trip.ts';

export const COST = 0;
export const TIME = 1;
export const LENGTH = 2;
export type Measure = typeof COST | typeof TIME | typeof LENGTH;

export function edgeMeasure(metric: Metric, edge: number, measure: Measure): number {
  if (measure === COST) return metric.edgeCost(edge);
  return measure === TIME ? metric.edgeTimeS(edge) : metric.lengthM(edge);
}

/** The search cost above which no path alone can be made worth it by a platoon. */
export function costLimit({ solo, fee, metric }: Trip, greatestSaving: number): number {
  return fee + Math.min(metric.entryFee / 2, solo.cost / (1 - greatestSaving)) + costTolerance(solo.cost, fee);
}

/** Costs that differ by less than this are equal. */
export function costTolerance(cost: number, fee: number): number {
  return 1e-9 * cost + 1e-13 * fee;
}

/**
 * How a vehicle drives alone from its start to a place, and from a place to its destination, by least-cost paths.
 * A subclass knows this for the starts of edges. This class adds the fractions, and the edges that the trip's ends lie on.
 */
export abstract class Reach {
  constructor(readonly trip: Trip) {}

  /** Infinity where the state is out of reach. */
  protected abstract toState(state: number, measure: Measure): number;
  protected abstract fromState(state: number, measure: Measure): number;
  protected abstract statesTo(state: number): number[];
  protected abstract statesFrom(state: number): number[];
  /** False if no joint route that is worth driving can use the edge. */
  abstract touches(edge: number): boolean;

  /** Whether a turn out of an edge lies both on the least-cost path to what follows, and on that from the edge. */
  runsAlong(edge: number, turn: number): boolean {
    const { metric, solo, fee } = this.trip;
    const next = metric.network.turns.to[turn];
    // Far below `costTolerance`, since what is let pass here adds up along a route.
    const least = metric.arcCost(edge, turn) - 1e-13 * solo.cost - 1e-15 * fee;
    const approach = this.toState(edge, COST);
    const onward = this.fromState(edge, COST);
    const nextApproach = this.toState(next, COST);
    return (
      nextApproach + onward < Infinity &&
      nextApproach - approach >= least &&
      onward - this.fromState(next, COST) >= least
    );
  }

  before(state: number, fraction: number, measure: Measure): number {
    const whole = edgeMeasure(this.trip.metric, this.edgeOf(state), measure);
    const start = this.startBefore(state, fraction);
    return start === undefined ? this.toState(state, measure) + fraction * whole : (fraction - start) * whole;
  }

  after(state: number, fraction: number, measure: Measure): number {
    const { metric, ends, solo, fee } = this.trip;
    const edge = this.edgeOf(state);
    const whole = edgeMeasure(metric, edge, measure);
    const finish = ends.finishes.get(edge);
    if (finish === undefined) return this.fromState(state, measure) - fraction * whole;
    if (finish >= fraction) return (finish - fraction) * whole + (measure === COST ? ends.feeOn(edge) : 0);
    // Only a trip that starts beyond its destination, on the same edge, has any cause to be here.
    if (state !== solo.edges[0] || solo.from <= finish || fraction < solo.from) return Infinity;
    return [solo.cost + fee, solo.drivingS, solo.lengthM][measure] - (fraction - solo.from) * whole;
  }

  /** Ends with the state's own edge. */
  edgesBefore(state: number, fraction: number): number[] {
    if (this.startBefore(state, fraction) !== undefined) return [state];
    return this.trip.ends.edgesFromStart(this.statesTo(state));
  }

  /** Begins with the state's own edge. */
  edgesAfter(state: number, fraction: number): readonly number[] {
    const finish = this.trip.ends.finishes.get(this.edgeOf(state));
    if (finish === undefined) return this.statesFrom(state).map((next) => this.edgeOf(next));
    return finish >= fraction ? [this.edgeOf(state)] : this.trip.solo.edges;
  }

  protected edgeOf(state: number): number {
    return this.trip.metric.network.turns.stateEdge[state];
  }

  /** A trip starts in the state that is the edge itself, never in a copy. */
  private startBefore(state: number, fraction: number): number | undefined {
    const start = this.trip.ends.starts.get(state);
    return start !== undefined && start <= fraction ? start : undefined;
  }
}
