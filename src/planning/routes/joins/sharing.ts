/** The paper's rules for following, edge by edge, as the exact joins use them. */
import { dragShare, followCost, leadSaving } from '../../../cost/edge-cost.ts';
import type { Context } from '../../problem/context.ts';
import { paceKmh } from '../pace.ts';
import type { Trip } from '../trip.ts';

/** For a metre of one kind of road. */
export interface SharedRates {
  followCost: number;
  leadSaving: number;
}

/** What the edge's road costs a member behind `master`, and saves the master. Null if they cannot share it. */
export function sharedRates(
  context: Context,
  member: Trip,
  master: Trip,
  edge: number,
  anySpeed = false,
): SharedRates | null {
  const { cost, maxSpeedKmh } = member.vehicle;
  if (!member.metric.isOpen(edge) || !context.allowsPlatoonOn(edge)) return null;
  const pace = paceKmh(master.metric, edge);
  if (!anySpeed && cost.constant_speed_kmh === null && pace > maxSpeedKmh + 1e-9) return null;
  // Being towed along faster is no saving, unless time is paid by the clock.
  const timeS = 3.6 / (member.settings.cost.prices ? pace : Math.min(pace, paceKmh(member.metric, edge)));
  const k = dragShare(cost, pace);
  return { followCost: followCost(cost, 1, timeS, k), leadSaving: leadSaving(master.vehicle.cost, 1, k) };
}

/** What a turn between two shared edges costs a member less than it would alone. */
export function turnSaving({ vehicle, metric }: Trip, turn: number): number {
  return (1 - vehicle.cost.tau) * metric.spec.perSecond * metric.turnDelayS(turn);
}
