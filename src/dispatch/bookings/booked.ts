/** A booking as the planner needs it: its context, its trip and its paths, on the map as it now is. */
import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { PlatoonError } from '../../errors.ts';
import { Context, type PlanOptions } from '../../planning/problem/context.ts';
import { findTrips } from '../../planning/routes/find-trips.ts';
import { hostOf } from '../../planning/routes/joins/join.ts';
import { Trip } from '../../planning/routes/trip.ts';
import { timeAlone } from '../../planning/schedule/alone.ts';
import type { Itinerary } from '../../planning/schedule/itinerary.ts';
import type { Path } from '../../routing/path.ts';
import type { Router } from '../../routing/router.ts';
import type { Queryable } from '../../store/sessions.ts';
import type { Booking, Course, TripRequest } from '../../store/trips/records.ts';
import { Line } from '../answers/line.ts';
import { asTrip, tripAsPlan } from '../request.ts';
import { courseOf, pathOf } from './course.ts';
import { withoutDeadlines } from './section.ts';
import { replayUntilS } from './windows.ts';

/** Where and when dispatch is working. */
export interface Scene {
  router: Router;
  options: PlanOptions;
  db: Queryable;
  clockS: number;
}

/** In all the bookings that a thread keeps: a few thousand trips on a motorway map. */
const EDGES_KEPT = 1_000_000;
const kept = new WeakMap<Router, LRUCache<string, Booked>>();

export class Booked {
  private detour?: { marks: string; path: Path | null };
  private drawn?: { path: Path; line: Line };

  private constructor(
    readonly booking: Booking,
    readonly context: Context,
    readonly trip: Trip,
    /** Whether it was routed here, and so has ends from which other routes can be searched. */
    readonly isRouted: boolean,
  ) {}

  /** Throws if the trip has no route or no timetable. */
  static route({ router, options, clockS }: Scene, request: TripRequest, held: Partial<Booking> = {}): Booked {
    const context = asTrip(() => new Context(router, tripAsPlan(request), options));
    const { settings, warnings } = context;
    if (settings.cases.includes('D')) {
      const message = "A master's route is confirmed before anybody joins it, so for a trip Case D is Case C.";
      warnings.push({ code: 'case_d_unused', vehicle: null, message });
    }
    const [trip] = asTrip(() => findTrips(context)).trips;
    const { alone, solo, sites, stopsAt } = trip;
    const latestS = alone.departS + hostOf([alone]).laterS;
    const booking: Booking = {
      stamp: randomUUID(),
      request,
      timezone: settings.timezone,
      earliestS: alone.departS,
      latestS,
      replayUntilS: replayUntilS(latestS, alone.arriveS - alone.departS, clockS),
      sites: sites.map(({ point, snapM }) => ({ point, snapM })),
      solo: courseOf(solo),
      soloM: solo.lengthM,
      stopsAt,
      warnings,
      ...held,
    };
    return new Booked(booking, context, trip, true).keep(router);
  }

  /** Null if its roads have changed. A trip is read by all who ask in the next hour or so, so it is kept. */
  static restore({ router, options }: Scene, booking: Booking): Booked | null {
    const known = kept.get(router)?.get(booking.stamp ?? '');
    if (known && known.context.options.places === options.places) return known;
    const context = new Context(router, tripAsPlan(booking.request), options);
    const { outing, ...spec } = context.vehicles[0].spec;
    // Which roads are open depends on how long it drives, and so on where its names led.
    if (outing && !outing.waypoints) {
      context.chooseMetrics([{ ...spec, outing: { ...outing, waypoints: booking.sites.map(({ point }) => point) } }]);
    }
    const solo = pathOf(context.metrics[0], booking.solo);
    if (!solo) return null;
    const trip = new Trip(context.vehicles[0], context.settings, solo.metric, {
      ...booking.solo,
      ...{ edges: [], lengthM: solo.lengthM, stopsAt: [...(booking.stopsAt ?? [])], fee: 0, moved: [] },
      sites: booking.sites.map((site) => ({ ...site, isNearestOfRoad: true, spots: [] })),
    });
    trip.solo = solo;
    return new Booked(booking, context, trip, false).keep(router);
  }

  /** The same request, routed on today's map. Null if it no longer has a route. */
  static routeAgain(scene: Scene, booking: Booking): Booked | null {
    const { request, replayUntilS, driven, warnings } = booking;
    try {
      return Booked.route(scene, request, { replayUntilS, driven, warnings });
    } catch (error) {
      if (error instanceof PlatoonError && error.code !== 'unavailable') return null;
      throw error;
    }
  }

  /** The solo timetable. Places that have gone since it was booked may have made it late. */
  get alone(): Itinerary {
    const { context, trip } = this;
    trip.alone ??= timeAlone(context, trip) ?? { ...(timeAlone(context, withoutDeadlines(trip)) as Itinerary), trip };
    return trip.alone;
  }

  /** Null if its roads have changed. */
  pathOf(course: Course | null): Path | null {
    if (!course) return this.trip.solo;
    if (this.detour?.marks !== course.marks) {
      this.detour = { marks: course.marks, path: pathOf(this.trip.metric, course) };
    }
    return this.detour.path;
  }

  lineOf(path: Path): Line {
    if (this.drawn?.path !== path) this.drawn = { path, line: new Line([path, this.trip.solo]) };
    return this.drawn.line;
  }

  private keep(router: Router): this {
    const cache = kept.get(router) ?? new LRUCache({ maxSize: EDGES_KEPT });
    kept.set(router, cache);
    if (this.booking.stamp) cache.set(this.booking.stamp, this, { size: this.trip.solo.edges.length + 100 });
    return this;
  }
}
