/**
 * Finds the first company that a vehicle off its times can still meet, with nobody else changing theirs. One that is
 * late waits and eases off less, and then hurries, within its top speed and the road's limit. One that is early stands
 * longer at a halt, or eases off.
 */
import { passage } from '../../osm/rule.ts';
import { inTicks } from '../../planning/problem/ticks.ts';
import { isFerry, measure } from '../../planning/routes/pace.ts';
import type { Run, StoredHalt } from '../../store/trips/records.ts';
import type { Draft } from '../bookings/draft.ts';
import type { Sighting } from './locate.ts';

/** The way to a meeting, which is at the end of its last leg or halt. */
export interface Approach {
  position: number;
  timeS: number;
  legs: Run[];
  halts: StoredHalt[];
}

/** How much sooner than at its own pace it could drive this. */
function hasteS({ trip: { vehicle }, path }: Draft, from: number, to: number): number {
  const { metric, edges } = path;
  const { rules, edgeRule } = metric.network.roads;
  if (vehicle.spec.constantSpeedKmh !== null) return 0;
  let savedS = 0;
  for (let index = Math.floor(from); index < to; index++) {
    if (isFerry(metric, edges[index])) continue;
    const rule = edgeRule[edges[index]];
    const topKmh = Math.min(vehicle.maxSpeedKmh, passage(rules[rule], vehicle.spec.body).speedKmh);
    const lengthM = (Math.min(to, index + 1) - Math.max(from, index)) * metric.lengthM(edges[index]);
    savedS += lengthM * Math.max(0, metric.ruleSecondsPerM[rule] - 3.6 / topKmh);
  }
  return savedS;
}

/** A leg or a halt, with how much shorter and longer it could be. Waiting is given up or added before speed changes. */
interface Step {
  run?: Run;
  halt?: StoredHalt;
  startS: number;
  durationS: number;
  idleS: number;
  speedS: number;
}

function stepOfLeg(draft: Draft, run: Run, isLate: boolean): Step {
  const { from, to, startS, endS } = run;
  const slackS = endS - startS - draft.ownTimeS(from, to);
  const rangeS = isLate ? hasteS(draft, from, to) : measure(draft.trip.vehicle, draft.path, from, to).easeS;
  const spareS = isLate ? slackS : -slackS;
  return {
    run,
    startS,
    durationS: endS - startS,
    idleS: Math.max(0, spareS),
    speedS: Math.max(0, rangeS + Math.min(0, spareS)),
  };
}

function stepOfHalt({ trip: { settings } }: Draft, halt: StoredHalt, isLate: boolean): Step {
  const { kind, startS, durationS, place, onRoad } = halt;
  const shorterS = kind === 'wait' && !settings.obey_bans ? durationS - (place ? settings.pull_off_s : 0) - 1 : 0;
  const longerS = kind === 'stop' || onRoad ? 0 : Infinity;
  return { halt, startS, durationS, idleS: isLate ? Math.max(0, shorterS) : longerS, speedS: 0 };
}

/** Null if the steps cannot take up the lag, or a stop would then be outside its window. */
function refit(
  draft: Draft,
  steps: readonly Step[],
  fromS: number,
  lagS: number,
): Pick<Approach, 'legs' | 'halts'> | null {
  let idleS = Math.min(
    Math.abs(lagS),
    steps.reduce((sum, step) => sum + step.idleS, 0),
  );
  const restS = Math.abs(lagS) - idleS;
  const share = restS > 0 ? restS / steps.reduce((sum, step) => sum + step.speedS, 0) : 0;
  if (share > 1 + 1e-6) return null;
  const fitted: Pick<Approach, 'legs' | 'halts'> = { legs: [], halts: [] };
  let startS = fromS;
  for (const [index, step] of steps.entries()) {
    const { run, halt, durationS } = step;
    const takenS = Math.min(idleS, step.idleS);
    idleS -= takenS;
    const isLast = index === steps.length - 1;
    const endS = isLast
      ? step.startS + durationS
      : inTicks(startS + durationS - Math.sign(lagS) * (takenS + share * step.speedS));
    if (run) fitted.legs.push({ from: run.from, to: run.to, startS, endS });
    if (halt) fitted.halts.push({ ...halt, startS, durationS: endS - startS });
    const stop = halt?.kind === 'stop' ? draft.trip.vehicle.stops[halt.stop as number] : null;
    if (stop && (startS < stop.earliestS - 1 || (startS > stop.latestS + 1 && startS > step.startS))) return null;
    startS = endS;
  }
  return fitted;
}

/** The first position on a leg by which the vehicle could have made up so much. */
function catchesUpAt(draft: Draft, leg: Run, neededS: number, isLate: boolean): Run | null {
  const upTo = (timeS: number): Run => {
    const moment = draft.momentAt(timeS);
    return { ...leg, to: moment.position, endS: moment.timeS };
  };
  const isEnough = (run: Run): boolean => {
    const { idleS, speedS } = stepOfLeg(draft, run, isLate);
    return idleS + speedS >= neededS;
  };
  if (!isEnough(leg)) return null;
  let [lowS, highS] = [leg.startS, leg.endS];
  while (highS - lowS > 1) {
    const middleS = (lowS + highS) / 2;
    if (isEnough(upTo(middleS))) highS = middleS;
    else lowS = middleS;
  }
  return upTo(highS);
}

/**
 * A meeting is kept wherever it can be. One that is missed is made up for later only if the company that is left is at
 * least as long as the chase, since no cost is put on hurrying. Its legs must have been cut at the sighting.
 */
export function catchUp(draft: Draft, { position, plannedS, lagS }: Sighting): Approach | null {
  const { path, trip } = draft;
  const isLate = lagS > 0;
  const { legs, halts } = draft.between(plannedS, Infinity);
  const steps: Step[] = [];
  let aheadM = legs.reduce((sum, { company, lengthM }) => sum + (company ? lengthM : 0), 0);
  let hasMissed = false;
  const meet = (way: readonly Step[], at: number, timeS: number, leftM: number): Approach | null => {
    const isWorthIt =
      !hasMissed || leftM >= Math.max(trip.settings.min_platoon_m, path.metresAt(at) - path.metresAt(position));
    const fitted = isWorthIt && way.length > 0 ? refit(draft, way, plannedS + lagS, lagS) : null;
    return fitted && { position: at, timeS, ...fitted };
  };
  for (const leg of legs) {
    if (aheadM < 1e-3) break;
    while (halts[0]?.startS < leg.startS) steps.push(stepOfHalt(draft, halts.shift() as StoredHalt, isLate));
    if (leg.company) {
      const kept = meet(steps, leg.from, leg.startS, aheadM);
      if (kept || trip.settings.meet === 'places') return kept;
      hasMissed = true;
      const neededS = steps.reduce((left, { idleS, speedS }) => left - idleS - speedS, Math.abs(lagS));
      const chase = neededS > 0 ? catchesUpAt(draft, leg, neededS, isLate) : null;
      const leftM = chase ? aheadM - (path.metresAt(chase.to) - path.metresAt(leg.from)) : 0;
      const later = chase && meet([...steps, stepOfLeg(draft, chase, isLate)], chase.to, chase.endS, leftM);
      if (later) return later;
      aheadM -= leg.lengthM;
    }
    steps.push(stepOfLeg(draft, leg, isLate));
  }
  return null;
}
