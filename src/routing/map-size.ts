import type { Network } from '../network/network.ts';

/** One customization of a map with so many states takes about half a gigabyte, and longer than a plan's usual time. */
const VAST_STATES = 10_000_000;

/** How many customizations beyond the default ones a single request may call for. 0 on a map of a large country. */
export function spareIndexes({ turns }: Network): number {
  return Math.floor(VAST_STATES / turns.stateEdge.length);
}
