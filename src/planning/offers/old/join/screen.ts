/**
 * An upper bound on what a join could gain, some ten times quicker than the sweep, so that a large fleet sweeps only
 * the pairs that may matter. It takes every edge whole and overlooks turns, deadlines and detour limits.
 *
 * A state's *excess* is what the best path through it costs beyond the solo route. Merging there wastes at least that,
 * and staying with the host wastes at least every later rise in it.
 */

import type { Context } from '../../../problem/context.ts';
import { requiredStandingS } from '../driving-rules.ts';
import type { Corridor } from './corridor.ts';
import { type Pairing, sharedRates, turnSaving } from './steps.ts';

export function gainBound(context: Context, { member, group, host, forFleet }: Pairing, corridor: Corridor): number {
  const { settings } = context;
  const { metric, vehicle } = member;
  const { roads } = metric.network;
  const { edges, turns } = host.journey.path;
  const room = settings.max_platoon_size ?? Infinity;
  // The member must leave between these, counted from the group's start.
  const [soonestS, lastS] = [vehicle.earliestS - group.latestS - 1, vehicle.latestS - group.earliestS + 1];
  let best = 0;
  let gain = -Infinity;
  let lastExcess = Infinity;
  for (const leg of host.legs) {
    const { stretch } = leg;
    if (1 + (stretch?.members.length ?? 0) >= room) {
      gain = -Infinity;
      continue;
    }
    const { path } = stretch?.master ?? host.journey;
    const toMaster = stretch ? stretch.from - leg.from : 0;
    const baseS = host.departS + leg.startS - path.secondsAt(leg.from + toMaster);
    let rule = -1;
    let savingPerM = 0;
    for (let index = Math.floor(leg.from); index < leg.to; index++) {
      const edge = edges[index];
      const slot = corridor.slotOf(edge);
      // Its states differ in excess, so an edge with copies is given the benefit of every doubt.
      const isPlain = !corridor.hasCopiesOf(edge);
      if (slot < 0 && isPlain) {
        gain = -Infinity;
        continue;
      }
      const lengthM = metric.lengthM(edge);
      if (roads.edgeRule[edge] !== rule) {
        rule = roads.edgeRule[edge];
        const shared = sharedRates(context, member, path.metric, edge);
        const bonus = shared && forFleet && !stretch ? shared.leadSaving : 0;
        savingPerM = shared ? Math.max(0, metric.ruleCostPerM[rule] - shared.followCost + bonus) : 0;
      }
      const excess = isPlain ? corridor.excessAt(slot) : 0;
      if (excess > lastExcess) gain -= excess - lastExcess;
      lastExcess = isPlain && !corridor.isEndAt(slot) ? excess : Infinity;
      if (-excess > gain) {
        const hereS = baseS + path.secondsAt(index + toMaster);
        const approachS = isPlain ? corridor.approachSAt(slot) : 0;
        const eitherWayS = isPlain ? metric.edgeTimeS(edge) + path.metric.edgeTimeS(edge) : Infinity;
        const standingS = isPlain ? requiredStandingS(vehicle.rules, approachS + eitherWayS) : 0;
        const departS = hereS - approachS;
        if (departS + eitherWayS >= soonestS && departS - eitherWayS - standingS <= lastS) gain = -excess;
      }
      gain += savingPerM * lengthM;
      if (gain > best) best = gain;
      if (settings.cost.tau < 1 && index < turns.length)
        gain += turnSaving(settings, host.journey.path.metric, turns[index]);
    }
  }
  return best;
}
