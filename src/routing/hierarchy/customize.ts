/**
 * Gives a hierarchy's arcs their weights under one metric. One pass in postorder: an arc weighs the least of its own
 * turn and the paths through one lower vertex, whose two arcs are by then final.
 */
import { turnTo } from '../../network/turns/turns.ts';
import { sharedArray, sharedCopy } from '../../threads.ts';
import type { Metric } from '../metric.ts';
import { type Arcs, FAR, type Hierarchy, type WeightedArcs } from './hierarchy.ts';
import { ARC, VERTEX, Waiting } from './waiting.ts';

/** A hierarchy's weights for all the metrics of one key. Plain data in shared memory: posting it copies nothing. */
export interface Customization {
  key: string;
  bytes: number;
  /** Of the metric that it was made from. Another metric's weights are these, in the ratio of the two fees. */
  entryFee: number;
  up: WeightedArcs;
  down: WeightedArcs;
}

/** In place of a middle vertex. It is less than any, so a turn wins a tie. */
const TURN = -1;

/** Works out the arcs of one direction, a vertex at a time. */
class Weigher {
  private readonly arcs: Omit<WeightedArcs, 'far'>;
  private readonly far: number[] = [];
  private readonly waiting: Waiting;
  /** By depth, for the vertex in hand: the least cost so far, and the lower vertex that gives it. */
  private readonly least: Float64Array;
  private readonly middle: Int32Array;

  constructor(arcs: Arcs, height: number) {
    const count = arcs.depth.length;
    this.arcs = { ...arcs, weight: sharedArray(Float64Array, count), below: sharedArray(Uint16Array, count) };
    this.waiting = new Waiting(height);
    this.least = new Float64Array(height).fill(Infinity);
    this.middle = new Int32Array(height).fill(TURN);
  }

  addTurn(depth: number, cost: number): void {
    if (cost < this.least[depth]) this.least[depth] = cost;
  }

  /** Tries the way through each descendant that waits at this depth on an arc of the other direction. */
  addShortcuts(own: number, { arcs: opposite, waiting }: Weigher): void {
    const { least, middle } = this;
    const { first, depth, weight } = this.arcs;
    const { entries } = waiting;
    for (let entry = waiting.take(own); entry >= 0; entry = waiting.moveOn(opposite.depth, entry)) {
      const lower = entries[entry + VERTEX];
      const toLower = opposite.weight[entries[entry + ARC]];
      for (let arc = first[lower], end = toLower === Infinity ? 0 : first[lower + 1]; arc < end; arc++) {
        const at = depth[arc];
        if (at >= own) break;
        const cost = toLower + weight[arc];
        // The lowest of equal ways has no loop in it, even where weights are 0.
        if (cost > least[at] || (cost === least[at] && lower > middle[at])) continue;
        least[at] = cost;
        middle[at] = lower;
      }
    }
  }

  finish(vertex: number): void {
    const { arcs, least, middle } = this;
    const { first, depth, weight, below } = arcs;
    const end = first[vertex + 1];
    for (let arc = first[vertex]; arc < end; arc++) {
      const at = depth[arc];
      // 0 for a turn, with no branch to mispredict.
      const gap = (vertex - middle[at]) & ~(middle[at] >> 31);
      weight[arc] = least[at];
      below[arc] = Math.min(gap, FAR);
      if (gap >= FAR) this.far.push(arc, gap);
      least[at] = Infinity;
      middle[at] = TURN;
    }
    this.waiting.add(arcs, vertex);
  }

  result(): WeightedArcs {
    return { ...this.arcs, far: sharedCopy(Uint32Array, this.far) };
  }
}

const bytesOf = ({ weight, below, far }: WeightedArcs): number => weight.byteLength + below.byteLength + far.byteLength;

export function customize(hierarchy: Hierarchy, metric: Metric, key: string): Customization {
  const { vertexState, stateVertex, depth, height } = hierarchy;
  const { turns } = metric.network;
  const { first, to, firstIn, inFrom, stateEdge } = turns;
  const up = new Weigher(hierarchy.up, height);
  const down = new Weigher(hierarchy.down, height);
  for (let vertex = 0; vertex < vertexState.length; vertex++) {
    const state = vertexState[vertex];
    const edge = stateEdge[state];
    const edgeCost = metric.edgeCost(edge);
    for (let turn = first[state], end = edgeCost === Infinity ? 0 : first[state + 1]; turn < end; turn++) {
      const other = stateVertex[to[turn]];
      if (other > vertex) up.addTurn(depth[other], edgeCost + metric.turnCost(edge, turn));
    }
    for (let k = firstIn[state], end = edgeCost === Infinity ? 0 : firstIn[state + 1]; k < end; k++) {
      const other = stateVertex[inFrom[k]];
      if (other > vertex) down.addTurn(depth[other], metric.arcCost(inFrom[k], turnTo(turns, inFrom[k], state)));
    }
    up.addShortcuts(depth[vertex], down);
    down.addShortcuts(depth[vertex], up);
    up.finish(vertex);
    down.finish(vertex);
  }
  const arcs = { up: up.result(), down: down.result() };
  return { key, bytes: bytesOf(arcs.up) + bytesOf(arcs.down), entryFee: metric.entryFee, ...arcs };
}
