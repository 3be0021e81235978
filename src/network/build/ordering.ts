/**
 * Numbers nodes along a Hilbert curve, and segments by their nodes, so that what is near on the map is near in memory.
 * The order depends on the map alone, not on the order or the format of its files.
 */
import type { NodeTable } from './node-table.ts';
import type { Segments } from './segments.ts';

/** Cells of 64 units, about 0.7 m: 26 bits on each axis make a distance that a double holds exactly. */
const CELL_BITS = 6;

function hilbertDistance(lon: number, lat: number): number {
  let x = (lon + 2 ** 31) >>> CELL_BITS;
  let y = (lat + 2 ** 31) >>> CELL_BITS;
  let distance = 0;
  for (let bit = 31 - CELL_BITS; bit >= 0; bit--) {
    const right = (x >>> bit) & 1;
    const up = (y >>> bit) & 1;
    distance = 4 * distance + ((3 * right) ^ up);
    if (up) continue;
    const turned = right ? ~y : y;
    y = right ? ~x : x;
    x = turned;
  }
  return distance;
}

function sorted(count: number, compare: (a: number, b: number) => number): Uint32Array {
  return new Uint32Array(count).map((_, index) => index).sort(compare);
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
  const from = new Uint32Array(segments.count).map((_, segment) => segments.from(segment));
  const to = new Uint32Array(segments.count).map((_, segment) => segments.to(segment));
  const found = new Uint32Array(Math.min(place.length, 2 * segments.count));
  let count = 0;
  for (const ends of [from, to]) {
    for (const node of ends) if (place[node]++ === 0) found[count++] = node;
  }
  const distance = new Float64Array(count).map((_, at) =>
    hilbertDistance(points[2 * found[at]], points[2 * found[at] + 1]),
  );
  const byPosition = (a: number, b: number): number =>
    points[2 * a] - points[2 * b] || points[2 * a + 1] - points[2 * b + 1] || table.ids.id(a) - table.ids.id(b);
  const nodes = sorted(count, (a, b) => distance[a] - distance[b] || byPosition(found[a], found[b])).map(
    (at) => found[at],
  );
  nodes.forEach((node, index) => {
    place[node] = index;
  });
  for (let segment = 0; segment < segments.count; segment++) {
    from[segment] = place[from[segment]];
    to[segment] = place[to[segment]];
  }
  const wayId = segments.wayId.values;
  const byEnds = (a: number, b: number): number => from[a] - from[b] || to[a] - to[b] || wayId[a] - wayId[b] || a - b;
  return { nodes, segments: sorted(segments.count, byEnds), from, to };
}
