import { type CostModel, dragShare } from '../../../cost/edge-cost.ts';
import type { Metric } from '../../../routing/metric.ts';
import type { Path } from '../../../routing/path.ts';

/** The speed of a vehicle alone or in front. */
export function paceKmh(metric: Metric, edge: number): number {
  return 3.6 / metric.ruleSecondsPerM[metric.network.roads.edgeRule[edge]];
}

/** A path belongs to one plan, so to one cost model. */
const sums = new WeakMap<Path, number[]>();

/** The metres between two places on a master's path, each weighed by the share `k` of the saving in drag. */
export function shelteredM(model: CostModel, path: Path, from: number, to: number): number {
  let before = sums.get(path);
  if (!before) {
    before = [0];
    for (const edge of path.edges) {
      before.push(before[before.length - 1] + path.metric.lengthM(edge) * dragShare(model, paceKmh(path.metric, edge)));
    }
    sums.set(path, before);
  }
  const [first, last] = [path.indexAt(from), path.indexAt(to)];
  const start = before[first] + (from - first) * (before[first + 1] - before[first]);
  return before[last] + (to - last) * (before[last + 1] - before[last]) - start;
}
