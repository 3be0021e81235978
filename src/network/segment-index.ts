import Flatbush from 'flatbush';
import { sharedArray } from '../threads.ts';
import type { Roads } from './roads.ts';

/** Segments that follow one another lie close together, so one box serves so many. */
const RUN = 4;

/** Finds segments by place, and the edges of a segment. */
export interface SegmentIndex {
  /** A Flatbush tree over the boxes of runs of segments, in `UNITS_PER_DEGREE`. */
  tree: Uint8Array;
  /** For segment `s`: its forward edge at `2s` and its reversed edge at `2s + 1`, or -1. */
  edges: Int32Array;
}

/** West, south, east and north, in `UNITS_PER_DEGREE`. */
export type Box = readonly [number, number, number, number];

export function buildSegmentIndex(roads: Roads): SegmentIndex {
  const { points, segmentFirstPoint, edgeSegment, edgeReversed } = roads;
  const count = segmentFirstPoint.length - 1;
  const tree = new Flatbush(Math.ceil(count / RUN), 16, Int32Array, SharedArrayBuffer);
  for (let segment = 0; segment < count; segment += RUN) {
    const [first, end] = [segmentFirstPoint[segment], segmentFirstPoint[Math.min(count, segment + RUN)]];
    let west = points[2 * first];
    let south = points[2 * first + 1];
    let east = west;
    let north = south;
    for (let point = first + 1; point < end; point++) {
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

function treeOf(index: SegmentIndex): Flatbush {
  let tree = openTrees.get(index);
  if (!tree) {
    tree = Flatbush.from(index.tree.buffer as ArrayBuffer, index.tree.byteOffset);
    openTrees.set(index, tree);
  }
  return tree;
}

/** False if all of the segment lies beyond one side of the box. */
function meets({ points, segmentFirstPoint }: Roads, segment: number, box: Box): boolean {
  let beyond = 0b1111;
  for (let point = segmentFirstPoint[segment]; beyond && point < segmentFirstPoint[segment + 1]; point++) {
    const lon = points[2 * point];
    const lat = points[2 * point + 1];
    beyond &= (lon < box[0] ? 1 : 0) | (lat < box[1] ? 2 : 0) | (lon > box[2] ? 4 : 0) | (lat > box[3] ? 8 : 0);
  }
  return beyond === 0;
}

/** The segments whose own boxes meet this one. `isWanted` is asked first, so it should be quick. */
export function segmentsAt(
  { roads, segments }: { roads: Roads; segments: SegmentIndex },
  box: Box,
  isWanted?: (segment: number) => boolean,
): number[] {
  const count = roads.segmentLengthM.length;
  const found: number[] = [];
  treeOf(segments).search(box[0], box[1], box[2], box[3], (run) => {
    for (let segment = RUN * run, end = Math.min(count, segment + RUN); segment < end; segment++) {
      if ((!isWanted || isWanted(segment)) && meets(roads, segment, box)) found.push(segment);
    }
    return false;
  });
  return found;
}
