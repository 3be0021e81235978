/** Where a vehicle may stand, and the towns that requests may name. */
import type { Profile } from '../osm/rule.ts';
import type { Point } from './geometry.ts';
import type { Network } from './network.ts';
import { sitesNear } from './snap.ts';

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
  /** A town has none. */
  entries: Entry[];
}

/** A place that is further than this from every road belongs to none. */
export const PLACE_REACH_M = 300;
/** Positions copied from a map or rounded to five decimals miss their junction by a metre or so. */
const ON_JUNCTION_M = 3;

/**
 * The entries of a place at `point`, on the nearest road: both directions of a two-way road, one carriageway of a dual
 * one, and every road of a junction that it lies on. None if no road is in reach.
 */
export function matchPlace(network: Network, point: Point): Entry[] {
  const { rules, edgeRule } = network.roads;
  const sites = sitesNear(network, point, PLACE_REACH_M, (edge) => rules[edgeRule[edge]].highway !== 'ferry');
  if (sites.length === 0) return [];
  const { spots } = sites[0];
  const { edgeFrom, edgeTo, edgeSegment, segmentLengthM } = network.roads;
  const { edge, fraction } = spots[0];
  const offM = Math.min(fraction, 1 - fraction) * segmentLengthM[edgeSegment[edge]];
  if (offM > ON_JUNCTION_M) return spots.map((spot) => ({ edge: spot.edge, fraction: spot.fraction }));
  const node = fraction < 0.5 ? edgeFrom[edge] : edgeTo[edge];
  const { nodePoint } = network.roads;
  const [junction] = sitesNear(network, [nodePoint[2 * node], nodePoint[2 * node + 1]], 0, () => true);
  const arriving = junction.spots.filter((spot) => spot.fraction === 1);
  return (arriving.length > 0 ? arriving : junction.spots).map((spot) => ({
    edge: spot.edge,
    fraction: spot.fraction,
  }));
}
