/** Douglas-Peucker on a plan's lines, to a number of positions or to a tolerance. Both keep a line's ends. */
import { METRES_PER_UNIT, RADIANS_PER_UNIT } from '../../network/geometry.ts';
import { MinHeap } from '../../network/min-heap.ts';

/** The position between two others that is farthest from the straight line that joins them. */
function farthest(points: Int32Array, first: number, last: number): { at: number; offM: number } {
  const [lon, lat] = [points[2 * first], points[2 * first + 1]];
  const shrink = Math.cos(lat * RADIANS_PER_UNIT);
  const [x, y] = [(points[2 * last] - lon) * shrink, points[2 * last + 1] - lat];
  const perSquare = 1 / (x * x + y * y || 1);
  let [found, greatest] = [first, -1];
  for (let at = first + 1; at < last; at++) {
    const east = (points[2 * at] - lon) * shrink;
    const north = points[2 * at + 1] - lat;
    const along = Math.max(0, Math.min(1, (east * x + north * y) * perSquare));
    const squared = (east - along * x) ** 2 + (north - along * y) ** 2;
    if (squared <= greatest) continue;
    found = at;
    greatest = squared;
  }
  return { at: found, offM: Math.sqrt(greatest) * METRES_PER_UNIT };
}

/** The indexes, in order, of at most `most` positions. The one that is farthest from the line so far is added next. */
export function thinLine(points: Int32Array, most: number): number[] {
  const count = points.length / 2;
  if (count <= most) return Array.from({ length: count }, (_, index) => index);
  const spans = new Map<number, [number, number]>();
  const heap = new MinHeap();
  const offer = (first: number, last: number): void => {
    if (last - first < 2) return;
    const { at, offM } = farthest(points, first, last);
    spans.set(at, [first, last]);
    heap.push(at, -offM);
  };
  const kept = [0, count - 1];
  offer(0, count - 1);
  while (kept.length < most) {
    const at = heap.pop();
    const [first, last] = spans.get(at) as [number, number];
    kept.push(at);
    offer(first, at);
    offer(at, last);
  }
  return kept.sort((a, b) => a - b);
}

/** Some of a line's positions, such that none of the others is over `withinM` from the line through them. */
export function simplifyLine(points: Int32Array, withinM: number): Int32Array {
  if (points.length <= 4) return points;
  const kept = [points[0], points[1]];
  const ends = [points.length / 2 - 1];
  for (let first = 0; ends.length > 0; ) {
    const last = ends[ends.length - 1];
    const bend = last - first > 1 && farthest(points, first, last);
    if (bend && bend.offM > withinM) ends.push(bend.at);
    else {
      first = ends.pop() as number;
      kept.push(points[2 * first], points[2 * first + 1]);
    }
  }
  return Int32Array.from(kept);
}
