/** What each vehicle's itinerary comes to: its role, its costs, its litres and its driver's fatigue. */
import { timeWithRestS } from '../../cost/edge-cost.ts';
import { addWheelTime, fatigueHeld, type WheelTimes } from '../../cost/fatigue.ts';
import type { Trip } from '../routes/trip.ts';
import { follows, type Itinerary, type Leg, linkedSets, shifted } from '../schedule/itinerary.ts';
import type { Properties, Reason } from './document.ts';
import { round, roundFinely, type Timeline } from './timeline.ts';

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
/** Where no rules say how long a daily rest is, fatigue starts again after this. */
const DAILY_REST_S = 10 * 3600;
/** A leader whose route costs less than this many metres more than its own has not left it. */
const BENT_M = 2;

export function strokeOf(order: number): string {
  return STROKES[order % STROKES.length];
}

function platoonDistanceM({ legs }: Itinerary): number {
  return legs.reduce((sum, { stretch, lengthM }) => sum + (stretch ? lengthM : 0), 0);
}

export function litres(itinerary: Itinerary): number {
  const { cost, litresPerM } = itinerary.trip.vehicle;
  let fuelledM = itinerary.path.lengthM;
  for (const leg of itinerary.legs) {
    fuelledM -= leg.shelteredM * (follows(itinerary, leg) ? cost.follower_fuel_saving : cost.leader_fuel_saving);
  }
  return fuelledM * litresPerM;
}

/** Vehicles that are linked share their saving out by the distance that each drives in a platoon. */
export function settledCosts(itineraries: readonly Itinerary[]): Map<Trip, number> {
  const costs = new Map<Trip, number>();
  for (const set of linkedSets(itineraries)) {
    const saving = set.reduce((sum, { trip, cost }) => sum + trip.alone.cost - cost, 0);
    const totalM = set.reduce((sum, itinerary) => sum + platoonDistanceM(itinerary), 0);
    for (const itinerary of set) {
      const { trip, cost } = itinerary;
      costs.set(trip, totalM > 0 ? trip.alone.cost - (saving * platoonDistanceM(itinerary)) / totalM : cost);
    }
  }
  return costs;
}

function peakFatigue(itinerary: Itinerary, timeline: Timeline): number {
  const { trip, legs, halts, crossings } = itinerary;
  const restS = trip.vehicle.rules.restS < Infinity ? trip.vehicle.rules.restS : DAILY_REST_S;
  const pullOffS = trip.settings.pull_off_s;
  const restsEndS = [
    ...halts
      .filter(({ kind, durationS, place }) => kind !== 'stop' && durationS - (place ? pullOffS : 0) >= restS - 1e-3)
      .map(({ startS, durationS }) => startS + durationS),
    ...crossings.filter(({ startS, endS }) => endS - startS >= restS).map(({ endS }) => endS),
  ].sort((a, b) => a - b);
  let times: WheelTimes = [0, 0, 0];
  let peak = 0;
  const drive = (startS: number, endS: number): void => {
    for (; restsEndS[0] <= startS + 1e-3; restsEndS.shift())
      [peak, times] = [Math.max(peak, fatigueHeld(times)), [0, 0, 0]];
    addWheelTime(times, startS, endS, (timeS) => timeline.localS(timeS));
  };
  for (const leg of legs) {
    if (follows(itinerary, leg)) continue;
    let nowS = leg.startS;
    for (const { startS, endS } of crossings) {
      if (startS < leg.startS || startS >= leg.endS) continue;
      drive(nowS, startS);
      nowS = endS;
    }
    drive(nowS, leg.endS);
  }
  return Math.max(peak, fatigueHeld(times));
}

/** The legs of the platoon that the vehicle is in for the longest way. */
function longestPlatoon({ legs }: Itinerary, timeline: Timeline): Leg[] {
  const lengthsM = new Map<number, number>();
  let [longest, longestM] = [0, -1];
  for (const { stretch, lengthM } of legs) {
    if (!stretch) continue;
    const { platoon } = timeline.of(stretch);
    const totalM = lengthM + (lengthsM.get(platoon) ?? 0);
    lengthsM.set(platoon, totalM);
    if (totalM > longestM) [longest, longestM] = [platoon, totalM];
  }
  return legs.filter(({ stretch }) => stretch && timeline.of(stretch).platoon === longest);
}

/** Whether it leads others on a route that is not its own, and follows nobody for whom it could have left that. */
function isBent(itinerary: Itinerary): boolean {
  const { path, trip, legs } = itinerary;
  return path.cost > trip.solo.cost * (1 + BENT_M / trip.solo.lengthM) && !legs.some((leg) => follows(itinerary, leg));
}

function caseOf(itinerary: Itinerary, legs: readonly Leg[], leader?: Itinerary): Properties<'routes'>['case'] {
  const { trip, path } = itinerary;
  if (leader && isBent(leader)) return 'D';
  if (leader === itinerary) return null;
  // It may have left this platoon and come back to it. The case is that of its first ride.
  const first = itinerary.legs.indexOf(legs[0]);
  const last = legs.findLast((leg, index) => itinerary.legs[first + index] === leg) as Leg;
  const [fromStart, toEnd] = [
    trip.isNear('from', path.pointAt(legs[0].from)),
    trip.isNear('to', path.pointAt(last.to)),
  ];
  if (fromStart) return toEnd ? 'AB' : 'B';
  return toEnd ? 'A' : 'C';
}

/** What a route needs to know of the rest of its plan. */
export interface Surroundings {
  timeline: Timeline;
  itineraryOf(trip: Trip): Itinerary | undefined;
  settledCost: number;
  reason: Reason | null;
}

export function routeProperties(
  itinerary: Itinerary,
  { timeline, itineraryOf, settledCost, reason }: Surroundings,
): Properties<'routes'> {
  const { trip, path, legs, halts, departS, arriveS } = itinerary;
  const { vehicle, solo, alone } = trip;
  const platoon = longestPlatoon(itinerary, timeline);
  const stretch = platoon[0]?.stretch;
  const partners = new Set<Trip>();
  let [movingS, restingS, waitS] = [0, 0, 0];
  for (const leg of legs) {
    movingS += leg.endS - leg.startS;
    if (!vehicle.cost.followers_rest || !follows(itinerary, leg)) restingS += leg.endS - leg.startS;
    waitS += leg.easedS;
    if (!leg.stretch) continue;
    partners.add(leg.stretch.leader);
    for (const member of leg.stretch.members) partners.add(member);
  }
  partners.delete(trip);
  for (const { kind, durationS } of halts) if (kind === 'wait') waitS += durationS;
  return {
    kind: 'route',
    vehicle: vehicle.id,
    profile: vehicle.spec.body.profile,
    role: stretch ? (stretch.leader === trip ? 'master' : 'member') : 'solo',
    master: stretch?.leader.vehicle.id ?? null,
    platoon: stretch ? timeline.of(stretch).platoon : null,
    case: stretch ? caseOf(itinerary, platoon, itineraryOf(stretch.leader)) : null,
    reason,
    distance_m: round(path.lengthM),
    duration_s: round(arriveS - departS),
    wait_s: round(waitS),
    platoon_distance_m: round(platoonDistanceM(itinerary)),
    partners: [...partners].map((other) => other.vehicle.id).join(', ') || null,
    cost: round(itinerary.cost),
    settled_cost: round(settledCost),
    solo_cost: round(alone.cost),
    saving: round(alone.cost - settledCost),
    solo_distance_m: round(solo.lengthM),
    time_with_rest_s: round(timeWithRestS(movingS, restingS)),
    solo_time_with_rest_s: round(timeWithRestS(solo.drivingS, solo.drivingS)),
    fuel_l: roundFinely(litres(itinerary)),
    solo_fuel_l: roundFinely(solo.lengthM * vehicle.litresPerM),
    fatigue: roundFinely(peakFatigue(itinerary, timeline)),
    solo_fatigue: roundFinely(peakFatigue(shifted(alone, departS - alone.departS), timeline)),
    depart_s: timeline.since(departS),
    arrive_s: timeline.since(arriveS),
    depart_at: timeline.at(departS),
    arrive_at: timeline.at(arriveS),
    from_snap_m: round(trip.from.snapM),
    to_snap_m: round(trip.to.snapM),
    stroke: strokeOf(vehicle.order),
  };
}
