/** The steps of building a hierarchy, each from plain data to plain data, so that any thread can take one. */
import type { Network } from '../../../network/network.ts';
import { sharedArray } from '../../../threads.ts';
import { type Cell, splitCell } from './cell.ts';
import { coarsen } from './coarsen.ts';
import { contract } from './contract.ts';
import { cutOnce, dissect } from './dissect.ts';
import { eliminationTree } from './elimination-tree.ts';

export const STEPS = {
  start(network: Network): { cells: Cell[]; fate: Uint32Array; marks: Uint16Array } {
    const { cell, fate } = coarsen(network);
    const cells = splitCell(cell, new Uint8Array(cell.x.length));
    return { cells, fate, marks: sharedArray(Uint16Array, cell.id.length) };
  },

  /** Cuts a cell of more than `mostLinks` once, and gives its parts. A smaller one is dissected to the end. */
  cut(cell: Cell, marks: Uint16Array, mostLinks: number): Cell[] {
    if (cell.id.length > mostLinks) return cutOnce(cell, marks);
    dissect(cell, marks);
    return [];
  },

  tree: eliminationTree,
  contract,
};

export type Steps = typeof STEPS;
