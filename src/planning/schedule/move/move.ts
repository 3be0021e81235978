/**
 * The one move: the timetable that costs the fleet least for a vehicle that is out of the schedule. Labels are carried
 * along each of its routes, hop by hop. Before a hop a label may halt (`halts.ts`); it then joins a slot (`join-slot.ts`)
 * or goes alone. Windows, hours and the limits on platoons are all kept here, by never making a label that breaks one.
 */
import { FERRY, ROAD, STOP } from '../../routes/hops.ts';
import { roomBeforeBan } from '../ban-times.ts';
import { standingCost } from '../costs.ts';
import { type Placement, ROW } from '../edit.ts';
import { ALL_SHAPES, type Traveller } from '../fleet.ts';
import type { Groups } from '../groups.ts';
import { EASED, HALTS_WITHIN, type Schedule } from '../schedule.ts';
import { type Effort, Frontier } from './frontier.ts';
import { Halts } from './halts.ts';
import { Company } from './join-slot.ts';
import { Label } from './label.ts';
import { ANY_PHASE } from './outlook.ts';

/** With more open slots than this in a vehicle's window on a link, it is not worth shifting any. */
const QUIET_SLOTS = 6;
const BLANK = new Label();
/** The solo timetable is found quickly, and then bettered if it can be, with few labels left under that ceiling. */
const ALONE: Effort[] = [8, 256].map((beam) => ({ beam, thorough: true, shifts: 'never', alone: true }));

export type Found = Placement & Pick<Label, 'cost' | 'stoodS' | 'roadHalts'>;

export class Move {
  private readonly frontier: Frontier;
  private readonly halts: Halts;
  private readonly company: Company;

  constructor(
    private readonly schedule: Schedule,
    private readonly groups: Groups,
  ) {
    this.frontier = new Frontier(schedule);
    this.halts = new Halts(this.frontier);
    this.company = new Company(this.frontier, groups);
  }

  /** Its cheapest timetable in company, if that costs the fleet less than the solo one. */
  inCompany(vehicle: number, effort: Effort): Found | null {
    const { travellers, widestS } = this.schedule.fleet;
    const me = travellers[vehicle];
    const { outlook } = this.frontier;
    // With a price on leaving late, all leave as early as they can, and nobody gains by being shifted.
    const mayShift = effort.shifts === 'if quiet' && me.lateStartPerS === 0;
    const shifts = effort.shifts === 'always' || (mayShift && outlook.crowding(me, me.routes[0]) <= QUIET_SLOTS);
    this.company.shiftS = shifts ? widestS : 0;
    this.groups.forget();
    let best = null as Found | null;
    for (let route = 0; route < me.routes.length; route++) {
      outlook.survey(me, me.routes[route], this.company.shiftS);
      if (outlook.mostSaving[0] > 0) best = this.along(vehicle, route, effort, best?.cost ?? me.solo.cost) ?? best;
    }
    return best;
  }

  /** Its cheapest timetable on a route with no company, with the fewest halts on the road. Null if it has none. */
  alone(vehicle: number, route = 0): Found | null {
    const me = this.schedule.fleet.travellers[vehicle];
    const { outlook } = this.frontier;
    outlook.survey(me, me.routes[route], null);
    const first = this.along(vehicle, route, ALONE[0], Infinity);
    const isSimple = first && outlook.isPlain && !me.bans && first.rows.every((value, k) => k % ROW < 3 || value === 0);
    // A route that has been timed before need only be timed as well again.
    const isKnown = route === 0 && first?.stoodS === me.solo.stoodS && first.roadHalts === me.solo.roadHalts;
    return isSimple || (isKnown && me.lateStartPerS === 0)
      ? first
      : (this.along(vehicle, route, ALONE[1], first?.cost ?? Infinity) ?? first);
  }

  private along(vehicle: number, routeIndex: number, effort: Effort, ceiling: number): Found | null {
    const { frontier, halts, company } = this;
    const me = this.schedule.fleet.travellers[vehicle];
    const route = me.routes[routeIndex];
    frontier.begin(me, route, effort, ceiling);
    const start = frontier.fresh().copy(BLANK);
    start.setTo(me.hours);
    start.timeS = start.enterS = start.leaveS = me.earliestS;
    start.slackS = me.latestS - me.earliestS;
    start.cost = route.cost;
    start.phase = ANY_PHASE;
    frontier.offer(start, 0);
    const partsFreely = !effort.thorough && me.shapes === ALL_SHAPES && me.maxPlatoons === Infinity;
    let labels = frontier.take();
    for (let at = 0; at < route.length && labels.length > 0; at++) {
      halts.addTo(labels, at);
      frontier.outlook.pass(at);
      for (const label of labels) {
        const isContent = !effort.alone && company.join(label, at);
        if (!(isContent && partsFreely) && company.mayPart(label, at)) this.goAlone(label, at);
      }
      labels = frontier.take();
    }
    return this.finish(vehicle, routeIndex, labels);
  }

  private goAlone(from: Label, at: number): void {
    const { frontier } = this;
    const { me, route } = frontier;
    const { hops } = this.schedule.fleet;
    const hop = route.firstHop + at;
    const label = frontier.fresh().copy(from);
    label.parent = from;
    label.slot = -1;
    label.extraS = 0;
    label.fromStart = false;
    label.marks = from.haltMarks;
    label.haltMarks = 0;
    label.enterS = from.timeS;
    const kind = hops.kind[hop];
    const isLawful = kind === ROAD ? this.drive(label, hop) : this.standBy(label, hop);
    label.leaveS = label.timeS;
    if (isLawful && kind === ROAD && me.bans) {
      label.keepWithin(roomBeforeBan(me.bans[hops.index[hop]], label.enterS, label.leaveS));
    }
    if (isLawful && label.slackS >= 0) frontier.offer(label, at + 1);
    else frontier.drop(label);
  }

  private drive(label: Label, hop: number): boolean {
    const { frontier } = this;
    const { rules } = frontier.me;
    const { hops } = this.schedule.fleet;
    const timeS = hops.timeS[hop];
    label.timeS += timeS;
    if (label.mayDrive(rules, timeS)) {
      label.drive(rules, timeS);
      const { paper, alone, impatient } = frontier.effort;
      if (!paper && !alone && !impatient) label.easeS += hops.easeS[hop];
      return true;
    }
    // A halt that is due at once is taken before the hop, which can then be shared.
    return !label.isDue(rules) && this.driveWithHalts(label, timeS);
  }

  private driveWithHalts(label: Label, timeS: number): boolean {
    const { frontier } = this;
    label.marks |= HALTS_WITHIN;
    label.forgoWaiting();
    label.driveThrough(frontier.me.rules, timeS, (_drivenS, haltS) => {
      label.spend(haltS, frontier.perSecond);
      label.cost += frontier.roadHaltCost;
      label.roadHalts++;
    });
    return label.roadHalts <= frontier.mostRoadHalts;
  }

  /** On a ferry, or at a stop. */
  private standBy(label: Label, hop: number): boolean {
    const { me, perSecond } = this.frontier;
    const { hops } = this.schedule.fleet;
    const timeS = hops.timeS[hop];
    label.forgoWaiting();
    if (hops.kind[hop] === FERRY) {
      label.timeS += timeS;
      return label.sail(me.rules, timeS, hops.delayS[hop]);
    }
    const { earliestS, latestS } = me.stops[hops.index[hop]];
    label.slackS = Math.min(label.slackS, latestS - label.enterS);
    label.spend(timeS, perSecond);
    return label.enterS >= earliestS && label.work(me.rules, timeS - me.pullOffS, me.pullOffS);
  }

  private finish(vehicle: number, route: number, labels: readonly Label[]): Found | null {
    const { frontier } = this;
    const { me, effort, tolerance } = frontier;
    let best: Label | null = null;
    let [leastCost, leastOffS] = [frontier.ceiling - tolerance, -Infinity];
    for (const label of labels.toSorted((a, b) => a.sinceBreakS - b.sinceBreakS)) {
      if (!this.company.mayPart(label, frontier.route.length) || (!effort.alone && label.rides === 0)) continue;
      const slackS = me.lateStartPerS > 0 ? 0 : Math.min(label.slackS, me.arriveByS - label.timeS);
      const homeS = Math.max(0, Math.min(me.latestS, me.homeS) - me.earliestS);
      label.leaveLater(Math.max(0, Math.min(slackS, homeS - label.laterS)), 0);
      const idleCost =
        effort.alone || me.perSecond === 0 ? 0 : me.perSecond * label.stoodS - standingCost(me, label.stoodS);
      const [cost, offS] = [label.cost - idleCost, Math.abs(label.laterS - homeS)];
      const same = best ? tolerance + 1e-14 * cost : 0;
      if (cost > leastCost + same || (cost > leastCost - same && offS >= leastOffS)) continue;
      [best, leastCost, leastOffS] = [label, cost, offS];
    }
    if (!best) return null;
    return {
      vehicle,
      route,
      cost: leastCost,
      stoodS: best.stoodS,
      roadHalts: best.roadHalts,
      ...this.timetable(me, best),
    };
  }

  /** Traces a label back, and puts each wait and each easing where it happens. */
  private timetable(me: Traveller, last: Label): Pick<Placement, 'departS' | 'rows' | 'shifts'> {
    const { length, firstHop } = this.frontier.route;
    const { hops } = this.schedule.fleet;
    const rows: number[] = new Array(ROW * length).fill(0.5);
    let [extraS, waitHop] = [0, -1];
    for (let label = last, at = length - 1; at >= 0; label = label.parent as Label, at--) {
      const easedS = waitHop < 0 && hops.kind[firstHop + at] !== STOP ? Math.min(extraS, hops.easeS[firstHop + at]) : 0;
      const laterS = last.laterS - label.laterS;
      rows[ROW * at] = label.enterS + laterS + extraS - easedS;
      rows[ROW * at + 1] = label.leaveS + laterS + extraS;
      rows[ROW * at + 2] = label.slot;
      rows[ROW * at + 3] = (label.marks & ~EASED) | (easedS > 0 ? EASED : 0);
      extraS -= easedS;
      if (label.extraS > 0)
        [extraS, waitHop] = [label.extraS, label.marks & EASED ? -1 : (label.parent as Label).waitHop];
      if (at === waitHop) [extraS, waitHop] = [0, -1];
    }
    const shifts: Placement['shifts'] = [];
    for (let meeting = last.meetings; meeting; meeting = meeting.before) {
      if (meeting.offsetS + last.laterS !== 0) shifts.push([meeting.group.vehicles[0], meeting.offsetS + last.laterS]);
    }
    return { departS: me.earliestS + last.laterS, rows, shifts };
  }
}
