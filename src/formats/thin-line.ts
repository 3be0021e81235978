/** Douglas-Peucker to a number of positions, not to a tolerance: the position farthest from the line so far is added next. */
import { RADIANS_PER_UNIT } from '../network/geometry.ts';
import { MinHeap } from '../routing/min-heap.ts';

/** The indexes, in order, of at most `most` positions that keep the shape best. Both ends are among them. */
export function thinLine(points: Int32Array, most: number): number[] {
  const count = points.length / 2;
  if (count <= most) return Array.from({ length: count }, (_, index) => index);
  const shrink = Math.cos(points[1] * RADIANS_PER_UNIT);
  const spans = new Map<number, [number, number]>();
  const heap = new MinHeap();
  const offer = (first: number, last: number): void => {
    const east = (at: number): number => (points[2 * at] - points[2 * first]) * shrink;
    const north = (at: number): number => points[2 * at + 1] - points[2 * first + 1];
    const [x, y] = [east(last), north(last)];
    let [farthest, greatest] = [-1, -1];
    for (let at = first + 1; at < last; at++) {
      const along = Math.max(0, Math.min(1, (east(at) * x + north(at) * y) / (x * x + y * y || 1)));
      const squared = (east(at) - along * x) ** 2 + (north(at) - along * y) ** 2;
      if (squared > greatest) [farthest, greatest] = [at, squared];
    }
    if (farthest < 0) return;
    spans.set(farthest, [first, last]);
    heap.push(farthest, -greatest);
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
