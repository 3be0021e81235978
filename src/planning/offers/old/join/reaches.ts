import type { Path } from '../../../../routing/path.ts';
import type { Context } from '../../../problem/context.ts';
import { optimisesFleet } from '../../../problem/settings.ts';
import type { Trip } from '../trip.ts';
import { Corridor } from './corridor.ts';
import { costLimit, type Reach } from './reach.ts';
import { RouteReach, RouteSelection } from './route-reach.ts';

/** Up to this many vehicles, sweeping each master's route is quicker than finding each vehicle's corridor. */
const FEW_VEHICLES = 12;
/** The states in all of one plan's corridors: about 600 MB. */
const STATE_BUDGET = 10_000_000;

/** Whether the time or the length of a path can rule it out, and not only its cost. */
export function isBound({ vehicle, maxLengthM }: Trip): boolean {
  return [vehicle.earliestS, vehicle.latestS, vehicle.arriveByS, maxLengthM].some(Number.isFinite);
}

/** Picks, makes and keeps the reaches of one plan. */
export class Reaches {
  private readonly corridors = new Map<Trip, Corridor>();
  private readonly routes = new WeakMap<Path, { selection: RouteSelection; reaches: Map<Trip, Reach> }>();
  private hasWarned = false;

  constructor(readonly context: Context) {}

  along(trip: Trip, path: Path): Reach {
    const { context } = this;
    const { settings, vehicles } = context;
    const fewMasters = settings.master !== null || (!optimisesFleet(settings) && vehicles.length <= FEW_VEHICLES);
    if (!fewMasters || isBound(trip)) return this.corridor(trip);
    const route = this.routes.get(path) ?? { selection: new RouteSelection(path), reaches: new Map<Trip, Reach>() };
    this.routes.set(path, route);
    const reach =
      route.reaches.get(trip) ??
      new RouteReach(trip, context.searcher(trip.metric), route.selection, costLimit(trip, context.greatestSaving));
    if (!route.reaches.has(trip)) context.visited += route.selection.states.length;
    route.reaches.set(trip, reach);
    return reach;
  }

  corridor(trip: Trip): Corridor {
    let corridor = this.corridors.get(trip);
    if (corridor) return corridor;
    const { context } = this;
    context.checkStop();
    const limit = costLimit(trip, context.greatestSaving);
    corridor = new Corridor(trip, context.searcher(trip.metric), limit, STATE_BUDGET / context.vehicles.length);
    this.corridors.set(trip, corridor);
    context.visited += corridor.states.length;
    if (corridor.isNarrowed && !this.hasWarned) {
      this.hasWarned = true;
      const message = 'To keep this fleet within memory, the longest detours to a platoon were not tried.';
      context.warnings.push({ code: 'detours_narrowed', vehicle: null, message });
    }
    return corridor;
  }
}
