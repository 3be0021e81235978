/** The problem as the move sees it: plain data that never changes, and that a thread can be sent. */
import type { DrivingRules, Hours } from '../../cost/driving-rules.ts';
import { aloneRates, followSaving, leadSaving } from '../../cost/edge-cost.ts';
import { type Context, DEFAULT_START_S } from '../problem/context.ts';
import { grants } from '../problem/settings.ts';
import { inTicks, SAME_MOMENT_S } from '../problem/ticks.ts';
import type { Vehicle } from '../problem/vehicle.ts';
import type { Hops } from '../routes/hops.ts';
import type { Trip } from '../routes/trip.ts';
import type { Itinerary } from './itinerary.ts';

export interface Route {
  firstHop: number;
  length: number;
  /** Of driving it alone. */
  cost: number;
  isSolo: boolean;
}

export interface Window {
  earliestS: number;
  latestS: number;
}

/** What a vehicle's solo timetable comes to. Every other is measured against it. */
export interface Yardstick {
  cost: number;
  stoodS: number;
  roadHalts: number;
  /** Of each halt but a stop's service: how long it has been on the move or in service, then the halt's length. */
  halts: number[];
}

/** A vehicle in a schedule. Its window is always finite. */
export interface Traveller extends Window {
  routes: Route[];
  /** Its timetable is the schedule's entries from this on, one for each hop of its route. */
  firstEntry: number;
  /** Where there is a choice, the lowest leads. */
  rank: number;
  /** No other vehicle's move may shift it. */
  pinned: boolean;

  arriveByS: number;
  /** When it leaves if nothing else decides: minus infinity for as early as it can, and infinity for as late. */
  homeS: number;
  stops: Window[];
  /** By zone: the start and the end of each ban in turn. Null if it obeys none. */
  bans: number[][] | null;

  rules: DrivingRules;
  hours: Hours;
  followersRest: boolean;
  pullOffS: number;
  usesPlaces: boolean;

  perSecond: number;
  lateStartPerS: number;
  /** What a sheltered metre saves. */
  followPerM: number;
  leadPerM: number;
  tau: number;
  /** Whether it pays for all the time from leaving to arriving, and for no other. */
  paysByClock: boolean;
  solo: Yardstick;

  maxSpeedKmh: number;
  /** The least share of its own time that a road can take, behind a faster vehicle. */
  haste: number;
  maxSize: number;
  maxPlatoons: number;
  minPlatoonM: number;
  /** Bit `fromStart + 2 * toEnd` is set for each shape of a ride that `cases` grant. */
  shapes: number;
  mayBend: boolean;
  meetsAtPlaces: boolean;
}

export const ALL_SHAPES = 15;

export interface Fleet {
  travellers: Traveller[];
  hops: Hops;
  linkCount: number;
  /** By entry: its vehicle. */
  owner: Int32Array;
  /** The widest window: no platoon can be shifted further. */
  widestS: number;
  greatestLeadPerM: number;
}

/** How far from the plan's other times a vehicle with no bound of its own may leave. */
const HORIZON_S = 2 ** 23;
/** The same where bans are obeyed, each of which would have to be tried. */
const HORIZON_WITH_BANS_S = 7 * 86_400;

const UNTIMED: Yardstick = { cost: Infinity, stoodS: 0, roadHalts: Infinity, halts: [] };

function yardstick({ halts, departS, cost }: Itinerary): Yardstick {
  const solo: Yardstick = { cost, stoodS: 0, roadHalts: 0, halts: [] };
  let idleS = 0;
  for (const { kind, startS, durationS, onRoad } of halts) {
    solo.stoodS += durationS;
    if (onRoad) solo.roadHalts++;
    if (kind === 'stop') continue;
    solo.halts.push(startS - departS - idleS, durationS);
    idleS += durationS;
  }
  return solo;
}

function homeOf(vehicle: Vehicle, startS: number): number {
  const windows = [vehicle, ...vehicle.stops];
  if (windows.some(({ earliestS }) => earliestS > -Infinity)) return -Infinity;
  return vehicle.arriveByS < Infinity || windows.some(({ latestS }) => latestS < Infinity) ? Infinity : startS;
}

function inWholeTicks({ earliestS, latestS }: Window): Window {
  return { earliestS: inTicks(earliestS), latestS: inTicks(latestS) + SAME_MOMENT_S };
}

/** `fastestKmh` is the greatest pace of any vehicle that it may meet. */
export function travellerOf(
  { span }: Context,
  trip: Trip,
  fastestKmh: number,
  { routes, firstEntry, rank, pinned }: Pick<Traveller, 'routes' | 'firstEntry' | 'rank' | 'pinned'>,
): Traveller {
  const { vehicle, settings } = trip;
  const { cost, spec, hours, rules } = vehicle;
  const { firstS, lastS } = span ?? { firstS: DEFAULT_START_S, lastS: DEFAULT_START_S };
  const horizonS = settings.obey_bans ? HORIZON_WITH_BANS_S + 4 * Math.ceil(trip.solo.drivingS) : HORIZON_S;
  const { earliestS, latestS } = inWholeTicks({
    earliestS: vehicle.earliestS > -Infinity ? vehicle.earliestS : Math.min(firstS, vehicle.latestS) - horizonS,
    latestS: Math.min(vehicle.latestS, Math.max(lastS, vehicle.earliestS) + horizonS),
  });
  const towedKmh = Math.max(spec.speedCapKmh, Math.min(fastestKmh, vehicle.maxSpeedKmh));
  const { prices } = settings.cost;
  return {
    routes,
    firstEntry,
    rank,
    pinned,
    earliestS,
    latestS,
    arriveByS: inTicks(vehicle.arriveByS) + SAME_MOMENT_S,
    homeS: homeOf(vehicle, inTicks(firstS)),
    stops: vehicle.stops.map(inWholeTicks),
    bans: null,
    rules: inTicks(rules.intervalS) === rules.intervalS ? rules : { ...rules, intervalS: inTicks(rules.intervalS) },
    hours: { sinceBreakS: inTicks(hours.sinceBreakS), todayS: inTicks(hours.todayS), dutyS: inTicks(hours.dutyS) },
    followersRest: cost.followers_rest,
    pullOffS: inTicks(settings.pull_off_s),
    usesPlaces: settings.use_places,
    perSecond: aloneRates(cost).perSecond,
    lateStartPerS: prices && vehicle.earliestS > -Infinity ? prices.late_start_hour / 3600 : 0,
    followPerM: followSaving(cost, 1, 1),
    leadPerM: leadSaving(cost, 1, 1),
    tau: cost.tau,
    paysByClock: prices !== undefined,
    solo: trip.alone ? yardstick(trip.alone) : UNTIMED,
    maxSpeedKmh: spec.constantSpeedKmh === null ? vehicle.maxSpeedKmh : Infinity,
    haste: spec.constantSpeedKmh === null ? spec.speedCapKmh / towedKmh : 1,
    maxSize: settings.max_platoon_size ?? Infinity,
    maxPlatoons: settings.max_platoons_per_trip ?? Infinity,
    minPlatoonM: settings.min_platoon_m,
    shapes: [0, 1, 2, 3].reduce((bits, k) => bits | (Number(grants(settings, k % 2 === 1, k > 1)) << k), 0),
    mayBend: settings.cases.includes('D'),
    meetsAtPlaces: settings.meet === 'places',
  };
}
