/** From what was read to the road graph. */
import { PlatoonError } from '../../errors.ts';
import type { Outliner } from '../../osm/outlines.ts';
import type { Rule } from '../../osm/rule.ts';
import { beside, type Obstacle, PLAIN_NODE } from '../../osm/tags/node.ts';
import { staysOpen } from '../../osm/tags/way.ts';
import { sharedArray, sharedIndexes } from '../../threads.ts';
import { spanM } from '../geometry.ts';
import { type Bounds, type Roads, type RoadsWithRestrictions, UNITS_PER_DEGREE } from '../roads.ts';
import { markEnclaves } from './enclaves.ts';
import type { Extract, WaySource } from './extract/extract.ts';
import { MISSING } from './extract/node-table.ts';
import { findPlaces } from './find-places.ts';
import { type Ordering, orderGraph } from './ordering.ts';
import { findRestrictions } from './restrictions.ts';
import { RuleList } from './rule-list.ts';
import { cutWays, type Segments } from './segments.ts';

function boundsOf(points: Int32Array): Bounds {
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  for (let index = 0; index < points.length; index++) {
    const axis = index & 1;
    if (points[index] === MISSING) continue;
    if (points[index] < bounds[axis]) bounds[axis] = points[index];
    if (points[index] > bounds[axis + 2]) bounds[axis + 2] = points[index];
  }
  return bounds.map((units) => units / UNITS_PER_DEGREE) as Bounds;
}

function noRoads({ tally, nodes, roadSet }: Extract, bbox: Bounds | undefined): PlatoonError {
  let message = 'The map has no roads for cars or trucks. Export ways tagged highway=*, with their tags and nodes.';
  if (bbox && tally.count('outside_bbox') > 0) {
    message = `No roads lie within the bbox ${bbox}. The map's roads lie within ${boundsOf(nodes.points)} (west, south, east, north).`;
  } else if (tally.count('missing_nodes') + tally.count('too_few_nodes') > 0) {
    message =
      'The map has no roads to drive on: its ways come without their nodes. End an Overpass query with "(._;>;); out body;" or "out geom;".';
  } else if (tally.count('other_road_class') > 0) {
    message = `The map has no roads of the set "${roadSet}". Import all its roads instead.`;
  }
  return new PlatoonError('invalid_map', message);
}

type Fields<Prefix extends string> = Pick<Roads, keyof Roads & `${Prefix}${string}`>;

type Obstacles = (node: number) => Obstacle | undefined;

/** What a node's tags mean depends on the roads that it lies on. */
function obstaclesOf({ nodes: table }: WaySource, segments: Segments, order: Ordering): Obstacles {
  const [onMinorRoad, onTruckToll] = [new Uint8Array(order.nodes.length), new Uint8Array(order.nodes.length)];
  segments.road.forEach(({ highway, forward }, source) => {
    if (!staysOpen(highway)) onMinorRoad[order.from[source]] = onMinorRoad[order.to[source]] = 1;
    if (forward?.truck.toll) onTruckToll[order.from[source]] = onTruckToll[order.to[source]] = 1;
  });
  return (node) => {
    const own = table.obstacle(order.nodes[node]);
    const obstacle = onMinorRoad[node] ? own : (own?.onMainRoad ?? own);
    // The road says who pays at its gantry.
    return obstacle?.rule.toll && onTruckToll[node]
      ? { ...obstacle, rule: { ...obstacle.rule, toll: undefined } }
      : obstacle;
  };
}

function layNodes(
  { nodes: table }: WaySource,
  obstacleAt: Obstacles,
  order: Ordering,
  rules: RuleList,
): Fields<'node'> {
  const nodeOsmId = sharedArray(Float64Array, order.nodes.length);
  const nodePoint = sharedArray(Int32Array, 2 * order.nodes.length);
  const nodeRule = new Uint32Array(order.nodes.length);
  order.nodes.forEach((source, node) => {
    nodeOsmId[node] = table.osmId(source);
    nodePoint[2 * node] = table.points[2 * source];
    nodePoint[2 * node + 1] = table.points[2 * source + 1];
    nodeRule[node] = rules.indexOf(obstacleAt(node)?.rule ?? PLAIN_NODE);
  });
  return { nodeOsmId, nodePoint, nodeRule };
}

function laySegments(extract: WaySource, segments: Segments, order: Ordering): Fields<'segment' | 'points' | 'names'> {
  const segmentWayId = sharedArray(Float64Array, segments.count);
  const segmentLengthM = sharedArray(Float64Array, segments.count);
  const segmentName = new Uint32Array(segments.count);
  const segmentFirstPoint = sharedArray(Uint32Array, segments.count + 1);
  const points = sharedArray(Int32Array, 2 * segments.nodes.length);
  const names = [''];
  const nameIndex = new Uint32Array(extract.names.length);
  const [first, nodes, known] = [segments.first.values, segments.nodes.values, extract.nodes.points];
  let point = 0;
  order.segments.forEach((source, segment) => {
    for (let index = first[source]; index < first[source + 1]; index++, point++) {
      points[2 * point] = known[2 * nodes[index]];
      points[2 * point + 1] = known[2 * nodes[index] + 1];
      if (index > first[source]) segmentLengthM[segment] += spanM(points, point - 1, point);
    }
    const name = segments.name.values[source];
    if (name > 0) nameIndex[name] ||= names.push(extract.names[name]) - 1;
    segmentName[segment] = nameIndex[name];
    segmentWayId[segment] = segments.wayId.values[source];
    segmentFirstPoint[segment + 1] = point;
  });
  return {
    segmentWayId,
    segmentLengthM,
    segmentName: sharedIndexes(segmentName, names),
    segmentFirstPoint,
    points,
    names,
  };
}

function layEdges(obstacleAt: Obstacles, segments: Segments, order: Ordering, rules: RuleList): Fields<'edge'> {
  const { from, to } = order;
  const next = new Uint32Array(order.nodes.length + 1);
  segments.road.forEach(({ forward, backward }, source) => {
    if (forward) next[from[source] + 1]++;
    if (backward) next[to[source] + 1]++;
  });
  for (let node = 0; node < order.nodes.length; node++) next[node + 1] += next[node];
  const count = next[order.nodes.length];
  const [edgeFrom, edgeTo, edgeSegment] = [0, 1, 2].map(() => sharedArray(Uint32Array, count));
  const edgeRule = new Uint32Array(count);
  const edgeReversed = sharedArray(Uint8Array, count);
  const narrowed = new Map<object, Map<Rule, Rule>>();
  const narrow = (rule: Rule, obstacle: Obstacle | undefined): Rule => {
    const endsOnly = obstacle?.endsOnly;
    if (!endsOnly) return rule;
    const known = narrowed.get(endsOnly) ?? new Map<Rule, Rule>();
    if (!known.has(rule)) narrowed.set(endsOnly, known.set(rule, beside(rule, endsOnly)));
    return known.get(rule) as Rule;
  };
  order.segments.forEach((source, segment) => {
    for (let reversed = 0; reversed < 2; reversed++) {
      const rule = reversed ? segments.road[source].backward : segments.road[source].forward;
      if (!rule) continue;
      const tail = reversed ? to[source] : from[source];
      const head = reversed ? from[source] : to[source];
      const edge = next[tail]++;
      edgeFrom[edge] = tail;
      edgeTo[edge] = head;
      edgeSegment[edge] = segment;
      edgeReversed[edge] = reversed;
      edgeRule[edge] = rules.indexOf(narrow(narrow(rule, obstacleAt(tail)), obstacleAt(head)));
    }
  });
  return { edgeFrom, edgeTo, edgeSegment, edgeReversed, edgeRule };
}

function layRoads(source: WaySource, segments: Segments): Roads {
  const order = orderGraph(segments, source.nodes);
  const rules = new RuleList();
  rules.indexOf(PLAIN_NODE);
  const obstacleAt = obstaclesOf(source, segments, order);
  const laid = {
    ...layNodes(source, obstacleAt, order, rules),
    ...laySegments(source, segments, order),
    ...layEdges(obstacleAt, segments, order, rules),
  };
  markEnclaves(laid, rules);
  const [nodeRule, edgeRule] = [laid.nodeRule, laid.edgeRule].map((each) => sharedIndexes(each, rules.rules));
  return { ...laid, nodeRule, edgeRule, rules: rules.rules, places: [], bounds: boundsOf(laid.points) };
}

/** Call once the extract has all its nodes. Without an `outliner`, only nodes and exits become places. */
export function buildRoads(extract: Extract, bbox?: Bounds, outliner?: Outliner): RoadsWithRestrictions {
  const segments = cutWays(extract, bbox);
  if (segments.count === 0) throw noRoads(extract, bbox);
  const graph = layRoads(extract, segments);
  const { places: notes, tally } = extract;
  const withApproaches = (): Roads | undefined => {
    const source = extract.withApproaches();
    return source && layRoads(source, cutWays(source, bbox));
  };
  const places = findPlaces(graph, {
    notes,
    outlines: outliner ? notes.outlines(outliner) : [],
    withApproaches,
    tally,
  });
  return { ...graph, restrictions: findRestrictions(graph, extract), places };
}
