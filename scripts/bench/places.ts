/** Places between which every trip has a route. */
import { UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import { turnTo } from '../../src/network/turns/turns.ts';
import type { Metric } from '../../src/routing/metric.ts';

/** The states that can be reached from `start` by open turns on ordinary roads, or that can reach it. */
function reach(metric: Metric, start: number, direction: 'from' | 'to'): Set<number> {
  const { turns } = metric.network;
  const { first, to, firstIn, inFrom, stateEdge } = turns;
  const [offsets, ends] = direction === 'from' ? [first, to] : [firstIn, inFrom];
  const reached = new Set([start]);
  for (const state of reached) {
    for (let index = offsets[state]; index < offsets[state + 1]; index++) {
      const edge = stateEdge[ends[index]];
      const open = metric.turnDelayS(direction === 'from' ? index : turnTo(turns, ends[index], state)) < Infinity;
      if (open && metric.isOpen(edge) && !metric.isEndsOnly(edge)) reached.add(ends[index]);
    }
  }
  return reached;
}

/** The nodes of the largest part in which every road leads to every other. Any large part holds one of the probes. */
export function largestPart(metric: Metric): [number, number][] {
  const { roads, turns } = metric.network;
  const probes = 40;
  let largest = new Set<number>();
  for (let probe = 0; probe < probes; probe++) {
    const edge = Math.floor(((probe + 0.5) * roads.edgeTo.length) / probes);
    if (largest.has(edge) || !metric.isOpen(edge)) continue;
    const back = reach(metric, edge, 'to');
    const part = [...reach(metric, edge, 'from')].filter((state) => back.has(state));
    if (part.length > largest.size) largest = new Set(part);
  }
  const nodes = new Set([...largest].map((state) => roads.edgeTo[turns.stateEdge[state]]));
  return [...nodes]
    .sort((a, b) => a - b)
    .map((node) => [roads.nodePoint[2 * node] / UNITS_PER_DEGREE, roads.nodePoint[2 * node + 1] / UNITS_PER_DEGREE]);
}
