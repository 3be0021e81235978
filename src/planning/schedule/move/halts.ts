/** The move's transitions before a hop: breaks and rests, waiting for a stop's window or a ban's end, and leaving later. */
import { TICK_S } from '../../problem/ticks.ts';
import { AT_STOP, FERRY, NO_PLACE, ROAD, STOP } from '../../routes/hops.ts';
import { nextBan } from '../ban-times.ts';
import { DriverClock } from '../driver-clock.ts';
import { BREAK, DUE, FOR_AHEAD, FOR_PARTNER, ON_ROAD } from '../schedule.ts';
import { dueAfter } from '../stranded.ts';
import type { Frontier } from './frontier.ts';
import type { Label } from './label.ts';

/** A halt costs this many times the tolerance, so that of two equal timetables the one with fewer is taken. */
const HALT_WEIGHT = 3;

export class Halts {
  private readonly trial = new DriverClock();
  private labels: Label[] = [];
  private at = 0;
  private hop = 0;

  constructor(private readonly frontier: Frontier) {}

  /** Adds to `labels` every way in which one of them could stand before hop `at`. */
  addTo(labels: Label[], at: number): void {
    const { me, route, schedule, mostRoadHalts } = this.frontier;
    const { hops } = schedule.fleet;
    this.labels = labels;
    this.at = at;
    this.hop = route.firstHop + at;
    const place = hops.place[this.hop];
    const kind = hops.kind[this.hop];
    for (let index = 0, count = labels.length; index < count; index++) {
      const label = labels[index];
      if (place !== NO_PLACE) this.atPlace(label, place);
      if (kind !== STOP && label.roadHalts < mostRoadHalts) this.onRoad(label, kind, place);
    }
    if (!me.bans || kind !== ROAD) return;
    // Those that this adds are looked at in their turn, for the ban after.
    for (let index = 0; index < labels.length; index++)
      this.leaveAfterBan(labels[index], me.bans[hops.index[this.hop]]);
  }

  private atPlace(label: Label, place: number): void {
    const { me, effort } = this.frontier;
    const { rules } = me;
    const pullOffS = place === AT_STOP ? 0 : me.pullOffS;
    if (this.readyS(label.timeS) > label.timeS) this.halt(label, 0, pullOffS, 0);
    if (rules.intervalS < Infinity && label.sinceBreakS > 0) {
      this.halt(label, rules.breakS - label.inHandS, pullOffS, BREAK);
      const maySplit = effort.thorough || pullOffS === 0 || label.aheadCost === 0;
      if (maySplit && label.inHandS === 0 && rules.firstPartS < Infinity)
        this.halt(label, rules.firstPartS, pullOffS, BREAK);
    }
    if (rules.restS < Infinity && label.dutyS > 0) this.halt(label, rules.restS, pullOffS, BREAK);
    if (label.waitHop >= 0 && label.waitLeastS < pullOffS && !me.meetsAtPlaces) return;
    label.waitHop = this.at;
    label.waitLeastS = pullOffS;
    label.waitMostS = pullOffS + label.uncountedS(rules, 0) - TICK_S;
    label.waitIsRest = false;
  }

  private onRoad(label: Label, kind: number, place: number): void {
    const { me, schedule } = this.frontier;
    const { rules } = me;
    const timeS = schedule.fleet.hops.timeS[this.hop];
    if (kind === FERRY) {
      this.trial.setTo(label, label.inHandS);
      if (this.trial.sail(rules, timeS, schedule.fleet.hops.delayS[this.hop])) return;
      for (const haltS of [rules.breakS, rules.restS])
        if (haltS < Infinity) this.halt(label, haltS, 0, FOR_AHEAD | BREAK);
      return;
    }
    const dueS = timeS > 0 && label.isDue(rules) ? label.dueS(rules) : 0;
    if (dueS > 0) this.halt(label, dueS, 0, DUE | BREAK);
    const partnerS = label.slot < 0 ? 0 : dueAfter(schedule, label.slot);
    if (partnerS > 0 && partnerS !== dueS) this.halt(label, partnerS, 0, FOR_PARTNER | BREAK);
    if (!me.bans || this.at === 0 || (place !== NO_PLACE && label.mayDrive(rules, timeS))) return;
    const clearS = this.banEndS(label, me.bans[schedule.fleet.hops.index[this.hop]]);
    if (clearS <= label.timeS + label.slackS) return;
    const leastS = clearS - label.timeS - label.slackS;
    this.halt(label, leastS, 0, FOR_AHEAD, clearS);
    if (leastS < rules.restS && rules.restS < Infinity) this.halt(label, rules.restS, 0, FOR_AHEAD | BREAK, clearS);
  }

  /** The end of a ban that the hop would meet if the label drove it now, with any halts that fall due on it. */
  private banEndS(label: Label, times: readonly number[]): number {
    const { me, schedule } = this.frontier;
    const timeS = schedule.fleet.hops.timeS[this.hop];
    let leaveS = label.timeS + timeS;
    this.trial.setTo(label, label.inHandS);
    this.trial.driveThrough(me.rules, timeS, (_drivenS, haltS) => {
      leaveS += haltS;
    });
    const ban = nextBan(times, label.timeS);
    return times[ban] < leaveS ? times[ban + 1] : -Infinity;
  }

  /** The first time from `fromS` on at which a stop is open, or the way to the next place is free of bans. */
  private readyS(fromS: number): number {
    const { me, route, schedule } = this.frontier;
    const { hops } = schedule.fleet;
    if (hops.kind[this.hop] === STOP) return Math.max(fromS, me.stops[hops.index[this.hop]].earliestS);
    if (!me.bans || this.at === 0) return fromS;
    let readyS = fromS;
    for (let hop = this.hop, sinceS = 0; hop < route.firstHop + route.length; sinceS += hops.timeS[hop++]) {
      if (hop > this.hop && hops.place[hop] !== NO_PLACE) break;
      const times = me.bans[hops.kind[hop] === ROAD ? hops.index[hop] : 0];
      const ban = nextBan(times, readyS + sinceS);
      if (!(times[ban] < readyS + sinceS + hops.timeS[hop])) continue;
      // Where places are a day apart, no time may be free.
      if (readyS > fromS + 7 * 86_400) return fromS;
      readyS = times[ban + 1] - sinceS;
      [hop, sinceS] = [this.hop - 1, -hops.timeS[this.hop - 1]];
    }
    return readyS;
  }

  /** Stands for at least `leastS`, and until what lies ahead is ready, as far as leaving later does not see to that. */
  private halt(from: Label, leastS: number, pullOffS: number, marks: number, untilS = -Infinity): void {
    const { frontier } = this;
    const { me, perSecond } = frontier;
    if (from.aheadCost === 0 && perSecond * leastS > frontier.margin(from, this.at)) return;
    const doneS = from.timeS + pullOffS + leastS;
    const neededS = Math.max(0, (marks & ON_ROAD ? untilS : this.readyS(doneS)) - doneS);
    const laterS = Math.min(from.slackS, neededS);
    const standsS = leastS + neededS - laterS;
    const label = frontier.fresh().copy(from);
    label.leaveLater(laterS, me.lateStartPerS);
    label.spend(pullOffS + standsS, perSecond);
    label.cost += HALT_WEIGHT * frontier.tolerance;
    label.haltMarks = marks;
    label.forgoWaiting();
    const isLawful = label.stand(me.rules, standsS, pullOffS);
    if (marks & ON_ROAD) {
      label.roadHalts++;
      label.cost += frontier.roadHaltCost;
    } else {
      label.waitHop = this.at;
      label.waitLeastS = 0;
      label.waitMostS = label.uncountedS(me.rules, standsS) - TICK_S;
      label.waitIsRest = standsS >= me.rules.restS;
    }
    if (isLawful && frontier.judge(label, this.at)) this.labels.push(label);
    else frontier.drop(label);
  }

  private leaveAfterBan(from: Label, times: readonly number[]): void {
    const { frontier } = this;
    const laterS = times[nextBan(times, from.timeS) + 1] - from.timeS;
    if (!(laterS <= from.slackS)) return;
    const label = frontier.fresh().copy(from);
    label.leaveLater(laterS, frontier.me.lateStartPerS);
    if (frontier.judge(label, this.at)) this.labels.push(label);
    else frontier.drop(label);
  }
}
