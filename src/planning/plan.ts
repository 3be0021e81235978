/** The planner's two entrances. */
import type { Router } from '../routing/router.ts';
import type { PlanDocument } from './describe/document.ts';
import { describePlan } from './offers/old/describe/describe.ts';
import { planBest } from './offers/old/fleet/best.ts';
import { planLongest, soloGroup } from './offers/old/fleet/longest.ts';
import { Neighbours } from './offers/old/fleet/neighbours.ts';
import { findReasons } from './offers/old/fleet/reasons.ts';
import { Reaches } from './offers/old/join/reaches.ts';
import { alone, type Group } from './offers/old/journey.ts';
import { formGroup } from './offers/old/timetable.ts';
import { findTrips, searchAsPaper, type Trip } from './offers/old/trip.ts';
import { Context, type PlanOptions } from './problem/context.ts';
import { type PlanRequest, type RouteRequest, routeAsPlan } from './problem/request.ts';
import { optimisesFleet } from './problem/settings.ts';

export type { PlanOptions };

/** With no master, `astar-fatigue` is greedy about the vehicle's own route, as far as its limits allow. */
function planOne(context: Context, trip: Trip): Group {
  const { settings } = context;
  const greedy = settings.algorithm === 'astar-fatigue' && [alone(trip, searchAsPaper(context, trip))];
  return (greedy && formGroup(greedy, settings)) || soloGroup(trip, settings);
}

export function planRoute(router: Router, request: RouteRequest, options: PlanOptions): PlanDocument {
  const context = new Context(router, routeAsPlan(request), options);
  const groups = [planOne(context, findTrips(context).trips[0])];
  return describePlan(context, { groups, reasons: new Map(), unroutable: [], nodesVisited: context.nodesVisited });
}

export async function planFleet(router: Router, request: PlanRequest, options: PlanOptions): Promise<PlanDocument> {
  const context = new Context(router, request, options);
  const { settings } = context;
  if (settings.cases.includes('D') && !optimisesFleet(settings)) {
    const message = 'Case D needs the strategy "best" and no named master, so no master leaves its route in this plan.';
    context.warnings.push({ code: 'case_d_unused', vehicle: null, message });
  }
  const { trips, unroutable } = findTrips(context);
  const reaches = new Reaches(context);
  const neighbours = new Neighbours(reaches, trips);
  let groups: readonly Group[] =
    context.vehicles.length === 1
      ? trips.map((trip) => planOne(context, trip))
      : planLongest(reaches, neighbours, trips);
  if (optimisesFleet(settings)) groups = await planBest(reaches, neighbours, trips, groups);
  const { nodesVisited } = context;
  return describePlan(context, { groups, reasons: findReasons(reaches, neighbours, groups), unroutable, nodesVisited });
}
