/**
 * Case D: the route that a master should take for the sake of one member. One search on `lead + follow` runs where the
 * two corridors overlap. It starts from every place with the sum of both approach costs, and ends where the sum of both
 * onward costs makes the total least. As in the sweep, a dearer label survives if it is earlier or shorter and that matters.
 */

import { requiredStandingS } from '../../../cost/driving-rules.ts';
import { distanceM } from '../../../network/geometry.ts';
import { MinHeap } from '../../../network/min-heap.ts';
import { statesOf, turnOnto } from '../../../network/turns/turns.ts';
import type { Path } from '../../../routing/path.ts';
import type { Context } from '../../problem/context.ts';
import type { Corridor } from './corridor.ts';
import { COST, costTolerance, LENGTH, TIME } from './reach.ts';
import { sharedRates, turnSaving } from './sharing.ts';
import { LENGTH_SLACK, SCREEN_TOLERANCE } from './sweep.ts';

/** A label with this many cheaper rivals is dropped. It can only happen under deadlines or detour limits. */
const MOST_RIVALS = 8;

/** Both vehicles together, at a fraction of an edge. */
interface Label {
  masterState: number;
  memberState: number;
  fraction: number;
  cost: number;
  earliestS: number;
  masterM: number;
  memberM: number;
  parent: Label | null;
  /** The label that was queued before it at the same state of the master. */
  rival: Label | undefined;
}

class Bend {
  private readonly labels: Label[] = [];
  private readonly heap = new MinHeap();
  /** By slot of the master's corridor. */
  private readonly newest: (Label | undefined)[];
  private readonly maxLengthsM: number[];
  private readonly hasDeadline: boolean;
  private readonly tolerance: number;
  /** The least that the two onward paths can cost together, from wherever they split. */
  private readonly partingCost: number;
  private best: { label: Label; fraction: number } | null = null;

  constructor(
    private readonly context: Context,
    private readonly master: Corridor,
    private readonly member: Corridor,
    public bestCost: number,
    /** For a bound: keeps no limit that waiting, or a way that is not the cheapest, could meet. */
    private readonly isRelaxed: boolean,
  ) {
    const trips = [master.trip, member.trip];
    this.newest = new Array(master.states.length);
    // Only at a constant speed is the cheapest way also the quickest.
    const mindsTime = !isRelaxed || context.settings.cost.constant_speed_kmh !== null;
    this.hasDeadline = mindsTime && trips.some(({ vehicle }) => vehicle.arriveByS < Infinity);
    this.maxLengthsM = trips.map(({ maxLengthM }) => (isRelaxed ? Infinity : maxLengthM));
    this.tolerance = trips.reduce((sum, { solo, fee }) => sum + costTolerance(solo.cost, fee), 0);
    const leastPerM = Math.min(...trips.map(({ metric }) => metric.leastCostPerM));
    this.partingCost = leastPerM * distanceM(...master.trip.to.point, ...member.trip.to.point);
  }

  run(): Path | null {
    const { master, member } = this;
    const { turns } = master.trip.metric.network;
    for (const state of master.states) {
      if (member.touches(turns.stateEdge[state])) this.meetOn(state, 0);
    }
    for (const [edge, fraction] of [...master.trip.ends.starts, ...member.trip.ends.starts]) {
      for (const state of statesOf(turns, edge))
        if (fraction > 0 && master.slotOf(state) >= 0) this.meetOn(state, fraction);
    }
    while (this.heap.leastCost < this.bestCost - this.tolerance) {
      const label = this.labels[this.heap.pop()];
      if (this.isBeaten(label)) continue;
      this.context.visited++;
      this.driveOn(label);
    }
    if (!this.best) return null;
    const shared: number[] = [];
    let first = this.best.label;
    for (; first.parent; first = first.parent) shared.push(turns.stateEdge[first.masterState]);
    const before = master.edgesBefore(first.masterState, first.fraction);
    const after = master.edgesAfter(this.best.label.masterState, this.best.fraction);
    return master.trip.ends.pathAlong(before.concat(shared.reverse(), after.slice(1)));
  }

  private meetOn(masterState: number, fraction: number): void {
    const { master, member } = this;
    const { turns } = master.trip.metric.network;
    for (const memberState of statesOf(turns, turns.stateEdge[masterState])) {
      const cost = master.before(masterState, fraction, COST) + member.before(memberState, fraction, COST);
      const least = cost + this.leastLeft(masterState, memberState, fraction);
      if (!(least < this.bestCost)) continue;
      const [first, second] = [master.trip.vehicle, member.trip.vehicle];
      const masterS = this.takesS(master, masterState, fraction);
      const memberS = this.takesS(member, memberState, fraction);
      const earliestS = Math.max(first.earliestS + masterS, second.earliestS + memberS);
      const latestS = Math.min(first.latestS + masterS, second.latestS + memberS);
      if (!this.isRelaxed && earliestS > latestS + SCREEN_TOLERANCE) continue;
      const masterM = master.before(masterState, fraction, LENGTH);
      const memberM = member.before(memberState, fraction, LENGTH);
      this.queue(
        { masterState, memberState, fraction, cost, earliestS, masterM, memberM, parent: null, rival: undefined },
        least,
      );
    }
  }

  /** A platoon saves at most a share of the way that the two can still go together without a detour. */
  private leastLeft(masterState: number, memberState: number, fraction: number): number {
    const { master, member } = this;
    const masterLeft = master.after(masterState, fraction, COST);
    const memberLeft = member.after(memberState, fraction, COST);
    if (masterLeft + memberLeft === Infinity) return Infinity;
    const first = masterLeft < master.trip.metric.entryFee ? masterLeft : masterLeft - master.trip.metric.entryFee;
    const second = memberLeft < member.trip.metric.entryFee ? memberLeft : memberLeft - member.trip.metric.entryFee;
    const together = Math.max(0, Math.min(first, second, (first + second - this.partingCost) / 2));
    return masterLeft + memberLeft - this.context.greatestSaving * together;
  }

  private queue(label: Label, least: number): void {
    if (this.isBeaten(label)) return;
    const slot = this.master.slotOf(label.masterState);
    label.rival = this.newest[slot];
    this.newest[slot] = label;
    this.heap.push(this.labels.push(label) - 1, least);
  }

  private isBeaten(label: Label): boolean {
    const { master } = this;
    let cheaper = 0;
    for (let rival = this.newest[master.slotOf(label.masterState)]; rival; rival = rival.rival) {
      if (rival === label || rival.memberState !== label.memberState || rival.fraction !== label.fraction) continue;
      if (rival.cost > label.cost + this.tolerance) continue;
      const isAsGood =
        (!this.hasDeadline || rival.earliestS <= label.earliestS + SCREEN_TOLERANCE) &&
        (this.maxLengthsM[0] === Infinity || rival.masterM <= label.masterM * LENGTH_SLACK) &&
        (this.maxLengthsM[1] === Infinity || rival.memberM <= label.memberM * LENGTH_SLACK);
      if (isAsGood || (!this.isRelaxed && ++cheaper >= MOST_RIVALS)) return true;
    }
    return false;
  }

  private driveOn(label: Label): void {
    const { metric, ends } = this.master.trip;
    const follower = this.member.trip;
    const { turns } = metric.network;
    const edge = turns.stateEdge[label.masterState];
    const shared = sharedRates(this.context, follower, this.master.trip, edge);
    if (!shared) return;
    const edgeCost = metric.edgeCost(edge) + (shared.followCost - shared.leadSaving) * metric.lengthM(edge);
    this.trySplit(label, ends.finishes.get(edge) ?? 0, edgeCost);
    this.trySplit(label, follower.ends.finishes.get(edge) ?? 0, edgeCost);
    this.trySplit(label, 1, edgeCost);
    const part = 1 - label.fraction;
    for (let turn = turns.first[label.masterState]; turn < turns.first[label.masterState + 1]; turn++) {
      const masterState = turns.to[turn];
      const memberTurn = turnOnto(turns, label.memberState, turns.stateEdge[masterState]);
      if (memberTurn < 0 || this.master.slotOf(masterState) < 0) continue;
      const turnCost = metric.turnCost(edge, turn) + follower.metric.turnCost(edge, memberTurn);
      const cost = label.cost + part * edgeCost + turnCost - turnSaving(follower, memberTurn);
      const memberState = turns.to[memberTurn];
      const least = cost + this.leastLeft(masterState, memberState, 0);
      if (!(least < this.bestCost)) continue;
      const earliestS = label.earliestS + part * metric.edgeTimeS(edge) + metric.turnDelayS(turn);
      const masterM = label.masterM + part * metric.lengthM(edge);
      const memberM = label.memberM + part * metric.lengthM(edge);
      this.queue(
        { masterState, memberState, fraction: 0, cost, earliestS, masterM, memberM, parent: label, rival: undefined },
        least,
      );
    }
  }

  /** Tries splitting at a fraction further along the label's edge, all of which costs the two `edgeCost`. */
  private trySplit(label: Label, fraction: number, edgeCost: number): void {
    const { master, member } = this;
    const part = fraction - label.fraction;
    if (part <= 0) return;
    const left = master.after(label.masterState, fraction, COST) + member.after(label.memberState, fraction, COST);
    const total = label.cost + part * edgeCost + left;
    if (!(total < this.bestCost - this.tolerance)) return;
    const { metric } = master.trip;
    const edge = metric.network.turns.stateEdge[label.masterState];
    const atS = label.earliestS + part * metric.edgeTimeS(edge);
    const partM = part * metric.lengthM(edge);
    if (!this.endsWell(master, label.masterState, fraction, atS, label.masterM + partM)) return;
    if (!this.endsWell(member, label.memberState, fraction, atS, label.memberM + partM)) return;
    this.bestCost = total;
    this.best = { label, fraction };
  }

  /** From the vehicle's departure to a position, with its breaks. */
  private takesS(reach: Corridor, state: number, fraction: number): number {
    const { rules, hours } = reach.trip.vehicle;
    const drivingS = reach.before(state, fraction, TIME);
    return drivingS + (this.isRelaxed ? 0 : requiredStandingS(rules, drivingS, hours));
  }

  /** Whether going on alone from a position keeps the vehicle's deadline and its detour limit. */
  private endsWell(reach: Corridor, state: number, fraction: number, atS: number, drivenM: number): boolean {
    const maxLengthM = this.maxLengthsM[reach === this.master ? 0 : 1];
    const arriveS = atS + reach.after(state, fraction, TIME);
    return (
      (!this.hasDeadline || arriveS <= reach.trip.vehicle.arriveByS + SCREEN_TOLERANCE) &&
      drivenM + reach.after(state, fraction, LENGTH) <= maxLengthM * LENGTH_SLACK
    );
  }
}

function soloCost(master: Corridor, member: Corridor): number {
  return [master, member].reduce((sum, { trip }) => sum + trip.solo.cost + trip.fee, 0);
}

/** The master's path in the pair's best plan, if that saves more than `saving`. */
export function bentPath(context: Context, master: Corridor, member: Corridor, saving: number): Path | null {
  const path = new Bend(context, master, member, soloCost(master, member) - saving, false).run();
  return path?.isSame(master.trip.solo) ? null : path;
}

/** No plan in which the member follows the master once, and neither has other company, saves them more. */
export function mostSavedBehind(context: Context, master: Corridor, member: Corridor): number {
  const bend = new Bend(context, master, member, soloCost(master, member), true);
  bend.run();
  return soloCost(master, member) - bend.bestCost;
}
