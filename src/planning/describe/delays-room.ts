/** What each vehicle could do about a gap at each of its stretches: the time that it could make up, and give up. */
import { leadSaving } from '../../cost/edge-cost.ts';
import { Metric } from '../../routing/metric.ts';
import type { Trip } from '../routes/trip.ts';
import { type Halt, type Itinerary, type Leg, type Stretch, standingS } from '../schedule/itinerary.ts';

/** A vehicle with company, through one run. */
export interface Runner {
  perSecond: number;
  /** The standing and easing that the plan charges it for. No more than this can be won back. */
  chargedS: number;
  /** Behind the plan. */
  lateS: number;
  /** Waiting and easing beyond the plan's, and the plan's that it went without. */
  heldS: number;
  skippedS: number;
}

export interface Room {
  /** By driving as fast as it and the road allow. */
  gainS: number;
  /** By easing off. */
  easeS: number;
}

/** One vehicle on one stretch. */
export interface Attendance {
  runner: Runner;
  leads: boolean;
  /** What the stretch saves it as planned, and what it would if it had to lead. */
  saving: number;
  savingInFront: number;
  /** The times of its legs alone since its last stretch. */
  soloLegsS: number[];
  /** The plan's waiting and easing since then, which a late vehicle goes without. */
  slackS: number;
  /** What it could make up since then, and how long it could hang back once it has heard that a partner is late. */
  gainS: number;
  holdS: number;
  stretch: Room;
  /** The same from here until it is next alone, with what that company saves it. */
  ahead: Room & { saving: number };
}

/** The metrics of vehicles at their top speeds. */
type Hurried = Map<Metric, Map<number, Metric>>;

function atTopSpeed({ metric, vehicle: { maxSpeedKmh } }: Trip, known: Hurried): Metric {
  const bySpeed = known.get(metric) ?? new Map<number, Metric>();
  const hurried = bySpeed.get(maxSpeedKmh) ?? new Metric(metric.network, { ...metric.spec, speedCapKmh: maxSpeedKmh });
  known.set(metric, bySpeed.set(maxSpeedKmh, hurried));
  return hurried;
}

function roomOn({ trip, path }: Itinerary, leg: Leg, hurried: Metric): Room {
  const { metric } = leg.stretch?.leader ?? trip;
  const { rules, edgeRule } = metric.network.roads;
  const slowest = 3.6 / trip.vehicle.minSpeedKmh;
  let [gainS, easeS] = [0, 0];
  for (let index = Math.floor(leg.from); index < leg.to; index++) {
    const edge = path.edges[index];
    const rule = edgeRule[edge];
    if (rules[rule].highway === 'ferry') continue;
    const lengthM = (Math.min(index + 1, leg.to) - Math.max(index, leg.from)) * metric.lengthM(edge);
    gainS += lengthM * Math.max(0, metric.ruleSecondsPerM[rule] - hurried.ruleSecondsPerM[rule]);
    easeS += lengthM * Math.max(0, slowest - metric.ruleSecondsPerM[rule]);
  }
  return { gainS, easeS: Math.max(0, easeS - leg.easedS) };
}

/** The part of a halt that neither the law nor a customer asks for. */
function spareS({ vehicle: { rules }, settings }: Trip, { kind, place, durationS }: Halt): number {
  const standsS = durationS - (place ? settings.pull_off_s : 0);
  if (kind === 'wait') return standsS;
  const neededS = [rules.restS, rules.breakS].find((eachS) => standsS >= eachS) ?? standsS;
  return kind === 'break' ? standsS - neededS : 0;
}

/** `setOutS` is when the last of each stretch's vehicles is due to leave. Nobody hears sooner that it is late. */
function attendancesOf(
  itinerary: Itinerary,
  setOutS: Map<Stretch, number>,
  maxWaitS: number,
  hurried: Metric,
): Map<Stretch, Attendance> {
  const { trip, legs, halts, departS } = itinerary;
  const easedS = legs.reduce((sum, leg) => sum + leg.easedS, 0);
  const chargedS = Math.max(0, standingS(itinerary) + easedS - standingS(trip.alone));
  const runner = { perSecond: trip.metric.spec.perSecond, chargedS, lateS: 0, heldS: 0, skippedS: 0 };
  const attendances = new Map<Stretch, Attendance>();
  let [approach, nextHalt]: [Leg[], number] = [[], 0];
  let run: Attendance[] = [];
  for (const leg of legs) {
    if (!leg.stretch) {
      approach.push(leg);
      continue;
    }
    const heardS = setOutS.get(leg.stretch) as number;
    let mayWait = attendances.size === 0 && departS >= heardS;
    let [slackS, gainS, holdS] = [0, 0, 0];
    for (; halts[nextHalt]?.startS <= leg.startS; nextHalt++) {
      const halt = halts[nextHalt];
      slackS += spareS(trip, halt);
      mayWait ||= !halt.onRoad && halt.startS + halt.durationS >= heardS;
    }
    for (const solo of approach.filter(({ lengthM }) => lengthM > 0)) {
      const room = roomOn(itinerary, solo, hurried);
      slackS += solo.easedS;
      gainS += room.gainS;
      holdS += room.easeS * Math.max(0, Math.min(1, (solo.endS - heardS) / (solo.endS - solo.startS)));
      run = [];
    }
    const stretch = roomOn(itinerary, leg, hurried);
    const attendance: Attendance = {
      runner,
      leads: leg.stretch.leader === trip,
      saving: leg.saving,
      savingInFront: leadSaving(trip.vehicle.cost, leg.shelteredM, 1),
      soloLegsS: approach.map(({ startS, endS, easedS }) => endS - startS - easedS),
      slackS,
      gainS,
      holdS: holdS + (mayWait ? maxWaitS : 0),
      stretch,
      ahead: { gainS: 0, easeS: 0, saving: 0 },
    };
    run.push(attendance);
    for (const { ahead } of run) {
      ahead.gainS += stretch.gainS;
      ahead.easeS += stretch.easeS;
      ahead.saving += leg.saving;
    }
    attendances.set(leg.stretch, attendance);
    approach = [];
  }
  return attendances;
}

/** Those on each stretch of a plan, in order of time. */
export function meetingsOf(itineraries: readonly Itinerary[], maxWaitS: number): Attendance[][] {
  const [setOutS, startS] = [new Map<Stretch, number>(), new Map<Stretch, number>()];
  for (const { legs, departS } of itineraries) {
    for (const leg of legs) {
      if (!leg.stretch) continue;
      setOutS.set(leg.stretch, Math.max(departS, setOutS.get(leg.stretch) ?? -Infinity));
      startS.set(leg.stretch, leg.startS);
    }
  }
  const inOrder = [...startS].sort((a, b) => a[1] - b[1]);
  const meetings = new Map(inOrder.map(([stretch]): [Stretch, Attendance[]] => [stretch, []]));
  const known: Hurried = new Map();
  for (const itinerary of itineraries) {
    const attendances = attendancesOf(itinerary, setOutS, maxWaitS, atTopSpeed(itinerary.trip, known));
    for (const [stretch, attendance] of attendances) meetings.get(stretch)?.push(attendance);
  }
  return [...meetings.values()];
}
