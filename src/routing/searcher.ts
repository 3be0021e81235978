/**
 * Least-cost paths over the states and turns of a network, under one metric. A cost "at" a state is the cost at the
 * start of its edge: an arc weighs `metric.arcCost`.
 */

/** A state where a search starts or ends, with the cost, never negative, of what lies beyond it. States may repeat. */
export interface Seed {
  state: number;
  cost: number;
}

export interface Found {
  /** With both seeds' costs. */
  cost: number;
  /** From a source's state to a target's, both included. */
  states: number[];
}

/**
 * Costs between some seeds and a fixed list of states, in the list's order. A cost above `limit` may come back as
 * Infinity. The arrays are the caller's to keep.
 */
export interface Selection {
  costsFrom(sources: readonly Seed[], limit: number): Float64Array;
  costsTo(targets: readonly Seed[], limit: number): Float64Array;
}

export interface Searcher {
  /** The vertices that this searcher's calls have settled or scanned so far. */
  readonly visited: number;
  /** The least-cost path from any source to any target. */
  path(sources: readonly Seed[], targets: readonly Seed[]): Found | null;
  /** States may repeat. A selection stays valid across any other calls. */
  select(states: Uint32Array): Selection;
  /**
   * The exact cost from any state to the targets; above `limit` it may be Infinity. The function is valid until the
   * next call on any searcher of this network in this thread.
   */
  costsTo(targets: readonly Seed[], limit: number): (state: number) => number;
}
