/** Lazy RPHAST (Strasser and Zeitz): the cost from a vertex to the targets, worked out when it is first asked for. */
import type { Hierarchy, WeightedArcs } from './hierarchy.ts';

export class Potentials {
  /** The vertices worked out so far, over all rounds. */
  worked = 0;
  private readonly cost: Float64Array;
  /** By vertex: `round` where its cost is that of the climb alone, and `round + 1` where it is final. */
  private readonly stamp: Uint32Array;
  private round = 0;
  private readonly pending: Uint32Array;

  constructor(private readonly hierarchy: Hierarchy) {
    this.cost = new Float64Array(hierarchy.parent.length);
    this.stamp = new Uint32Array(hierarchy.parent.length);
    this.pending = new Uint32Array(hierarchy.height);
  }

  /** Starts again, from the costs of a climb from the targets. */
  start(space: readonly number[], costs: Float64Array): void {
    this.round += 2;
    for (let place = 0; place < space.length; place++) {
      this.stamp[space[place]] = this.round;
      this.cost[space[place]] = costs[place];
    }
  }

  at(vertex: number, up: WeightedArcs): number {
    const { stamp, pending } = this;
    const { parent } = this.hierarchy;
    let count = 0;
    for (let at = vertex; at < parent.length && stamp[at] <= this.round; at = parent[at]) pending[count++] = at;
    this.worked += count;
    while (count > 0) this.workOut(pending[--count], up);
    return this.cost[vertex];
  }

  /** All of the vertex's ancestors are final. Each arc's end is found from its depth, a run at a time. */
  private workOut(vertex: number, { first, depth: arcDepth, weight }: WeightedArcs): void {
    const { cost, stamp } = this;
    const { parent, depth, runLeft } = this.hierarchy;
    let least = stamp[vertex] === this.round ? cost[vertex] : Infinity;
    let top = vertex + runLeft[vertex];
    let topDepth = depth[top];
    for (let arc = first[vertex + 1] - 1, last = first[vertex]; arc >= last; arc--) {
      while (arcDepth[arc] < topDepth) {
        top = parent[top] + runLeft[parent[top]];
        topDepth = depth[top];
      }
      const total = weight[arc] + cost[top + topDepth - arcDepth[arc]];
      if (total < least) least = total;
    }
    cost[vertex] = least;
    stamp[vertex] = this.round + 1;
  }
}
