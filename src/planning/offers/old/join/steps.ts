/** The pieces of another vehicle's journey that a member could share. */
import { dragShare, followCost, leadSaving } from '../../../../cost/edge-cost.ts';
import type { Metric } from '../../../../routing/metric.ts';
import type { Context } from '../../../problem/context.ts';
import type { Settings } from '../../../problem/settings.ts';
import { paceKmh } from '../drag.ts';
import type { Group, Journey, Leg, Timetable } from '../journey.ts';
import type { Trip } from '../trip.ts';
import type { Reach } from './reach.ts';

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

/**
 * A piece of the host's path with no place inside it where merging or splitting could be best: the part of an edge, an
 * edge, or several. Times count from the group's start.
 */
export interface Step {
  /** Of its first edge and of its last, on the host's path. */
  index: number;
  lastIndex: number;
  edge: number;
  lastEdge: number;
  from: number;
  to: number;
  startS: number;
  endS: number;
  lengthM: number;
  followCost: number;
  /** What that is less than the member would pay alone. */
  saving: number;
  /** What the master saves by it, if that counts. */
  bonus: number;
  master: Journey;
  /** A ferry, or a road closed to platoons, that both drive alone in the same time, to go on together beyond it. */
  apart: boolean;
  /** Added to a place on the host's path, it gives the place on the master's. */
  toMaster: number;
}

/** For a metre of one kind of road. */
export interface SharedRates {
  followCost: number;
  leadSaving: number;
}

/** What the edge's road costs a member behind `master`, and saves the master. Null if they cannot share it. */
export function sharedRates(
  context: Context,
  member: Trip,
  master: Metric,
  edge: number,
  anySpeed = false,
): SharedRates | null {
  const { cost } = context.settings;
  if (!member.metric.isOpen(edge) || !context.allowsPlatoonOn(edge)) return null;
  const pace = paceKmh(master, edge);
  if (!anySpeed && cost.constant_speed_kmh === null && pace > member.vehicle.maxSpeedKmh + 1e-9) return null;
  const timeS = 3.6 / Math.min(pace, paceKmh(member.metric, edge));
  const k = dragShare(cost, pace);
  return { followCost: followCost(cost, 1, timeS, k), leadSaving: leadSaving(cost, 1, k) };
}

/** What a turn between two shared edges costs a member less than it would alone. */
export function turnSaving({ cost }: Settings, metric: Metric, turn: number): number {
  return (1 - cost.tau) * metric.spec.perSecond * metric.turnDelayS(turn);
}

/** How the steps of a pairing are cut. */
export interface Cutting {
  /** Leaves out the edges that no worthwhile joint route uses. */
  reach?: Reach;
  /**
   * Where the member's own least-cost paths run along the host's, and following gains, it is best to merge before and
   * split after. Such edges may then be one step: `always`, or only `atOwnPace`, which keeps the times of a merge too.
   */
  lumps?: 'always' | 'atOwnPace';
}

class StepCutter {
  readonly steps: Step[] = [];
  private readonly endEdges: number[];

  constructor(
    private readonly context: Context,
    private readonly pairing: Pairing,
    private readonly cutting: Cutting,
  ) {
    const { ends } = pairing.member;
    this.endEdges = [...ends.starts.keys(), ...ends.finishes.keys()];
  }

  cut(leg: Leg): void {
    const { context, pairing, steps } = this;
    const { reach, lumps } = this.cutting;
    const { member, host, ignore, range, forFleet } = pairing;
    const { metric } = member;
    const { roads, turns } = metric.network;
    const { path } = host.journey;
    const { stretch } = leg;
    const master = stretch?.master ?? host.journey;
    const toMaster = stretch ? stretch.from - leg.from : 0;
    const baseS = host.departS + leg.startS - master.path.secondsAt(leg.from + toMaster);
    const bridgesGaps = forFleet && context.settings.max_platoons_per_trip !== 1;
    let rule = -1;
    let rates: SharedRates | null = null;
    /** The step that the next edge could be added to. */
    let open: Step | undefined;
    for (let index = Math.floor(leg.from); index < leg.to; index++) {
      const edge = path.edges[index];
      if (reach && !reach.touches(edge)) continue;
      if (roads.edgeRule[edge] !== rule) {
        rule = roads.edgeRule[edge];
        rates = sharedRates(context, member, master.path.metric, edge, ignore?.speed);
      }
      const atOwnPace = metric.ruleSecondsPerM[rule] === master.path.metric.ruleSecondsPerM[rule];
      if (!rates && !(bridgesGaps && atOwnPace)) continue;
      const lengthM = metric.lengthM(edge);
      const aloneCost = metric.edgeCost(edge);
      const followCost = rates ? rates.followCost * lengthM : aloneCost;
      const bonus = rates && forFleet && !stretch ? rates.leadSaving * lengthM : 0;
      const isEnd = this.endEdges.includes(edge);
      const isWhole = index >= leg.from && index + 1 <= leg.to && !isEnd;
      const gains = rates !== null && followCost <= aloneCost + bonus;
      const mayLump = (lumps === 'always' || (lumps && atOwnPace)) && isWhole && gains && !turns.copies[edge];

      if (mayLump && open?.to === index && reach?.runsAlong(open.lastEdge, path.turns[index - 1])) {
        const turn = path.turns[index - 1];
        const savedOnTurn = turnSaving(context.settings, metric, turn);
        open.followCost += metric.turnCost(open.lastEdge, turn) - savedOnTurn + followCost;
        open.saving += savedOnTurn + aloneCost - followCost;
        open.bonus += bonus;
        open.lengthM += lengthM;
        open.lastIndex = index;
        open.lastEdge = edge;
        open.to = index + 1;
        open.endS = baseS + master.path.secondsAt(index + 1 + toMaster);
        continue;
      }

      const end = Math.min(leg.to, index + 1);
      const start = isEnd ? index + (member.ends.starts.get(edge) ?? 0) : index;
      const finish = isEnd ? index + (member.ends.finishes.get(edge) ?? 0) : index;
      for (let from = Math.max(leg.from, index), to = end; from < end; from = to) {
        to = Math.min(end, start > from ? start : end, finish > from ? finish : end);
        if (range && (from <= range[0] || to > range[1])) continue;
        const part = to - from;
        steps.push({
          index,
          lastIndex: index,
          edge,
          lastEdge: edge,
          from,
          to,
          startS: baseS + master.path.secondsAt(from + toMaster),
          endS: baseS + master.path.secondsAt(to + toMaster),
          lengthM: part * lengthM,
          followCost: part * followCost,
          saving: part * (aloneCost - followCost),
          bonus: part * bonus,
          master,
          apart: !rates,
          toMaster,
        });
      }
      open = mayLump ? steps[steps.length - 1] : undefined;
    }
  }
}

/** Cut at nodes, at the ends of the host's legs, and at the member's own start and destination. */
export function stepsAlong(context: Context, pairing: Pairing, cutting: Cutting = {}): Step[] {
  const room = pairing.ignore?.room ? Infinity : (context.settings.max_platoon_size ?? Infinity);
  const cutter = new StepCutter(context, pairing, pairing.range ? { reach: cutting.reach } : cutting);
  for (const leg of pairing.host.legs) if (1 + (leg.stretch?.members.length ?? 0) < room) cutter.cut(leg);
  return cutter.steps;
}
