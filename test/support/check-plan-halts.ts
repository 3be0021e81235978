/** Where vehicles stand: on the road, at places that they really pass, and at their stops in order. */
import { edgePoints, METRES_PER_UNIT, RADIANS_PER_UNIT } from '../../src/network/geometry.ts';
import type { Network } from '../../src/network/network.ts';
import { matchPlace, type Place } from '../../src/network/places/place.ts';
import { UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import { segmentsAt } from '../../src/network/segment-index.ts';
import type { Feature } from '../../src/planning/describe/document.ts';
import type { PlanRequest, StopRequest } from '../../src/planning/problem/request.ts';
import { lawOf } from './check-plan-hours.ts';
import { apartM, NEAR_M } from './check-plan-match.ts';
import { type Driven, type Faults, type Leg, NEAR_S, type Trip } from './check-plan-trip.ts';

const PLACE_REACH_M = 300;
/** A place this near a junction lies on it. */
const ON_JUNCTION_M = 3;

export const isHalt = (kind: string) => kind === 'break' || kind === 'wait' || kind === 'stop';
const stands = ({ service_s, earliest, latest }: StopRequest) => Boolean(service_s || earliest || latest);
export const standingStops = ({ driver }: Pick<Trip, 'driver'>) => (driver.vehicle.stops ?? []).filter(stands);
const unitsOf = (position: unknown) => (position as number[]).map((degrees) => degrees * UNITS_PER_DEGREE);

/** The position on a straight span that is nearest to a point. */
function nearestOn(a: number[], b: number[], point: number[]) {
  const squeeze = Math.cos(point[1] * RADIANS_PER_UNIT);
  const [east, north] = [(b[0] - a[0]) * squeeze, b[1] - a[1]];
  const along = ((point[0] - a[0]) * squeeze * east + (point[1] - a[1]) * north) / (east * east + north * north || 1);
  const share = Math.max(0, Math.min(1, along));
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

function offLineM(line: number[][], point: number[]) {
  return line.reduce(
    (least, to, at) => Math.min(least, apartM(nearestOn(line[at - 1] ?? to, to, point), point)),
    Infinity,
  );
}

function lineOf({ roads }: Network, edge: number) {
  const { first, last, step } = edgePoints(roads, edge);
  const positions = Array.from({ length: Math.abs(last - first) + 1 }, (_, count) => first + count * step);
  return positions.map((at) => [roads.points[2 * at], roads.points[2 * at + 1]]);
}

/** How far a point is from the nearest road that `counts`, of those within `reachM`. */
function offRoadM(network: Network, point: number[], reachM: number, counts: (edge: number) => boolean) {
  const high = reachM / METRES_PER_UNIT + 5;
  const wide = high / Math.cos(point[1] * RADIANS_PER_UNIT);
  return segmentsAt(network, [point[0] - wide, point[1] - high, point[0] + wide, point[1] + high])
    .flatMap((segment) => [...network.segments.edges.subarray(2 * segment, 2 * segment + 2)])
    .filter((edge) => edge >= 0 && counts(edge))
    .reduce((least, edge) => Math.min(least, offLineM(lineOf(network, edge), point)), Infinity);
}

/** Fills in each leg's `halts`. The breaks, waits and stops must fill the gaps between the legs exactly. */
export function readHalts(faults: Faults, trip: Trip, events: Feature<'events'>[]) {
  const { id, driver, legs } = trip;
  const left = events.filter(({ properties }) => isHalt(properties.kind));
  const stops = standingStops(trip);
  for (const leg of legs.slice(0, -1)) {
    let nowS = leg.end_s;
    const isNext = ({ properties: { time_s, duration_s } }: Feature<'events'>) =>
      Math.abs(time_s - nowS) <= NEAR_S && time_s + Number(duration_s) <= leg.end_s + leg.stopS + NEAR_S;
    for (let at = left.findIndex(isNext); at >= 0; at = left.findIndex(isNext)) {
      const [{ properties: event, points }] = left.splice(at, 1);
      const pullsOff = event.kind === 'stop' || (event.place !== null && event.place !== leg.halts.at(-1)?.place);
      const pullOffS = pullsOff ? driver.model.pullOffS : 0;
      const standsS = Number(event.duration_s) - pullOffS;
      const stop = event.kind === 'stop' ? stops.shift() : undefined;
      leg.halts.push({ ...event, point: [...points], site: 'road', pullOffS, standsS, stop });
      nowS = event.time_s + Number(event.duration_s);
    }
    faults.near(nowS, leg.end_s + leg.stopS, NEAR_S, 'events', `${id}: the end of its halts after leg ${leg.seq}`);
    for (const halt of leg.halts) {
      if (halt.place !== null) halt.site = 'place';
      else if (leg.halts.some(({ kind }) => kind === 'stop')) halt.site = 'stop';
    }
  }
  for (const { properties: event } of left) {
    faults.unless(false, 'events', `${id}: the ${event.kind} at ${event.time_s} s is not between its legs`);
  }
  faults.same(stops.length, 0, 'stops', `${id}: the number of stops not made`);
}

/** The request's places, and those that came with the map. */
export class Places {
  private readonly own: { id: string; name: string | null; point: number[] }[];
  private readonly mapped: Pick<Place, 'id' | 'name' | 'closedTo' | 'entries'>[];

  constructor(
    private readonly network: Network,
    request: PlanRequest,
    stored: Place[],
  ) {
    this.own = (request.places ?? []).map(({ id, name, at }, order) => ({
      id: String(id ?? `p${order + 1}`),
      name: name ?? null,
      point: unitsOf(at),
    }));
    // Which through road a service road or a ramp belongs to is the map's to say.
    const isSideRoad = (edge: number) =>
      /^service$|_link$/.test(network.roads.rules[network.roads.edgeRule[edge]].highway);
    const aside = this.own
      .filter(({ point }) => {
        const [sideM, anyM] = [isSideRoad, () => true].map((counts) => offRoadM(network, point, PLACE_REACH_M, counts));
        return sideM < Infinity && sideM <= anyM + ON_JUNCTION_M;
      })
      .map(({ id, name, point }) => ({
        id,
        name,
        closedTo: [],
        entries: matchPlace(network, [Math.round(point[0]), Math.round(point[1])]),
      }));
    this.mapped = [...aside, ...stored, ...network.roads.places];
  }

  /** Whether any place may lie on a line. It errs towards yes. */
  mayLieOn({ points, pieces }: Trip['solo']) {
    const edges = new Set(pieces.map(({ edge }) => edge));
    const { edgeFrom, edgeTo } = this.network.roads;
    const isPassed = (edge: number) => edges.has(edge) || edgeTo[edge] === edgeFrom[pieces[0]?.edge];
    return (
      this.mapped.some(({ entries }) => entries.some(({ edge }) => isPassed(edge))) ||
      this.own.some(({ point }) => offLineM(points, point) <= PLACE_REACH_M + 2 * ON_JUNCTION_M)
    );
  }

  /** The names of the places with this id that one turns into at `point`, after driving `arrival` or before `onward`. */
  namesAt({ driver }: Trip, id: string, point: number[], arrival?: Driven, onward?: Driven) {
    const { edgeFrom, edgeTo, edgeSegment, segmentLengthM } = this.network.roads;
    const own = this.own.filter((place) => {
      if (place.id !== id) return false;
      const nearestM = offRoadM(this.network, place.point, PLACE_REACH_M, (edge) => !driver.isFerry(edge));
      return nearestM <= PLACE_REACH_M + 1 && apartM(place.point, point) <= 1.001 * nearestM + ON_JUNCTION_M + NEAR_M;
    });
    const isHere = ({ edge, fraction }: Place['entries'][number]) => {
      const isAt = (metres: number) => Math.abs(metres - fraction * segmentLengthM[edgeSegment[edge]]) <= 2 * NEAR_M;
      if (arrival?.edge === edge && isAt(arrival.toM)) return true;
      if (onward?.edge === edge && isAt(onward.fromM)) return true;
      return (
        !arrival &&
        fraction === 1 &&
        onward !== undefined &&
        onward.fromM <= NEAR_M &&
        edgeFrom[onward.edge] === edgeTo[edge]
      );
    };
    const mapped = this.mapped.filter(
      (place) => place.id === id && !place.closedTo.includes(driver.vehicle.profile) && place.entries.some(isHere),
    );
    return [...own, ...mapped].map(({ name }) => name);
  }
}

export function checkHalts(faults: Faults, trip: Trip, places: Places) {
  const { id, driver, legs, pieces } = trip;
  const law = lawOf(driver);
  for (const [at, leg] of legs.entries()) {
    const [arrival, onward] = [pieces.findLast(({ line }) => line <= at), pieces.find(({ line }) => line > at)];
    const isAtSea = arrival && onward && driver.isFerry(arrival.edge) && driver.isFerry(onward.edge);
    for (const halt of leg.halts) {
      const { kind, site, standsS, place, place_name, point } = halt;
      const what = `${id}: the ${kind} at ${halt.time_s} s`;
      faults.near(
        apartM(point, leg.points[leg.points.length - 1]),
        0,
        NEAR_M,
        'events',
        `${what}: the distance from its leg`,
      );
      const named = halt.platoon === null || halt.platoon === leg.platoon || halt.platoon === legs[at + 1].platoon;
      faults.unless(named, 'events', `${what} names a platoon that is not there`);
      faults.unless(!isAtSea || site === 'stop', 'halts', `${what} stops the ship`);
      faults.unless(standsS >= -NEAR_S, 'halts', `${what} is shorter than pulling off`);
      if (kind === 'break' && law.name !== 'us')
        faults.unless(standsS >= 900 - NEAR_S, 'halts', `${what} is too short to be one`);
      if (kind === 'wait' && law.everyS < Infinity)
        faults.unless(standsS < law.breakS + NEAR_S, 'halts', `${what} is a break`);
      if (site === 'road') faults.same(place_name, null, 'halts', `${what}: place_name`);
      if (site === 'stop') {
        const names = leg.halts.flatMap(({ stop }) => (stop ? [stop.name ?? null] : []));
        const isNamed = halt.stop ? place_name === (halt.stop.name ?? null) : names.includes(place_name);
        faults.unless(isNamed, 'stops', `${what} is named ${place_name}`);
      }
      if (place === null) continue;
      faults.unless(kind !== 'stop' && driver.model.usePlaces, 'halts', `${what} may not be at a place`);
      const names = places.namesAt(trip, place, point, arrival, onward);
      faults.unless(names.length > 0, 'halts', `${what} is at ${place}, which it cannot turn into there`);
      faults.unless(names.length === 0 || names.includes(place_name), 'halts', `${what} is named ${place_name}`);
    }
  }
}

/** A stop goes to the nearest road that the vehicle may use, or to one twice as far and at most 60 m farther. */
function stopReachM(network: Network, { driver }: Trip, point: number[], line: number[][]) {
  const nearestM = offRoadM(
    network,
    point,
    offLineM(line, point),
    (edge) => driver.mayUse(edge) && !driver.isFerry(edge),
  );
  return 1.001 * Math.min(2 * nearestM, nearestM + 60) + 1;
}

/**
 * The route is the solo route, and passes each stop in turn. `movedM` is how far a stop may lie from it, if the plan has
 * warned that it was moved. Gives the edges that serve a stop.
 */
export function checkStops(faults: Faults, network: Network, trip: Trip, movedM: number) {
  const { id, driver, legs, points, pieces, solo } = trip;
  const serving = new Set<number>();
  const { stops = [] } = driver.vehicle;
  if (stops.length === 0) return serving;
  const edges = (driven: Driven[]) => driven.flatMap(({ edge, turns }) => (turns ? edge : [])).join();
  faults.same(edges(pieces), edges(solo.pieces), 'stops', `${id}: with stops, its list of edges`);

  const spans = legs.flatMap((leg, at) => leg.points.slice(1).map((to, from) => ({ at, from: leg.points[from], to })));
  let first = 0;
  for (const [order, stop] of stops.entries()) {
    const what = `${id}: stop ${order + 1}`;
    const point = unitsOf(stop.at);
    const reachM = Math.max(movedM, stopReachM(network, trip, point, points));
    for (const { edge } of pieces) if (offLineM(lineOf(network, edge), point) <= reachM) serving.add(edge);
    const at = legs.findIndex(({ halts }) => halts.some((halt) => halt.stop === stop));
    const halt = legs[at]?.halts.find((each) => each.stop === stop);
    const next = halt
      ? spans.findLastIndex((span) => span.at === at)
      : spans.findIndex(({ from, to }, index) => index >= first && offLineM([from, to], point) <= reachM);
    faults.unless(next >= first, 'stops', `${what} is not passed in its turn`);
    first = Math.max(first, next);
    if (!halt) continue;
    faults.near(apartM(halt.point, point), 0, reachM, 'stops', `${what}: the distance from where it stands`);
    faults.near(halt.standsS, stop.service_s ?? 0, NEAR_S, 'stops', `${what}: the service`);
  }
  return serving;
}

/** Under `meet: "places"`, all on a stretch who neither stood nor set out where it begins came there together. */
export function checkMeeting(faults: Faults, trips: Trip[]) {
  const cameWith = new Map<Leg, number | string>();
  for (const { id, legs } of trips) {
    let came: number | string | null = null;
    for (const leg of legs) {
      if (came !== null) cameWith.set(leg, came);
      if (leg.distance_m > NEAR_M) came = leg.stretch ?? id;
      if (leg.halts.length > 0) came = null;
    }
  }
  for (const { id, driver, legs } of trips) {
    for (const { company, seq } of legs.filter(({ mode }) => mode === 'lead' && driver.model.meet === 'places')) {
      const origins = new Set(company.flatMap((leg) => cameWith.get(leg) ?? []));
      faults.unless(origins.size <= 1, 'limits', `${id} gains company on the move, on leg ${seq}`);
    }
  }
}
