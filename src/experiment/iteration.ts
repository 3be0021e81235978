/** One iteration of the study: a network, a fleet on it, and that fleet's plan at every point of the grid. */
import { PlatoonError } from '../errors.ts';
import { buildNetwork } from '../network/network.ts';
import type { RoadsWithRestrictions } from '../network/roads.ts';
import type { Layer, PlanDocument, Properties } from '../planning/describe/document.ts';
import { planFleet } from '../planning/plan.ts';
import type { CompiledMap } from '../routing/compiled-map.ts';
import { Router } from '../routing/router.ts';
import { drawTrips, type Trip } from './draw-trips.ts';
import type { Algorithm, StudyOptions } from './options.ts';
import { Random } from './random.ts';
import { randomGraph, roadsOfGraph } from './random-network.ts';

/** Plain data, so that it can be sent to a thread. With no map, each iteration has a random network. */
export interface Design {
  options: StudyOptions & { min_route_km: number };
  map?: CompiledMap;
}

export interface GridPoint {
  algorithm: Algorithm;
  tau: number;
  xi: number;
}

/** One plan's totals. All but the last two are over the members: every vehicle but the first master. */
export interface Sample extends GridPoint {
  iteration: number;
  members: number;
  joined: number;
  solo_cost: number;
  cost: number;
  solo_distance_m: number;
  distance_m: number;
  platoon_distance_m: number;
  master_cost: number;
  nodes_visited: number;
}

export interface Scene {
  router: Router;
  trips: Trip[];
  master: string;
}

/** How many starting points are tried before the study gives up on finding a route that is long enough. */
const MOST_DRAWS = 200;

export function gridOf({ algorithms, tau: taus, xi: xis }: StudyOptions): GridPoint[] {
  return algorithms.flatMap((algorithm) => taus.flatMap((tau) => xis.map((xi) => ({ algorithm, tau, xi }))));
}

/**
 * A random network is too small to repay an index, and so dense that building one would take longer than all its
 * searches. A shared router that is handed no customization searches plainly, and never looks for the hierarchy.
 */
function plainRouter(roads: RoadsWithRestrictions): Router {
  return new Router({ network: buildNetwork(roads) } as CompiledMap, { shared: true });
}

export class Iterations {
  private readonly mapRouter?: Router;
  private readonly options: Design['options'];

  constructor({ options, map }: Design) {
    this.options = options;
    this.mapRouter = map && new Router(map);
  }

  scene(iteration: number): Scene {
    const { options } = this;
    const random = new Random(options.seed, iteration);
    let longestM = 0;
    for (let draw = 0; draw < MOST_DRAWS; draw++) {
      const router = this.mapRouter ?? plainRouter(roadsOfGraph(randomGraph(options, random)));
      const { trips, longestM: fromHereM } = drawTrips(router, options, random);
      longestM = Math.max(longestM, fromHereM);
      if (trips.length === 0) continue;
      const longest = trips.reduce((best, trip) => (trip.lengthM > best.lengthM ? trip : best));
      return { router, trips, master: (options.master_rule === 'random' ? trips[0] : longest).vehicle.id };
    }
    throw new PlatoonError(
      'no_route',
      `No route is long enough: from ${MOST_DRAWS} random starts the longest was ${(longestM / 1000).toFixed(1)} km, ` +
        `and the least allowed is ${options.min_route_km} km. Lower --min-route-km.`,
    );
  }

  plan({ router, trips, master }: Scene, { algorithm, tau, xi }: GridPoint, layers: Layer[]): Promise<PlanDocument> {
    return planFleet(
      router,
      {
        vehicles: trips.map(({ vehicle }) => vehicle),
        cost: { preset: 'paper', tau, xi },
        strategy: 'longest',
        master: this.options.master_rule === 'repeated' ? null : master,
        cases: ['C'],
        algorithm,
        rotate_every_s: null,
      },
      { mapName: 'experiment', layers },
    );
  }

  /** Yields a sample for each point of the grid, in the grid's order. */
  async *samples(iteration: number): AsyncGenerator<Sample> {
    const scene = this.scene(iteration);
    for (const point of gridOf(this.options)) {
      const { routes = [], summary } = await this.plan(scene, point, ['routes']);
      const members = routes.map(({ properties }) => properties).filter(({ vehicle }) => vehicle !== scene.master);
      const total = (value: (route: Properties<'routes'>) => number): number =>
        Math.round(100 * members.reduce((sum, route) => sum + value(route), 0)) / 100;
      yield {
        iteration,
        ...point,
        members: members.length,
        joined: total((route) => Number(route.role !== 'solo')),
        solo_cost: total((route) => route.solo_cost),
        cost: total((route) => route.cost),
        solo_distance_m: total((route) => route.solo_distance_m),
        distance_m: total((route) => route.distance_m),
        platoon_distance_m: total((route) => route.platoon_distance_m),
        master_cost: routes[Number(scene.master) - 1].properties.cost,
        nodes_visited: summary.nodes_visited,
      };
    }
  }
}
