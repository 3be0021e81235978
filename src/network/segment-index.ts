import Flatbush from 'flatbush';
import { sharedArray } from '../threads.ts';
import type { Roads } from './roads.ts';

/** Finds segments by place, and the edges of a segment. */
export interface SegmentIndex {
  /** A Flatbush tree over the segments' boxes, in `UNITS_PER_DEGREE`. Item `s` is segment `s`. */
  tree: Uint8Array;
  /** For segment `s`: its forward edge at `2s` and its reversed edge at `2s + 1`, or -1. */
  edges: Int32Array;
}

export function buildSegmentIndex(roads: Roads): SegmentIndex {
  const { points, segmentFirstPoint, edgeSegment, edgeReversed } = roads;
  const count = segmentFirstPoint.length - 1;
  const tree = new Flatbush(count, 16, Int32Array, SharedArrayBuffer);
  for (let segment = 0; segment < count; segment++) {
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let point = segmentFirstPoint[segment]; point < segmentFirstPoint[segment + 1]; point++) {
      west = Math.min(west, points[2 * point]);
      east = Math.max(east, points[2 * point]);
      south = Math.min(south, points[2 * point + 1]);
      north = Math.max(north, points[2 * point + 1]);
    }
    tree.add(west, south, east, north);
  }
  tree.finish();
  const edges = sharedArray(Int32Array, 2 * count).fill(-1);
  for (let edge = 0; edge < edgeSegment.length; edge++) edges[2 * edgeSegment[edge] + edgeReversed[edge]] = edge;
  return { tree: new Uint8Array(tree.data), edges };
}

const openTrees = new WeakMap<SegmentIndex, Flatbush>();

export function segmentTree(index: SegmentIndex): Flatbush {
  let tree = openTrees.get(index);
  if (!tree) {
    tree = Flatbush.from(index.tree.buffer as ArrayBuffer, index.tree.byteOffset);
    openTrees.set(index, tree);
  }
  return tree;
}
