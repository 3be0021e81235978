/** Finds the places on roads that are near a position. */
import { bearingDeg, distanceM, locate, METRES_PER_UNIT, type Point, RADIANS_PER_UNIT, spanM } from './geometry.ts';
import type { Network } from './network.ts';
import { segmentsAt } from './segment-index.ts';

/** As much of a network as finding a road by its position takes. */
export type Mapped = Pick<Network, 'roads' | 'segments'>;

/** A place along a directed edge. */
export interface Spot {
  edge: number;
  fraction: number;
  bearingDeg: number;
}

/** A place on the road network: a node with all its edges, or a place inside a segment with its one or two. */
export interface Site {
  point: Point;
  snapM: number;
  /** False for a node that only lies on the way to a nearer place. */
  isNearestOfRoad: boolean;
  /** At a node, the edges that leave have the fraction 0 and those that arrive have 1. */
  spots: Spot[];
}

/** Nearer than this, two places are one: a few times the step of OSM's coordinates. */
export const SAME_PLACE_M = 0.03;

/** Fractions are multiples of this, so that adding an edge's index to one loses nothing. */
export const FRACTION_STEP: number = 2 ** -34;

export function roundFraction(fraction: number): number {
  return Math.round(fraction / FRACTION_STEP) * FRACTION_STEP;
}

/** The nearest place on a segment: how far along it is, and the bearing of the road there. */
function project(network: Mapped, segment: number, [lon, lat]: Point): { alongM: number; bearing: number } {
  const { points, segmentFirstPoint } = network.roads;
  const squeeze = Math.cos(lat * RADIANS_PER_UNIT);
  const first = segmentFirstPoint[segment];
  let [least, nearest, share] = [Infinity, first, 0];
  for (let at = first; at + 1 < segmentFirstPoint[segment + 1]; at++) {
    const x = (points[2 * at] - lon) * squeeze;
    const y = points[2 * at + 1] - lat;
    const dx = (points[2 * at + 2] - points[2 * at]) * squeeze;
    const dy = points[2 * at + 3] - points[2 * at + 1];
    const along = Math.min(1, Math.max(0, -(x * dx + y * dy) / (dx * dx + dy * dy) || 0));
    const squared = (x + along * dx) ** 2 + (y + along * dy) ** 2;
    if (squared >= least) continue;
    least = squared;
    nearest = at;
    share = along;
  }
  let alongM = share * spanM(points, nearest, nearest + 1);
  for (let at = first; at < nearest; at++) alongM += spanM(points, at, at + 1);
  return { alongM, bearing: bearingDeg(points, nearest, nearest + 1) };
}

/** Every site within `radiusM` on the edges that are `usable`, nearest first. A ferry offers only its ends. */
export function sitesNear(network: Mapped, point: Point, radiusM: number, usable: (edge: number) => boolean): Site[] {
  const { roads, segments } = network;
  const [lon, lat] = point;
  const tall = (radiusM + SAME_PLACE_M) / METRES_PER_UNIT;
  const wide = tall / Math.max(0.01, Math.cos((Math.abs(lat) + tall) * RADIANS_PER_UNIT));
  const siteAt = (at: Point): Site => ({
    point: at,
    snapM: distanceM(lon, lat, at[0], at[1]),
    isNearestOfRoad: true,
    spots: [],
  });
  const sites: Site[] = [];
  const nodes = new Map<number, Site>();
  const reachedNodes = new Set<Site>();
  for (const segment of segmentsAt(network, [lon - wide, lat - tall, lon + wide, lat + tall])) {
    const edges = [segments.edges[2 * segment], segments.edges[2 * segment + 1]].filter((e) => e >= 0 && usable(e));
    if (edges.length === 0) continue;
    const reversed = (edge: number): boolean => roads.edgeReversed[edge] === 1;
    const addSpots = (site: Site, fraction: number, bearing: number): void => {
      for (const edge of edges) {
        site.spots.push(
          reversed(edge)
            ? { edge, fraction: 1 - fraction, bearingDeg: bearing + 180 }
            : { edge, fraction, bearingDeg: bearing },
        );
      }
    };
    const lengthM = roads.segmentLengthM[segment];
    const { alongM, bearing } = project(network, segment, point);
    const isFerry = roads.rules[roads.edgeRule[edges[0]]].highway === 'ferry';
    const ends = [roads.edgeFrom[edges[0]], roads.edgeTo[edges[0]]];
    if (reversed(edges[0])) ends.reverse();
    const atEnd = [isFerry || alongM <= SAME_PLACE_M, isFerry || lengthM - alongM <= SAME_PLACE_M];
    ends.forEach((node, end) => {
      const site = nodes.get(node) ?? siteAt([roads.nodePoint[2 * node], roads.nodePoint[2 * node + 1]]);
      nodes.set(node, site);
      const at = end ? roads.segmentFirstPoint[segment + 1] - 2 : roads.segmentFirstPoint[segment];
      addSpots(site, end, bearingDeg(roads.points, at, at + 1));
      if (atEnd[end]) reachedNodes.add(site);
      else site.isNearestOfRoad = false;
    });
    if (atEnd[0] || atEnd[1]) continue;
    const fraction = roundFraction(alongM / lengthM);
    const site = siteAt(locate(roads, edges[0], reversed(edges[0]) ? 1 - fraction : fraction).point);
    addSpots(site, fraction, bearing);
    sites.push(site);
  }
  return [...sites, ...reachedNodes]
    .filter(({ snapM }) => snapM <= radiusM + SAME_PLACE_M)
    .sort((a, b) => a.snapM - b.snapM);
}
