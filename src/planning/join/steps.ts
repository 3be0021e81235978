/** The pieces of another vehicle's journey that a member could share, and what makes a join out of a run of them. */
import { dragShare, followCost, leadSaving } from '../../cost/edge-cost.ts';
import { distanceM, type Point } from '../../network/geometry.ts';
import type { Metric } from '../../routing/metric.ts';
import type { Context } from '../context.ts';
import { paceKmh } from '../drag.ts';
import type { Group, Journey, Ride, Timetable } from '../journey.ts';
import type { Settings } from '../settings.ts';
import type { Trip } from '../trip.ts';

/** A member beside a *host*: a vehicle of a group, which it would drive with, behind whoever leads there. */
export interface Pairing {
  member: Trip;
  group: Group;
  host: Timetable;
  /** Whether the master's saving counts towards the gain, as it does in the fleet's total. */
  forFleet: boolean;
  /** Keeps the join after the first of these places on the host's path, and not past the second. */
  range?: [number, number];
  /** Limits to overlook, for finding out which of them keeps a vehicle alone. */
  ignore?: { room?: boolean; times?: boolean; speed?: boolean };
}

/** An edge of the host's path, or the part of one between two cuts. Times count from the group's start. */
export interface Step {
  index: number;
  edge: number;
  from: number;
  to: number;
  startS: number;
  endS: number;
  lengthM: number;
  followCost: number;
  /** What the master saves by it, if that counts. */
  bonus: number;
  master: Journey;
  /** A ferry, or a road closed to platoons, that both drive alone in the same time, to go on together beyond it. */
  apart: boolean;
  /** Added to a place on the host's path, it gives the place on the master's. */
  toMaster: number;
}

export interface Join {
  pairing: Pairing;
  /** Before any charge for standing. */
  gain: number;
  steps: Step[];
  /** The member's edges up to the first step's, and from the last step's, both included. */
  approach(): readonly number[];
  onward(): readonly number[];
}

/** The cost of a whole edge to a member behind `master`, and the master's saving. Null if they cannot share it. */
export function shareEdge(
  context: Context,
  member: Trip,
  master: Metric,
  edge: number,
  anySpeed = false,
): { followCost: number; leadSaving: number } | null {
  const { cost } = context.settings;
  if (!member.metric.isOpen(edge) || !context.allowsPlatoonOn(edge)) return null;
  const pace = paceKmh(master, edge);
  if (!anySpeed && cost.constant_speed_kmh === null && pace > member.vehicle.maxSpeedKmh + 1e-9) return null;
  const lengthM = master.lengthM(edge);
  const timeS = Math.max(master.edgeTimeS(edge), member.metric.edgeTimeS(edge));
  const k = dragShare(cost, pace);
  return { followCost: followCost(cost, lengthM, timeS, k), leadSaving: leadSaving(cost, lengthM, k) };
}

/** What a turn between two shared edges costs a member less than it would alone. */
export function turnSaving({ cost }: Settings, metric: Metric, turn: number): number {
  return (1 - cost.tau) * metric.spec.perSecond * metric.turnDelayS(turn);
}

/** Cut at nodes, at the ends of the host's legs, and at the member's own start and destination. */
export function stepsAlong(context: Context, pairing: Pairing, touches: (edge: number) => boolean): Step[] {
  const { member, host, ignore, range } = pairing;
  const { edges } = host.journey.path;
  const room = ignore?.room ? Infinity : (context.settings.max_platoon_size ?? Infinity);
  const bridgesGaps = pairing.forFleet && context.settings.max_platoons_per_trip !== 1;
  const steps: Step[] = [];
  for (const leg of host.legs) {
    const { stretch } = leg;
    if (1 + (stretch?.members.length ?? 0) >= room) continue;
    const master = stretch?.master ?? host.journey;
    const toMaster = stretch ? stretch.from - leg.from : 0;
    const baseS = host.departS + leg.startS - master.path.secondsAt(leg.from + toMaster);
    for (let index = Math.floor(leg.from); index < leg.to; index++) {
      const edge = edges[index];
      if (!touches(edge)) continue;
      const shared = shareEdge(context, member, master.path.metric, edge, ignore?.speed);
      const inStep = bridgesGaps && !shared && member.metric.edgeTimeS(edge) === master.path.metric.edgeTimeS(edge);
      if (!shared && !inStep) continue;
      const end = Math.min(leg.to, index + 1);
      const start = index + (member.ends.starts.get(edge) ?? 0);
      const finish = index + (member.ends.finishes.get(edge) ?? 0);
      for (let from = Math.max(leg.from, index), to = end; from < end; from = to) {
        to = Math.min(end, start > from ? start : end, finish > from ? finish : end);
        if (range && (from <= range[0] || to > range[1])) continue;
        steps.push({
          index,
          edge,
          from,
          to,
          startS: baseS + master.path.secondsAt(from + toMaster),
          endS: baseS + master.path.secondsAt(to + toMaster),
          lengthM: (to - from) * member.metric.lengthM(edge),
          followCost: (to - from) * (shared?.followCost ?? member.metric.edgeCost(edge)),
          bonus: shared && pairing.forFleet && !stretch ? (to - from) * shared.leadSaving : 0,
          master,
          apart: !shared,
          toMaster,
        });
      }
    }
  }
  return steps;
}

export function isTogether({ together_radius_m }: Settings, a: Point, b: Point): boolean {
  return distanceM(...a, ...b) <= together_radius_m;
}

export function grantsAll({ cases }: Settings): boolean {
  return cases.includes('C') || cases.includes('D');
}

/** Whether the request's `cases` allow a journey of this shape. */
export function grants(settings: Settings, fromStart: boolean, toEnd: boolean): boolean {
  if (grantsAll(settings) || (fromStart && toEnd)) return true;
  return fromStart !== toEnd && settings.cases.includes(toEnd ? 'A' : 'B');
}

export function joinLengthM({ steps }: Join): number {
  return steps.reduce((sum, step) => sum + (step.apart ? 0 : step.lengthM), 0);
}

/** The member's journey, and what to add to a place on the host's path to get the place on it. */
export function journeyOf(join: Join, settings: Settings): { journey: Journey; shift: number } {
  const { member, host } = join.pairing;
  const { steps } = join;
  const approach = join.approach();
  const [first, last] = [steps[0].index, steps[steps.length - 1].index];
  const path = member.ends.pathAlong(
    approach.concat(host.journey.path.edges.slice(first + 1, last + 1), join.onward().slice(1)),
  );
  const shift = approach.length - 1 - first;
  const rides: Ride[] = [];
  let followSaving = 0;
  for (const [number, { index, edge, from, to, master, apart, toMaster, followCost }] of steps.entries()) {
    if (apart) continue;
    followSaving += (to - from) * member.metric.edgeCost(edge) - followCost;
    if (from === index && number > 0 && !steps[number - 1].apart)
      followSaving += turnSaving(settings, member.metric, path.turns[index + shift - 1]);
    const ride = rides[rides.length - 1];
    if (ride?.master === master && ride.to === from + toMaster) ride.to = to + toMaster;
    else rides.push({ master, from: from + toMaster, to: to + toMaster, shift: shift - toMaster });
  }
  return { journey: { trip: member, path, rides, followSaving }, shift };
}
