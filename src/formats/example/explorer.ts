/** Looks round a map for a long route. Every search is cut short, so a country takes no longer than a city. */
import { distanceM, locate } from '../../network/geometry.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import { roadRank } from '../../network/turns/turn-delay.ts';
import type { VehicleRequest } from '../../planning/problem/request.ts';
import { type Direction, dijkstraOn } from '../../routing/dijkstra.ts';
import type { Metric } from '../../routing/metric.ts';

const SEARCH_STATES = 80_000;
const PROBE_STATES = 3000;
const PROBES = 40;

/** A search's states, each after the one it was reached from, and each one's parent as an index into that list. */
export interface Tree {
  states: number[];
  parents: number[];
}

export type Position = VehicleRequest['from'];

/** The first item of the highest score. One that scores -Infinity is never chosen. */
export function best<T>(items: readonly T[], score: (item: T, index: number) => number): T | undefined {
  let found: T | undefined;
  let greatest = -Infinity;
  items.forEach((item, index) => {
    const value = score(item, index);
    if (value > greatest) [found, greatest] = [item, value];
  });
  return found;
}

export class Explorer {
  private readonly order: Int32Array;

  constructor(readonly metric: Metric) {
    this.order = new Int32Array(metric.network.turns.stateEdge.length);
  }

  edge(state: number): number {
    return this.metric.network.turns.stateEdge[state];
  }

  grow(state: number, direction: Direction, limit: number = SEARCH_STATES): Tree {
    const search = dijkstraOn(this.metric.network, direction);
    const tree: Tree = { states: [], parents: [] };
    search.run(this.metric, direction, [{ state, cost: 0 }], (reached) => {
      if (reached !== state && this.metric.isEndsOnly(this.edge(reached))) return 'skip';
      this.order[reached] = tree.states.push(reached) - 1;
      tree.parents.push(reached === state ? -1 : this.order[search.parent(reached)]);
      return tree.states.length < limit ? 'expand' : 'stop';
    });
    return tree;
  }

  /** The straight line from the start of one state's edge to the end of another's. */
  apartM(a: number, b: number): number {
    const { nodePoint, edgeFrom, edgeTo } = this.metric.network.roads;
    const from = 2 * edgeFrom[this.edge(a)];
    const to = 2 * edgeTo[this.edge(b)];
    return distanceM(nodePoint[from], nodePoint[from + 1], nodePoint[to], nodePoint[to + 1]);
  }

  position(state: number, fraction = 0.5): Position {
    const { point } = locate(this.metric.network.roads, this.edge(state), fraction);
    return [point[0] / UNITS_PER_DEGREE, point[1] / UNITS_PER_DEGREE];
  }
}

/** A main road that leads far both ways, which a stub or an islet does not. */
function findHub(explorer: Explorer): number | undefined {
  const { metric } = explorer;
  const { edgeRule, rules } = metric.network.roads;
  const ranks = rules.map(roadRank);
  const stride = Math.ceil(edgeRule.length / PROBES);
  const probes: number[] = [];
  for (let start = 0; start < edgeRule.length; start += stride) {
    const edges = Array.from({ length: Math.min(stride, 5000, edgeRule.length - start) }, (_, step) => start + step);
    const edge = best(edges, (e) => (metric.isOpen(e) ? -ranks[edgeRule[e]] - 9 * +metric.isEndsOnly(e) : -Infinity));
    if (edge !== undefined) probes.push(edge);
  }
  return best(probes, (edge) => {
    const reach = (['forward', 'backward'] as const).map((way) => explorer.grow(edge, way, PROBE_STATES).states);
    const middle = 1 - Math.abs(edge / edgeRule.length - 0.5);
    return reach[0].length * reach[1].length + middle;
  });
}

/** The states from a tree's root to one of its states. */
export function branchTo({ states, parents }: Tree, state: number): number[] {
  const branch: number[] = [];
  for (let at = states.indexOf(state); at >= 0; at = parents[at]) branch.push(states[at]);
  return branch.reverse();
}

/** A long best route through a well-connected part of the map, if any road is open. */
export function findSpine(explorer: Explorer): number[] | undefined {
  const hub = findHub(explorer);
  if (hub === undefined) return undefined;
  const origin = best(explorer.grow(hub, 'backward').states, (state) => explorer.apartM(state, hub)) ?? hub;
  const tree = explorer.grow(origin, 'forward');
  return branchTo(tree, best(tree.states, (state) => explorer.apartM(origin, state)) ?? origin);
}
