/** Windows, deadlines, driving hours and fatigue. */
import { DateTime } from 'luxon';
import type { PlanDocument } from '../../src/planning/describe/document.ts';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import type { Driver } from './brute-force-driver.ts';
import { aloneTimeS, type Faults, groupsOf, type Leg, NEAR_S, sum, type Trip } from './check-plan-trip.ts';

const HOUR_S = 3600;
const WITH_OFFSET = /(Z|[+-]\d\d:\d\d)$/;
/** Clock times are written to the nearest second. */
const CLOCK_S = 0.5 + NEAR_S;

export type Times = ReturnType<typeof timesOf>;

/** Reads a request's times as seconds since 1970. */
export function timesOf(request: PlanRequest) {
  const given = request.vehicles
    .flatMap((vehicle) => [vehicle.depart_earliest, vehicle.depart_latest, vehicle.arrive_by])
    .flatMap((time) => time ?? []);
  const [earliest] = given.filter((time) => WITH_OFFSET.test(time)).sort((a, b) => Date.parse(a) - Date.parse(b));
  const zone =
    request.timezone?.replace(/^[+-]/, 'UTC$&') ??
    (earliest ? DateTime.fromISO(earliest, { setZone: true }).zone : 'UTC');
  const seconds = (time: string) =>
    WITH_OFFSET.test(time) ? Date.parse(time) / 1000 : DateTime.fromISO(time, { zone }).toSeconds();
  return {
    any: given.length > 0,
    seconds,
    localS: (timeS: number) => timeS + 60 * DateTime.fromSeconds(timeS, { zone }).offset,
    limits({ vehicle: { depart_earliest, depart_latest, arrive_by } }: Driver) {
      const earliestS = depart_earliest ? seconds(depart_earliest) : -Infinity;
      const onlyEarliest = depart_earliest && !depart_latest && !arrive_by;
      return {
        earliestS,
        latestS: depart_latest ? seconds(depart_latest) : onlyEarliest ? earliestS + HOUR_S : Infinity,
        deadlineS: arrive_by ? seconds(arrive_by) : Infinity,
      };
    },
  };
}

export function checkOnTime(faults: Faults, trips: Trip[], times: Times, plan: Required<PlanDocument>) {
  const { start } = plan.summary;
  if (trips.length === 0) return;
  faults.same(Math.min(...trips.map(({ route }) => route.depart_s)), 0, 'on time', 'the first departure');
  if (start === null) {
    const timed = trips.some(({ driver }) => Object.values(times.limits(driver)).some(Number.isFinite));
    faults.unless(!timed, 'on time', 'a plan with times has no start');
  } else faults.unless(times.any, 'on time', 'a plan with no times has a start');
  const startS = start === null ? 0 : times.seconds(start);

  for (const { properties } of [...plan.routes, ...plan.legs, ...plan.events]) {
    const values: Record<string, unknown> = properties;
    for (const [key, at] of Object.entries(values).filter(([name]) => name.endsWith('_at'))) {
      const what = `${properties.vehicle}: ${key}`;
      if (start === null || typeof at !== 'string') faults.same(at, start, 'on time', what);
      else faults.near(times.seconds(at) - startS, Number(values[key.replace(/at$/, 's')]), 1.01, 'on time', what);
    }
  }

  for (const group of groupsOf(trips)) {
    const waits = group.map(({ id, driver, route }) => {
      const { earliestS, latestS, deadlineS } = times.limits(driver);
      const [departS, arriveS] = [startS + route.depart_s, startS + route.arrive_s];
      faults.unless(departS >= earliestS - CLOCK_S, 'on time', `${id} leaves ${earliestS - departS} s early`);
      faults.unless(departS <= latestS + CLOCK_S, 'on time', `${id} leaves ${departS - latestS} s late`);
      faults.unless(arriveS <= deadlineS + CLOCK_S, 'on time', `${id} arrives ${arriveS - deadlineS} s late`);
      return departS - earliestS;
    });
    const waitS = Math.min(...waits);
    faults.unless(waitS <= CLOCK_S || waitS === Infinity, 'on time', `${group[0].id} could leave ${waitS} s sooner`);
  }
}

function hoursOf({ model, vehicle }: Driver) {
  const rules = {
    eu: { everyS: 4.5 * HOUR_S, breakS: 2700, dayS: 9 * HOUR_S, restS: 11 * HOUR_S },
    us: { everyS: 8 * HOUR_S, breakS: 1800, dayS: 11 * HOUR_S, restS: 10 * HOUR_S },
    none: { everyS: Infinity, breakS: 2700, dayS: Infinity, restS: Infinity },
  }[vehicle.profile === 'truck' ? model.rules : 'none'];
  return { ...rules, everyS: Math.min(rules.everyS, vehicle.max_driving_s ?? Infinity) };
}

/** A stretch of driving, and the stop after it. */
type Shift = { startS: number; drivingS: number; stopS: number };

/** How a vehicle alone would drive for this long. */
function shiftsAlone(driver: Driver, totalS: number) {
  const { everyS, breakS, dayS, restS } = hoursOf(driver);
  const shifts: Shift[] = [];
  for (let [leftS, todayS, startS] = [totalS, 0, 0]; leftS > NEAR_S; ) {
    const drivingS = Math.min(leftS, everyS, dayS - todayS);
    leftS -= drivingS;
    todayS = todayS + drivingS >= dayS - 1e-6 ? 0 : todayS + drivingS;
    const stopS = leftS <= NEAR_S ? 0 : todayS === 0 ? restS : breakS;
    shifts.push({ startS, drivingS, stopS });
    startS += drivingS + stopS;
  }
  return shifts;
}

export const neededStopsS = (driver: Driver, drivingS: number) => sum(shiftsAlone(driver, drivingS), (s) => s.stopS);

/** The part of a leg that the driving rules count. */
export const countedS = ({ model }: Driver, leg: Leg) =>
  leg.mode === 'follow' && model.followersRest ? 0 : leg.end_s - leg.start_s;

/** Nobody drives too long, and nobody stands unless someone in the company must, nor longer than that one must. */
export function checkHours(faults: Faults, trips: Trip[]) {
  const dueS = new Map<Leg, number>();
  for (const { id, driver, legs } of trips) {
    const { everyS, breakS, dayS, restS } = hoursOf(driver);
    let [sinceBreakS, todayS] = [0, 0];
    for (const leg of legs) {
      sinceBreakS += countedS(driver, leg);
      todayS += countedS(driver, leg);
      faults.unless(sinceBreakS <= everyS + NEAR_S, 'hours', `${id} drives ${sinceBreakS} s with no break`);
      faults.unless(todayS <= dayS + NEAR_S, 'hours', `${id} drives ${todayS} s with no daily rest`);
      if (sinceBreakS >= everyS - NEAR_S) dueS.set(leg, breakS);
      if (todayS >= dayS - NEAR_S) dueS.set(leg, restS);
      if (leg.stopS >= breakS - NEAR_S) sinceBreakS = 0;
      if (leg.stopS >= restS - NEAR_S) todayS = 0;
    }
  }
  const before = new Map(trips.flatMap(({ legs }) => legs.map((leg, at) => [leg, legs[at - 1]])));
  for (const { id, legs } of trips) {
    for (const [at, leg] of legs.entries()) {
      if (leg.stopS <= NEAR_S) continue;
      const there = [leg, ...leg.company, ...legs[at + 1].company.flatMap((next) => before.get(next) ?? [])];
      const needed = there.some((other) => Math.abs((dueS.get(other) ?? 0) - leg.stopS) <= NEAR_S);
      faults.unless(needed, 'hours', `${id} stands for ${leg.stopS} s after leg ${leg.seq}, when no such stop is due`);
    }
  }
}

const bell = (t: number, alpha: number, beta: number, epsilon: number) =>
  alpha * Math.exp(-(((t - beta) / epsilon) ** 2));

function heldFatigue([morningS, afternoonS, nightS]: number[]) {
  const [morning, afternoon, night] = [Math.min(morningS, 8834), Math.min(afternoonS, 13163), Math.min(nightS, 13163)];
  const late = (t: number) => bell(t, 22.1, 9675, 6142) + bell(t, 92.1, 13820, 6358);
  return bell(morning, 60.83, 8834, 4760) + late(afternoon) + late(night) + bell(night, 2.599, 5046, 1257);
}

function fatigueOf(driver: Driver, shifts: Shift[], localS: (timeS: number) => number) {
  const wheelS = [0, 0, 0];
  let highest = heldFatigue(wheelS);
  for (const { startS, drivingS, stopS } of shifts) {
    for (let doneS = 0; doneS < drivingS; ) {
      const hour = (localS(startS + doneS) / HOUR_S) % 24;
      const stepS = Math.min(drivingS - doneS, (1 - (hour % 1)) * HOUR_S + 1e-3);
      wheelS[hour >= 6 && hour < 18 ? Math.floor(hour / 12) : 2] += stepS;
      doneS += stepS;
    }
    highest = Math.max(highest, heldFatigue(wheelS));
    if (stopS >= hoursOf(driver).restS - NEAR_S) wheelS.fill(0);
  }
  return highest;
}

export function checkFatigue(faults: Faults, trip: Trip, times: Times, start: string | null) {
  const { id, driver, route, legs, solo } = trip;
  const localS = (timeS: number) => (start === null ? 8 * HOUR_S + timeS : times.localS(times.seconds(start) + timeS));
  const shifts = legs.map(({ mode, start_s, end_s, stopS }) => ({
    startS: start_s,
    drivingS: mode === 'follow' ? 0 : end_s - start_s,
    stopS,
  }));
  faults.near(route.fatigue, fatigueOf(driver, shifts, localS), 0.02, 'fatigue', `${id}: fatigue`);

  const alone = shiftsAlone(driver, aloneTimeS(driver, solo.pieces));
  const expected = fatigueOf(driver, alone, (timeS) => localS(route.depart_s + timeS));
  faults.near(route.solo_fatigue, expected, 0.02, 'fatigue', `${id}: solo_fatigue`);
}
