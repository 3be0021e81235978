/** Windows, deadlines and fatigue. */
import { DateTime } from 'luxon';
import type { PlanDocument } from '../../src/planning/describe/document.ts';
import type { PlanRequest, VehicleRequest } from '../../src/planning/problem/request.ts';
import type { Driver } from './brute-force-driver.ts';
import { type Activity, activitiesOf, lawOf } from './check-plan-hours.ts';
import { type Faults, groupsOf, NEAR_S, type Trip } from './check-plan-trip.ts';

const HOUR_S = 3600;
const WITH_OFFSET = /(Z|[+-]\d\d:\d\d)$/;
/** Clock times are written to the nearest second. */
const CLOCK_S = 0.5 + NEAR_S;

export type Times = ReturnType<typeof timesOf>;

const timesGiven = ({ depart_earliest, depart_latest, arrive_by, stops = [] }: VehicleRequest) =>
  [depart_earliest, depart_latest, arrive_by, ...stops.flatMap(({ earliest, latest }) => [earliest, latest])].flatMap(
    (time) => time ?? [],
  );

/** Reads a request's times as seconds since 1970. */
export function timesOf(request: PlanRequest) {
  const given = request.vehicles.flatMap(timesGiven);
  const [earliest] = given.filter((time) => WITH_OFFSET.test(time)).sort((a, b) => Date.parse(a) - Date.parse(b));
  const zone =
    request.timezone?.replace(/^[+-]/, 'UTC$&') ??
    (earliest ? DateTime.fromISO(earliest, { setZone: true }).zone : 'UTC');
  // Of an hour that is repeated, Luxon picks by today's date.
  const firstOf = (time: string) =>
    DateTime.fromISO(time, { zone })
      .getPossibleOffsets()
      .map((each) => each.toSeconds());
  const seconds = (time: string) => (WITH_OFFSET.test(time) ? Date.parse(time) / 1000 : Math.min(...firstOf(time)));
  return {
    any: given.length > 0,
    hasZone: Boolean(request.timezone ?? earliest),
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

/** `heedsBan` says whether a trip is planned round a ban that holds at some time between two. */
export function checkOnTime(
  faults: Faults,
  trips: Trip[],
  times: Times,
  plan: Required<PlanDocument>,
  heedsBan: (trip: Trip, fromS: number, toS: number) => boolean,
) {
  const { start } = plan.summary;
  if (trips.length === 0) return;
  faults.same(Math.min(...trips.map(({ route }) => route.depart_s)), 0, 'on time', 'the first departure');
  if (start === null) {
    const timed = trips.some(({ driver }) => timesGiven(driver.vehicle).length > 0);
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
    const waits = group.map(({ id, driver, route, legs }) => {
      const { earliestS, latestS, deadlineS } = times.limits(driver);
      const [departS, arriveS] = [startS + route.depart_s, startS + route.arrive_s];
      faults.unless(departS >= earliestS - CLOCK_S, 'on time', `${id} leaves ${earliestS - departS} s early`);
      faults.unless(departS <= latestS + CLOCK_S, 'on time', `${id} leaves ${departS - latestS} s late`);
      faults.unless(arriveS <= deadlineS + CLOCK_S, 'on time', `${id} arrives ${arriveS - deadlineS} s late`);
      const atStops = legs
        .flatMap(({ halts }) => halts)
        .flatMap(({ stop, time_s }) => {
          if (!stop) return [];
          const afterS = stop.earliest ? startS + time_s - times.seconds(stop.earliest) : Infinity;
          const lateS = stop.latest ? startS + time_s - times.seconds(stop.latest) : -Infinity;
          faults.unless(afterS >= -CLOCK_S, 'on time', `${id} begins a stop ${-afterS} s early`);
          faults.unless(lateS <= CLOCK_S, 'on time', `${id} begins a stop ${lateS} s late`);
          return afterS;
        });
      return Math.min(departS - earliestS, ...atStops);
    });
    const waitS = Math.min(...waits);
    const isHeld = (trip: Trip) => heedsBan(trip, trip.route.depart_s - waitS, trip.route.arrive_s);
    faults.unless(
      waitS <= CLOCK_S || waitS === Infinity || group.some(isHeld),
      'on time',
      `${group[0].id} could leave ${waitS} s sooner`,
    );
  }
}

const bell = (t: number, alpha: number, beta: number, epsilon: number) =>
  alpha * Math.exp(-(((t - beta) / epsilon) ** 2));

function heldFatigue([morningS, afternoonS, nightS]: number[]) {
  const [morning, afternoon, night] = [Math.min(morningS, 8834), Math.min(afternoonS, 13163), Math.min(nightS, 13163)];
  const late = (t: number) => bell(t, 22.1, 9675, 6142) + bell(t, 92.1, 13820, 6358);
  return bell(morning, 60.83, 8834, 4760) + late(afternoon) + late(night) + bell(night, 2.599, 5046, 1257);
}

function fatigueOf(driver: Driver, activities: Activity[], localS: (timeS: number) => number) {
  const { restS } = lawOf(driver);
  const wheelS = [0, 0, 0];
  let highest = heldFatigue(wheelS);
  for (const { kind, startS, durationS } of activities) {
    for (let doneS = 0; kind === 'drive' && doneS < durationS; ) {
      const hour = (localS(startS + doneS) / HOUR_S) % 24;
      const stepS = Math.min(durationS - doneS, (1 - (hour % 1)) * HOUR_S + 1e-3);
      wheelS[hour >= 6 && hour < 18 ? Math.floor(hour / 12) : 2] += stepS;
      doneS += stepS;
    }
    highest = Math.max(highest, heldFatigue(wheelS));
    const isRest = durationS >= (restS === Infinity ? 10 * HOUR_S : restS) - NEAR_S;
    if (isRest && (kind === 'idle' || kind === 'ferry')) wheelS.fill(0);
  }
  return highest;
}

/** `alone` is what the vehicle would do alone, where that is known. */
export function checkFatigue(faults: Faults, trip: Trip, times: Times, start: string | null, alone: Activity[] | null) {
  const { id, driver, route } = trip;
  const localS = (timeS: number) => (start === null ? 8 * HOUR_S + timeS : times.localS(times.seconds(start) + timeS));
  faults.near(route.fatigue, fatigueOf(driver, activitiesOf(trip), localS), 0.02, 'fatigue', `${id}: fatigue`);
  if (!alone) return;
  const expected = fatigueOf(driver, alone, (timeS) => localS(route.depart_s + timeS));
  faults.near(route.solo_fatigue, expected, 0.02, 'fatigue', `${id}: solo_fatigue`);
}
