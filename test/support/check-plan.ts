/**
 * The one checker. It reads a plan with all four layers as a client would, lays its legs back onto the map, and tests
 * every property that the model promises. It knows nothing of how the plan was made.
 */
import type { Network } from '../../src/network/network.ts';
import type { Place } from '../../src/network/places/place.ts';
import {
  type Feature,
  LAYERS,
  type Layer,
  type Notice,
  type PlanDocument,
} from '../../src/planning/describe/document.ts';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import { driversOf } from './brute-force-driver.ts';
import { bansOf } from './check-plan-bans.ts';
import { checkEvents, checkLabels, checkLimits, checkTogether } from './check-plan-company.ts';
import { checkCosts, checkShares, checkSummary } from './check-plan-cost.ts';
import { checkHalts, checkMeeting, checkStops, Places, readHalts } from './check-plan-halts.ts';
import { checkHours, overWeekS } from './check-plan-hours.ts';
import { checkContinuous, checkLegal, checkPace } from './check-plan-road.ts';
import { checkSolo, roadHalts } from './check-plan-solo.ts';
import { checkFatigue, checkOnTime, timesOf } from './check-plan-time.ts';
import { Faults, NEAR_S, readTrip, type Trip } from './check-plan-trip.ts';

export type FullPlan = Required<PlanDocument>;

export interface Evidence {
  /** The user's stored places, as the planner was given them. */
  places?: Place[];
  /** The plan of the same request with `platoon: false` for all, itself checked. It shows the solo timetables. */
  alone?: PlanDocument;
}

const ofVehicle = <L extends Layer>(features: Feature<L>[], id: string) =>
  features.filter(({ properties }) => properties.vehicle === id);

function readTrips(faults: Faults, network: Network, request: PlanRequest, plan: FullPlan) {
  const skipped = plan.summary.unroutable.map(({ vehicle }) => vehicle);
  faults.unless(request.skip_unroutable || skipped.length === 0, 'summary', 'vehicles were skipped unasked');
  const drivers = driversOf(network, request).filter(({ id }) => !skipped.includes(id));
  const ids = JSON.stringify(drivers.map(({ id }) => id));
  for (const layer of ['routes', 'solo'] as const) {
    const listed = JSON.stringify(plan[layer].map(({ properties }) => properties.vehicle));
    faults.same(listed, ids, 'summary', `the list of ${layer}`);
  }
  if (faults.found.length > 0) return [];
  return drivers.flatMap((driver, at) => {
    const features = { route: plan.routes[at], solo: plan.solo[at], legs: ofVehicle(plan.legs, driver.id) };
    const trip = readTrip(network, driver, features);
    faults.unless(trip, 'continuous', `${driver.id} does not drive along the map's edges`);
    if (trip) readHalts(faults, trip, ofVehicle(plan.events, driver.id));
    return trip ?? [];
  });
}

function checkWarnings(faults: Faults, trip: Trip, warnings: Notice[], bans: ReturnType<typeof bansOf>) {
  const { id, driver } = trip;
  const told = (code: string) => warnings.filter((each) => each.code === code && each.vehicle === id);
  const count = (code: string, expected: boolean) =>
    faults.same(told(code).length, Number(expected), 'warnings', `${id}: the number of ${code} warnings`);
  count('no_parking_known', driver.model.usePlaces && roadHalts(trip) > 0);
  if (Math.abs(overWeekS(trip)) > NEAR_S) count('weekly_limit', overWeekS(trip) > 0);
  const names = (message: string, country: string) => message.includes(` ${country} `);
  for (const [country, timeS] of bans.surely) {
    const what = `${id} drives in a ban in ${country} at ${timeS} s`;
    faults.unless(!driver.model.obeyBans, 'bans', what);
    faults.unless(
      told('truck_ban').some(({ message }) => names(message, country)),
      'warnings',
      `${what}, unwarned`,
    );
  }
  for (const { message } of told('truck_ban')) {
    const isTrue = !driver.model.obeyBans && [...bans.maybe].some((country) => names(message, country));
    faults.unless(isTrue, 'warnings', `${id} is warned of a ban that it should not be in: ${message}`);
  }
}

export function planFaults(network: Network, request: PlanRequest, document: PlanDocument, evidence: Evidence = {}) {
  if (LAYERS.some((layer) => !document[layer])) throw new Error('The checker needs all four layers.');
  const plan = document as FullPlan;
  const faults = new Faults();
  const trips = readTrips(faults, network, request, plan);
  if (trips.length < plan.routes.length || faults.found.some(({ property }) => property === 'summary'))
    return faults.found;

  const { start, warnings } = plan.summary;
  const times = timesOf(request);
  const greedy = request.algorithm === 'astar-fatigue';
  const places = new Places(network, request, evidence.places ?? []);
  const alone = evidence.alone ? readTrips(faults, network, request, evidence.alone as FullPlan) : [];
  const stands = trips.flatMap(({ legs }) => legs.flatMap(({ halts }) => halts.map(({ point }) => point)));
  checkTogether(faults, trips);
  const startS = start === null ? null : times.seconds(start);
  const bans = Object.fromEntries(trips.map((trip) => [trip.id, bansOf(trip, startS, times.hasZone)]));
  for (const [at, trip] of trips.entries()) {
    const isMoved = warnings.some(({ code, vehicle }) => code === 'snapped_farther' && vehicle === trip.id);
    const serving = checkStops(faults, network, trip, isMoved ? (request.snap_radius_m ?? 5000) : 0);
    checkContinuous(faults, trip);
    checkLegal(faults, trip, trip.pieces, serving);
    checkLegal(faults, trip, trip.solo.pieces, serving);
    checkPace(faults, trip, stands);
    checkHalts(faults, trip, places);
    checkLimits(faults, trip, request.master);
    checkCosts(faults, trip, times, start);
    checkFatigue(faults, trip, times, start, checkSolo(faults, trip, places, alone[at]));
    checkEvents(faults, trip, ofVehicle(plan.events, trip.id));
    checkWarnings(faults, trip, warnings, bans[trip.id]);
  }
  checkOnTime(faults, trips, times, plan, ({ id }, fromS, toS) => bans[id].heeds(fromS, toS));
  checkHours(faults, trips, (leg) => bans[leg.vehicle].waitsAfter(leg));
  checkMeeting(faults, trips);
  checkLabels(faults, trips);
  checkShares(faults, trips, greedy && trips.length === 1);
  checkSummary(faults, trips, plan.summary, request);
  faults.same(plan.summary.exact_search, !greedy, 'summary', 'exact_search');
  return faults.found;
}

/** Throws, listing what is wrong, unless the plan has every property. */
export function checkPlan(network: Network, request: PlanRequest, document: PlanDocument, evidence?: Evidence) {
  const faults = planFaults(network, request, document, evidence).map(
    ({ property, message }) => `[${property}] ${message}`,
  );
  if (faults.length > 0) throw new Error(`The plan is wrong:\n${faults.slice(0, 12).join('\n')}`);
}
