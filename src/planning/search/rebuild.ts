/**
 * One step of the search: take some vehicles out, and put each back by the move. Partners whom that strands go through
 * the same, so a step leaves a valid plan or is undone. A step can be tried on one copy of a schedule, and committed to
 * another that has changed since.
 */
import { costOf } from '../schedule/costs.ts';
import { mend, type Placement, put, takeOut } from '../schedule/edit.ts';
import { Groups } from '../schedule/groups.ts';
import type { Effort } from '../schedule/move/frontier.ts';
import { Move } from '../schedule/move/move.ts';
import type { Schedule } from '../schedule/schedule.ts';
import { Dice } from './dice.ts';
import { drawRuin, type Kinship, type Ruin } from './ruin.ts';

export interface Tuning extends Kinship {
  effort: Effort;
  /** For the greedy pass. */
  firstEffort: Effort;
  /** Larger groups are not shifted. */
  largestGroup: number;
}

/** Steps from `firstStep` on, which may lose about `temperature` each. */
export interface Batch {
  firstStep: number;
  temperature: number;
}

/** A vehicle to take out, a timetable to put in, or null to mend. */
type Change = number | Placement | null;

export interface Proposal {
  changes: Change[];
  /** It is committed if it still gains more than this, which is never positive. */
  leastGain: number;
}

/** A step that strands more vehicles than this is given up. */
const MOST_STRANDED = 8;

export class Rebuilder {
  /** The fleet's cost. */
  total = 0;
  private readonly costs: Float64Array;
  private readonly groups: Groups;
  private readonly move: Move;
  private readonly aloneTimetables = new Map<number, Placement | null>();
  private changes: Change[] = [];

  constructor(
    readonly schedule: Schedule,
    private readonly tuning: Tuning,
  ) {
    this.groups = new Groups(schedule, tuning.largestGroup);
    this.move = new Move(schedule, this.groups);
    this.costs = Float64Array.from(schedule.fleet.travellers, (_, vehicle) => costOf(schedule, vehicle));
    for (const cost of this.costs) this.total += cost;
  }

  /** Puts in a vehicle that is out. */
  insert(vehicle: number): void {
    if (this.settle(this.rebuild({ vehicles: [vehicle] }, this.tuning.firstEffort), 0, true)) return;
    this.settle(this.rebuild({ vehicles: [vehicle], firstRoute: 0 }), -Infinity, true);
  }

  /** Takes a step, and keeps it if it gains more than `leastGain`. */
  attempt(ruin: Ruin, leastGain = 0): boolean {
    return this.settle(this.rebuild(ruin), leastGain);
  }

  step(batch: Batch, item: number): void {
    const { ruin, leastGain } = this.draw(batch, item);
    this.attempt(ruin, leastGain);
  }

  /** Tries a step, and leaves the schedule as it was. */
  propose(batch: Batch, item: number): Proposal | null {
    const { ruin, leastGain } = this.draw(batch, item);
    const isGood = this.rebuild(ruin) && this.isWorthKeeping(leastGain);
    this.schedule.undo();
    return isGood ? { changes: this.changes, leastGain } : null;
  }

  commit({ changes, leastGain }: Proposal): boolean {
    const { schedule } = this;
    const fits = changes.every((change) => {
      if (change === null) mend(schedule);
      else if (typeof change === 'number') takeOut(schedule, change);
      else return put(schedule, this.groups, change);
      return true;
    });
    for (const vehicle of schedule.touched) schedule.touch(vehicle);
    return this.settle(fits && mend(schedule).length === 0, leastGain);
  }

  /** Keeps the schedule's last changes if they left it valid and gain enough, and else undoes them. */
  settle(isValid: boolean, leastGain: number, evenIfIdle = false): boolean {
    const isGood = isValid && (evenIfIdle ? this.gain() > leastGain - this.noise() : this.isWorthKeeping(leastGain));
    if (isGood) this.keep();
    else this.schedule.undo();
    return isGood;
  }

  private draw({ firstStep, temperature }: Batch, item: number): { ruin: Ruin; leastGain: number } {
    const dice = new Dice(Math.imul(firstStep + item, 0x632be5ab));
    const ruin = drawRuin(this.schedule, this.tuning, firstStep + item, dice);
    return { ruin, leastGain: temperature * Math.log(1 - dice.share()) };
  }

  /** Most steps put everyone back as they were. */
  private isWorthKeeping(leastGain: number): boolean {
    const gain = this.gain();
    return gain > leastGain && Math.abs(gain) > this.noise();
  }

  private gain(): number {
    let gain = 0;
    for (const vehicle of this.schedule.touched) gain += this.costs[vehicle] - costOf(this.schedule, vehicle);
    return gain;
  }

  private noise(): number {
    return 1e-10 * this.schedule.touched.reduce((sum, vehicle) => sum + this.costs[vehicle], 0);
  }

  private keep(): void {
    for (const vehicle of this.schedule.touched) {
      const cost = costOf(this.schedule, vehicle);
      this.total += cost - this.costs[vehicle];
      this.costs[vehicle] = cost;
    }
    this.schedule.keep();
  }

  private rebuild({ vehicles, firstRoute }: Ruin, effort: Effort = this.tuning.effort): boolean {
    const { schedule } = this;
    const changes: Change[] = [];
    this.changes = changes;
    let waiting: number[] = [];
    let route = firstRoute;
    for (let out = vehicles, stranded = 0; out.length > 0 || waiting.length > 0; stranded += out.length) {
      if (stranded > MOST_STRANDED) return false;
      for (const vehicle of out) takeOut(schedule, vehicle);
      changes.push(...out);
      waiting.push(...out);
      if (out.length === 0) {
        for (const vehicle of waiting) {
          const placement = this.place(vehicle, effort, route);
          if (placement && !put(schedule, this.groups, placement)) return false;
          if (placement) changes.push(placement);
          route = undefined;
        }
        waiting = [];
      }
      changes.push(null);
      out = mend(schedule);
    }
    return true;
  }

  private place(vehicle: number, effort: Effort, route?: number): Placement | null {
    if (route) return this.move.alone(vehicle, route);
    const inCompany = route === undefined ? this.move.inCompany(vehicle, effort) : null;
    if (inCompany) return inCompany;
    if (!this.aloneTimetables.has(vehicle)) this.aloneTimetables.set(vehicle, this.move.alone(vehicle));
    return this.aloneTimetables.get(vehicle) ?? null;
  }
}
