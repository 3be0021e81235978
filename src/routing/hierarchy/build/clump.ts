/** A small copy of a large cell, in which a cut is quick to find: each of its nodes is a clump of neighbours. */
import type { Graph } from './cell.ts';
import type { Flow } from './flow.ts';

const CLUMP_NODES = 12;

export interface Clumped {
  graph: Graph;
  /** By node of the large cell. */
  clumpOf: Int32Array;
}

/** Grows each clump breadth first. One that would stay tiny joins a neighbour, so that clumps weigh about the same. */
function gather({ first, head }: Flow): { clumpOf: Int32Array; seeds: number[] } {
  const clumpOf = new Int32Array(first.length - 1).fill(-1);
  const members = new Uint32Array(CLUMP_NODES);
  const seeds: number[] = [];
  for (let seed = 0; seed < clumpOf.length; seed++) {
    if (clumpOf[seed] >= 0) continue;
    const own = seeds.length;
    let neighbour = -1;
    let size = 1;
    members[0] = seed;
    clumpOf[seed] = own;
    for (let k = 0; k < size; k++) {
      for (let arc = first[members[k]]; arc < first[members[k] + 1] && size < CLUMP_NODES; arc++) {
        const next = head[arc];
        if (clumpOf[next] < 0) {
          clumpOf[next] = own;
          members[size++] = next;
        } else if (clumpOf[next] !== own) neighbour = clumpOf[next];
      }
    }
    if (3 * size > CLUMP_NODES || neighbour < 0) seeds.push(seed);
    else for (let k = 0; k < size; k++) clumpOf[members[k]] = neighbour;
  }
  return { clumpOf, seeds };
}

/** `flow` is that of `large`, and lends its lists of neighbours. Two clumps may have several links between them. */
export function clump(large: Graph, flow: Flow): Clumped {
  const { clumpOf, seeds } = gather(flow);
  let count = 0;
  for (let link = 0; link < large.a.length; link++) if (clumpOf[large.a[link]] !== clumpOf[large.b[link]]) count++;
  const [a, b, states] = [new Uint32Array(count), new Uint32Array(count), new Uint32Array(count)];
  for (let link = 0, kept = 0; link < large.a.length; link++) {
    if (clumpOf[large.a[link]] === clumpOf[large.b[link]]) continue;
    a[kept] = clumpOf[large.a[link]];
    b[kept] = clumpOf[large.b[link]];
    states[kept++] = large.states[link];
  }
  const [x, y] = [large.x, large.y].map((along) => Float32Array.from(seeds, (seed) => along[seed]));
  return { graph: { x, y, a, b, states }, clumpOf };
}
