/** From the marks of a dissection to the vertices of a hierarchy. */
import { PlatoonError } from '../../../errors.ts';
import type { Turns } from '../../../network/turns/turns.ts';
import { sharedArray } from '../../../threads.ts';
import type { Hierarchy } from '../hierarchy.ts';
import { MAX_ROUNDS } from './coarsen.ts';

export type Tree = Omit<Hierarchy, 'up' | 'down'>;

const MAX_HEIGHT = 0xffff;

/** The states, lowest first: those that coarsening took, then the cuts from the deepest level to the top. */
function rankStates(fate: Uint32Array, marks: Uint16Array): Uint32Array {
  const topKey = 2 * MAX_ROUNDS + (marks.reduce((most, mark) => Math.max(most, mark), 0) | 1);
  const keys = fate.map((f) => (f < 2 * MAX_ROUNDS ? f : topKey - (marks[(f >>> 1) - MAX_ROUNDS] ^ (f & 1))));
  const start = new Uint32Array(topKey + 2);
  for (let state = 0; state < keys.length; state++) start[keys[state] + 1]++;
  for (let key = 0; key <= topKey; key++) start[key + 1] += start[key];
  const order = new Uint32Array(keys.length);
  for (let state = 0; state < keys.length; state++) order[start[keys[state]]++] = state;
  return order;
}

/** By state: its parent, or the number of states. Liu's algorithm, which needs no shortcuts. */
function parentStates({ first, to, firstIn, inFrom }: Turns, order: Uint32Array): Uint32Array {
  const count = order.length;
  const parent = new Uint32Array(count).fill(count);
  const above = new Int32Array(count).fill(-1);
  const adopt = (state: number, neighbour: number): void => {
    for (let at = neighbour; above[at] >= 0 && at !== state; ) {
      const next = above[at];
      above[at] = state;
      if (next === at) parent[at] = state;
      at = next;
    }
  };
  for (let rank = 0; rank < count; rank++) {
    const state = order[rank];
    above[state] = state;
    for (let turn = first[state]; turn < first[state + 1]; turn++) adopt(state, to[turn]);
    for (let k = firstIn[state]; k < firstIn[state + 1]; k++) adopt(state, inFrom[k]);
  }
  return parent;
}

/** By state: its number in a postorder that has the largest child last, so that a path to the root is a few runs. */
function postorder(order: Uint32Array, parent: Uint32Array): Uint32Array {
  const count = order.length;
  const size = new Uint32Array(count + 1).fill(1);
  const largest = new Int32Array(count + 1).fill(-1);
  for (let rank = 0; rank < count; rank++) {
    const state = order[rank];
    const above = parent[state];
    size[above] += size[state];
    if (largest[above] < 0 || size[state] > size[largest[above]]) largest[above] = state;
  }
  const vertex = sharedArray(Uint32Array, count);
  const free = new Uint32Array(count + 1);
  for (let rank = count - 1; rank >= 0; rank--) {
    const state = order[rank];
    const above = parent[state];
    if (largest[above] === state) vertex[state] = (above === count ? count : vertex[above]) - 1;
    else {
      free[above] += size[state];
      vertex[state] = free[above] - 1;
    }
    free[state] = vertex[state] + 1 - size[state];
  }
  return vertex;
}

export function eliminationTree(turns: Turns, fate: Uint32Array, marks: Uint16Array): Tree {
  const order = rankStates(fate, marks);
  const count = order.length;
  const parentState = parentStates(turns, order);
  const stateVertex = postorder(order, parentState);
  const vertexState = sharedArray(Uint32Array, count);
  for (let state = 0; state < count; state++) vertexState[stateVertex[state]] = state;
  const parent = sharedArray(Uint32Array, count);
  const depth = sharedArray(Uint16Array, count);
  const runLeft = sharedArray(Uint16Array, count);
  let height = 1;
  for (let vertex = count - 1; vertex >= 0; vertex--) {
    const above = parentState[vertexState[vertex]];
    const isRoot = above === count;
    parent[vertex] = isRoot ? count : stateVertex[above];
    depth[vertex] = isRoot ? 0 : depth[parent[vertex]] + 1;
    runLeft[vertex] = !isRoot && parent[vertex] === vertex + 1 ? runLeft[vertex + 1] + 1 : 0;
    height = Math.max(height, depth[vertex] + 1);
  }
  if (height > MAX_HEIGHT) {
    throw new PlatoonError('invalid_map', 'The roads are too tangled to index. Import less, with --bbox or --roads.');
  }
  return { stateVertex, vertexState, parent, depth, runLeft, height };
}
