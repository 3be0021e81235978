/** The labels of one search along one route: which are worth keeping, and the few that are kept past each hop. */
import { LIMIT_TOLERANCE_S, requiredStandingS } from '../../../cost/driving-rules.ts';
import type { Route, Traveller } from '../fleet.ts';
import type { Schedule } from '../schedule.ts';
import { Label } from './label.ts';
import { Outlook } from './outlook.ts';

/** How hard a move looks, and what it may do. */
export interface Effort {
  /** The labels that are kept past each hop. */
  beam: number;
  /** Also tries what seldom pays: leaving company in order to ease off, and splitting a break that is due. */
  thorough: boolean;
  /** Shifts the small groups that it meets, where roads are not so busy that there is always someone else. */
  shifts: 'never' | 'if quiet' | 'always';
  /** Neither waits nor eases off for company. Later vehicles may come to it for nothing. */
  impatient?: boolean;
  /** With no company at all: the solo timetable. */
  alone?: boolean;
  /** The paper's member: one ride behind this vehicle, between two positions, for its own gain, and no easing off. */
  paper?: { master: number; from: number; to: number };
}

/** In the solo timetable, a halt on the road outweighs this many times the route's cost. */
const ROAD_HALT_WEIGHT = 1e4;

export class Frontier {
  readonly outlook: Outlook;
  me!: Traveller;
  route!: Route;
  effort!: Effort;
  /** Only a timetable that costs less is of use. */
  ceiling = Infinity;
  /** The price of standing. It is never quite nothing, so that nobody stands for no reason. */
  perSecond = 0;
  /** Costs nearer than this are equal. */
  tolerance = 0;
  roadHaltCost = 0;
  mostRoadHalts = Infinity;
  /** The rank that a label must beat to be kept. */
  worstRank = Infinity;
  private kept: Label[] = [];
  private spare: Label[] = [];
  private readonly pool: Label[] = [];
  private used = 0;
  private freeStandingCost = 0;
  private hasLimits = false;
  private beam = 0;
  private isUnhindered = false;

  constructor(readonly schedule: Schedule) {
    this.outlook = new Outlook(schedule);
  }

  /** The outlook must have surveyed the route. Labels of the search before are lost. */
  begin(me: Traveller, route: Route, effort: Effort, ceiling: number): void {
    this.me = me;
    this.route = route;
    this.effort = effort;
    this.ceiling = ceiling;
    const scale = route.cost + me.perSecond + me.followPerM;
    this.perSecond = Math.max(me.perSecond, 1e-11 * scale);
    this.tolerance = 1e-10 * scale;
    this.roadHaltCost = effort.alone && me.usesPlaces ? ROAD_HALT_WEIGHT * (scale + 86_400 * me.perSecond) : 0;
    // Company is no reason to halt on the road where the route has places, nor to leave a route on which it parks.
    const hasChoice = this.outlook.hasPlaces || (!route.isSolo && 2 * me.solo.roadHalts < me.solo.halts.length);
    this.mostRoadHalts = effort.alone || !me.usesPlaces || !hasChoice ? Infinity : me.solo.roadHalts;
    this.freeStandingCost = me.paysByClock ? 0 : me.perSecond * me.solo.stoodS;
    this.hasLimits = Math.min(me.rules.intervalS, me.rules.dailyS) < Infinity;
    this.isUnhindered = effort.alone === true && !me.bans && me.stops.length === 0;
    // Each halt can be taken in several places, and labels that differ only in that would fill a narrow beam.
    const isWidened = !effort.thorough && !effort.impatient && this.outlook.hasPlaces;
    this.beam = effort.beam * (isWidened ? Math.min(3, 1 + me.solo.halts.length / 2) : 1);
    this.used = this.kept.length = 0;
    this.worstRank = Infinity;
  }

  /** A label to fill in. Pass it to `offer`, or to `drop`. */
  fresh(): Label {
    if (this.used === this.pool.length) this.pool.push(new Label());
    return this.pool[this.used++];
  }

  drop(label: Label): void {
    if (this.pool[this.used - 1] === label) this.used--;
  }

  /** How much dearer a label that has been judged could get, and still be of use. */
  margin(label: Label, at: number): number {
    const aheadCost = this.outlook.isPlain ? label.aheadCost : 0;
    return this.ceiling + this.freeStandingCost + this.outlook.mostSaving[at] - label.cost - aheadCost;
  }

  /** What a label that has been judged would gain by changing to the best phase, for nothing. */
  regret(label: Label, at: number): number {
    return this.outlook.bestSaving[at] + label.rank - label.cost - label.aheadCost;
  }

  /** Ranks a label that is about to enter hop `at`. False if it cannot end in time, lawfully, and under the ceiling. */
  judge(label: Label, at: number): boolean {
    const { me, outlook } = this;
    let lastS = outlook.lastS[at];
    label.aheadCost = 0;
    if (this.hasLimits && !label.mayDrive(me.rules, outlook.drivingS[at])) {
      const mayHaltOnRoad = label.roadHalts < this.mostRoadHalts;
      const standingS = requiredStandingS(me.rules, outlook.drivingS[at], label) - label.inHandS;
      if (outlook.isPlain) lastS -= standingS - LIMIT_TOLERANCE_S;
      const pullsOff = !mayHaltOnRoad || this.roadHaltCost > 0;
      const allS = pullsOff
        ? requiredStandingS(me.rules, outlook.drivingS[at], label, me.pullOffS) - label.inHandS
        : standingS;
      label.aheadCost = this.perSecond * allS;
      if (!me.followersRest && !label.mayDrive(me.rules, outlook.toPlaceS[at])) {
        if (!mayHaltOnRoad) return false;
        label.aheadCost += this.roadHaltCost / 2;
      }
    }
    if (label.timeS > lastS || !(this.margin(label, at) > this.tolerance)) return false;
    // Of two that cost the same, the one that took its break later comes first.
    const tiredness = 1e-6 * this.tolerance * label.sinceBreakS;
    label.rank = label.cost + label.aheadCost - outlook.promise(label.phase, at) + tiredness;
    return true;
  }

  /** Keeps a label for hop `at` if it is among the best. False if it is of no use at all. */
  offer(label: Label, at: number): boolean {
    const isOfUse = this.judge(label, at);
    if (!isOfUse || label.rank >= this.worstRank || !this.admit(label)) this.drop(label);
    return isOfUse;
  }

  /** The labels that have been kept, which are the caller's until it next asks. */
  take(): Label[] {
    [this.kept, this.spare] = [this.spare, this.kept];
    this.kept.length = 0;
    this.worstRank = Infinity;
    return this.spare;
  }

  private beats(one: Label, other: Label): boolean {
    const { lateStartPerS, maxPlatoons } = this.me;
    return this.isUnhindered ? one.beatsAlone(other) : one.beats(other, lateStartPerS, maxPlatoons < Infinity);
  }

  private admit(label: Label): boolean {
    const { kept } = this;
    let count = 0;
    let worst = 0;
    for (let index = 0; index < kept.length; index++) {
      const other = kept[index];
      if (other.slot === label.slot) {
        // What beats this label would have beaten all that it beats, so none has been dropped yet.
        if (count === index && this.beats(other, label)) return false;
        if (this.beats(label, other)) continue;
      }
      kept[count] = other;
      if (other.rank > kept[worst].rank) worst = count;
      count++;
    }
    if (count < kept.length) kept.length = count;
    if (count < this.beam) kept.push(label);
    else kept[worst] = label;
    this.worstRank = Infinity;
    if (kept.length < this.beam) return true;
    this.worstRank = -Infinity;
    for (const { rank } of kept) if (rank > this.worstRank) this.worstRank = rank;
    return true;
  }
}
