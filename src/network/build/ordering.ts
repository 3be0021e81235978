/**
 * Numbers nodes along a Hilbert curve, and segments by their nodes, so that what is near on the map is near in memory.
 * The order depends on the map alone, not on the order or the format of its files.
 */
import type { NodeTable } from './extract/node-table.ts';
import type { Segments } from './segments.ts';

/** Cells of 64 units, about 0.7 m: 26 bits on each axis make a distance that a double holds exactly. */
const CELL_BITS = 6;
/** So many are sorted quickest by insertion. */
const FEW = 12;

function hilbertDistance(lon: number, lat: number): number {
  let x = (lon + 2 ** 31) >>> CELL_BITS;
  let y = (lat + 2 ** 31) >>> CELL_BITS;
  let distance = 0;
  for (let bit = 31 - CELL_BITS; bit >= 0; bit--) {
    const right = (x >>> bit) & 1;
    const up = (y >>> bit) & 1;
    distance = 4 * distance + ((3 * right) ^ up);
    // In a lower quadrant the axes change places, and on the right they are mirrored too. A branch would be mispredicted.
    const change = (x ^ y ^ -right) & (up - 1);
    x ^= change;
    y ^= change;
  }
  return distance;
}

/** The numbers below `count` in order. `groupOf` gives one of `groups`, and `compare` orders those that are in one. */
function sorted(
  count: number,
  groups: number,
  groupOf: (item: number) => number,
  compare: (a: number, b: number) => number,
): Uint32Array {
  const ends = new Uint32Array(groups + 1);
  for (let item = 0; item < count; item++) ends[groupOf(item) + 1]++;
  for (let group = 0; group < groups; group++) ends[group + 1] += ends[group];
  const order = new Uint32Array(count);
  for (let item = 0; item < count; item++) order[ends[groupOf(item)]++] = item;
  for (let group = 0, begin = 0; group < groups; begin = ends[group++]) {
    if (ends[group] - begin > FEW) order.subarray(begin, ends[group]).sort(compare);
    else for (let at = begin + 1; at < ends[group]; at++) insert(order, begin, at, compare);
  }
  return order;
}

function insert(order: Uint32Array, begin: number, from: number, compare: (a: number, b: number) => number): void {
  const item = order[from];
  let at = from;
  for (; at > begin && compare(order[at - 1], item) > 0; at--) order[at] = order[at - 1];
  order[at] = item;
}

/** The first place in a sorted list whose value is not below this one. */
function rankIn(values: Float64Array, value: number): number {
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export interface Ordering {
  /** The graph's nodes, as numbers in the node table. */
  nodes: Uint32Array;
  /** The graph's segments, as numbers in `Segments`. */
  segments: Uint32Array;
  /** By number in `Segments`: the graph's node at each end. */
  from: Uint32Array;
  to: Uint32Array;
}

export function orderGraph(segments: Segments, table: NodeTable): Ordering {
  const { points } = table;
  const place = new Uint32Array(table.ids.size);
  const [from, to] = [new Uint32Array(segments.count), new Uint32Array(segments.count)];
  const found = new Uint32Array(Math.min(place.length, 2 * segments.count));
  let count = 0;
  for (let segment = 0; segment < segments.count; segment++) {
    from[segment] = segments.from(segment);
    to[segment] = segments.to(segment);
    if (place[from[segment]]++ === 0) found[count++] = from[segment];
    if (place[to[segment]]++ === 0) found[count++] = to[segment];
  }
  const distance = new Float64Array(count);
  for (let at = 0; at < count; at++) distance[at] = hilbertDistance(points[2 * found[at]], points[2 * found[at] + 1]);
  const distances = distance.toSorted();
  const rank = new Uint32Array(count);
  for (let at = 0; at < count; at++) rank[at] = rankIn(distances, distance[at]);
  const byPosition = (a: number, b: number): number =>
    points[2 * a] - points[2 * b] || points[2 * a + 1] - points[2 * b + 1] || table.ids.id(a) - table.ids.id(b);
  const nodes = sorted(
    count,
    count,
    (at) => rank[at],
    (a, b) => byPosition(found[a], found[b]),
  );
  for (let index = 0; index < count; index++) {
    nodes[index] = found[nodes[index]];
    place[nodes[index]] = index;
  }
  for (let segment = 0; segment < segments.count; segment++) {
    from[segment] = place[from[segment]];
    to[segment] = place[to[segment]];
  }
  const wayId = segments.wayId.values;
  const byEnds = (a: number, b: number): number => to[a] - to[b] || wayId[a] - wayId[b] || a - b;
  return { nodes, segments: sorted(segments.count, count, (segment) => from[segment], byEnds), from, to };
}
