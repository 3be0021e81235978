/**
 * What lies ahead of each hop of the route that a move is trying: the driving that is left, the latest time that can
 * still be in time, and what company could save.
 *
 * A vehicle that keeps its pace stays a fixed time ahead of, or behind, its solo timetable. That offset is its *phase*.
 * Adding up the open slots by phase tells what a label will save if it simply drives on, which is what lets a few
 * labels stand for the thousands that a busy road offers.
 */
import { FERRY, NO_PLACE, ROAD, STOP } from '../../routes/hops.ts';
import type { Route, Traveller } from '../fleet.ts';
import type { Schedule } from '../schedule.ts';
import { firstRow } from '../slots.ts';

const PHASES = 4096;
/** The phase of no slot, and that of a label that may still choose any. */
const NO_PHASE = 0;
export const ANY_PHASE = -1;
/** Slots this much after the window are counted too, as a vehicle may ease off or wait for them. */
const LATE_S = 120;

export class Outlook {
  /** By hop of the route, and past the last. The least driving that is left, and before the next chance to halt. */
  drivingS: Float64Array = new Float64Array(0);
  toPlaceS: Float64Array = new Float64Array(0);
  lastS: Float64Array = new Float64Array(0);
  /** No timetable saves more than this from here on. */
  mostSaving: Float64Array = new Float64Array(0);
  /** What the best phase saves from here on. */
  bestSaving: Float64Array = new Float64Array(0);
  private soloS: Float64Array = new Float64Array(0);
  hasPlaces = false;
  /** Whether breaks can only come from halts, so that the driving that is left says how many there must be. */
  isPlain = true;

  /** By phase: what it saves from the hop after the one that was last passed. */
  private readonly saving = new Float64Array(PHASES);
  private readonly offsetsS = new Float64Array(PHASES).fill(Number.NaN);
  private readonly phases: number[] = [];
  /** The phase and the saving of each slot, the last hop's first, and by hop how many come after that hop's. */
  private readonly counted: number[] = [];
  private readonly countedAfter: number[] = [];

  constructor(private readonly schedule: Schedule) {}

  /** The mean number of open slots that a link of the route has within the vehicle's window. */
  crowding(me: Traveller, { firstHop, length }: Route): number {
    const { hops } = this.schedule.fleet;
    let [count, looks, sinceS] = [0, 0, 0];
    for (let hop = firstHop; hop < firstHop + length; sinceS += hops.timeS[hop++]) {
      if (hops.link[hop] < 0 || (hop - firstHop) % 4 !== 1) continue;
      const rows = this.schedule.slots.rows[hops.link[hop]];
      count += firstRow(rows, me.latestS + sinceS) - firstRow(rows, me.earliestS + sinceS);
      looks += 2;
    }
    return count / (looks || 1);
  }

  /** `shiftS` is how far a slot's group may be shifted; null leaves all company out. */
  survey(me: Traveller, route: Route, shiftS: number | null): void {
    const { length, firstHop } = route;
    const { hops } = this.schedule.fleet;
    if (this.drivingS.length <= length) this.grow(2 * length + 1);
    const { drivingS, toPlaceS, lastS } = this;
    drivingS[length] = toPlaceS[length] = this.mostSaving[length] = this.bestSaving[length] = 0;
    lastS[length] = me.arriveByS;
    this.hasPlaces = false;
    this.isPlain = !me.followersRest;
    const haste = shiftS === null ? 1 : me.haste;
    for (let at = length - 1; at >= 0; at--) {
      const hop = firstHop + at;
      const kind = hops.kind[hop];
      // Behind another it takes that one's turn, which may have no delay.
      const leastS = kind !== ROAD || shiftS === null ? hops.timeS[hop] : haste * (hops.timeS[hop] - hops.delayS[hop]);
      drivingS[at] = drivingS[at + 1] + (kind === ROAD ? leastS : 0);
      toPlaceS[at] = hops.place[hop] !== NO_PLACE || kind === FERRY ? 0 : toPlaceS[at + 1] + leastS;
      lastS[at] = Math.min(lastS[at + 1] - leastS, kind === STOP ? me.stops[hops.index[hop]].latestS : Infinity);
      if (hops.place[hop] >= 0) this.hasPlaces = true;
      if (kind !== ROAD) this.isPlain = false;
    }
    for (const phase of this.phases) this.offsetsS[phase] = Number.NaN;
    this.phases.length = this.counted.length = 0;
    if (shiftS !== null) this.countSlots(me, route, shiftS);
    else for (const savings of [this.mostSaving, this.bestSaving]) savings.fill(0, 0, length);
  }

  /** Call it for each hop in turn, before the labels past that hop are ranked. */
  pass(at: number): void {
    const { counted, saving } = this;
    while (counted.length > 0 && counted.length > this.countedAfter[at]) {
      const slotSaving = counted.pop() as number;
      saving[counted.pop() as number] -= slotSaving;
    }
  }

  phaseOf(at: number, timeS: number): number {
    const phase = this.probe(timeS - this.soloS[at]);
    return Number.isNaN(this.offsetsS[phase]) ? NO_PHASE : phase;
  }

  /** `at` is the next hop. */
  promise(phase: number, at: number): number {
    return phase === ANY_PHASE ? this.bestSaving[at] : this.saving[phase];
  }

  private grow(size: number): void {
    for (const name of ['drivingS', 'toPlaceS', 'lastS', 'mostSaving', 'bestSaving'] as const) {
      this[name] = new Float64Array(size);
    }
    this.soloS = new Float64Array(size);
  }

  private probe(offsetS: number): number {
    const { offsetsS } = this;
    let phase = Math.imul((offsetS * 65_536) | 0, 0x9e3779b1) >>> 20 || 1;
    while (offsetsS[phase] !== offsetS && !Number.isNaN(offsetsS[phase])) phase = (phase + 1) % PHASES || 1;
    return phase;
  }

  private timeAlone({ solo: { halts } }: Traveller, { firstHop, length }: Route): void {
    const { timeS } = this.schedule.fleet.hops;
    for (let at = 0, halt = 0, busyS = 0, idleS = 0; at < length; busyS += timeS[firstHop + at++]) {
      for (; halt < halts.length && halts[halt] <= busyS + 1; halt += 2) idleS += halts[halt + 1];
      this.soloS[at] = busyS + idleS;
    }
  }

  private countSlots(me: Traveller, route: Route, shiftS: number): void {
    const { saving, offsetsS, counted, soloS, mostSaving, bestSaving } = this;
    const { fleet, slots, size } = this.schedule;
    const { hops, greatestLeadPerM } = fleet;
    const timeShare = me.paysByClock ? 1 - me.haste : 1 - me.tau;
    this.timeAlone(me, route);
    for (let at = route.length - 1; at >= 0; at--) {
      const hop = route.firstHop + at;
      this.countedAfter[at] = counted.length;
      mostSaving[at] = mostSaving[at + 1];
      let best = bestSaving[at + 1];
      bestSaving[at] = best;
      if (hops.link[hop] < 0 || slots.rows[hops.link[hop]].length === 0) continue;
      const rows = slots.rows[hops.link[hop]];
      const timeSaving = me.perSecond * (timeShare * hops.timeS[hop] + (me.paysByClock ? hops.delayS[hop] : 0));
      const shelteredM = me.haste === 1 ? hops.shelteredM[hop] : hops.lengthM[hop];
      mostSaving[at] += (me.followPerM + greatestLeadPerM) * shelteredM + timeSaving;
      const behind = me.followPerM * hops.shelteredM[hop] + (1 - me.tau) * me.perSecond * hops.timeS[hop];
      const inFront = me.leadPerM * hops.shelteredM[hop];
      const untilS = Math.min(me.latestS + soloS[at], this.lastS[at]) + shiftS + LATE_S;
      let row = firstRow(rows, me.earliestS + soloS[at] - shiftS);
      for (let lastS = -Infinity; row < rows.length && rows[row] <= untilS; lastS = rows[row], row += 2) {
        if (rows[row] === lastS) continue;
        const offsetS = rows[row] - soloS[at];
        const phase = this.probe(offsetS);
        if (offsetsS[phase] !== offsetS) {
          if (this.phases.length >= PHASES / 2) continue;
          this.phases.push(phase);
          offsetsS[phase] = offsetS;
          saving[phase] = 0;
        }
        const slotSaving = size[rows[row + 1] | 0] === 1 ? behind + inFront : behind;
        saving[phase] += slotSaving;
        counted.push(phase, slotSaving);
        if (saving[phase] > best) best = saving[phase];
      }
      bestSaving[at] = best;
    }
  }
}
