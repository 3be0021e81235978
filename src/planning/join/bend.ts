/**
 * Case D: the route that a master should take for the sake of one member. One search on `lead + follow` runs where the
 * two corridors overlap. It starts from every place with the sum of both approach costs, and ends where the sum of both
 * onward costs makes the total least. As in the sweep, a dearer label survives if it is earlier or shorter and that matters.
 */
import { requiredStandingS } from '../../cost/driving-rules.ts';
import { statesOf, turnOnto } from '../../network/turns.ts';
import { MinHeap } from '../../routing/min-heap.ts';
import type { Path } from '../../routing/path.ts';
import type { Context } from '../context.ts';
import type { Corridor } from './corridor.ts';
import { COST, costTolerance, LENGTH, TIME } from './reach.ts';
import { shareEdge, turnSaving } from './steps.ts';
import { LENGTH_SLACK, SCREEN_TOLERANCE } from './sweep.ts';

/** Each pair of values is the master's, then the member's. */
type Both<T> = [T, T];
const BOTH = [0, 1] as const;
/** More labels than this at one state are dropped. It can only happen under deadlines or detour limits. */
const LABELS_PER_STATE = 8;

/** Both vehicles together, at a fraction of an edge. */
interface Label {
  states: Both<number>;
  fraction: number;
  cost: number;
  earliestS: number;
  lengthsM: Both<number>;
  parent: Label | null;
}

class Bend {
  private readonly labels: Label[] = [];
  private readonly heap = new MinHeap();
  private readonly settled = new Map<number, Label[]>();
  private readonly hasDeadline: boolean;
  private readonly tolerance: number;
  private best: { label: Label; fraction: number } | null = null;

  constructor(
    private readonly context: Context,
    private readonly reach: Both<Corridor>,
    private bestCost: number,
  ) {
    this.hasDeadline = reach.some(({ trip }) => trip.vehicle.arriveByS < Infinity);
    this.tolerance = reach.reduce((sum, { trip }) => sum + costTolerance(trip.solo.cost, trip.fee), 0);
  }

  run(): Path | null {
    const [master, member] = this.reach;
    const { turns } = master.trip.metric.network;
    for (const state of master.states) {
      const edge = turns.stateEdge[state];
      if (!member.touches(edge)) continue;
      const fractions = new Set([0, master.trip.ends.starts.get(edge) ?? 0, member.trip.ends.starts.get(edge) ?? 0]);
      for (const other of statesOf(turns, edge)) for (const fraction of fractions) this.meet([state, other], fraction);
    }
    while (this.heap.leastCost < this.bestCost - this.tolerance) {
      const label = this.labels[this.heap.pop()];
      if (this.isBeaten(label)) continue;
      this.settled.set(label.states[0], [...(this.settled.get(label.states[0]) ?? []), label]);
      this.context.visited++;
      this.driveOn(label);
    }
    if (!this.best) return null;
    const shared: number[] = [];
    let first = this.best.label;
    for (; first.parent; first = first.parent) shared.push(turns.stateEdge[first.states[0]]);
    const before = master.edgesBefore(first.states[0], first.fraction);
    const after = master.edgesAfter(this.best.label.states[0], this.best.fraction);
    return master.trip.ends.pathAlong(before.concat(shared.reverse(), after.slice(1)));
  }

  private meet(states: Both<number>, fraction: number): void {
    let [cost, earliestS, latestS] = [0, -Infinity, Infinity];
    for (const who of BOTH) {
      const reach = this.reach[who];
      const { vehicle } = reach.trip;
      cost += reach.before(states[who], fraction, COST);
      if (cost === Infinity) return;
      const drivingS = reach.before(states[who], fraction, TIME);
      const takesS = drivingS + requiredStandingS(vehicle.rules, drivingS);
      earliestS = Math.max(earliestS, vehicle.earliestS + takesS);
      latestS = Math.min(latestS, vehicle.latestS + takesS);
    }
    if (earliestS > latestS + SCREEN_TOLERANCE) return;
    const lengthsM = BOTH.map((who) => this.reach[who].before(states[who], fraction, LENGTH)) as Both<number>;
    this.offer({ states, fraction, cost, earliestS, lengthsM, parent: null });
  }

  /** Queues a label by the least that it could end at: a platoon saves at most a share of the shorter way that is left. */
  private offer(label: Label): void {
    const left = BOTH.map((who) => this.reach[who].after(label.states[who], label.fraction, COST));
    if (left[0] + left[1] === Infinity) return;
    const shorter = Math.min(...BOTH.map((who) => left[who] % this.reach[who].trip.metric.entryFee));
    const least = label.cost + left[0] + left[1] - this.context.greatestSaving * shorter;
    if (least < this.bestCost && !this.isBeaten(label)) this.heap.push(this.labels.push(label) - 1, least);
  }

  private isBeaten(label: Label): boolean {
    const rivals = (this.settled.get(label.states[0]) ?? []).filter(
      ({ states, fraction }) => states[1] === label.states[1] && fraction === label.fraction,
    );
    const isCheaper = ({ cost }: Label): boolean => cost <= label.cost + this.tolerance;
    const isAsGood = ({ earliestS, lengthsM }: Label): boolean =>
      (!this.hasDeadline || earliestS <= label.earliestS + SCREEN_TOLERANCE) &&
      BOTH.every(
        (who) => this.reach[who].trip.maxLengthM === Infinity || lengthsM[who] <= label.lengthsM[who] * LENGTH_SLACK,
      );
    return rivals.filter(isCheaper).some((rival, count) => count + 1 >= LABELS_PER_STATE || isAsGood(rival));
  }

  private driveOn(label: Label): void {
    const [master, member] = this.reach.map(({ trip }) => trip);
    const { turns } = master.metric.network;
    const edge = turns.stateEdge[label.states[0]];
    const shared = shareEdge(this.context, member, master.metric, edge);
    if (!shared) return;
    const at = (fraction: number): Label => {
      const part = fraction - label.fraction;
      return {
        ...label,
        fraction,
        cost: label.cost + part * (master.metric.edgeCost(edge) - shared.leadSaving + shared.followCost),
        earliestS: label.earliestS + part * master.metric.edgeTimeS(edge),
        lengthsM: label.lengthsM.map((lengthM) => lengthM + part * master.metric.lengthM(edge)) as Both<number>,
      };
    };
    for (const { ends } of [master, member]) {
      const finish = ends.finishes.get(edge);
      if (finish !== undefined && finish > label.fraction) this.part(label, at(finish));
    }
    const end = at(1);
    this.part(label, end);
    for (let turn = turns.first[label.states[0]]; turn < turns.first[label.states[0] + 1]; turn++) {
      const memberTurn = turnOnto(turns, label.states[1], turns.stateEdge[turns.to[turn]]);
      const cost =
        memberTurn < 0 ? Infinity : master.metric.turnCost(edge, turn) + member.metric.turnCost(edge, memberTurn);
      if (cost === Infinity) continue;
      this.offer({
        states: [turns.to[turn], turns.to[memberTurn]],
        fraction: 0,
        cost: end.cost + cost - turnSaving(this.context.settings, member.metric, memberTurn),
        earliestS: end.earliestS + master.metric.turnDelayS(turn),
        lengthsM: end.lengthsM,
        parent: label,
      });
    }
  }

  /** Tries splitting at `place`, which lies further along `label`'s edge. */
  private part(label: Label, { states, fraction, cost, earliestS, lengthsM }: Label): void {
    const total =
      cost + this.reach[0].after(states[0], fraction, COST) + this.reach[1].after(states[1], fraction, COST);
    if (!(total < this.bestCost - this.tolerance)) return;
    for (const who of BOTH) {
      const reach = this.reach[who];
      const { vehicle, maxLengthM } = reach.trip;
      if (earliestS + reach.after(states[who], fraction, TIME) > vehicle.arriveByS + SCREEN_TOLERANCE) return;
      if (lengthsM[who] + reach.after(states[who], fraction, LENGTH) > maxLengthM * LENGTH_SLACK) return;
    }
    this.bestCost = total;
    this.best = { label, fraction };
  }
}

/** The master's path in the pair's best plan, if that saves more than `saving`. */
export function bentPath(context: Context, master: Corridor, member: Corridor, saving: number): Path | null {
  const soloCost = [master, member].reduce((sum, { trip }) => sum + trip.solo.cost + trip.fee, 0);
  const path = new Bend(context, [master, member], soloCost - saving).run();
  const { edges } = master.trip.solo;
  const isSolo = path?.edges.length === edges.length && path.edges.every((edge, index) => edge === edges[index]);
  return isSolo ? null : path;
}
