/**
 * Gives a hierarchy's arcs their weights under one metric. One pass in postorder: an arc weighs the least of its own
 * turn and the paths through one lower vertex, whose two arcs are by then final.
 */
import { sharedArray } from '../../threads.ts';
import type { Metric } from '../metric.ts';
import { type Arcs, type Hierarchy, Waiting, type WeightedArcs } from './hierarchy.ts';

/** A hierarchy's weights for all the metrics of one key. Plain data in shared memory: posting it copies nothing. */
export interface Customization {
  key: string;
  bytes: number;
  /** Of the metric that it was made from. Another metric's weights are these, in the ratio of the two fees. */
  entryFee: number;
  up: WeightedArcs;
  down: WeightedArcs;
}

/** Works out the arcs of one vertex in one direction, by depth. */
class Row {
  private readonly weight: Float64Array;
  private readonly middle: Int32Array;

  constructor(height: number) {
    this.weight = new Float64Array(height).fill(Infinity);
    this.middle = new Int32Array(height);
  }

  addTurn(depth: number, cost: number): void {
    this.weight[depth] = Math.min(this.weight[depth], cost);
    this.middle[depth] = -1;
  }

  /** Tries the way through each descendant that waits on an arc of `opposite`, then writes the row into `arcs`. */
  finish(vertex: number, own: number, arcs: WeightedArcs, opposite: WeightedArcs, waiting: Waiting): void {
    const { weight: least, middle: through } = this;
    const { first, depth, weight, middle } = arcs;
    for (let lower = waiting.take(own); lower >= 0; ) {
      const toLower = opposite.weight[waiting.arc[lower]];
      if (toLower !== Infinity) {
        for (let arc = first[lower], end = first[lower + 1]; arc < end; arc++) {
          const at = depth[arc];
          if (at >= own) break;
          const cost = toLower + weight[arc];
          // The lowest of equal ways has no loop in it, even where weights are 0.
          if (cost > least[at] || (cost === least[at] && lower > through[at])) continue;
          least[at] = cost;
          through[at] = lower;
        }
      }
      const next = waiting.next[lower];
      waiting.moveOn(opposite, lower, waiting.arc[lower]);
      lower = next;
    }
    for (let arc = first[vertex]; arc < first[vertex + 1]; arc++) {
      weight[arc] = least[depth[arc]];
      middle[arc] = through[depth[arc]];
      least[depth[arc]] = Infinity;
    }
  }
}

function unweighted(arcs: Arcs): WeightedArcs {
  const count = arcs.depth.length;
  return { ...arcs, weight: sharedArray(Float64Array, count), middle: sharedArray(Int32Array, count) };
}

export function customize(hierarchy: Hierarchy, metric: Metric, key: string): Customization {
  const { vertexState, stateVertex, depth, height } = hierarchy;
  const { first, to, firstIn, inFrom, inTurn } = metric.network.turns;
  const count = vertexState.length;
  const [up, down] = [unweighted(hierarchy.up), unweighted(hierarchy.down)];
  const [waitingUp, waitingDown] = [new Waiting(count, height), new Waiting(count, height)];
  const row = new Row(height);
  for (let vertex = 0; vertex < count; vertex++) {
    const state = vertexState[vertex];
    for (let turn = first[state]; turn < first[state + 1]; turn++) {
      const other = stateVertex[to[turn]];
      if (other > vertex) row.addTurn(depth[other], metric.arcCost(state, turn));
    }
    row.finish(vertex, depth[vertex], up, down, waitingDown);
    for (let k = firstIn[state]; k < firstIn[state + 1]; k++) {
      const other = stateVertex[inFrom[k]];
      if (other > vertex) row.addTurn(depth[other], metric.arcCost(inFrom[k], inTurn[k]));
    }
    row.finish(vertex, depth[vertex], down, up, waitingUp);
    waitingUp.moveOn(up, vertex, up.first[vertex + 1]);
    waitingDown.moveOn(down, vertex, down.first[vertex + 1]);
  }
  const bytes = up.weight.byteLength + up.middle.byteLength + down.weight.byteLength + down.middle.byteLength;
  return { key, bytes, entryFee: metric.entryFee, up, down };
}
