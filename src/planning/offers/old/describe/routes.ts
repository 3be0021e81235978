/** What each vehicle's journey comes to: its role, its costs, its litres and its driver's fatigue. */
import { timeWithRestS } from '../../../../cost/edge-cost.ts';
import { addWheelTime, fatigueHeld, type WheelTimes } from '../../../../cost/fatigue.ts';
import type { Properties, Reason } from '../../../describe/document.ts';
import type { Context } from '../../../problem/context.ts';
import type { Settings } from '../../../problem/settings.ts';
import { shelteredM } from '../drag.ts';
import { soloGroup } from '../fleet/longest.ts';
import { isTogether } from '../join/join.ts';
import type { Group, Journey, Leg, Stretch, Timetable } from '../journey.ts';
import { round, roundFinely, type Schedule, type Scheduled, sharedM } from './schedule.ts';

const STROKES = [
  '#2563eb',
  '#dc2626',
  '#059669',
  '#d97706',
  '#7c3aed',
  '#0891b2',
  '#db2777',
  '#65a30d',
  '#92400e',
  '#4338ca',
  '#0f766e',
  '#a21caf',
];
/** A stop this long is a daily rest under any rules, and fatigue starts again after it. */
const DAILY_REST_S = 10 * 3600;

function follows(journey: Journey, { stretch }: Leg): boolean {
  return stretch !== null && stretch.master !== journey;
}

function platoonDistanceM({ legs }: Timetable): number {
  return legs.reduce((sum, { stretch }) => sum + (stretch ? sharedM(stretch) : 0), 0);
}

export function litres({ journey, legs }: Timetable, { cost }: Settings): number {
  let fuelledM = journey.path.lengthM;
  for (const { stretch } of legs) {
    if (!stretch) continue;
    const saving = stretch.master === journey ? cost.leader_fuel_saving : cost.follower_fuel_saving;
    fuelledM -= saving * shelteredM(cost, stretch.master.path, stretch.from, stretch.to);
  }
  return fuelledM * journey.trip.vehicle.litresPerM;
}

function peakFatigue({ journey, legs }: Timetable, leavesS: number, schedule: Schedule): number {
  let times: WheelTimes = [0, 0, 0];
  let [peak, lastS] = [0, 0];
  for (const leg of legs) {
    if (leg.startS - lastS >= DAILY_REST_S - 1) times = [0, 0, 0];
    lastS = leg.endS;
    if (!follows(journey, leg))
      addWheelTime(times, leavesS + leg.startS, leavesS + leg.endS, (s) => schedule.localS(s));
    peak = Math.max(peak, fatigueHeld(times));
  }
  return peak;
}

/** The legs of the platoon that the vehicle is in for the longest way. */
function longestPlatoon({ legs }: Timetable, schedule: Schedule): Leg[] {
  const platoons = new Map<number, { legs: Leg[]; lengthM: number }>();
  for (const leg of legs) {
    if (!leg.stretch) continue;
    const platoon = platoons.get(schedule.platoonOf(leg.stretch)) ?? { legs: [], lengthM: 0 };
    platoons.set(schedule.platoonOf(leg.stretch), platoon);
    platoon.legs.push(leg);
    platoon.lengthM += sharedM(leg.stretch);
  }
  return [...platoons.values()].sort((a, b) => b.lengthM - a.lengthM)[0]?.legs ?? [];
}

function caseOf(journey: Journey, legs: Leg[], master: Journey, settings: Settings): Properties<'routes'>['case'] {
  if (master.rides.length === 0 && master.path !== master.trip.solo) return 'D';
  if (master === journey) return null;
  const fromStart = isTogether(settings, journey.path.pointAt(legs[0].from), journey.trip.from.point);
  const toEnd = isTogether(settings, journey.path.pointAt(legs[legs.length - 1].to), journey.trip.to.point);
  if (fromStart) return toEnd ? 'AB' : 'B';
  return toEnd ? 'A' : 'C';
}

const pooledM = new WeakMap<Group, number>();

/** A group shares its saving out by the distance that each vehicle drives in a platoon. */
function settledCost(vehicle: Scheduled): number {
  const { group, journey, cost } = vehicle;
  const totalM = pooledM.get(group) ?? group.timetables.reduce((sum, other) => sum + platoonDistanceM(other), 0);
  pooledM.set(group, totalM);
  return totalM > 0 ? journey.trip.solo.cost - (group.saving * platoonDistanceM(vehicle)) / totalM : cost;
}

export function routeProperties(
  { settings }: Context,
  schedule: Schedule,
  scheduled: Scheduled,
  reason: Reason | null,
): Properties<'routes'> {
  const { journey, legs, leavesS, durationS } = scheduled;
  const { trip, path } = journey;
  const { vehicle, solo } = trip;
  const platoon = longestPlatoon(scheduled, schedule);
  const stretch = platoon[0]?.stretch as Stretch | undefined;
  const timeS = (some: Leg[]): number => some.reduce((sum, leg) => sum + leg.endS - leg.startS, 0);
  const resting = settings.cost.followers_rest ? legs.filter((leg) => !follows(journey, leg)) : legs;
  const fatigue = peakFatigue(scheduled, leavesS, schedule);
  const isSolo = !stretch && path === solo;
  const partners = new Set(legs.flatMap(({ stretch }) => (stretch ? [stretch.master, ...stretch.members] : [])));
  partners.delete(journey);
  return {
    kind: 'route',
    vehicle: vehicle.id,
    profile: vehicle.spec.body.profile,
    role: stretch ? (stretch.master === journey ? 'master' : 'member') : 'solo',
    master: stretch?.master.trip.vehicle.id ?? null,
    platoon: stretch ? schedule.platoonOf(stretch) : null,
    case: stretch ? caseOf(journey, platoon, stretch.master, settings) : null,
    reason,
    distance_m: round(path.lengthM),
    duration_s: round(durationS),
    wait_s: 0,
    platoon_distance_m: round(platoonDistanceM(scheduled)),
    partners: [...partners].map((other) => other.trip.vehicle.id).join(', ') || null,
    cost: round(scheduled.cost),
    settled_cost: round(settledCost(scheduled)),
    solo_cost: round(solo.cost),
    saving: round(solo.cost - settledCost(scheduled)),
    solo_distance_m: round(solo.lengthM),
    time_with_rest_s: round(timeWithRestS(timeS(legs), timeS(resting))),
    solo_time_with_rest_s: round(timeWithRestS(solo.drivingS, solo.drivingS)),
    fuel_l: roundFinely(litres(scheduled, settings)),
    solo_fuel_l: roundFinely(solo.lengthM * vehicle.litresPerM),
    fatigue: roundFinely(fatigue),
    solo_fatigue: roundFinely(
      isSolo ? fatigue : peakFatigue(soloGroup(trip, settings).timetables[0], leavesS, schedule),
    ),
    depart_s: round(leavesS),
    arrive_s: round(leavesS + durationS),
    depart_at: schedule.at(leavesS),
    arrive_at: schedule.at(leavesS + durationS),
    from_snap_m: round(trip.from.snapM),
    to_snap_m: round(trip.to.snapM),
    stroke: STROKES[vehicle.order % STROKES.length],
  };
}
