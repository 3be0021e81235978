import { LRUCache } from 'lru-cache';
import type { Path } from '../../../routing/path.ts';
import type { Context } from '../../problem/context.ts';
import { optimisesFleet } from '../../problem/settings.ts';
import type { Trip } from '../trip.ts';
import { Corridor } from './corridor.ts';
import { costLimit, type Reach } from './reach.ts';
import { RouteReach, RouteSelection } from './route-reach.ts';

/** Up to this many vehicles, sweeping each master's route is quicker than finding each vehicle's corridor. */
const FEW_VEHICLES = 12;
/** The states in all of one plan's corridors: about 600 MB. */
const STATE_BUDGET = 10_000_000;
/** On a large map wide corridors alone would outlast the time limit. Past this share of it, the rest get so many states. */
const CORRIDORS_TIME_SHARE = 0.4;
const HURRIED_STATES = 8000;

/** Picks, makes and keeps the reaches of one plan. */
export class Reaches {
  private readonly corridors = new LRUCache<Trip, Corridor>({
    maxSize: 1.2 * STATE_BUDGET,
    sizeCalculation: ({ states }) => states.length + 1,
  });
  private readonly routes = new WeakMap<Path, { selection: RouteSelection; reaches: Map<Trip, Reach> }>();
  /** Whether some corridor has been cut down to fit. */
  isNarrowed = false;

  constructor(readonly context: Context) {}

  along(trip: Trip, path: Path): Reach {
    const { context } = this;
    const { settings, vehicles } = context;
    const fewMasters = settings.master !== null || (!optimisesFleet(settings) && vehicles.length <= FEW_VEHICLES);
    if (!fewMasters || trip.isBound) return this.corridor(trip);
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
    const share = STATE_BUDGET / context.vehicles.length;
    const { settings, deadlineMs } = context;
    const isLate = Date.now() > deadlineMs - 1000 * settings.time_limit_s * (1 - CORRIDORS_TIME_SHARE);
    const hurries = isLate && optimisesFleet(settings) && share > HURRIED_STATES;
    corridor = new Corridor(trip, context.searcher(trip.metric), limit, hurries ? HURRIED_STATES : share);
    context.timeLimited ||= hurries && corridor.isNarrowed;
    this.corridors.set(trip, corridor);
    context.visited += corridor.states.length;
    if (corridor.isNarrowed && !this.isNarrowed) {
      this.isNarrowed = true;
      const message = 'To keep this fleet within memory and time, the longest detours to a platoon were not tried.';
      context.warnings.push({ code: 'detours_narrowed', vehicle: null, message });
    }
    return corridor;
  }
}
