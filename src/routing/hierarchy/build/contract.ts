/** Finds the arcs of a hierarchy: the turns, and each shortcut that stands for some path through lower vertices. */
import type { Turns } from '../../../network/turns/turns.ts';
import { sharedArray, sharedCopy } from '../../../threads.ts';
import type { Arcs, Hierarchy } from '../hierarchy.ts';
import { VERTEX, Waiting } from '../waiting.ts';
import type { Tree } from './elimination-tree.ts';

/** The arcs of one direction, as they are found. */
class GrowingArcs implements Arcs {
  readonly first: Uint32Array;
  depth: Uint16Array;
  readonly waiting: Waiting;
  /** By depth: one more than the last vertex that was joined to it. */
  private readonly joined: Uint32Array;
  private size = 0;

  constructor(private readonly tree: Tree) {
    const count = tree.parent.length;
    this.first = sharedArray(Uint32Array, count + 1);
    this.depth = new Uint16Array(4 * count + tree.height);
    this.waiting = new Waiting(tree.height);
    this.joined = new Uint32Array(tree.height);
  }

  /** Joins `vertex` to the ancestors among `neighbours`, and to those of the descendants that `opposite` joins it to. */
  add(vertex: number, first: Uint32Array, neighbours: Uint32Array, opposite: GrowingArcs): void {
    const { tree, depth } = this;
    const state = tree.vertexState[vertex];
    const own = tree.depth[vertex];
    for (let k = first[state]; k < first[state + 1]; k++) {
      const other = tree.stateVertex[neighbours[k]];
      if (other > vertex) this.join(vertex, tree.depth[other]);
    }
    const { waiting } = opposite;
    for (let entry = waiting.take(own); entry >= 0; entry = waiting.moveOn(opposite.depth, entry)) {
      const lower = waiting.entries[entry + VERTEX];
      const end = this.first[lower + 1];
      for (let arc = this.first[lower]; arc < end && depth[arc] < own; arc++) this.join(vertex, depth[arc]);
    }
    this.first[vertex + 1] = this.size;
    this.sortFrom(this.first[vertex]);
    this.waiting.add(this, vertex);
    if (this.size + tree.height > depth.length) {
      this.depth = new Uint16Array(2 * depth.length);
      this.depth.set(depth);
    }
  }

  finish(): Arcs {
    return { first: this.first, depth: sharedCopy(Uint16Array, this.depth.subarray(0, this.size)) };
  }

  private join(vertex: number, depth: number): void {
    if (this.joined[depth] === vertex + 1) return;
    this.joined[depth] = vertex + 1;
    this.depth[this.size++] = depth;
  }

  /** By insertion, since the arcs come as a few sorted runs. */
  private sortFrom(start: number): void {
    const { depth } = this;
    for (let arc = start + 1; arc < this.size; arc++) {
      const value = depth[arc];
      let at = arc;
      for (; at > start && depth[at - 1] > value; at--) depth[at] = depth[at - 1];
      depth[at] = value;
    }
  }
}

export function contract(turns: Turns, tree: Tree): Hierarchy {
  const up = new GrowingArcs(tree);
  const down = new GrowingArcs(tree);
  for (let vertex = 0; vertex < tree.parent.length; vertex++) {
    up.add(vertex, turns.first, turns.to, down);
    down.add(vertex, turns.firstIn, turns.inFrom, up);
  }
  return { ...tree, up: up.finish(), down: down.finish() };
}
