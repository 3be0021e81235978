/**
 * Gives a hierarchy's arcs their weights under one metric. One pass in postorder: an arc weighs the least of its own
 * turn and the paths through one lower vertex, whose two arcs are by then final.
 */
import { sharedArray } from '../../threads.ts';
import type { Metric } from '../metric.ts';
import { type Arcs, asHalf, type Hierarchy, TURN, Waiting, type WeightedArcs } from './hierarchy.ts';

/** A hierarchy's weights for all the metrics of one key. Plain data in shared memory: posting it copies nothing. */
export interface Customization {
  key: string;
  bytes: number;
  /** Of the metric that it was made from. Another metric's weights are these, in the ratio of the two fees. */
  entryFee: number;
  up: WeightedArcs;
  down: WeightedArcs;
}

/** Works out the arcs of one direction, a vertex at a time. */
class Weigher {
  readonly arcs: WeightedArcs;
  readonly waiting: Waiting;
  /** By depth, for the vertex in hand: the least cost so far, and the lower vertex's arcs that give it. */
  private readonly least: Float64Array;
  private readonly alongArc: Int32Array;
  private readonly oppositeArc: Int32Array;

  /** `alongHalf` is the place in `halves` of an arc in this direction: 1 for up, 0 for down. */
  constructor(
    arcs: Arcs,
    height: number,
    private readonly alongHalf: 0 | 1,
  ) {
    const count = arcs.depth.length;
    this.arcs = { ...arcs, weight: sharedArray(Float64Array, count), halves: sharedArray(Int32Array, 2 * count) };
    this.waiting = new Waiting(arcs.first.length - 1, height);
    this.least = new Float64Array(height).fill(Infinity);
    this.alongArc = new Int32Array(height);
    this.oppositeArc = new Int32Array(height);
  }

  addTurn(depth: number, cost: number, toState: number): void {
    this.least[depth] = Math.min(this.least[depth], cost);
    this.alongArc[depth] = ~toState;
  }

  /** Tries the way through each descendant that waits at this depth on an arc of the other direction. */
  addShortcuts(own: number, { arcs: opposite, waiting }: Weigher): void {
    const { least, alongArc, oppositeArc } = this;
    const { first, depth, weight } = this.arcs;
    for (let lower = waiting.take(own); lower >= 0; ) {
      const joining = waiting.arc[lower];
      const toLower = opposite.weight[joining];
      for (let arc = first[lower], end = toLower === Infinity ? 0 : first[lower + 1]; arc < end; arc++) {
        const at = depth[arc];
        if (at >= own) break;
        const cost = toLower + weight[arc];
        // The lowest of equal ways has no loop in it, even where weights are 0.
        if (cost > least[at] || (cost === least[at] && arc > alongArc[at])) continue;
        least[at] = cost;
        alongArc[at] = arc;
        oppositeArc[at] = joining;
      }
      const next = waiting.next[lower];
      waiting.moveOn(opposite, lower, joining);
      lower = next;
    }
  }

  finish(vertex: number, opposite: Weigher): void {
    const { arcs, least, alongArc, alongHalf } = this;
    const { first, depth, weight, halves } = arcs;
    for (let arc = first[vertex]; arc < first[vertex + 1]; arc++) {
      const at = depth[arc];
      weight[arc] = least[at];
      least[at] = Infinity;
      if (alongArc[at] < 0) {
        halves[2 * arc] = alongArc[at];
        halves[2 * arc + 1] = TURN;
      } else {
        halves[2 * arc + alongHalf] = asHalf(arcs, alongArc[at]);
        halves[2 * arc + 1 - alongHalf] = asHalf(opposite.arcs, this.oppositeArc[at]);
      }
    }
    this.waiting.moveOn(arcs, vertex, first[vertex + 1]);
  }
}

export function customize(hierarchy: Hierarchy, metric: Metric, key: string): Customization {
  const { vertexState, stateVertex, depth, height } = hierarchy;
  const { first, to, firstIn, inFrom, inTurn } = metric.network.turns;
  const up = new Weigher(hierarchy.up, height, 1);
  const down = new Weigher(hierarchy.down, height, 0);
  for (let vertex = 0; vertex < vertexState.length; vertex++) {
    const state = vertexState[vertex];
    for (let turn = first[state]; turn < first[state + 1]; turn++) {
      const other = stateVertex[to[turn]];
      if (other > vertex) up.addTurn(depth[other], metric.arcCost(state, turn), to[turn]);
    }
    for (let k = firstIn[state]; k < firstIn[state + 1]; k++) {
      const other = stateVertex[inFrom[k]];
      if (other > vertex) down.addTurn(depth[other], metric.arcCost(inFrom[k], inTurn[k]), state);
    }
    up.addShortcuts(depth[vertex], down);
    down.addShortcuts(depth[vertex], up);
    up.finish(vertex, down);
    down.finish(vertex, up);
  }
  const bytes = [up, down].reduce((sum, { arcs }) => sum + arcs.weight.byteLength + arcs.halves.byteLength, 0);
  return { key, bytes, entryFee: metric.entryFee, up: up.arcs, down: down.arcs };
}
