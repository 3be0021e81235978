/**
 * A worked example for any map. It finds a long route, the spine, and gives it to the first vehicle. The next ones
 * start on side roads and have best routes that run along the spine for a while, so following is sure to pay. The last
 * keeps to roads of its own. Every search is cut short, so a large map takes no longer than a town.
 */

import { PlatoonError } from '../errors.ts';
import { distanceM, locate } from '../network/geometry.ts';
import { UNITS_PER_DEGREE } from '../network/roads.ts';
import { roadRank } from '../network/turn-delay.ts';
import type { Profile } from '../osm/rule.ts';
import type { PlanRequest, VehicleRequest } from '../planning/request.ts';
import { metricSpecs } from '../planning/settings.ts';
import { type Direction, dijkstraOn } from '../routing/dijkstra.ts';
import type { Metric } from '../routing/metric.ts';
import type { Router } from '../routing/router.ts';

const SEARCH_STATES = 120_000;
const PROBE_STATES = 6000;
const PROBES = 40;
/** On a map wider than this, the vehicles are trucks. */
const TRUCK_MAP_M = 100_000;
/** A spine shorter than this has no room for the usual least length of a platoon. */
const SHORT_SPINE_M = 6000;
/** Where each member should merge and split, as shares of the spine. */
const MEMBERS = [
  [0.1, 0.72],
  [0.2, 0.9],
  [0.3, 0.62],
  [0.42, 0.82],
];
/** How far from the spine a member should start and end, as a share of the spine's length. */
const SIDE_SHARE = 0.2;

/** A search's states, each after the one it was reached from, and each one's parent as an index into that list. */
interface Tree {
  states: number[];
  parents: number[];
}

type Position = VehicleRequest['from'];
type Trip = Pick<VehicleRequest, 'from' | 'to'>;

function best<T>(items: readonly T[], score: (item: T, index: number) => number): T | undefined {
  let found: T | undefined;
  let greatest = -Infinity;
  items.forEach((item, index) => {
    const value = score(item, index);
    if (value > greatest) [found, greatest] = [item, value];
  });
  return found;
}

class Explorer {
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
      tree.parents.push(reached === state ? -1 : this.order[search.parent[reached]]);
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

/** A best route across the hub's part of the map. */
function findSpine(explorer: Explorer, hub: number): number[] {
  const origin = best(explorer.grow(hub, 'backward').states, (state) => explorer.apartM(state, hub)) ?? hub;
  const { states, parents } = explorer.grow(origin, 'forward');
  const spine: number[] = [];
  const destination = best(states, (state) => explorer.apartM(origin, state)) ?? origin;
  for (let at = states.indexOf(destination); at >= 0; at = parents[at]) spine.push(states[at]);
  return spine.reverse();
}

class Fleet {
  readonly lengthM: number;
  /** The share of the spine that lies before each of its states. */
  private readonly shares = new Map<number, number>();
  private readonly ends: number[];

  constructor(
    private readonly explorer: Explorer,
    private readonly spine: number[],
  ) {
    const lengthsM = spine.map((state) => explorer.metric.lengthM(explorer.edge(state)));
    this.lengthM = lengthsM.reduce((sum, lengthM) => sum + lengthM);
    let passedM = 0;
    spine.forEach((state, index) => {
      this.shares.set(state, passedM / this.lengthM);
      passedM += lengthsM[index];
    });
    this.ends = [spine[0], spine[spine.length - 1]];
  }

  trips(): Trip[] {
    const inward = this.explorer.grow(this.ends[1], 'backward');
    const members = MEMBERS.map(([merge, split]) => {
      const origin = this.sideRoad(inward, merge, 0, 0.5);
      const outward = origin === undefined ? undefined : this.explorer.grow(origin, 'forward');
      const destination = outward && this.sideRoad(outward, split, 0.55, 1);
      return { from: this.end(origin, merge), to: this.end(destination, split) };
    });
    return [{ from: this.end(undefined, 0.01), to: this.end(undefined, 0.99) }, ...members, ...this.loner(inward)];
  }

  /** On a side road if there is one, else on the spine. */
  private end(state: number | undefined, share: number): Position {
    const { explorer, shares } = this;
    if (state !== undefined) return explorer.position(state);
    const onSpine = this.spine.findLast((candidate) => (shares.get(candidate) as number) <= share) as number;
    const intoM = (share - (shares.get(onSpine) as number)) * this.lengthM;
    return explorer.position(onSpine, intoM / explorer.metric.lengthM(explorer.edge(onSpine)));
  }

  /** How near a state is to the ends chosen so far. */
  private clearanceM(state: number): number {
    return this.ends.reduce((least, end) => Math.min(least, this.explorer.apartM(end, state)), Infinity);
  }

  /** A state off the spine whose branch of the tree leaves the spine between two shares, near `wanted` if it can. */
  private sideRoad({ states, parents }: Tree, wanted: number, least: number, most: number): number | undefined {
    const forks: number[] = [];
    const sideM = SIDE_SHARE * this.lengthM;
    const found = best(states, (state, index) => {
      const fork = this.shares.has(state) ? state : (forks[parents[index]] ?? -1);
      forks[index] = fork;
      const share = this.shares.get(fork) ?? -1;
      if (fork === state || share < least || share > most) return -Infinity;
      const offM = this.explorer.apartM(fork, state);
      // A place beside the spine, such as its other carriageway, would show no merge or split.
      const asideM = Math.min(offM, this.asideM(state));
      if (asideM < 0.03 * sideM) return -Infinity;
      const fit = Math.min(asideM, sideM) - Math.max(0, offM - sideM) / 2 + Math.min(this.clearanceM(state), sideM);
      return fit / sideM - 6 * Math.abs(share - wanted);
    });
    if (found !== undefined) this.ends.push(found);
    return found;
  }

  /** Roughly how far a state is from the spine. */
  private asideM(state: number): number {
    let least = Infinity;
    for (let index = 0; index < this.spine.length; index += Math.ceil(this.spine.length / 12)) {
      least = Math.min(least, this.explorer.apartM(this.spine[index], state));
    }
    return least;
  }

  /** A trip whose best route keeps off the spine, if the map has room for one. */
  private loner(inward: Tree): Trip[] {
    const { explorer, lengthM } = this;
    const sample = ({ states }: Tree, index: number): boolean => index % Math.ceil(states.length / 3000) === 0;
    const room = (state: number): number => {
      const asideM = this.asideM(state);
      return Math.min(asideM, this.clearanceM(state)) - 2 * Math.max(0, asideM - 0.3 * lengthM);
    };
    const origin = best(inward.states, (state, index) => (sample(inward, index) ? room(state) : -Infinity));
    if (origin === undefined) return [];
    const tree = explorer.grow(origin, 'forward');
    const touches: boolean[] = [];
    const destination = best(tree.states, (state, index) => {
      touches[index] = this.shares.has(state) || touches[tree.parents[index]] === true;
      if (touches[index] || !sample(tree, index)) return -Infinity;
      const apartM = explorer.apartM(origin, state);
      return apartM < 0.1 * lengthM ? -Infinity : room(state) - Math.abs(apartM - 0.35 * lengthM);
    });
    return destination === undefined ? [] : [{ from: explorer.position(origin), to: explorer.position(destination) }];
  }
}

export function exampleRequest(router: Router, mapName: string): PlanRequest {
  const [west, south, east, north] = router.network.roads.bounds.map((degrees) => degrees * UNITS_PER_DEGREE);
  const profiles: Profile[] = distanceM(west, south, east, north) > TRUCK_MAP_M ? ['truck', 'car'] : ['car', 'truck'];
  for (const profile of profiles) {
    const [spec] = metricSpecs({ vehicles: [{ profile, from: [0, 0], to: [0, 0] }] });
    const explorer = new Explorer(router.metric(spec));
    const hub = findHub(explorer);
    if (hub === undefined) continue;
    const fleet = new Fleet(explorer, findSpine(explorer, hub));
    const name = profile === 'car' ? 'Car' : 'Truck';
    const vehicles = fleet.trips().map((trip, index) => ({ id: `${name} ${index + 1}`, profile, ...trip }));
    return { map: mapName, vehicles, ...(fleet.lengthM < SHORT_SPINE_M && { min_platoon_m: 0 }) };
  }
  throw new PlatoonError('no_route', `Map "${mapName}" has no road that an ordinary car or truck may use.`);
}
