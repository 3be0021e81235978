/** The upward half of every search: from its seeds, over all their ancestors in postorder, with no queue. */
import type { Seed } from '../searcher.ts';
import type { Hierarchy, WeightedArcs } from './hierarchy.ts';

/** The sorted vertices, and all their ancestors, in order and once each. */
export function withAncestors({ parent }: Hierarchy, sorted: Uint32Array): number[] {
  const vertices = [];
  for (let k = 0; k < sorted.length; k++) {
    // In postorder, an ancestor that is not before the next vertex is that one's ancestor too.
    const end = k + 1 < sorted.length ? sorted[k + 1] : parent.length;
    for (let vertex = sorted[k]; vertex < end; vertex = parent[vertex]) vertices.push(vertex);
  }
  return vertices;
}

/** Where a vertex lies in a sorted list that holds it. */
export function placeOf(vertices: readonly number[], vertex: number): number {
  let low = 0;
  let high = vertices.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (vertices[middle] < vertex) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function searchSpace(hierarchy: Hierarchy, seeds: readonly Seed[]): number[] {
  const vertices = new Uint32Array(seeds.length);
  for (let k = 0; k < seeds.length; k++) vertices[k] = hierarchy.stateVertex[seeds[k].state];
  return withAncestors(hierarchy, vertices.sort());
}

/** One climb at a time, over a search space that the caller steps through from first to last. */
export class Climb {
  /** By place in the search space: the cost, and the place that it came from, or -1 for a seed. */
  cost: Float64Array = new Float64Array(0);
  from: Int32Array = new Int32Array(0);
  /** The same by depth, for the ancestors still to come. Each step clears its own, so a whole climb leaves none. */
  private readonly costAhead: Float64Array;
  private readonly fromAhead: Int32Array;

  constructor(private readonly hierarchy: Hierarchy) {
    this.costAhead = new Float64Array(hierarchy.height).fill(Infinity);
    this.fromAhead = new Int32Array(hierarchy.height);
  }

  /** The seeds' costs are divided by `scale`. */
  start(space: readonly number[], seeds: readonly Seed[], scale: number): void {
    if (this.cost.length < space.length) {
      this.cost = new Float64Array(2 * space.length);
      this.from = new Int32Array(2 * space.length);
    }
    this.cost.fill(Infinity, 0, space.length);
    this.from.fill(-1, 0, space.length);
    for (const { state, cost } of seeds) {
      const place = placeOf(space, this.hierarchy.stateVertex[state]);
      this.cost[place] = Math.min(this.cost[place], cost / scale);
    }
  }

  /** Fixes the cost of the next vertex. */
  settle(place: number, depth: number): number {
    if (this.costAhead[depth] < this.cost[place]) {
      this.cost[place] = this.costAhead[depth];
      this.from[place] = this.fromAhead[depth];
    }
    this.costAhead[depth] = Infinity;
    return this.cost[place];
  }

  relax(place: number, vertex: number, { first, depth, weight }: WeightedArcs): void {
    const { costAhead, fromAhead } = this;
    const cost = this.cost[place];
    for (let arc = first[vertex], end = first[vertex + 1]; arc < end; arc++) {
      const at = depth[arc];
      const next = cost + weight[arc];
      if (next < costAhead[at]) {
        costAhead[at] = next;
        fromAhead[at] = place;
      }
    }
  }
}
