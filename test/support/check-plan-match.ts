/** Lays a plan's lines back onto the map's edges, from their positions alone. */
import { distanceM, edgePoints, METRES_PER_UNIT, RADIANS_PER_UNIT, spanM } from '../../src/network/geometry.ts';
import type { Network } from '../../src/network/network.ts';
import { segmentsAt } from '../../src/network/segment-index.ts';

/** Positions are rounded to a centimetre. */
export const NEAR_M = 0.03;

/** A part of an edge. `line` is the index of the line that drives it, and `turns` says that a turn comes after it. */
export interface Piece {
  edge: number;
  fromM: number;
  toM: number;
  line: number;
  turns: boolean;
}

export const pointsOf = (flat: Int32Array) =>
  Array.from({ length: flat.length / 2 }, (_, at) => [flat[2 * at], flat[2 * at + 1]]);
export const apartM = (a: number[], b: number[]) => distanceM(a[0], a[1], b[0], b[1]);

/** For each straight span of an edge, how far along the edge each of `targets` is, if all lie on that span. */
function offsetsOn({ roads }: Network, edge: number, targets: number[][]) {
  const { points } = roads;
  const { first, last, step } = edgePoints(roads, edge);
  const found: number[][] = [];
  let beforeM = 0;
  for (let at = first; at !== last; at += step) {
    const [lonA, latA] = [points[2 * at], points[2 * at + 1]];
    const squeeze = Math.cos(latA * RADIANS_PER_UNIT);
    const east = (points[2 * (at + step)] - lonA) * squeeze;
    const north = points[2 * (at + step) + 1] - latA;
    const lengthM = spanM(points, at, at + step);
    const offsets: number[] = [];
    for (const target of targets) {
      const x = (target[0] - lonA) * squeeze;
      const y = target[1] - latA;
      const share = Math.max(0, Math.min(1, (x * east + y * north) / (east * east + north * north)));
      if (!(Math.hypot(x - share * east, y - share * north) * METRES_PER_UNIT <= NEAR_M)) break;
      offsets.push(beforeM + share * lengthM);
    }
    if (offsets.length === targets.length) found.push(offsets);
    beforeM += lengthM;
  }
  return found;
}

/** Every edge that has all of `targets` on one of its spans, with their offsets along it. */
export function edgesThrough(network: Network, targets: number[][]) {
  const [lon, lat] = targets[0];
  return segmentsAt(network, [lon - 5, lat - 5, lon + 5, lat + 5])
    .flatMap((segment) => [...network.segments.edges.subarray(2 * segment, 2 * segment + 2)])
    .filter((edge) => edge >= 0)
    .flatMap((edge) => offsetsOn(network, edge, targets).map((offsets) => ({ edge, offsets })));
}

/** On a real map, many lines drive each span. */
const spans = new WeakMap<Network, Map<string, ReturnType<typeof edgesThrough>>>();

function edgesAlong(network: Network, from: number[], to: number[]) {
  const known = spans.get(network) ?? new Map();
  const key = `${from[0]} ${from[1]} ${to[0]} ${to[1]}`;
  if (!known.has(key)) spans.set(network, known.set(key, edgesThrough(network, [from, to])));
  return known.get(key) as ReturnType<typeof edgesThrough>;
}

/**
 * The pieces that `lines` drive in turn, or null if they leave the road, jump or go against a one-way. Where two ways
 * lie on top of each other, it takes the one that `prefers` rates higher.
 */
export function matchLines(network: Network, lines: Int32Array[], prefers: (edge: number) => number) {
  const { edgeFrom, edgeTo, edgeSegment, segmentLengthM } = network.roads;
  type Step = Piece & { before?: Step; turned: boolean };
  const goesOn = (a: Piece, b: Piece) => a.edge === b.edge && Math.abs(a.toM - b.fromM) <= NEAR_M;
  const turnsOnto = (a: Piece, b: Piece) =>
    edgeTo[a.edge] === edgeFrom[b.edge] && b.fromM <= NEAR_M && segmentLengthM[edgeSegment[a.edge]] - a.toM <= NEAR_M;

  let heads: Step[] | undefined;
  for (const [line, flat] of lines.entries()) {
    const points = pointsOf(flat);
    for (let at = 1; at < points.length; at++) {
      if (apartM(points[at - 1], points[at]) === 0) continue;
      const last = heads;
      heads = edgesAlong(network, points[at - 1], points[at])
        .filter(({ offsets: [fromM, toM] }) => toM > fromM)
        .sort((a, b) => prefers(b.edge) - prefers(a.edge))
        .flatMap(({ edge, offsets: [fromM, toM] }): Step[] => {
          const step = { edge, fromM, toM, line, turns: false, turned: false };
          const before = last?.find((head) => goesOn(head, step) || turnsOnto(head, step));
          if (!before) return last ? [] : [step];
          return [{ ...step, before, turned: !goesOn(before, step) }];
        });
      if (heads.length === 0) return null;
    }
  }

  const pieces: Piece[] = [];
  let turns = false;
  for (let step = heads?.[0]; step; step = step.before) {
    const { edge, fromM, toM, line } = step;
    const next = pieces.at(-1);
    if (next && !turns && next.line === line) next.fromM = fromM;
    else pieces.push({ edge, fromM, toM, line, turns });
    turns = step.turned;
  }
  return pieces.reverse();
}
