/**
 * The part of a customizable contraction hierarchy (Dibbelt, Strasser and Wagner) that is the same for every metric.
 *
 * Its vertices are the states, numbered in postorder of the elimination tree. An arc joins a vertex to one of its
 * ancestors, so it names that end by its *depth* in the tree. That takes two bytes, and lets a pass in postorder, or
 * against it, keep its costs in an array as short as the tree is high: a depth means one ancestor at a time.
 */
export interface Hierarchy {
  stateVertex: Uint32Array;
  vertexState: Uint32Array;
  /** The number of vertices, for a root. */
  parent: Uint32Array;
  depth: Uint16Array;
  /** How many vertices follow this one in a run in which each is the child of the next. */
  runLeft: Uint16Array;
  /** One more than the greatest depth. */
  height: number;
  /** From each vertex to its ancestors. */
  up: Arcs;
  /** To each vertex from its ancestors. */
  down: Arcs;
}

export interface Arcs {
  /** The arcs of vertex `v` are `first[v]` up to `first[v + 1]`. */
  first: Uint32Array;
  /** The ancestor's depth, rising among the arcs of one vertex. */
  depth: Uint16Array;
}

/** In `WeightedArcs.below`, in place of a number that two bytes do not hold. */
export const FAR = 0xffff;

export interface WeightedArcs extends Arcs {
  weight: Float64Array;
  /**
   * What each arc stands for. 0 is a turn. A shortcut is an arc down to a middle vertex and an arc up from it, and this
   * is how far that vertex lies before the shortcut's lower end. In postorder that is seldom far.
   */
  below: Uint16Array;
  /** For the arcs that have `FAR` there, in rising order: the arc and the number in turn. */
  far: Uint32Array;
}

/** The arc's `below`, however great. */
export function middleBelow({ below, far }: WeightedArcs, arc: number): number {
  if (below[arc] < FAR) return below[arc];
  let low = 0;
  let high = far.length / 2 - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (far[2 * middle] < arc) low = middle + 1;
    else high = middle;
  }
  return far[2 * low + 1];
}

/** Where an arc that exists lies among those of its lower vertex. */
export function findArc({ first, depth }: Arcs, vertex: number, ancestorDepth: number): number {
  let low = first[vertex];
  let high = first[vertex + 1] - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (depth[middle] < ancestorDepth) low = middle + 1;
    else high = middle;
  }
  return low;
}
