/** The paper's networks: random points in a square, their complete graph pruned, and some of what is left dropped. */
import { lengthToDegrees } from '@turf/turf';
import createGraph, { type Graph } from 'ngraph.graph';
import { roadsFromElements } from '../network/build/from-elements.ts';
import type { RoadsWithRestrictions } from '../network/roads.ts';
import type { Element } from '../osm/elements.ts';
import { keptEdges, type StudyOptions } from './options.ts';
import type { Random } from './random.ts';

/** Metres east and north of the square's centre. */
export interface Place {
  x: number;
  y: number;
}

/** A link's data is its length in metres. */
export type PlaneGraph = Graph<Place, number>;

export function randomGraph(options: StudyOptions, random: Random): PlaneGraph {
  const { nodes, edges, pruning } = options;
  const oneWay = pruning.endsWith('one-way');
  const coordinate = (): number => 1000 * options.area_km * (random.share() - 0.5);
  const places = Array.from({ length: nodes }, (): Place => ({ x: coordinate(), y: coordinate() }));
  const ends = (pair: number): [number, number] => [Math.floor(pair / nodes), pair % nodes];
  const lengthM = (from: number, to: number): number =>
    Math.hypot(places[from].x - places[to].x, places[from].y - places[to].y);

  const pairs: number[] = [];
  for (let from = 0; from < nodes; from++) {
    for (let to = oneWay ? 0 : from + 1; to < nodes; to++) if (to !== from) pairs.push(from * nodes + to);
  }
  const shortest = (): number[] => {
    const lengthsM = new Float64Array(nodes * nodes);
    for (const pair of pairs) lengthsM[pair] = lengthM(...ends(pair));
    return pairs.sort((a, b) => lengthsM[a] - lengthsM[b]).slice(0, edges);
  };
  const pruned = pruning.startsWith('random') ? random.sample(pairs, edges) : shortest();

  const graph: PlaneGraph = createGraph();
  for (const [node, place] of places.entries()) graph.addNode(node, place);
  for (const [from, to] of random.sample(pruned, keptEdges(options)).map(ends)) {
    graph.addLink(from, to, lengthM(from, to));
    if (!oneWay) graph.addLink(to, from, lengthM(from, to));
  }
  return graph;
}

/**
 * Lays the square on the equator, with a one-way road for each link. Roads that cross share no node, so they make no
 * junction. Their lengths are great-circle, like any road's: in Table 2's square, within 0.31% of those in the plane.
 */
export function roadsOfGraph(graph: PlaneGraph): RoadsWithRestrictions {
  const elements: Element[] = [];
  const degrees = (metres: number): number => lengthToDegrees(metres, 'meters');
  graph.forEachNode(({ id, data }) => {
    elements.push({ type: 'node', id: Number(id) + 1, lon: degrees(data.x), lat: degrees(data.y) });
  });
  graph.forEachLink(({ fromId, toId }) => {
    const nodes = [Number(fromId) + 1, Number(toId) + 1];
    elements.push({ type: 'way', id: elements.length, nodes, tags: { highway: 'motorway', oneway: 'yes' } });
  });
  return roadsFromElements(elements);
}
