/**
 * Cases A, B and C, exactly, in one sweep along the host's path. The sweep carries the ways of being in the platoon at
 * each step. With nothing but cost to go by, one way beats all others. A deadline, a detour limit, restricted `cases`
 * or a via-way restriction can make a dearer way the only one that ends well, so those that nothing beats are all kept.
 */

import { requiredStandingS } from '../../../cost/driving-rules.ts';
import { statesOf, turnOnto } from '../../../network/turns/turns.ts';
import type { Context } from '../../problem/context.ts';
import { grants, grantsAll } from '../../problem/settings.ts';
import type { Trip } from '../trip.ts';
import type { Join, Pairing } from './join.ts';
import { COST, costTolerance, LENGTH, type Reach, TIME } from './reach.ts';
import { turnSaving } from './sharing.ts';
import { type Cutting, type Step, stepsAlong } from './steps.ts';

/** A corridor's times and lengths are rounded by less than this. */
export const SCREEN_TOLERANCE = 0.01;
export const LENGTH_SLACK = 1 + 2e-7;

/** One way of being in the platoon. */
interface Label {
  state: number;
  cost: number;
  mergeStep: number;
  mergeState: number;
  fromStart: boolean;
  /** The least shift of the host that suits this merge, and the member's departure with no shift. */
  earliestS: number;
  departS: number;
  drivingS: number;
  lengthM: number;
}

class Sweep {
  private labels: Label[] = [];
  private best: { label: Label; state: number; splitStep: number } | null = null;
  private bestCost: number;
  private readonly tolerance: number;
  private readonly measures: boolean;
  private readonly pullOffS: number;
  private readonly minds: { shape: boolean; window: boolean; deadline: boolean; detour: boolean };

  constructor(
    private readonly context: Context,
    private readonly pairing: Pairing,
    private readonly reach: Reach,
    private readonly steps: Step[],
  ) {
    const { member, ignore } = pairing;
    this.tolerance = costTolerance(member.solo.cost, member.fee);
    this.bestCost = member.solo.cost + member.fee;
    this.measures = member.isBound;
    this.pullOffS = context.settings.use_places && context.parking.exists ? context.settings.pull_off_s : 0;
    this.minds = {
      shape: !grantsAll(context.settings),
      window: this.measures && !ignore?.times,
      deadline: member.vehicle.arriveByS < Infinity && !ignore?.times,
      detour: member.maxLengthM < Infinity,
    };
  }

  run(): Join | null {
    const { steps, reach, pairing } = this;
    const { member } = pairing;
    steps.forEach((step, number) => {
      if (number === 0 || steps[number - 1].to !== step.from) this.labels = [];
      else if (step.from === step.index) this.turnFrom(steps[number - 1], step);
      for (const state of statesOf(member.metric.network.turns, step.edge)) this.merge(number, state);
      for (const label of this.labels) {
        if (step.lastIndex > step.index) label.state = step.lastEdge;
        label.cost += step.followCost - step.bonus;
        label.drivingS += step.endS - step.startS;
        label.lengthM += step.lengthM;
        this.split(number, label);
      }
    });
    if (!this.best) return null;
    const { label, state, splitStep } = this.best;
    const [first, last] = [steps[label.mergeStep], steps[splitStep]];
    return {
      pairing,
      gain: member.solo.cost + member.fee - this.bestCost,
      steps: steps.slice(label.mergeStep, splitStep + 1),
      approach: () => reach.edgesBefore(label.mergeState, first.from - first.index),
      onward: () => reach.edgesAfter(state, last.to - last.lastIndex),
    };
  }

  private turnFrom({ lastEdge: edge }: Step, next: Step): void {
    const { metric } = this.pairing.member;
    const { turns } = metric.network;
    let kept = 0;
    for (const label of this.labels) {
      const turn = turnOnto(turns, label.state, next.edge);
      const cost = turn < 0 ? Infinity : metric.turnCost(edge, turn);
      if (cost === Infinity) continue;
      label.cost += cost - turnSaving(this.pairing.member, turn);
      label.state = turns.to[turn];
      this.labels[kept++] = label;
    }
    this.labels.length = kept;
  }

  private merge(number: number, state: number): void {
    const { reach, minds } = this;
    const { member, host } = this.pairing;
    const { vehicle } = member;
    const step = this.steps[number];
    const fraction = step.from - step.index;
    const cost = reach.before(state, fraction, COST);
    if (cost === Infinity || this.isPlainlyBeaten(state, cost)) return;
    const drivingS = this.measures ? reach.before(state, fraction, TIME) : 0;
    const { rules, hours } = vehicle;
    const departS = step.startS - drivingS - (minds.window ? requiredStandingS(rules, drivingS, hours) : 0);
    const earliestS = Math.max(host.soonerS, vehicle.earliestS - departS);
    if (minds.window) {
      const soonestS = step.startS - drivingS - requiredStandingS(rules, drivingS, hours, this.pullOffS);
      if (earliestS > Math.min(host.laterS, vehicle.latestS - soonestS) + SCREEN_TOLERANCE) return;
    }
    const label: Label = {
      state,
      cost,
      mergeStep: number,
      mergeState: state,
      fromStart: minds.shape && member.isNear('from', host.path.pointAt(step.from)),
      earliestS,
      departS,
      drivingS,
      lengthM: minds.detour ? reach.before(state, fraction, LENGTH) : 0,
    };
    for (const other of this.labels) if (this.beats(other, label)) return;
    this.labels = this.labels.filter((other) => !this.beats(label, other));
    this.labels.push(label);
  }

  /** The usual case, decided before a label is made. */
  private isPlainlyBeaten(state: number, cost: number): boolean {
    const { minds, labels } = this;
    if (minds.shape || minds.deadline || minds.detour) return false;
    for (const label of labels) if (label.state === state && label.cost <= cost + this.tolerance) return true;
    return false;
  }

  private beats(a: Label, b: Label): boolean {
    const { minds } = this;
    return (
      a.state === b.state &&
      a.cost <= b.cost + this.tolerance &&
      (a.fromStart || !b.fromStart) &&
      (!minds.deadline || a.earliestS <= b.earliestS + SCREEN_TOLERANCE) &&
      (!minds.detour || a.lengthM <= b.lengthM * LENGTH_SLACK)
    );
  }

  private split(number: number, label: Label): void {
    const { reach, minds } = this;
    const { member, host } = this.pairing;
    const { settings } = this.context;
    const step = this.steps[number];
    const fraction = step.to - step.lastIndex;
    const cost = label.cost + reach.after(label.state, fraction, COST);
    if (!(cost < this.bestCost - this.tolerance)) return;
    if (minds.detour && label.lengthM + reach.after(label.state, fraction, LENGTH) > member.maxLengthM * LENGTH_SLACK)
      return;
    if (minds.deadline) {
      const { rules, hours, arriveByS } = member.vehicle;
      const onwardS = reach.after(label.state, fraction, TIME);
      const drivingS = label.drivingS + onwardS;
      const standingS = settings.cost.followers_rest ? 0 : requiredStandingS(rules, drivingS - SCREEN_TOLERANCE, hours);
      const arriveS = Math.max(step.endS + onwardS, label.departS + drivingS + standingS);
      if (label.earliestS + arriveS > arriveByS + SCREEN_TOLERANCE) return;
    }
    if (minds.shape) {
      const toEnd = member.isNear('to', host.path.pointAt(step.to));
      if (!grants(settings, label.fromStart, toEnd)) return;
    }
    this.bestCost = cost;
    this.best = { label, state: label.state, splitStep: number };
  }
}

/** Restricted `cases` turn on where a merge lies, and a window on when it comes, which a break on the way there shifts. */
function lumpsFor({ settings, greatestSaving }: Context, member: Trip): Cutting['lumps'] {
  if (!grantsAll(settings)) return undefined;
  if (!member.isBound) return 'always';
  const { rules, hours } = member.vehicle;
  const mayNeedBreak = requiredStandingS(rules, (member.solo.drivingS + 60) / (1 - greatestSaving), hours) > 0;
  return mayNeedBreak ? undefined : 'atOwnPace';
}

/** The cheapest join that fits the room, the windows and the member's limits, if it beats driving alone. */
export function sweepJoin(context: Context, pairing: Pairing, reach: Reach): Join | null {
  const steps = stepsAlong(context, pairing, { reach, lumps: lumpsFor(context, pairing.member) });
  return steps.length > 0 ? new Sweep(context, pairing, reach, steps).run() : null;
}
