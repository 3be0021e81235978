/**
 * The one checker. It reads a plan with all four layers as a client would, lays its legs back onto the map, and tests
 * every property that the model promises. It knows nothing of how the plan was made.
 */
import type { Network } from '../../src/network/network.ts';
import { type Feature, LAYERS, type Layer, type PlanDocument } from '../../src/planning/describe/document.ts';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import { driversOf } from './brute-force-driver.ts';
import { checkEvents, checkLabels, checkLimits, checkTogether } from './check-plan-company.ts';
import { checkCosts, checkShares, checkSummary } from './check-plan-cost.ts';
import { checkContinuous, checkLegal, checkPace } from './check-plan-road.ts';
import { checkFatigue, checkHours, checkOnTime, timesOf } from './check-plan-time.ts';
import { Faults, readTrip } from './check-plan-trip.ts';

export type FullPlan = Required<PlanDocument>;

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
    return trip ?? [];
  });
}

export function planFaults(network: Network, request: PlanRequest, document: PlanDocument) {
  if (LAYERS.some((layer) => !document[layer])) throw new Error('The checker needs all four layers.');
  const plan = document as FullPlan;
  const faults = new Faults();
  const trips = readTrips(faults, network, request, plan);
  if (faults.found.length > 0) return faults.found;

  const times = timesOf(request);
  const greedy = request.algorithm === 'astar-fatigue';
  const stops = plan.events.flatMap(({ properties, points }) => (properties.kind === 'break' ? [[...points]] : []));
  checkTogether(faults, trips);
  for (const trip of trips) {
    checkContinuous(faults, trip);
    checkLegal(faults, trip, trip.pieces);
    checkLegal(faults, trip, trip.solo.pieces);
    checkPace(faults, trip, stops);
    checkLimits(faults, trip, request.master);
    checkCosts(faults, trip);
    checkFatigue(faults, trip, times, plan.summary.start);
    checkEvents(faults, trip, ofVehicle(plan.events, trip.id));
  }
  checkOnTime(faults, trips, times, plan);
  checkHours(faults, trips);
  checkLabels(faults, trips);
  checkShares(faults, trips, greedy && trips.length === 1);
  checkSummary(faults, trips, plan.summary);
  faults.same(plan.summary.exact_search, !greedy, 'summary', 'exact_search');
  return faults.found;
}

/** Throws, listing what is wrong, unless the plan has every property. */
export function checkPlan(network: Network, request: PlanRequest, document: PlanDocument) {
  const faults = planFaults(network, request, document).map(({ property, message }) => `[${property}] ${message}`);
  if (faults.length > 0) throw new Error(`The plan is wrong:\n${faults.slice(0, 12).join('\n')}`);
}
