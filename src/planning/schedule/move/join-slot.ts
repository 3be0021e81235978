/** The move's transition into a slot: by leaving later, by shifting the slot's group, by waiting or by easing off. */
import { NEAR_DESTINATION, NEAR_ORIGIN, STOP } from '../../routes/hops.ts';
import { roomBeforeBan } from '../ban-times.ts';
import { savingAtTurn, savingBehind } from '../costs.ts';
import { ALL_SHAPES } from '../fleet.ts';
import { FIXED, type Group, type Groups } from '../groups.ts';
import { AWAITED, EASED } from '../schedule.ts';
import { firstRow } from '../slots.ts';
import { grantsShape, isMoving, LENGTH_TOLERANCE_M, platoonsOf } from '../stranded.ts';
import type { Frontier } from './frontier.ts';
import type { Label } from './label.ts';
import { ANY_PHASE } from './outlook.ts';

/** Speeds are kept in 32 bits. */
const SAME_SPEED_KMH = 1e-4;
/** A change of leader costs this many times the tolerance, so that of two equal timetables the steadier is taken. */
const RIDE_WEIGHT = 10;

export class Company {
  /** How far a slot's group may be shifted. */
  shiftS = 0;
  private at = 0;
  private hop = 0;

  constructor(
    private readonly frontier: Frontier,
    private readonly groups: Groups,
  ) {}

  /** Whether the label's ride, if it has one, may end before hop `at`. */
  mayPart(label: Label, at: number): boolean {
    if (label.slot < 0) return true;
    if (label.owedM > 0 || label.owesCompany) return false;
    const { me, route, schedule } = this.frontier;
    if (me.shapes === ALL_SHAPES) return true;
    const toEnd = (schedule.fleet.hops.near[route.firstHop + at - 1] & NEAR_DESTINATION) > 0;
    return grantsShape(me, label.fromStart, toEnd);
  }

  /** Offers the label in each slot of hop `at` that it can meet. True if one of them leaves no cause to drive alone. */
  join(label: Label, at: number): boolean {
    const { frontier } = this;
    const { me, route, effort, schedule } = frontier;
    const { hops } = schedule.fleet;
    const hop = route.firstHop + at;
    const link = hops.link[hop];
    if (link < 0 || (effort.paper && (hops.to[hop] <= effort.paper.from || hops.to[hop] > effort.paper.to)))
      return false;
    this.at = at;
    this.hop = hop;
    if (!this.mayPart(label, at) || label.rides >= (effort.paper ? 1 : me.maxPlatoons)) {
      const slot = label.slot + 1;
      const staysOn = schedule.goesOn(label.slot) && schedule.isOpen(slot) && hops.link[schedule.hop[slot]] === link;
      return staysOn && this.tryJoin(label, slot, schedule.enterS[slot]);
    }
    const rows = schedule.slots.rows[link];
    if (rows.length === 0) return false;
    let reachS = effort.impatient ? 0 : Math.max(label.easeS, label.waitMostS);
    if (reachS > 0) {
      // A label that is still free to choose has no regret, but a better slot may lie just past its window.
      const isFree = label.phase === ANY_PHASE;
      const worth = effort.thorough || isFree ? Infinity : frontier.regret(label, at);
      reachS = Math.max(0, Math.min(reachS, Math.min(worth, frontier.margin(label, at)) / frontier.perSecond));
    }
    const untilS = label.timeS + label.slackS + reachS + this.shiftS;
    let isContent = false;
    for (let row = firstRow(rows, label.timeS - this.shiftS); row < rows.length && rows[row] <= untilS; row += 2) {
      if (this.tryJoin(label, rows[row + 1] | 0, rows[row])) isContent = true;
    }
    return isContent;
  }

  private tryJoin(from: Label, slot: number, slotS: number): boolean {
    const { frontier, at, hop } = this;
    const { me, effort, schedule, outlook } = frontier;
    const { hops, owner, travellers } = schedule.fleet;

    // The slot can be entered from `firstS` to `lastS`. One whose group the label has met moves with its departure.
    let group: Group = FIXED;
    let firstS = slotS;
    let lastS = slotS;
    let slackS = from.slackS;
    let hasMet = false;
    if (this.shiftS > 0) {
      group = this.groups.of(owner[slot]);
      let meeting = from.meetings;
      while (meeting && meeting.group !== group) meeting = meeting.before;
      hasMet = meeting !== null;
      if (hasMet) slackS = 0;
      firstS += meeting ? meeting.offsetS + from.laterS : group.soonerS;
      lastS = meeting ? firstS : slotS + group.laterS;
    }
    if (lastS < from.timeS) return false;
    let extraS = Math.max(0, firstS - from.timeS - slackS);
    if (extraS > 0 && effort.impatient) return false;
    const mayWait = extraS <= from.waitMostS;
    const mustWait = me.meetsAtPlaces && from.waitHop === at;
    // Where the two take as long it waits, as others can then still join it on the way there.
    const eases = extraS > 0 && extraS <= from.easeS && !(mayWait && (from.waitLeastS <= extraS || mustWait));
    if (extraS > 0 && !eases) {
      extraS = Math.max(extraS, from.waitLeastS);
      if (extraS > from.waitMostS || from.timeS + extraS > lastS) return false;
    }
    const enterS = Math.max(firstS, from.timeS + extraS);
    const laterS = enterS - from.timeS - extraS;

    const ahead = schedule.hop[slot];
    const ridesOn = slot === from.slot + 1 && schedule.goesOn(from.slot);
    const isFirst = schedule.size[slot] === 1;
    let saving = savingBehind(me, hops, hop, ahead);
    if (from.slot >= 0 && me.tau < 1) saving += savingAtTurn(me, hops, hop - 1);
    if (isFirst && !effort.paper) saving += travellers[owner[slot]].leadPerM * hops.shelteredM[ahead];
    let phase = outlook.phaseOf(at, slotS);
    const keepsPhase = from.phase !== ANY_PHASE && extraS === 0 && laterS === 0;
    if (keepsPhase && outlook.promise(from.phase, at + 1) > outlook.promise(phase, at + 1)) phase = from.phase;
    const rank = from.cost + from.aheadCost + frontier.perSecond * extraS - saving - outlook.promise(phase, at + 1);
    if (rank > frontier.worstRank + frontier.tolerance) return false;

    const leader = travellers[owner[slot]];
    if (hops.topKmh[ahead] > me.maxSpeedKmh + SAME_SPEED_KMH) return false;
    if (effort.paper && owner[slot] !== effort.paper.master) return false;
    const stands = at === 0 || from.timeS > from.leaveS || (extraS > 0 && !eases && from.waitHop === at);
    if ((me.meetsAtPlaces || leader.meetsAtPlaces) && !stands && !this.knowsAll(from, slot)) {
      return extraS === 0 && mustWait && from.waitLeastS > 0 && this.tryAfterHalt(from, slot, slotS);
    }

    const label = frontier.fresh().copy(from);
    const durationS = schedule.leaveS[slot] - slotS;
    label.leaveLater(laterS, me.lateStartPerS);
    label.spend(extraS, frontier.perSecond);
    if (!hasMet) label.slackS = Math.min(label.slackS, lastS - enterS);
    if (!hasMet && group.soonerS < group.laterS) {
      label.meetings = { group, offsetS: enterS - slotS - label.laterS, before: from.meetings };
    }
    label.forgoWaiting();
    if (me.bans) label.keepWithin(roomBeforeBan(me.bans[hops.index[hop]], enterS, enterS + durationS));
    if (
      label.slackS < 0 ||
      !this.keepsHours(label, eases ? extraS : 0, eases || from.waitIsRest ? 0 : extraS, durationS)
    ) {
      frontier.drop(label);
      return false;
    }
    if (!ridesOn) {
      label.rides++;
      label.cost += RIDE_WEIGHT * frontier.tolerance;
      label.owedM = Math.max(me.minPlatoonM, leader.minPlatoonM) - LENGTH_TOLERANCE_M;
      label.fromStart = (hops.near[hop] & NEAR_ORIGIN) > 0;
      label.owesCompany =
        isFirst && leader.maxPlatoons < Infinity && platoonsOf(schedule, owner[slot]) >= leader.maxPlatoons;
    }
    label.owesCompany &&= isFirst;
    label.owedM = Math.max(0, label.owedM - hops.lengthM[hop]);
    label.parent = from;
    label.enterS = enterS;
    label.timeS = label.leaveS = enterS + durationS;
    label.cost -= saving;
    label.slot = slot;
    label.extraS = extraS;
    // Here `EASED` says that the hops before take longer. The timetable puts the mark on those.
    label.marks = from.haltMarks | (extraS > 0 ? AWAITED : 0) | (eases ? EASED : 0);
    label.haltMarks = 0;
    label.phase = phase;
    const losesNothing = enterS === from.timeS && label.slackS === from.slackS && durationS === hops.timeS[hop];
    const isContent = losesNothing && saving > 0 && label.owedM === 0 && !label.owesCompany;
    return frontier.offer(label, at + 1) && isContent;
  }

  private keepsHours(label: Label, easedS: number, waitedS: number, durationS: number): boolean {
    const { rules, followersRest } = this.frontier.me;
    label.dutyS += waitedS;
    // The hops since the wait, or that were eased, are driven later or for longer than the label knew.
    if (easedS + waitedS > 0 && label.leftS(rules) < easedS) return false;
    if (easedS > 0) label.drive(rules, easedS);
    if (followersRest) {
      label.ride(rules, durationS);
      return label.isWithinDuty(rules);
    }
    if (!label.mayDrive(rules, durationS)) return false;
    label.drive(rules, durationS);
    return true;
  }

  /** Whether all who come into the slot at speed are in the label's company already. */
  private knowsAll(label: Label, slot: number): boolean {
    const { schedule } = this.frontier;
    if (schedule.fleet.hops.kind[this.hop - 1] === STOP) return true;
    for (let other = slot; other >= 0; other = schedule.next[other]) {
      if (isMoving(schedule, other) && schedule.front[other - 1] !== label.slot) return false;
    }
    return true;
  }

  /** It could have met the slot at speed, and may not. So it comes sooner, and pulls off until the slot passes. */
  private tryAfterHalt(from: Label, slot: number, slotS: number): boolean {
    const { frontier } = this;
    const label = frontier.fresh().copy(from);
    label.aheadCost = from.aheadCost;
    label.spend(from.waitLeastS, frontier.perSecond);
    label.dutyS += from.waitLeastS;
    label.waitMostS -= from.waitLeastS;
    label.waitLeastS = 0;
    label.haltMarks |= AWAITED;
    this.tryJoin(label, slot, slotS);
    return false;
  }
}
