/**
 * Where the way into a place leaves the through road. It is walked backwards over slip roads and service roads, as far
 * as the first through road on each branch. A motorway counts only if the way out leads back onto the same carriageway.
 */
import { isPublic, type Profile, type Terms } from '../../osm/rule.ts';
import { angleDeg, bearingDeg, edgePoints } from '../geometry.ts';
import { segmentsAt } from '../segment-index.ts';
import type { Mapped } from '../snap.ts';
import type { Entry } from './place.ts';

const LONGEST_WAY_IN_M = 2000;
const LONGEST_BYPASS_M = 6000;
/** Bounds the walk in a town's tangle of yards and car parks. */
const MOST_NODES = 500;
/** From a one-way road, a sharper turn than this is the way out, mapped without its direction. */
const SHARPEST_TURN_DEG = 120;

export interface Grounds {
  /** The edges on which the place lies. */
  edges: readonly number[];
  /** True of an edge that belongs to another place, such as the rest area across the road. */
  isForeign?: (edge: number) => boolean;
}

export const highwayOf = ({ roads }: Mapped, edge: number): string => roads.rules[roads.edgeRule[edge]].highway;
export const isSideRoad = (map: Mapped, edge: number): boolean => /^service$|_link$/.test(highwayOf(map, edge));
export const isMotorway = (map: Mapped, edge: number): boolean => /^(motorway|trunk)$/.test(highwayOf(map, edge));

export const isPublicRoad = ({ roads }: Mapped, edge: number): boolean => isPublic(roads.rules[roads.edgeRule[edge]]);
const admits = (terms: Terms): boolean => terms.access !== 'no' && !terms.private;

/** The public edges that have `node` at the end that `ends` gives: `edgeTo` for those that arrive, `edgeFrom` for the others. */
export function edgesAt(map: Mapped, node: number, ends: Uint32Array): number[] {
  const { roads, segments } = map;
  const [lon, lat] = [roads.nodePoint[2 * node], roads.nodePoint[2 * node + 1]];
  const edges: number[] = [];
  for (const segment of segmentsAt(map, [lon, lat, lon, lat])) {
    for (let side = 2 * segment; side < 2 * segment + 2; side++) {
      if (segments.edges[side] >= 0 && ends[segments.edges[side]] === node) edges.push(segments.edges[side]);
    }
  }
  return edges.filter((edge) => isPublicRoad(map, edge)).sort((a, b) => a - b);
}

export interface Walk {
  /** `edgeFrom` to walk against the traffic, `edgeTo` to walk with it. */
  towards: Uint32Array;
  limitM: number;
  /** The edges to go on by, from a node that has been reached. */
  onward(node: number): number[];
}

/** Each edge that is reached from `starts`, with the distance to its far end. */
export function walk(
  { roads }: Mapped,
  starts: readonly number[],
  { towards, limitM, onward }: Walk,
): Map<number, number> {
  const reached = new Map(starts.map((edge) => [edge, 0]));
  const leastM = new Map<number, number>();
  const queue = [...starts];
  for (const edge of queue) {
    const [node, doneM] = [towards[edge], reached.get(edge) as number];
    if (doneM > limitM || doneM >= (leastM.get(node) ?? Infinity) || leastM.size > starts.length + MOST_NODES) continue;
    leastM.set(node, doneM);
    for (const next of onward(node)) {
      const nextM = doneM + roads.segmentLengthM[roads.edgeSegment[next]];
      if (nextM >= (reached.get(next) ?? Infinity)) continue;
      reached.set(next, nextM);
      queue.push(next);
    }
  }
  return reached;
}

function isNaturalTurn({ roads, segments }: Mapped, from: number, into: number): boolean {
  if (segments.edges[2 * roads.edgeSegment[from] + 1 - roads.edgeReversed[from]] >= 0) return true;
  const [before, after] = [edgePoints(roads, from), edgePoints(roads, into)];
  const arriving = bearingDeg(roads.points, before.last - before.step, before.last);
  return angleDeg(arriving, bearingDeg(roads.points, after.first, after.first + after.step)) <= SHARPEST_TURN_DEG;
}

/** Empty if the map has no way in that a vehicle of this profile may take. */
export function wayIn(map: Mapped, { edges, isForeign }: Grounds, profile: Profile): Entry[] {
  const { edgeFrom, edgeTo, edgeRule, nodeRule, rules } = map.roads;
  const own = new Set(edges);
  const isOpen = (edge: number): boolean => admits(rules[edgeRule[edge]][profile]);
  const isThrough = (edge: number): boolean => !own.has(edge) && !isSideRoad(map, edge);
  const sideRoads = (towards: Uint32Array, back: Uint32Array): number[] => {
    const onward = (node: number): number[] => {
      const next = edgesAt(map, node, back);
      if (next.some(isThrough) || !admits(rules[nodeRule[node]][profile])) return [];
      return next.filter((edge) => isOpen(edge) && (own.has(edge) || !isForeign?.(edge)));
    };
    return [...walk(map, edges.filter(isOpen), { towards, limitM: LONGEST_WAY_IN_M, onward }).keys()];
  };
  const leadingIn = sideRoads(edgeFrom, edgeTo);
  const turns = leadingIn.flatMap((into) => edgesAt(map, edgeFrom[into], edgeTo).map((from) => ({ from, into })));
  const offThroughRoad = turns.filter(({ from }) => isThrough(from));
  const natural = offThroughRoad.filter(({ from, into }) => isNaturalTurn(map, from, into));

  const throughAt =
    (ends: Uint32Array) =>
    (node: number): number[] =>
      edgesAt(map, node, ends).filter(isThrough);
  const ends = sideRoads(edgeTo, edgeFrom).map((edge) => edgeTo[edge]);
  const waysOut = new Set(ends.filter((node) => throughAt(edgeFrom)(node).length > 0));
  const meetsWayOut = (from: number, towards: Uint32Array, back: Uint32Array): boolean =>
    [...walk(map, [from], { towards, limitM: LONGEST_BYPASS_M, onward: throughAt(back) }).keys()].some((edge) =>
      waysOut.has(towards[edge]),
    );
  // An extract of motorways may have no way out. From a rest area in the median, it may join before the way in.
  const leadsBack = (from: number): boolean =>
    waysOut.size === 0 ||
    !isMotorway(map, from) ||
    meetsWayOut(from, edgeTo, edgeFrom) ||
    meetsWayOut(from, edgeFrom, edgeTo);
  const candidates = new Set((natural.length > 0 ? natural : offThroughRoad).map(({ from }) => from));
  const through = [...candidates].filter(leadsBack);
  const isLink = (edge: number): boolean => highwayOf(map, edge).endsWith('_link');
  // Failing that, the place lies on a slip road between two roads, and serves those who take it.
  const offLink = turns.filter(({ from, into }) => isLink(from) && !isLink(into)).map(({ from }) => from);
  return [...new Set(through.length > 0 ? through : offLink)]
    .sort((a, b) => a - b)
    .map((edge) => ({ edge, fraction: 1 }));
}
