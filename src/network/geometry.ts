/** Lengths and bearings on the sphere that Turf uses, for positions in `UNITS_PER_DEGREE`, with no allocation. */
import { type Roads, UNITS_PER_DEGREE } from './roads.ts';

export const EARTH_RADIUS_M = 6_371_008.8;
export const RADIANS_PER_UNIT: number = Math.PI / 180 / UNITS_PER_DEGREE;
export const METRES_PER_UNIT: number = EARTH_RADIUS_M * RADIANS_PER_UNIT;

/** Longitude and latitude, in `UNITS_PER_DEGREE`. */
export type Point = [number, number];

export function distanceM(lonA: number, latA: number, lonB: number, latB: number): number {
  const north = Math.sin(((latB - latA) * RADIANS_PER_UNIT) / 2);
  const east = Math.sin(((lonB - lonA) * RADIANS_PER_UNIT) / 2);
  const h = north * north + east * east * Math.cos(latA * RADIANS_PER_UNIT) * Math.cos(latB * RADIANS_PER_UNIT);
  return 2 * EARTH_RADIUS_M * Math.asin(Math.min(1, Math.sqrt(h)));
}

/** The length between two positions of a `points` array. */
export function spanM(points: Int32Array, a: number, b: number): number {
  return distanceM(points[2 * a], points[2 * a + 1], points[2 * b], points[2 * b + 1]);
}

/** Degrees clockwise from north, between two positions of a `points` array. */
export function bearingDeg(points: Int32Array, a: number, b: number): number {
  const east = (points[2 * b] - points[2 * a]) * Math.cos(points[2 * a + 1] * RADIANS_PER_UNIT);
  return (Math.atan2(east, points[2 * b + 1] - points[2 * a + 1]) * 180) / Math.PI;
}

/** The angle between two bearings, from 0 to 180. */
export function angleDeg(a: number, b: number): number {
  const angle = Math.abs(a - b) % 360;
  return angle > 180 ? 360 - angle : angle;
}

/** Where an edge's positions lie in `roads.points`: it runs from `first` to `last` by `step`. */
export function edgePoints(roads: Roads, edge: number): { first: number; last: number; step: 1 | -1 } {
  const segment = roads.edgeSegment[edge];
  const low = roads.segmentFirstPoint[segment];
  const high = roads.segmentFirstPoint[segment + 1] - 1;
  return roads.edgeReversed[edge] ? { first: high, last: low, step: -1 } : { first: low, last: high, step: 1 };
}

/** The position at a fraction of an edge's length, and the last of the edge's own positions that is not past it. */
export function locate(roads: Roads, edge: number, fraction: number): { point: Point; after: number } {
  const { points } = roads;
  const { first, last, step } = edgePoints(roads, edge);
  let leftM = fraction * roads.segmentLengthM[roads.edgeSegment[edge]];
  for (let at = first; at !== last && fraction < 1; at += step) {
    const lengthM = spanM(points, at, at + step);
    if (leftM < lengthM) {
      const along = (axis: number): number => {
        const start = points[2 * at + axis];
        return Math.round(start + ((points[2 * (at + step) + axis] - start) * leftM) / lengthM);
      };
      return { point: [along(0), along(1)], after: at };
    }
    leftM -= lengthM;
  }
  return { point: [points[2 * last], points[2 * last + 1]], after: last };
}
