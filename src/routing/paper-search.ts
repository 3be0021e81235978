/** The paper's Dijkstra and A*, run by `ngraph.path` on a view of the arrays: it needs no copy of the map. */
import type { Graph } from 'ngraph.graph';
import { aStar } from 'ngraph.path';
import { distanceM, type Point } from '../network/geometry.ts';
import type { Metric } from './metric.ts';
import { seedCosts } from './plain-searcher.ts';
import type { Found, Seed } from './searcher.ts';

export const START = -1;
export const GOAL = -2;

export type Link = (to: number, cost: number) => void;

/** An estimate of the cost that is left, from the metres to the goal in a straight line. */
export type Estimate = (straightM: number) => number;

export interface View {
  linksOf(vertex: number, link: Link): void;
  estimate(vertex: number): number;
}

/** The vertices between `START` and `GOAL`. */
export function searchView(view: View): { vertices: number[] | null; cost: number; visited: number } {
  // ngraph.path knows the goal by the identity of its object.
  const nodes = new Map<number, { id: number }>();
  const getNode = (id: number): { id: number } => nodes.get(id) ?? (nodes.set(id, { id }).get(id) as { id: number });
  const current = { data: 0 };
  let visited = 0;
  const graph = {
    getNode,
    forEachLinkedNode(id: number, visit: (node: { id: number }, link: { data: number }) => void): void {
      visited++;
      view.linksOf(id, (to, cost) => {
        // ngraph.path reads a link's cost at once, so one object serves for all.
        current.data = cost;
        if (cost < Infinity) visit(getNode(to), current);
      });
    },
  };
  const finder = aStar(graph as unknown as Graph<unknown, number>, {
    oriented: true,
    distance: (_from, _to, link) => link.data,
    heuristic: ({ id }) => (id === START ? 0 : view.estimate(id as number)),
  });
  const path = finder.find(START, GOAL).map(({ id }) => id as number);
  path.reverse();
  let cost = 0;
  for (let index = 1; index < path.length; index++) {
    let least = Infinity;
    view.linksOf(path[index - 1], (to, linkCost) => {
      if (to === path[index]) least = Math.min(least, linkCost);
    });
    cost += least;
  }
  return { vertices: path.length > 0 ? path.slice(1, -1) : null, cost, visited };
}

export function linkTurns(metric: Metric, state: number, link: Link): void {
  const { first, to } = metric.network.turns;
  for (let turn = first[state]; turn < first[state + 1]; turn++) link(to[turn], metric.arcCost(state, turn));
}

/** From the start of a state's edge. */
export function straightM(metric: Metric, state: number, goal: Point): number {
  const { roads, turns } = metric.network;
  const node = roads.edgeFrom[turns.stateEdge[state]];
  return distanceM(roads.nodePoint[2 * node], roads.nodePoint[2 * node + 1], goal[0], goal[1]);
}

/** Solo paths. The targets must all lie at `goal`. */
export class PaperSearcher {
  visited = 0;

  constructor(
    private readonly metric: Metric,
    private readonly estimate: Estimate,
    private readonly goal: Point,
  ) {}

  path(sources: readonly Seed[], targets: readonly Seed[]): Found | null {
    const { metric, estimate, goal } = this;
    const beyond = seedCosts(targets);
    const { vertices, cost, visited } = searchView({
      linksOf(state, link) {
        if (state === START) for (const seed of sources) link(seed.state, seed.cost);
        else {
          linkTurns(metric, state, link);
          link(GOAL, beyond.get(state) ?? Infinity);
        }
      },
      estimate: (state) => estimate(state === GOAL ? 0 : straightM(metric, state, goal)),
    });
    this.visited += visited;
    return vertices && { cost, states: vertices };
  }
}
