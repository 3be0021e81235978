import type { ProfileTerms, Rule } from '../osm/rule.ts';
import type { Indexes } from '../threads.ts';
import type { Place } from './places/place.ts';

/** Positions are whole numbers of this fraction of a degree, as in OSM. */
export const UNITS_PER_DEGREE = 1e7;

/** West, south, east and north, in degrees. */
export type Bounds = [number, number, number, number];

/**
 * A turn restriction on directed edges: the `from` edge, any via edges in order, then the `to` edge. It binds the
 * vehicles whose passage under `terms` has the access `no`. `only` bans every way off the sequence, after its first
 * edge, but the sequence itself.
 */
export interface Restriction {
  osmId: number;
  kind: 'no' | 'only';
  edges: number[];
  terms: ProfileTerms;
}

/**
 * The road graph. Every typed array is in shared memory and never changes.
 *
 * A node is a junction, a dead end, a barrier or a signal. A segment is the piece of one way between two nodes, and an
 * edge is one direction of a segment that some vehicle may drive. No segment joins a node to itself.
 */
export interface Roads {
  /** 0 where the file had no node ids. */
  nodeOsmId: Float64Array;
  /** Longitude and latitude in turn, in `UNITS_PER_DEGREE`. */
  nodePoint: Int32Array;
  /** Index into `rules`, for driving through the node. */
  nodeRule: Indexes;

  segmentWayId: Float64Array;
  segmentLengthM: Float64Array;
  /** Index into `names`. */
  segmentName: Indexes;
  /** Segment `s` has the positions from `segmentFirstPoint[s]` up to `segmentFirstPoint[s + 1]`, both ends included. */
  segmentFirstPoint: Uint32Array;
  /** Longitude and latitude in turn, so position `p` is at `2p`. In the way's own direction. */
  points: Int32Array;

  /** Edges are sorted by this. */
  edgeFrom: Uint32Array;
  edgeTo: Uint32Array;
  edgeSegment: Uint32Array;
  /** 1 where the edge runs against its segment's points. */
  edgeReversed: Uint8Array;
  /** Index into `rules`. */
  edgeRule: Indexes;

  rules: Rule[];
  /** Road names, with `ref` where there is one. The first is the empty name. */
  names: string[];
  /** The map's own rest areas, services, truck parks and towns. */
  places: Place[];
  bounds: Bounds;
}

/** As they are imported and stored. Once the turns are built, nothing needs most of the restrictions. */
export interface RoadsWithRestrictions extends Roads {
  restrictions: Restriction[];
}
