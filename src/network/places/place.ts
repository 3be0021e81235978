/** Where a vehicle may stand, and the towns that requests may name. */
import type { Profile } from '../../osm/rule.ts';
import type { Point } from '../geometry.ts';
import { type Mapped, type Site, sitesNear } from '../snap.ts';
import { edgesAt, highwayOf, isPublicRoad, isSideRoad, wayIn } from './way-in.ts';

export const PLACE_KINDS = ['parking', 'depot', 'town'] as const;
export type PlaceKind = (typeof PLACE_KINDS)[number];

/** Where one leaves the through road. At a junction it is the end (fraction 1) of an edge that arrives there. */
export interface Entry {
  edge: number;
  fraction: number;
}

export interface Place {
  id: string;
  name: string | null;
  kind: PlaceKind;
  point: Point;
  closedTo: Profile[];
  /** A town has none, nor has a user's place that is out of reach of the map's roads. */
  entries: Entry[];
  /** Of a user's stored place: the set that it was added with. */
  set?: string;
  /** These three are a town's. */
  settlement?: 'city' | 'town' | 'village';
  population?: number;
  aliases?: string[];
}

/** A place that is further than this from every road belongs to none. */
export const PLACE_REACH_M = 300;
/** Positions copied from a map or rounded to five decimals miss their junction by a metre or so. */
const ON_JUNCTION_M = 3;

/** Most places lie on their road or close by, and a wide search in a town is slow. */
export function nearestRoad(
  map: Mapped,
  point: Point,
  usable: (edge: number) => boolean = () => true,
): Site | undefined {
  const isRoad = (edge: number): boolean => highwayOf(map, edge) !== 'ferry' && isPublicRoad(map, edge) && usable(edge);
  return sitesNear(map, point, PLACE_REACH_M / 10, isRoad)[0] ?? sitesNear(map, point, PLACE_REACH_M, isRoad)[0];
}

/** Both directions of the road at a site, or every road that arrives at its junction. */
function entriesAt(map: Mapped, { spots }: Site): Entry[] {
  const { edgeFrom, edgeTo, edgeSegment, segmentLengthM } = map.roads;
  const [{ edge, fraction }] = spots;
  const isInside = Math.min(fraction, 1 - fraction) * segmentLengthM[edgeSegment[edge]] > ON_JUNCTION_M;
  const arriving = isInside ? [] : edgesAt(map, fraction < 0.5 ? edgeFrom[edge] : edgeTo[edge], edgeTo);
  if (arriving.length > 0) return arriving.map((each) => ({ edge: each, fraction: 1 }));
  return spots.map((spot) => ({ edge: spot.edge, fraction: spot.fraction }));
}

/**
 * The entries of a place at `point`, on the nearest road: both directions of a two-way road, one carriageway of a dual
 * one, and every road of a junction that it lies on. If that is a service road or a slip road, they are where it leaves
 * the through road. None if no road is in reach.
 */
export function matchPlace(map: Mapped, point: Point): Entry[] {
  const site = nearestRoad(map, point);
  if (!site) return [];
  const nearest = entriesAt(map, site);
  const edges = nearest.map(({ edge }) => edge);
  if (!edges.every((edge) => isSideRoad(map, edge))) return nearest;
  for (const profile of ['truck', 'car'] as const) {
    const entries = wayIn(map, { edges }, profile);
    if (entries.length > 0) return entries;
  }
  const road = nearestRoad(map, point, (edge) => highwayOf(map, edge) !== 'service');
  return road ? entriesAt(map, road) : nearest;
}

export function matchPlaces(map: Mapped, places: readonly Place[]): Place[] {
  return places.map((place) => ({ ...place, entries: matchPlace(map, place.point) }));
}
