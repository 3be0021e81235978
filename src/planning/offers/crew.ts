/** Turns bookings back into the planner's journeys. A *crew* is a master's booking, then those of its members. */
import { LRUCache } from 'lru-cache';
import { ROAD_SETS } from '../../osm/rule.ts';
import { Ends } from '../../routing/ends.ts';
import type { Metric } from '../../routing/metric.ts';
import type { Path } from '../../routing/path.ts';
import type { Router } from '../../routing/router.ts';
import { Context, type PlanOptions } from '../problem/context.ts';
import type { Settings } from '../problem/settings.ts';
import { at, type Booking, keepsTimes, leadingWindow } from './booking.ts';
import { type Course, pathOf } from './course.ts';
import type { Group, Journey } from './old/journey.ts';
import { formGroup } from './old/timetable.ts';
import type { Trip } from './old/trip.ts';
import { resolved, untimed } from './request.ts';

/** Where and when dispatch is working. */
export interface Scene {
  router: Router;
  options: PlanOptions;
  nowS: number;
}

/** Each limit is the strictest that any of the crew set. The freedoms in `cases` are those of the last to join. */
export function crewContext({ router, options }: Scene, crew: readonly Booking[]): Context {
  const all = crew.map(({ request }) => resolved(request).settings);
  const least = (field: 'max_platoon_size' | 'max_platoons_per_trip'): number | null => {
    const limits = all.flatMap((settings) => settings[field] ?? []);
    return limits.length > 0 ? Math.min(...limits) : null;
  };
  const { cases, together_radius_m } = all[all.length - 1];
  const request = {
    ...untimed(crew[0].request),
    timezone: crew[0].timezone,
    cases,
    together_radius_m,
    max_platoon_size: least('max_platoon_size'),
    max_platoons_per_trip: least('max_platoons_per_trip'),
    min_platoon_m: Math.max(...all.map((settings) => settings.min_platoon_m)),
    platoon_roads: ROAD_SETS.findLast((roads) => all.some((settings) => settings.platoon_roads === roads)),
  };
  const notices = new Map(crew.flatMap(({ warnings }) => warnings).map((notice) => [notice.message, notice]));
  return new Context(router, request, { ...options, warnings: [...notices.values()] });
}

/** In all the paths that are kept: some 60 MB, or a few thousand trips on a motorway map. */
const EDGES_KEPT = 1_500_000;
const recentPaths = new WeakMap<Router, LRUCache<string, { marks: string; path: Path }>>();

/** A trip is a candidate for all who ask in the next hour or so, and walking its course each time is most of their cost. */
function recentPath(router: Router, metric: Metric, course: Course, { cost }: Settings): Path | null {
  const paths = recentPaths.get(router) ?? new LRUCache({ maxSize: EDGES_KEPT });
  recentPaths.set(router, paths);
  const { marks, ...ends } = course;
  // A path remembers its saving in drag, so cost models cannot share one.
  const key = JSON.stringify([ends, cost.full_saving_kmh]);
  const kept = paths.get(key);
  if (kept?.marks === marks && kept.path.metric === metric) return kept.path;
  const path = pathOf(metric, course);
  if (path) paths.set(key, { marks, path }, { size: path.edges.length });
  return path;
}

/** Its trip has no ends to search from: a trip that looks for a master is found afresh. */
function journeyOf({ router, nowS }: Scene, booking: Booking, order: number, master?: Journey): Journey | null {
  const { seat } = booking;
  const { settings, vehicle: asked } = resolved(booking.request);
  const metric = router.metric(asked.spec);
  const solo = recentPath(router, metric, booking.solo, settings);
  const path = seat?.course ? recentPath(router, metric, seat.course, settings) : solo;
  if (!solo || !path) return null;
  const window = seat ? at(seat.departS) : leadingWindow(booking, nowS);
  const vehicle = { ...asked, ...window, order, arriveByS: booking.arriveByS ?? Infinity };
  const [from, to] = booking.sites.map((site) => ({ ...site, isNearestOfRoad: true, spots: [] }));
  const trip: Trip = { vehicle, metric, from, to, ends: new Ends(metric, [], []), solo, fee: 0, maxLengthM: Infinity };
  if (!master || !seat) return { trip, path, rides: [], followSaving: 0 };
  for (const ride of seat.rides) {
    for (let index = Math.floor(ride.from); index < ride.to; index++) {
      if (master.path.edges[index] !== path.edges[index + ride.shift]) return null;
    }
  }
  return { trip, path, rides: seat.rides.map((ride) => ({ ...ride, master })), followSaving: seat.followSaving };
}

/**
 * Null unless every seat can be driven on this map, on its own route at its own times, within the settings' limits.
 * With `sunk`, a detour that the master is left with counts as its solo route, since nobody who joins is the cause of it.
 */
export function groupOf(scene: Scene, crew: readonly Booking[], settings: Settings, sunk = false): Group | null {
  const journeys: Journey[] = [];
  for (const booking of crew) {
    const journey = journeyOf(scene, booking, journeys.length, journeys[0]);
    if (!journey) return null;
    if (sunk && journeys.length === 0) journey.trip.solo = journey.path;
    journeys.push(journey);
  }
  const group = formGroup(journeys, settings);
  return group && crew.every(({ seat }, index) => !seat || keepsTimes(group.timetables[index], seat.times))
    ? group
    : null;
}
