/**
 * Nested dissection of the node graph by edge cuts. The states of a cut separate the search graph, and rank above all
 * that they separate. Cells never touch one another, so a link needs only the level of the cut that holds it, and cells
 * can be dissected in any order, by any thread, with the same result.
 *
 * A link's mark is twice its level, plus the side that its node `a` lies on. Ranking a cut's states by direction leaves
 * many shortcuts with no path at all (Buchhold, Wagner, Zeitz and Zündorf), and the hierarchy never stores those.
 */
import { type Cell, splitCell } from './cell.ts';
import { bisect } from './inertial-flow.ts';

/** Up to this many nodes, merging greedily is quicker than a flow, and heeds the links that leave the cell. */
const SMALL_CELL = 48;

/** Merges the two neighbours that leave the fewest states around them, until the cell is one node. */
function mergeGreedily(cell: Cell, marks: Uint16Array): void {
  const { a, b, states, id } = cell;
  const count = cell.x.length;
  const around = cell.outerStates;
  const between = new Uint32Array(count * count);
  for (let link = 0; link < a.length; link++) {
    around[a[link]] += states[link];
    around[b[link]] += states[link];
    between[a[link] * count + b[link]] = between[b[link] * count + a[link]] = states[link];
  }
  for (let level = cell.level + count - 2; level >= cell.level; level--) {
    let least = Infinity;
    let kept = 0;
    let gone = 0;
    for (let link = 0; link < a.length; link++) {
      if (a[link] === b[link]) continue;
      const left = around[a[link]] + around[b[link]] - 2 * between[a[link] * count + b[link]];
      if (left >= least) continue;
      least = left;
      kept = a[link];
      gone = b[link];
    }
    around[kept] = least;
    for (let node = 0; node < count; node++) {
      between[kept * count + node] += between[gone * count + node];
      between[node * count + kept] = between[kept * count + node];
    }
    for (let link = 0; link < a.length; link++) {
      if (a[link] === b[link]) continue;
      marks[id[link]] = 2 * level + Number(a[link] === kept);
      if (a[link] === gone) a[link] = kept;
      if (b[link] === gone) b[link] = kept;
    }
  }
}

/** Marks the links of one cut through a connected cell, which it uses up, and gives the cells that are left. */
export function cutOnce(cell: Cell, marks: Uint16Array): Cell[] {
  if (cell.x.length <= SMALL_CELL) {
    mergeGreedily(cell, marks);
    return [];
  }
  const { a, b, id } = cell;
  const side = bisect(cell);
  for (let link = 0; link < a.length; link++) {
    if (side[a[link]] !== side[b[link]]) marks[id[link]] = 2 * cell.level + side[a[link]];
  }
  return splitCell(cell, side);
}

/** Marks every link of a connected cell. */
export function dissect(cell: Cell, marks: Uint16Array): void {
  for (const part of cutOnce(cell, marks)) dissect(part, marks);
}
