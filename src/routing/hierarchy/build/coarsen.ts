/**
 * Shrinks the map before it is cut. Two nodes merge where half of the states at one of them lead to the other: no least
 * cut needs to part them. That takes in dead ends, trees and chains. A node merges once in a round, so a long chain
 * folds up as a balanced tree. The states inside a merged node rank lowest, in the order of the rounds.
 */
import { RADIANS_PER_UNIT } from '../../../network/geometry.ts';
import type { Network } from '../../../network/network.ts';
import { sharedArray } from '../../../threads.ts';
import type { Cell } from './cell.ts';

export const MAX_ROUNDS = 24;

export interface Coarsened {
  cell: Cell;
  /**
   * By state: twice the round in which it fell inside a node or, for the rest, twice the sum of `MAX_ROUNDS` and its link.
   * The low bit is set where it runs from `b` to `a`.
   */
  fate: Uint32Array;
}

/** The states that still join two different nodes. */
interface Loose {
  count: number;
  state: Uint32Array;
  from: Uint32Array;
  to: Uint32Array;
}

type Links = Pick<Cell, 'a' | 'b' | 'states'>;

/** What every round writes over: `head` and `linkTo` by node, `next` by loose state, and the links. */
type Scratch = Links & Record<'head' | 'linkTo' | 'next', Int32Array>;

function scratchFor(nodes: number, count: number): Scratch {
  const [a, b, states] = [new Uint32Array(count), new Uint32Array(count), new Uint32Array(count)];
  return { a, b, states, head: new Int32Array(nodes), linkTo: new Int32Array(nodes), next: new Int32Array(count) };
}

/** One link for each pair of nodes with states between them, which `fate` then points to. */
function linksOf(loose: Loose, nodeCount: number, fate: Uint32Array, scratch: Scratch): Links {
  const { count, state, from, to } = loose;
  const { head, linkTo, next, a, b, states } = scratch;
  head.fill(-1, 0, nodeCount);
  linkTo.fill(-1, 0, nodeCount);
  for (let k = count - 1; k >= 0; k--) {
    const low = Math.min(from[k], to[k]);
    next[k] = head[low];
    head[low] = k;
  }
  let links = 0;
  for (let low = 0; low < nodeCount; low++) {
    const firstLink = links;
    for (let k = head[low]; k >= 0; k = next[k]) {
      const high = Math.max(from[k], to[k]);
      if (linkTo[high] < firstLink) {
        a[links] = low;
        b[links] = high;
        states[links] = 0;
        linkTo[high] = links++;
      }
      states[linkTo[high]]++;
      fate[state[k]] = 2 * (MAX_ROUNDS + linkTo[high]) + Number(from[k] === high);
    }
  }
  return { a: a.subarray(0, links), b: b.subarray(0, links), states: states.subarray(0, links) };
}

/** For each node, the one that it merges with, or -1. No merged node has more than `mostStates` states at it. */
function pairUp({ a, b, states }: Links, nodeCount: number, mostStates: number): Int32Array {
  const degree = new Uint32Array(nodeCount);
  for (let link = 0; link < a.length; link++) {
    degree[a[link]] += states[link];
    degree[b[link]] += states[link];
  }
  const partner = new Int32Array(nodeCount).fill(-1);
  for (let link = 0; link < a.length; link++) {
    const one = a[link];
    const other = b[link];
    const merged = degree[one] + degree[other] - 2 * states[link];
    if (partner[one] >= 0 || partner[other] >= 0) continue;
    if (merged > mostStates || merged > Math.max(degree[one], degree[other])) continue;
    partner[one] = other;
    partner[other] = one;
  }
  return partner;
}

export function coarsen({ roads, turns: { stateEdge } }: Network): Coarsened {
  const count = stateEdge.length;
  const fate = sharedArray(Uint32Array, count);
  const loose = { count, state: new Uint32Array(count), from: new Uint32Array(count), to: new Uint32Array(count) };
  const { state, from, to } = loose;
  for (let k = 0; k < count; k++) {
    state[k] = k;
    from[k] = roads.edgeFrom[stateEdge[k]];
    to[k] = roads.edgeTo[stateEdge[k]];
  }
  let nodeCount = roads.nodeRule.length;
  const [x, y] = [new Float32Array(nodeCount), new Float32Array(nodeCount)];
  const squeeze = Math.cos(roads.nodePoint[1] * RADIANS_PER_UNIT);
  for (let node = 0; node < nodeCount; node++) {
    x[node] = (roads.nodePoint[2 * node] - roads.nodePoint[0]) * squeeze;
    y[node] = roads.nodePoint[2 * node + 1] - roads.nodePoint[1];
  }

  const scratch = scratchFor(nodeCount, count);
  const renamed = new Uint32Array(nodeCount);
  for (let round = 0; round < MAX_ROUNDS && loose.count > 0; round++) {
    // Small merges go first: a state costs the square of the number of states around the node that it falls inside.
    const partner = pairUp(linksOf(loose, nodeCount, fate, scratch), nodeCount, Math.max(4, round));
    nodeCount = 0;
    for (let node = 0; node < partner.length; node++) {
      const other = partner[node] < 0 ? node : partner[node];
      if (other < node) continue;
      x[nodeCount] = (x[node] + x[other]) / 2;
      y[nodeCount] = (y[node] + y[other]) / 2;
      renamed[node] = renamed[other] = nodeCount++;
    }
    let kept = 0;
    for (let k = 0; k < loose.count; k++) {
      if (renamed[from[k]] === renamed[to[k]]) fate[state[k]] = 2 * round + Number(from[k] > to[k]);
      else {
        state[kept] = state[k];
        from[kept] = renamed[from[k]];
        to[kept++] = renamed[to[k]];
      }
    }
    loose.count = kept;
  }
  const links = linksOf(loose, nodeCount, fate, scratch);
  const nodes = { x: x.slice(0, nodeCount), y: y.slice(0, nodeCount), outerStates: new Uint32Array(nodeCount) };
  return { cell: { level: 0, ...nodes, ...links, id: links.a.map((_, link) => link) }, fate };
}
