/** The planner's two entrances. docs/architecture.md walks a small fleet through them. */
import type { Router } from '../routing/router.ts';
import { savingCeiling } from './bound/ceiling.ts';
import { bestMatching } from './bound/pairs.ts';
import { Crew } from './crew/crew.ts';
import { describePlan } from './describe/describe.ts';
import type { PlanDocument } from './describe/document.ts';
import { findReasons } from './describe/reasons.ts';
import { planLongest } from './paper/longest.ts';
import { Context, type PlanOptions } from './problem/context.ts';
import { type PlanRequest, type RouteRequest, routeAsPlan } from './problem/request.ts';
import { optimisesFleet } from './problem/settings.ts';
import { timesOf } from './problem/vehicle.ts';
import { findTrips, findTripsWith } from './routes/find-trips.ts';
import { Encounters } from './routes/joins/encounters.ts';
import { searchAsPaper } from './routes/joins/estimate.ts';
import { Reaches } from './routes/joins/reaches.ts';
import type { Trip } from './routes/trip.ts';
import { timeAlone } from './schedule/alone.ts';
import { type Itinerary, linkedSets, shifted } from './schedule/itinerary.ts';
import type { Layout } from './schedule/lay.ts';
import { planBest } from './search/best.ts';
import { threadsFor } from './search/size-up.ts';

export type { PlanOptions };

/** With no master, `astar-fatigue` is greedy about the vehicle's own route, as far as its limits allow. */
function planOne(context: Context, trip: Trip): Itinerary {
  const path = context.settings.algorithm === 'astar-fatigue' ? searchAsPaper(context, trip) : trip.solo;
  return (path !== trip.solo && trip.mayTake(path) && timeAlone(context, trip, path)) || trip.alone;
}

/** Vehicles that have no times, and no partner with any, leave with the plan's first. Bans would not move with them. */
function withFirstDeparture({ span, settings }: Context, itineraries: Itinerary[]): Itinerary[] {
  const isTimed = ({ trip }: Itinerary): boolean => timesOf(trip.vehicle.request).length > 0;
  if (!span || settings.obey_bans || itineraries.every(isTimed)) return itineraries;
  const firstOf = (some: Itinerary[]): number =>
    some.reduce((least, { departS }) => Math.min(least, departS), Infinity);
  const sets = linkedSets(itineraries);
  const startS = firstOf(sets.filter((set) => set.some(isTimed)).flat());
  const shiftsS = new Map<Itinerary, number>();
  for (const set of startS < Infinity ? sets.filter((each) => !each.some(isTimed)) : []) {
    const byS = startS - firstOf(set);
    for (const itinerary of set) shiftsS.set(itinerary, byS);
  }
  return itineraries.map((itinerary) => shifted(itinerary, shiftsS.get(itinerary) ?? 0));
}

export function planRoute(router: Router, request: RouteRequest, options: PlanOptions): PlanDocument {
  const context = new Context(router, routeAsPlan(request), options);
  const itineraries = [planOne(context, findTrips(context).trips[0])];
  const { nodesVisited } = context;
  return describePlan(context, { itineraries, reasons: new Map(), unroutable: [], mostSaving: 0, nodesVisited });
}

async function planWith(context: Context, crew: Crew): Promise<PlanDocument> {
  const { settings } = context;
  const { trips, unroutable } = await findTripsWith(context, crew);
  const reaches = new Reaches(context);
  const matching = optimisesFleet(settings) ? await bestMatching(reaches, trips) : null;
  const ceiling = savingCeiling(context, crew, trips);
  // Its failure is met below, unless the search fails first.
  ceiling.catch(() => {});
  let planned: { itineraries: Itinerary[]; layout?: Layout };
  if (context.vehicles.length === 1 || trips.length === 0) {
    planned = { itineraries: trips.map((trip) => planOne(context, trip)) };
  } else if (optimisesFleet(settings)) {
    planned = await planBest(reaches, crew, trips, matching?.pairs ?? []);
  } else {
    crew.cutTo(1);
    planned = { itineraries: planLongest(reaches, new Encounters(reaches, trips), trips) };
  }
  const { nodesVisited } = context;
  const reasons = findReasons(reaches, planned.itineraries, planned.layout);
  const itineraries = withFirstDeparture(context, planned.itineraries);
  const mostSaving = Math.min(await ceiling, matching?.saving ?? Infinity);
  return describePlan(context, { itineraries, reasons, unroutable, mostSaving, nodesVisited });
}

export async function planFleet(router: Router, request: PlanRequest, options: PlanOptions): Promise<PlanDocument> {
  const context = new Context(router, request, options);
  if (context.settings.cases.includes('D') && !optimisesFleet(context.settings)) {
    const message = 'Case D needs the strategy "best" and no named master, so no master leaves its route in this plan.';
    context.warnings.push({ code: 'case_d_unused', vehicle: null, message });
  }
  const crew = new Crew(threadsFor(context));
  try {
    return await planWith(context, crew);
  } finally {
    crew.end();
  }
}
