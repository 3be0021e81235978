/**
 * Every candidate route of a fleet as a run of hops, in arrays that threads share. A hop is a link, a part of one, a
 * ferry crossing or the service at a stop, measured for the vehicle whose route it is.
 */
import type { Place } from '../../network/places/place.ts';
import { inRoadSet } from '../../osm/rule.ts';
import type { Metric } from '../../routing/metric.ts';
import type { Path } from '../../routing/path.ts';
import { sharedArray } from '../../threads.ts';
import type { Context } from '../problem/context.ts';
import { grantsAll } from '../problem/settings.ts';
import { inTicks } from '../problem/ticks.ts';
import { type Course, Links, type Pieces } from './links.ts';
import { delayAt, isFerry, measure, measureOnce } from './pace.ts';
import { RoadKinds } from './road-kinds.ts';
import type { Trip } from './trip.ts';

export const ROAD = 0;
export const FERRY = 1;
export const STOP = 2;

/** In place of a place's index. */
export const NO_PLACE = -1;
export const AT_STOP = -2;

export const NEAR_ORIGIN = 1;
export const NEAR_DESTINATION = 2;

export interface Hops {
  kind: Uint8Array;
  /** -1 where it cannot be shared. Cars and trucks have different links. */
  link: Int32Array;
  /** The position on the path where it ends. */
  to: Float64Array;
  lengthM: Float64Array;
  /** With `delayS`, which is that of the turn at its end. */
  timeS: Float64Array;
  delayS: Float32Array;
  shelteredM: Float64Array;
  easeS: Float32Array;
  topKmh: Float32Array;
  /** Where the vehicle may stand before it. */
  place: Int32Array;
  /** Which stop it is, or for a road its zone of bans. */
  index: Uint8Array;
  /** Whether its start counts as the trip's origin, and its end as the destination. Set only if `cases` ask. */
  near: Uint8Array;
}

export interface CutRoutes {
  hops: Hops;
  /** By course, and past the last: its first hop. */
  firstHop: number[];
  linkCount: number;
  places: Place[];
  /** By zone: its countries. */
  zones: string[][];
}

export type TripCourse = Course & { trip: Trip };

/** Shared memory is slow to get, and only a large fleet has threads. */
const SHARED_FROM = 2000;

function emptyHops(count: number): Hops {
  const array = <T>(type: (new (length: number) => T) & Parameters<typeof sharedArray<T>>[0]): T =>
    count < SHARED_FROM ? new type(count) : sharedArray(type, count);
  return {
    kind: array<Uint8Array>(Uint8Array),
    link: array<Int32Array>(Int32Array),
    to: array<Float64Array>(Float64Array),
    lengthM: array<Float64Array>(Float64Array),
    timeS: array<Float64Array>(Float64Array),
    delayS: array<Float32Array>(Float32Array),
    shelteredM: array<Float64Array>(Float64Array),
    easeS: array<Float32Array>(Float32Array),
    topKmh: array<Float32Array>(Float32Array),
    place: array<Int32Array>(Int32Array),
    index: array<Uint8Array>(Uint8Array),
    near: array<Uint8Array>(Uint8Array),
  };
}

class HopWriter {
  count = 0;
  readonly places = new Map<Place, number>();
  /** By link: the last hop that was measured on it, and for whom. Most fleets have few kinds of vehicle. */
  private readonly measured: ({ hop: number; metric: Metric; minSpeedKmh: number } | undefined)[];

  constructor(
    private readonly context: Context,
    private readonly links: Links,
    private readonly kinds: RoadKinds,
    readonly hops: Hops,
  ) {
    this.measured = new Array(links.count);
  }

  write({ trip, path }: TripCourse, { ends, links }: Pieces): void {
    const { hops } = this;
    const { stopsAt, vehicle, settings } = trip;
    const first = this.count;
    let stop = 0;
    const writeStops = (position: number): void => {
      for (; stop < stopsAt.length && stopsAt[stop] <= position; stop++) {
        if (!vehicle.stops[stop].stands) continue;
        const hop = this.begin(STOP, position, AT_STOP);
        hops.timeS[hop] = inTicks(vehicle.stops[stop].serviceS) + inTicks(settings.pull_off_s);
        hops.index[hop] = stop;
      }
    };
    let from = path.from;
    for (let piece = 0; piece < ends.length; piece++) {
      writeStops(from);
      const last = this.count > first ? hops.kind[this.count - 1] : ROAD;
      const sails = isFerry(path.metric, path.edges[Math.floor(from)]);
      if (sails && last === FERRY) this.sailOn(trip, path, this.count - 1, from, ends[piece]);
      else {
        const place = last === STOP ? AT_STOP : this.placeAt(trip, path, from);
        const hop = this.begin(sails ? FERRY : ROAD, ends[piece], place);
        if (sails) this.sailOn(trip, path, hop, from, ends[piece]);
        else this.drive(trip, path, hop, from, links[piece]);
      }
      from = ends[piece];
    }
    writeStops(path.to);
    if (this.count === first) this.begin(ROAD, path.to, NO_PLACE);
  }

  private begin(kind: number, to: number, place: number): number {
    const { hops } = this;
    const hop = this.count++;
    hops.kind[hop] = kind;
    hops.link[hop] = -1;
    hops.to[hop] = to;
    hops.place[hop] = place;
    return hop;
  }

  private sailOn({ vehicle }: Trip, path: Path, hop: number, from: number, to: number): void {
    const { lengthM, timeS } = measure(vehicle, path, from, to);
    this.hops.to[hop] = to;
    this.hops.lengthM[hop] += lengthM;
    this.hops.delayS[hop] = delayAt(path, to);
    this.hops.timeS[hop] += timeS + this.hops.delayS[hop];
  }

  private drive(trip: Trip, path: Path, hop: number, from: number, link: number): void {
    const { hops } = this;
    const { vehicle, settings, metric } = trip;
    const to = hops.to[hop];
    const edge = path.edges[Math.floor(from)];
    const known = link < 0 ? undefined : this.measured[link];
    if (known?.metric === metric && known.minSpeedKmh === vehicle.minSpeedKmh) {
      hops.lengthM[hop] = hops.lengthM[known.hop];
      hops.timeS[hop] = hops.timeS[known.hop] - hops.delayS[known.hop];
      hops.shelteredM[hop] = hops.shelteredM[known.hop];
      hops.easeS[hop] = hops.easeS[known.hop];
      hops.topKmh[hop] = hops.topKmh[known.hop];
    } else {
      const measures = measureOnce(vehicle, path, from, to);
      for (const field of ['lengthM', 'timeS', 'shelteredM', 'easeS', 'topKmh'] as const) {
        hops[field][hop] = measures[field];
      }
      if (link >= 0) this.measured[link] = { hop, metric, minSpeedKmh: vehicle.minSpeedKmh };
    }
    hops.delayS[hop] = delayAt(path, to);
    hops.timeS[hop] += hops.delayS[hop];
    hops.index[hop] = this.kinds.zoneOf(edge);
    const { rules, edgeRule } = metric.network.roads;
    if (link < 0 || !trip.mayPlatoon || !inRoadSet(rules[edgeRule[edge]].highway, settings.platoon_roads)) return;
    hops.link[hop] = 2 * link + Number(vehicle.spec.body.profile === 'truck');
    if (grantsAll(settings)) return;
    if (trip.isNear('from', path.pointAt(from))) hops.near[hop] |= NEAR_ORIGIN;
    if (trip.isNear('to', path.pointAt(to))) hops.near[hop] |= NEAR_DESTINATION;
  }

  private placeAt({ settings, vehicle }: Trip, path: Path, position: number): number {
    if (!settings.use_places) return NO_PLACE;
    const index = Math.floor(position);
    const edge = path.edges[index];
    const arrival = position === index && index > 0 ? path.edges[index - 1] : -1;
    if (position > 0 && !this.links.hasPlaceOn(edge) && !(arrival >= 0 && this.links.hasPlaceOn(arrival))) {
      return NO_PLACE;
    }
    const { parking } = this.context;
    const turningAt = (on: number, fraction: number): Place[] =>
      parking.along(on).flatMap((turning) => (turning.fraction === fraction ? turning.place : []));
    const atJunction = position === 0 ? parking.at(path.metric.network.roads.edgeFrom[edge]) : turningAt(arrival, 1);
    const place = [...atJunction, ...turningAt(edge, position - index)].find(
      ({ closedTo }) => !closedTo.includes(vehicle.spec.body.profile),
    );
    if (!place) return NO_PLACE;
    if (!this.places.has(place)) this.places.set(place, this.places.size);
    return this.places.get(place) as number;
  }
}

export function cutRoutes(context: Context, courses: readonly TripCourse[], spacingM: number): CutRoutes {
  const { network } = context.router;
  const trips = courses.map(({ trip }) => trip);
  const kinds = new RoadKinds(network.roads, trips);
  const parking = trips.some(({ settings }) => settings.use_places) ? context.parking : null;
  const links = new Links(network, courses, { kindOf: (edge) => kinds.of(edge), parking, spacingM });
  const pieces = courses.map(({ path }) => links.piecesOf(path));
  const most = courses.reduce((sum, { trip }, k) => sum + Math.max(1, pieces[k].ends.length) + trip.stopsAt.length, 0);
  const writer = new HopWriter(context, links, kinds, emptyHops(most));
  const firstHop = [0];
  courses.forEach((course, index) => {
    writer.write(course, pieces[index]);
    firstHop.push(writer.count);
  });
  const places = [...writer.places.keys()];
  return { hops: writer.hops, firstHop, linkCount: 2 * links.count, places, zones: kinds.zones };
}
