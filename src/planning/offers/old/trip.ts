/** Each vehicle's solo route, which fixes its ends and is the measure of every saving. */

import { type ErrorCode, errorFromFaults, type Fault } from '../../../errors.ts';
import { distanceM, type Point } from '../../../network/geometry.ts';
import { type Bounds, UNITS_PER_DEGREE } from '../../../network/roads.ts';
import type { Site } from '../../../network/snap.ts';
import { Ends } from '../../../routing/ends.ts';
import type { Metric } from '../../../routing/metric.ts';
import { PaperSearcher } from '../../../routing/paper-search.ts';
import type { Path } from '../../../routing/path.ts';
import { connect, Terminal } from '../../../routing/point-to-point.ts';
import type { Notice } from '../../describe/document.ts';
import type { Context } from '../../problem/context.ts';
import { Names } from '../../problem/names.ts';
import type { Vehicle } from '../../problem/vehicle.ts';
import { requiredStandingS } from './driving-rules.ts';
import { estimateFor } from './estimate.ts';

/** Times that agree within this are the same moment. */
export const SAME_MOMENT_S = 4e-4;

export interface Trip {
  vehicle: Vehicle;
  metric: Metric;
  from: Site;
  to: Site;
  ends: Ends;
  solo: Path;
  /** The part of a search's cost, for any legal path of this trip, that is the entry fee. */
  fee: number;
  /** The longest that its route may be. */
  maxLengthM: number;
}

type Position = [number, number];
type TripFault = Fault & { code: ErrorCode };

function toPoint([lon, lat]: Position): Point {
  return [Math.round(lon * UNITS_PER_DEGREE), Math.round(lat * UNITS_PER_DEGREE)];
}

function metresOutside([west, south, east, north]: Bounds, [lon, lat]: Position): number {
  const inside: Position = [Math.min(east, Math.max(west, lon)), Math.min(north, Math.max(south, lat))];
  return distanceM(...toPoint([lon, lat]), ...toPoint(inside));
}

const positionOf = (
  { router, request, options }: Context,
  { id, request: ends }: Vehicle,
  field: 'from' | 'to',
): Position => new Names(router.network, request, options.places).locate(ends[field], { vehicle: id, field }).position;

function explainNoRoad(context: Context, vehicle: Vehicle, end: 'from' | 'to'): string {
  const { bounds } = context.router.network.roads;
  const radiusM = context.settings.snap_radius_m;
  const [lon, lat] = positionOf(context, vehicle, end);
  const subject = `Vehicle "${vehicle.id}" ${end === 'from' ? 'starts' : 'ends'} at [${lon}, ${lat}],`;
  const map = `map "${context.options.mapName}"`;
  const outsideM = metresOutside(bounds, [lon, lat]);
  if (outsideM === 0) {
    const heading = end === 'from' && vehicle.request.heading_deg != null ? ' in the direction of its heading_deg' : '';
    return `${subject} and ${map} has no road within ${radiusM} m that it may use${heading}. Move the point, or raise snap_radius_m.`;
  }
  const km = (outsideM / 1000).toLocaleString('en', { maximumFractionDigits: outsideM < 1e4 ? 2 : 0 });
  const remedy =
    Math.abs(lon) <= 90 && metresOutside(bounds, [lat, lon]) < Math.min(outsideM, radiusM + 1)
      ? `Coordinates are [lon, lat], and these fit when swapped: did you mean [${lat}, ${lon}]?`
      : 'Move the point, or name a map that covers it.';
  return `${subject} ${km} km from ${map}, whose bounds are [${bounds.join(', ')}]. ${remedy}`;
}

/** The trip's route by one of the paper's algorithms. */
export function searchAsPaper(context: Context, { vehicle, metric, ends, solo, to }: Trip): Path {
  if (solo.lengthM === 0) return solo;
  const searcher = new PaperSearcher(metric, estimateFor(context, vehicle, metric, solo.cost, 0), to.point);
  // A greedy search may end on a path through a road that serves only the ends of trips, which is no solution.
  const path = ends.solve(searcher)?.path ?? solo;
  context.visited += searcher.visited;
  return path;
}

function findTrip(context: Context, vehicle: Vehicle): Trip | TripFault {
  const { id, request } = vehicle;
  const { settings, clock } = context;
  const metric = context.metrics[vehicle.order];
  const fault = (code: ErrorCode, message: string): TripFault => ({ code, vehicle: id, message });
  const start = new Terminal(
    metric,
    toPoint(positionOf(context, vehicle, 'from')),
    settings.snap_radius_m,
    request.heading_deg ?? null,
  );
  const finish = new Terminal(metric, toPoint(positionOf(context, vehicle, 'to')), settings.snap_radius_m);
  if (start.near.length === 0) return fault('no_road_nearby', explainNoRoad(context, vehicle, 'from'));
  if (finish.near.length === 0) return fault('no_road_nearby', explainNoRoad(context, vehicle, 'to'));

  // Under the paper's algorithms this search only picks the ends and gives the exact cost, so its work is not reported.
  const searcher = settings.algorithm === 'auto' ? context.searcher(metric) : context.router.searcher(metric, 1);
  const solution = connect(metric, searcher, start, finish, () => context.checkStop());
  if (!solution) {
    const limits = request.avoid?.length ? `its size or its avoid (${request.avoid.join(', ')})` : 'its size';
    return fault(
      'no_route',
      `Vehicle "${id}" has no legal route from [${positionOf(context, vehicle, 'from').join(', ')}] to [${positionOf(context, vehicle, 'to').join(', ')}] on map "${context.options.mapName}". The roads between may be missing, one-way, or closed by access rules or ${limits}.`,
    );
  }
  const { from, to, fee, path } = solution;
  if (settings.algorithm === 'auto' && context.vehicles.length > 1) context.visited += path.edges.length;
  for (const [terminal, site, name] of [
    [start, from, 'start'],
    [finish, to, 'destination'],
  ] as const) {
    if (terminal.near.includes(site) || path.lengthM === 0) continue;
    const message = `The road nearest to the ${name} of vehicle "${id}" gives no route, so one ${Math.round(site.snapM)} m away is used.`;
    context.warnings.push({ code: 'snapped_farther', vehicle: id, message });
  }
  const ends = new Ends(metric, [{ site: from, handicap: 0 }], [{ site: to, handicap: 0 }]);
  const detour = 1 + (request.max_detour_pct ?? Infinity) / 100;
  const trip: Trip = { vehicle, metric, from, to, ends, solo: path, fee, maxLengthM: Infinity };
  // The fee may have been charged only to compare these ends with others.
  if (!to.spots.some(({ edge, fraction }) => fraction > 0 && metric.isEndsOnly(edge))) trip.fee = 0;
  if (settings.algorithm === 'dijkstra' || settings.algorithm === 'astar') trip.solo = searchAsPaper(context, trip);
  if (detour < Infinity) trip.maxLengthM = trip.solo.lengthM * detour + 1e-4;

  const arriveS = vehicle.earliestS + trip.solo.drivingS + requiredStandingS(vehicle.rules, trip.solo.drivingS);
  if (arriveS <= vehicle.arriveByS + SAME_MOMENT_S) return trip;
  return fault(
    'cannot_arrive_in_time',
    `Vehicle "${id}" must arrive by ${clock.format(vehicle.arriveByS)}, but leaving at ${clock.format(vehicle.earliestS)} it arrives alone at ${clock.format(Math.ceil(arriveS))}. Let it leave earlier or arrive later.`,
  );
}

/** Throws for the vehicles that have no route, unless the request asks to skip them. */
export function findTrips(context: Context): { trips: Trip[]; unroutable: Notice[] } {
  const trips: Trip[] = [];
  const faults: TripFault[] = [];
  for (const vehicle of context.vehicles) {
    context.tick('Solo routes', vehicle.order, context.vehicles.length);
    const found = findTrip(context, vehicle);
    if ('code' in found) faults.push(found);
    else trips.push(found);
  }
  if (faults.length > 0 && !context.settings.skip_unroutable) throw errorFromFaults(faults[0].code, faults);
  return {
    trips,
    unroutable: faults.map(({ code, vehicle, message }) => ({ code, vehicle: vehicle ?? null, message })),
  };
}

export function mayPlatoon({ vehicle, solo }: Trip): boolean {
  return vehicle.request.platoon !== false && solo.lengthM > 0;
}

export function areCompatible(a: Trip, b: Trip): boolean {
  return a !== b && mayPlatoon(a) && mayPlatoon(b) && a.vehicle.spec.body.profile === b.vehicle.spec.body.profile;
}
