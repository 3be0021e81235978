/** The heuristics of the paper's algorithms. */
import { REFERENCE_SPEED_M_PER_S } from '../../../cost/edge-cost.ts';
import { fatigueHeuristic } from '../../../cost/fatigue.ts';
import type { Metric } from '../../../routing/metric.ts';
import type { Estimate } from '../../../routing/paper-search.ts';
import type { Context } from '../../problem/context.ts';
import type { Vehicle } from '../../problem/vehicle.ts';

/** A plan with no times starts at 08:00. */
export const DEFAULT_START_S: number = 8 * 3600;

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
