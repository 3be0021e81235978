/** Draws one iteration's trips: from nodes within the spawn circle, to nodes that are far enough away by road. */
import { distance, lengthToDegrees } from '@turf/turf';
import { UNITS_PER_DEGREE } from '../network/roads.ts';
import type { VehicleRequest } from '../planning/problem/request.ts';
import { metricSpecs } from '../planning/problem/settings.ts';
import { dijkstraOn } from '../routing/dijkstra.ts';
import type { Router } from '../routing/router.ts';
import { PAPER_ROUTE_KM } from './defaults.ts';
import type { StudyOptions } from './options.ts';
import { Random } from './random.ts';

/** Nobody follows on a ferry, and the paper has none. */
const CAR: Pick<VehicleRequest, 'avoid'> = { avoid: ['ferry'] };
const [SPEC] = metricSpecs({ vehicles: [{ ...CAR, from: [0, 0], to: [0, 0] }], cost: { preset: 'paper' } });
const PROBES = 16;

export interface Trip {
  vehicle: VehicleRequest & { id: string };
  lengthM: number;
}

interface Reach {
  /** The nodes that a car can reach, but for its origin. */
  nodes: number[];
  /** By node: the length of the best route, which under the paper's cost is the shortest. */
  lengthsM: Float64Array;
}

function reachFrom(router: Router, origin: number): Reach {
  const { roads, turns } = router.network;
  const metric = router.metric(SPEC);
  const usable = (edge: number): boolean => metric.isOpen(edge) && !metric.isEndsOnly(edge);
  const seeds = [];
  for (let edge = roads.edgeFrom.indexOf(origin); roads.edgeFrom[edge] === origin; edge++) {
    if (usable(edge)) seeds.push({ state: edge, cost: 0 });
  }
  const nodes: number[] = [];
  const lengthsM = new Float64Array(roads.nodeRule.length).fill(Infinity);
  lengthsM[origin] = 0;
  dijkstraOn(router.network, 'forward').run(metric, 'forward', seeds, (state, cost) => {
    const edge = turns.stateEdge[state];
    if (!usable(edge)) return 'skip';
    const lengthM = cost / metric.ruleCostPerM[roads.edgeRule[edge]] + metric.lengthM(edge);
    const node = roads.edgeTo[edge];
    if (lengthsM[node] === Infinity) nodes.push(node);
    lengthsM[node] = Math.min(lengthsM[node], lengthM);
    return 'expand';
  });
  return { nodes, lengthsM };
}

function longestM({ nodes, lengthsM }: Reach): number {
  return nodes.reduce((longest, node) => Math.max(longest, lengthsM[node]), 0);
}

/** The paper's least length, or on a smaller map half of the longest route found, which most places can reach. */
export function fittingRouteKm(router: Router): number {
  const random = new Random('probe');
  const nodes = router.network.roads.nodeRule.length;
  let halfKm = 0;
  for (let probe = 0; probe < PROBES && halfKm < PAPER_ROUTE_KM; probe++) {
    halfKm = Math.max(halfKm, longestM(reachFrom(router, random.below(nodes))) / 2000);
  }
  return Math.min(PAPER_ROUTE_KM, Number(halfKm.toPrecision(2)));
}

/** The first trip starts at the circle's centre. With no route long enough from there, there are none. */
export function drawTrips(
  router: Router,
  options: StudyOptions & { min_route_km: number },
  random: Random,
): { trips: Trip[]; longestM: number } {
  const { nodePoint, nodeRule } = router.network.roads;
  const position = (node: number): [number, number] => [
    nodePoint[2 * node] / UNITS_PER_DEGREE,
    nodePoint[2 * node + 1] / UNITS_PER_DEGREE,
  ];
  const farEnough = ({ nodes, lengthsM }: Reach): Reach => ({
    nodes: nodes.filter((node) => lengthsM[node] >= 1000 * options.min_route_km),
    lengthsM,
  });

  const centre = random.below(nodeRule.length);
  const reach = reachFrom(router, centre);
  const fromCentre = farEnough(reach);
  const trips: Trip[] = [];
  const radiusKm = options.spawn_diameter_m / 2000;
  // Latitude alone rules out nearly every node of a large map.
  const band = lengthToDegrees(radiusKm) * UNITS_PER_DEGREE;
  const inCircle = (node: number): boolean =>
    Math.abs(nodePoint[2 * node + 1] - nodePoint[2 * centre + 1]) <= band &&
    distance(position(centre), position(node)) <= radiusKm;
  const origins: number[] = [];
  for (let node = 0; node < nodeRule.length && fromCentre.nodes.length > 0; node++) {
    if (inCircle(node)) origins.push(node);
  }
  while (origins.length > 0 && trips.length < options.vehicles) {
    const origin = trips.length === 0 ? centre : random.pick(origins);
    const { nodes, lengthsM } = origin === centre ? fromCentre : farEnough(reachFrom(router, origin));
    if (nodes.length === 0) origins.splice(origins.indexOf(origin), 1);
    else {
      const destination = random.pick(nodes);
      const lengthM = lengthsM[destination];
      const id = String(trips.length + 1);
      trips.push({ vehicle: { ...CAR, id, from: position(origin), to: position(destination) }, lengthM });
    }
  }
  return { trips, longestM: longestM(reach) };
}
