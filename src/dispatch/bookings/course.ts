/**
 * A path in a form that outlives its map. An import numbers its edges anew, so a course names each by a hash of its
 * shape, and is found again by walking the turns from its first node.
 */
import { edgePoints } from '../../network/geometry.ts';
import type { Roads } from '../../network/roads.ts';
import { sitesNear } from '../../network/snap.ts';
import type { Metric } from '../../routing/metric.ts';
import { Path } from '../../routing/path.ts';
import { type Course, UNCHANGED_S } from '../../store/trips/records.ts';

export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Stored courses hold these, so this must never change. */
function markOf(roads: Roads, edge: number): number {
  const { first, last, step } = edgePoints(roads, edge);
  let hash = Math.round(roads.segmentLengthM[roads.edgeSegment[edge]]);
  for (const at of [first + step, last]) hash = mix(mix(hash, roads.points[2 * at]), roads.points[2 * at + 1]);
  return hash;
}

export function courseOf({ metric, edges, from, to, drivingS }: Path): Course {
  const { roads } = metric.network;
  const marks = Buffer.alloc(4 * edges.length);
  for (const [index, edge] of edges.entries()) marks.writeInt32LE(markOf(roads, edge), 4 * index);
  const node = roads.edgeFrom[edges[0]];
  return {
    start: [roads.nodePoint[2 * node], roads.nodePoint[2 * node + 1]],
    marks: marks.toString('base64'),
    startFraction: from,
    endFraction: to - (edges.length - 1),
    drivingS,
  };
}

function walk(metric: Metric, first: number, marks: Buffer): number[] | null {
  const { roads, turns } = metric.network;
  const edges = [first];
  for (let state = first; 4 * edges.length < marks.length; ) {
    const mark = marks.readInt32LE(4 * edges.length);
    const fits = (turn: number): boolean =>
      markOf(roads, turns.stateEdge[turns.to[turn]]) === mark &&
      metric.turnCost(turns.stateEdge[state], turn) < Infinity;
    let turn = turns.first[state];
    while (turn < turns.first[state + 1] && !fits(turn)) turn++;
    if (turn === turns.first[state + 1]) return null;
    state = turns.to[turn];
    edges.push(turns.stateEdge[state]);
  }
  return edges;
}

/** Null if a road of the course has gone, moved, closed to the vehicle, or takes another time to drive. */
export function pathOf(metric: Metric, course: Course): Path | null {
  const marks = Buffer.from(course.marks, 'base64');
  const isFirst = (edge: number): boolean =>
    markOf(metric.network.roads, edge) === marks.readInt32LE(0) && metric.isOpen(edge);
  for (const { edge } of sitesNear(metric.network, course.start, 0, isFirst).flatMap(({ spots }) => spots)) {
    const edges = walk(metric, edge, marks);
    const path = edges && new Path(metric, edges, course.startFraction, course.endFraction);
    if (path && Math.abs(path.drivingS - course.drivingS) <= UNCHANGED_S) return path;
  }
  return null;
}
