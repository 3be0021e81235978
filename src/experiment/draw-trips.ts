/** Draws one iteration's trips: from nodes within the spawn circle, to nodes that are far enough away by road. */
import { distance, lengthToDegrees } from '@turf/turf';
import { UNITS_PER_DEGREE } from '../network/roads.ts';
import type { VehicleRequest } from '../planning/request.ts';
import { metricSpecs } from '../planning/settings.ts';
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

/** The length of the best route to each node that a car can reach. Under the paper's cost that is the shortest. */
function reachFrom(router: Router, origin: number): Map<number, number> {
  const { roads, turns } = router.network;
  const metric = router.metric(SPEC);
  const usable = (edge: number): boolean => metric.isOpen(edge) && !metric.isEndsOnly(edge);
  const seeds = [];
  for (let edge = roads.edgeFrom.indexOf(origin); roads.edgeFrom[edge] === origin; edge++) {
    if (usable(edge)) seeds.push({ state: edge, cost: 0 });
  }
  const reach = new Map<number, number>();
  dijkstraOn(router.network, 'forward').run(metric, 'forward', seeds, (state, cost) => {
    const edge = turns.stateEdge[state];
    if (!usable(edge)) return 'skip';
    const lengthM = cost / metric.ruleCostPerM[roads.edgeRule[edge]] + metric.lengthM(edge);
    if (lengthM < (reach.get(roads.edgeTo[edge]) ?? Infinity)) reach.set(roads.edgeTo[edge], lengthM);
    return 'expand';
  });
  reach.delete(origin);
  return reach;
}

function longestM(reach: Map<number, number>): number {
  let longest = 0;
  for (const lengthM of reach.values()) longest = Math.max(longest, lengthM);
  return longest;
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
  const farEnough = (reach: Map<number, number>): [number, number][] =>
    [...reach].filter(([, lengthM]) => lengthM >= 1000 * options.min_route_km);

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
  const origins = fromCentre.length === 0 ? [] : [...nodeRule.keys()].filter(inCircle);
  while (origins.length > 0 && trips.length < options.vehicles) {
    const origin = trips.length === 0 ? centre : random.pick(origins);
    const destinations = origin === centre ? fromCentre : farEnough(reachFrom(router, origin));
    if (destinations.length === 0) origins.splice(origins.indexOf(origin), 1);
    else {
      const [destination, lengthM] = random.pick(destinations);
      const id = String(trips.length + 1);
      trips.push({ vehicle: { ...CAR, id, from: position(origin), to: position(destination) }, lengthM });
    }
  }
  return { trips, longestM: longestM(reach) };
}
