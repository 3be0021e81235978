/** Gives each vehicle its solo route and its solo timetable, or says why it has none. */
import { type ErrorCode, errorFromFaults, type Fault, PlatoonError } from '../../errors.ts';
import { listCauses } from '../../network/causes.ts';
import { distanceM, type Point } from '../../network/geometry.ts';
import { type Bounds, UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Metric } from '../../routing/metric.ts';
import type { Crew } from '../crew/crew.ts';
import type { Notice } from '../describe/document.ts';
import type { Context } from '../problem/context.ts';
import { type Located, Names, type Position } from '../problem/names.ts';
import type { Vehicle } from '../problem/vehicle.ts';
import { timeAlone, whyNoTimetable } from '../schedule/alone.ts';
import { Detours, USUAL_CAR } from './detours.ts';
import { searchAsPaper } from './joins/estimate.ts';
import { BUNDLE, type Errand, type Routed, SoloRouter, type Unrouted } from './solo.ts';
import { soloWarnings } from './solo-warnings.ts';
import { Trip } from './trip.ts';
import { Explainer, OPEN_IT } from './why-no-route.ts';

type TripFault = Fault & { code: ErrorCode };

export interface Trips {
  trips: Trip[];
  unroutable: Notice[];
}

function toPoint([lon, lat]: Position): Point {
  return [Math.round(lon * UNITS_PER_DEGREE), Math.round(lat * UNITS_PER_DEGREE)];
}

function metresOutside([west, south, east, north]: Bounds, [lon, lat]: Position): number {
  const inside: Position = [Math.min(east, Math.max(west, lon)), Math.min(north, Math.max(south, lat))];
  return distanceM(...toPoint([lon, lat]), ...toPoint(inside));
}

function inBrackets({ name, position }: Located): string {
  return `${name === null ? '' : `${name} `}[${position.join(', ')}]`;
}

class TripFinder {
  /** By vehicle: its origin, its stops and its destination. Null if a name has no meaning. */
  private readonly waypoints: (Located[] | null)[];
  private readonly routers = new Map<Metric, SoloRouter>();
  private readonly faults: TripFault[] = [];
  readonly detours: Detours;

  constructor(private readonly context: Context) {
    const names = new Names(context.router.network, context.request, context.options.places);
    this.waypoints = context.vehicles.map(({ id: vehicle, request: { from, to, stops = [] } }) => {
      try {
        const between = stops.map(({ at }, stop) => names.locate(at, { vehicle, field: `stops[${stop}].at` }));
        return [names.locate(from, { vehicle, field: 'from' }), ...between, names.locate(to, { vehicle, field: 'to' })];
      } catch (error) {
        if (!(error instanceof PlatoonError)) throw error;
        this.faults.push(...error.faults.map((fault) => ({ ...fault, code: error.code })));
        return null;
      }
    });
    context.warnings.push(...names.warnings);
    this.throwFaults();
    const { vehicles, router } = context;
    this.detours = new Detours(router, vehicles.filter(({ spec }) => spec.body.profile === 'truck').length);
    if (vehicles.every(({ spec }) => spec.outing?.waypoints)) return;
    context.chooseMetrics(
      vehicles.map(({ spec: { outing, ...spec }, order }) => {
        const waypoints = this.waypoints[order]?.map(({ position }) => toPoint(position)) ?? null;
        return { ...spec, outing: outing && { ...outing, waypoints } };
      }),
    );
  }

  errand(order: number): Errand | null {
    const { vehicles, settings } = this.context;
    const waypoints = this.waypoints[order]?.map(({ position, snapRadiusM = settings.snap_radius_m }) => ({
      point: toPoint(position),
      radiusM: snapRadiusM,
    }));
    return waypoints ? { waypoints, headingDeg: vehicles[order].request.heading_deg ?? null } : null;
  }

  route(order: number): Routed | Unrouted | null {
    const { context } = this;
    context.tick('Solo routes', order, context.vehicles.length);
    const [metric, errand] = [context.metrics[order], this.errand(order)];
    if (!this.routers.has(metric)) {
      // Under the paper's algorithms this search only picks the ends and gives the exact cost, so its work is not reported.
      const isAuto = context.settings.algorithm === 'auto';
      const searcher = isAuto ? context.searcher(metric) : context.router.searcher(metric, 1);
      this.routers.set(metric, new SoloRouter(metric, searcher, this.detours, () => context.checkStop()));
    }
    return errand && (this.routers.get(metric) as SoloRouter).route(errand);
  }

  finish(routes: readonly (Routed | Unrouted | null)[]): Trips {
    const unrouted = this.context.metrics.filter((_, order) => routes[order] && 'offRoad' in routes[order]);
    const explainer = new Explainer(this.context, unrouted);
    const trips = this.context.vehicles.flatMap((vehicle) => {
      const routed = routes[vehicle.order];
      const found =
        routed && ('offRoad' in routed ? this.explain(vehicle, routed, explainer) : this.time(vehicle, routed));
      if (found && !(found instanceof Trip)) this.faults.push({ ...found, vehicle: vehicle.id });
      return found instanceof Trip ? found : [];
    });
    this.throwFaults();
    const unroutable = this.faults.map(({ code, vehicle, message, causes }) => ({
      code,
      vehicle: vehicle ?? null,
      message,
      ...(causes && { causes }),
    }));
    return { trips, unroutable };
  }

  private throwFaults(): void {
    const { faults } = this;
    if (faults.length > 0 && !this.context.settings.skip_unroutable) throw errorFromFaults(faults[0].code, faults);
  }

  private time(vehicle: Vehicle, routed: Routed): Trip | TripFault {
    const { context } = this;
    const { settings } = context;
    const { id, order } = vehicle;
    context.checkStop();
    const waypoints = this.waypoints[order] as Located[];
    const names = { from: waypoints[0].name, to: waypoints[waypoints.length - 1].name };
    const trip = new Trip(vehicle, settings, context.metrics[order], routed, names);
    if (settings.algorithm === 'auto' && context.vehicles.length > 1) context.visited += routed.edges.length;
    if (settings.algorithm === 'dijkstra' || settings.algorithm === 'astar') trip.solo = searchAsPaper(context, trip);
    context.warnings.push(...soloWarnings(id, routed));
    const alone = timeAlone(context, trip);
    if (!alone) return { code: 'cannot_arrive_in_time', message: whyNoTimetable(context, trip) };
    trip.alone = alone;
    return trip;
  }

  private explain(vehicle: Vehicle, { offRoad }: Unrouted, explainer: Explainer): TripFault {
    const [metric, errand] = [this.context.metrics[vehicle.order], this.errand(vehicle.order) as Errand];
    if (offRoad >= 0) {
      const [message, causes] = [
        this.explainNoRoad(vehicle, offRoad),
        explainer.noRoad(metric, errand.waypoints[offRoad]),
      ];
      if (causes.length === 0) return { code: 'no_road_nearby', message };
      return {
        code: 'no_road_nearby',
        message: `${message} The nearest is barred by ${listCauses(causes)}. ${OPEN_IT}`,
        causes,
      };
    }
    const [from, ...others] = (this.waypoints[vehicle.order] as Located[]).map(inBrackets);
    const to = others.pop();
    const through = others.length > 0 ? ` through its ${others.length > 1 ? 'stops' : 'stop'}` : '';
    const { words, causes } = explainer.noRoute(metric, errand);
    const message = `Vehicle "${vehicle.id}" has no legal route from ${from}${through} to ${to} on map "${this.context.options.mapName}". ${words}`;
    return { code: 'no_route', message, causes };
  }

  private explainNoRoad({ id, order, request }: Vehicle, index: number): string {
    const { router, settings, options } = this.context;
    const { bounds } = router.network.roads;
    const waypoints = this.waypoints[order] as Located[];
    const { position, snapRadiusM: radiusM = settings.snap_radius_m } = waypoints[index];
    const [lon, lat] = position;
    const verb = index === 0 ? 'starts' : index === waypoints.length - 1 ? 'ends' : `has stop ${index}`;
    const subject = `Vehicle "${id}" ${verb} at ${inBrackets(waypoints[index])},`;
    const map = `map "${options.mapName}"`;
    const outsideM = metresOutside(bounds, position);
    if (outsideM === 0) {
      const heading = index === 0 && request.heading_deg != null ? ' in the direction of its heading_deg' : '';
      return `${subject} and ${map} has no road within ${radiusM} m that it may use${heading}. Move the point, or raise snap_radius_m.`;
    }
    const km = (outsideM / 1000).toLocaleString('en', { maximumFractionDigits: outsideM < 1e4 ? 2 : 0 });
    const remedy =
      Math.abs(lon) <= 90 && metresOutside(bounds, [lat, lon]) < Math.min(outsideM, radiusM + 1)
        ? `Coordinates are [lon, lat], and these fit when swapped: did you mean [${lat}, ${lon}]?`
        : 'Move the point, or name a map that covers it.';
    return `${subject} ${km} km from ${map}, whose bounds are [${bounds.join(', ')}]. ${remedy}`;
  }
}

/** Throws for the vehicles that have no route or no timetable, unless the request asks to skip them. */
export function findTrips(context: Context): Trips {
  const finder = new TripFinder(context);
  return finder.finish(context.vehicles.map(({ order }) => finder.route(order)));
}

/** The same, with the routes found on all of a crew's threads. */
export async function findTripsWith(context: Context, crew: Crew): Promise<Trips> {
  const finder = new TripFinder(context);
  const { vehicles, metrics, router } = context;
  const numbers = new Map([...new Set(metrics)].map((metric, number) => [metric, number]));
  const specs = [...numbers.keys()].map(({ spec }) => spec);
  const bundles = await crew.share(
    'routes',
    () => {
      // The other threads must search as this one does, so it first makes every index that is worth making.
      for (const metric of numbers.keys()) context.searcher(metric);
      finder.detours.prepare();
      return {
        map: router.map,
        specs,
        customizations: context.settings.algorithm === 'auto' ? router.customizations([...specs, USUAL_CAR]) : [],
        metrics: metrics.map((metric) => numbers.get(metric) as number),
        errands: vehicles.map(({ order }) => finder.errand(order)),
      };
    },
    Math.ceil(vehicles.length / BUNDLE),
    (bundle) => vehicles.slice(BUNDLE * bundle, BUNDLE * (bundle + 1)).map(({ order }) => finder.route(order)),
  );
  return finder.finish(bundles.flat());
}
