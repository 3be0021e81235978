/** Cuts ways into segments: at junctions, at nodes that matter to a vehicle, and wherever a node is missing. */
import type { Road } from '../../osm/tags/way.ts';
import { Column } from '../column.ts';
import { spanM } from '../geometry.ts';
import { type Bounds, UNITS_PER_DEGREE } from '../roads.ts';
import type { Way, WaySource } from './extract/extract.ts';
import { MISSING, toUnits } from './extract/node-table.ts';

/** In the order of the ways. Nodes are numbers in the node table. */
export class Segments {
  readonly wayId = new Column(Float64Array);
  readonly name = new Column(Uint32Array);
  readonly road: Road[] = [];
  /** Segment `s` has the nodes from `first[s]` up to `first[s + 1]`. */
  readonly first = new Column(Uint32Array);
  readonly nodes = new Column(Uint32Array);

  constructor() {
    this.first.push(0);
  }

  get count(): number {
    return this.road.length;
  }

  from(segment: number): number {
    return this.nodes.values[this.first.values[segment]];
  }

  to(segment: number): number {
    return this.nodes.values[this.first.values[segment + 1] - 1];
  }

  /** The way's nodes from `begin` to `end`, both included. A loop becomes two segments. */
  add(way: Way, begin: number, end: number): void {
    if (way.nodes[begin] === way.nodes[end]) {
      const middle = (begin + end) >> 1;
      this.add(way, begin, middle);
      this.add(way, middle, end);
      return;
    }
    for (let index = begin; index <= end; index++) this.nodes.push(way.nodes[index]);
    this.first.push(this.nodes.length);
    this.wayId.push(way.id);
    this.name.push(way.name);
    this.road.push(way.road);
  }
}

/** A ferry's speed is its whole length over its `duration`, to three figures. A clipped one keeps the default. */
function timeCrossing({ road, nodes }: Way, points: Int32Array): Road {
  if (!road.durationS || nodes.some((node) => points[2 * node] === MISSING)) return road;
  const lengthM = nodes.reduce((sum, node, index) => (index ? sum + spanM(points, nodes[index - 1], node) : 0), 0);
  const speedKmh = Math.max(0.01, Number(((3.6 * lengthM) / road.durationS).toPrecision(3)));
  const [forward, backward] = [road.forward, road.backward].map(
    (rule) => rule && { ...rule, car: { ...rule.car, speedKmh }, truck: { ...rule.truck, speedKmh } },
  );
  return { ...road, forward, backward };
}

export function cutWays(extract: WaySource, bbox: Bounds = [-180, -90, 180, 90]): Segments {
  const { nodes: table, tally } = extract;
  const { points } = table;
  const [west, south, east, north] = bbox.map(toUnits);
  const inside = (node: number): boolean =>
    points[2 * node] >= west &&
    points[2 * node] <= east &&
    points[2 * node + 1] >= south &&
    points[2 * node + 1] <= north;
  const wraps = (a: number, b: number): boolean => Math.abs(points[2 * a] - points[2 * b]) > 180 * UNITS_PER_DEGREE;
  /** Calls `visit` with the first and last index of each unbroken run of two or more nodes. */
  const eachRun = (nodes: Uint32Array, visit: (begin: number, end: number) => void): void => {
    for (let begin = 0, end = 0; begin < nodes.length; begin = ++end) {
      if (!inside(nodes[begin])) continue;
      while (end + 1 < nodes.length && inside(nodes[end + 1]) && !wraps(nodes[end], nodes[end + 1])) end++;
      if (end > begin) visit(begin, end);
    }
  };

  const uses = new Uint8ClampedArray(table.ids.size);
  for (const { nodes } of extract.ways()) {
    let spans = 0;
    eachRun(nodes, (begin, end) => {
      spans += end - begin;
      for (let index = begin; index <= end; index++) uses[nodes[index]]++;
    });
    if (nodes.length < 2) tally.skip('too_few_nodes');
    else if (spans === nodes.length - 1) continue;
    else if (nodes.some((node) => points[2 * node] === MISSING))
      tally.skip(spans ? 'cut_at_missing_nodes' : 'missing_nodes');
    else if (nodes.every(inside)) tally.skip('cut_at_longitude_180');
    else if (spans === 0) tally.skip('outside_bbox');
  }
  table.meaning.forEach((meaning, node) => {
    const { unreadable } = table.meanings.list[meaning];
    if (unreadable.length > 0 && uses[node] > 0) tally.unreadable(unreadable, `node ${table.osmId(node)}`);
  });

  const segments = new Segments();
  for (const way of extract.ways()) {
    way.road = timeCrossing(way, points);
    eachRun(way.nodes, (begin, end) => {
      for (let from = begin, index = begin + 1; index <= end; index++) {
        if (index < end && uses[way.nodes[index]] < 2 && !table.obstacle(way.nodes[index])) continue;
        segments.add(way, from, index);
        from = index;
      }
    });
  }
  return segments;
}
