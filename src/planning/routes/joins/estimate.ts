/** The heuristics of the paper's algorithms. */
import { REFERENCE_SPEED_M_PER_S } from '../../../cost/edge-cost.ts';
import { fatigueHeuristic } from '../../../cost/fatigue.ts';
import type { Metric } from '../../../routing/metric.ts';
import { type Estimate, PaperSearcher } from '../../../routing/paper-search.ts';
import type { Path } from '../../../routing/path.ts';
import { type Context, DEFAULT_START_S } from '../../problem/context.ts';
import type { Vehicle } from '../../problem/vehicle.ts';
import type { Trip } from '../trip.ts';

/** `savingShare` is the most that a platoon could take off the cost that is left. */
export function estimateFor(
  context: Context,
  vehicle: Vehicle,
  metric: Metric,
  masterSoloCost: number,
  savingShare: number,
): Estimate {
  const { algorithm } = context.settings;
  if (algorithm === 'astar') {
    const perM = (1 - savingShare) * metric.leastCostPerM;
    return (straightM) => perM * straightM;
  }
  if (algorithm !== 'astar-fatigue') return () => 0;
  const departS = [vehicle.earliestS, vehicle.latestS].find(Number.isFinite);
  const localS = departS === undefined ? DEFAULT_START_S : context.clock.localS(departS);
  return (straightM) => fatigueHeuristic(masterSoloCost, localS, straightM / REFERENCE_SPEED_M_PER_S);
}

/** The trip's route by one of the paper's algorithms, which know nothing of stops. */
export function searchAsPaper(context: Context, trip: Trip): Path {
  const { vehicle, metric, solo, to } = trip;
  if (solo.lengthM === 0 || !trip.mayDetour) return solo;
  const searcher = new PaperSearcher(metric, estimateFor(context, vehicle, metric, solo.cost, 0), to.point);
  // A greedy search may end on a path through a road that serves only the ends of trips, which is no solution.
  const path = trip.ends.solve(searcher)?.path ?? solo;
  context.visited += searcher.visited;
  return path;
}
