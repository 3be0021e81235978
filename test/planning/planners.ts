/** How the planning tests ask for plans. Every plan goes through the checker before a test sees it. */
import type { PlatoonError } from '../../src/errors.ts';
import type { Roads } from '../../src/network/roads.ts';
import { type Feature, LAYERS, type PlanDocument } from '../../src/planning/describe/document.ts';
import { planFleet } from '../../src/planning/plan.ts';
import {
  type PlanRequest,
  parseRequest,
  planRequestSchema,
  type VehicleRequest,
} from '../../src/planning/problem/request.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { checkPlan, type FullPlan } from '../support/check-plan.ts';
import { drawRoads } from '../support/draw.ts';
import { type FleetOptions, randomFleet } from '../support/random-fleet.ts';
import { type NetworkOptions, randomNetwork } from '../support/random-network.ts';
import { seeds } from '../support/seeds.ts';

/** Features make their geometry when it is read, which comparing and copying them would miss. */
export function withPlainFeatures(document: PlanDocument) {
  const plain = (features: Feature[] = []) =>
    features.map((feature) => ({ ...feature, points: feature.points, ...(feature.roads && { roads: feature.roads }) }));
  return { ...document, ...Object.fromEntries(LAYERS.map((layer) => [layer, plain(document[layer])])) };
}

export async function plannerFor(roads: Roads) {
  const router = new Router(await compileMap(roads));
  const plan = async (request: PlanRequest) => {
    const options = { mapName: 'test', layers: LAYERS };
    const document = withPlainFeatures(await planFleet(router, parseRequest(planRequestSchema, request), options));
    checkPlan(router.network, request, document);
    return document as FullPlan;
  };
  return { router, network: router.network, plan };
}

export type Trial = Awaited<ReturnType<typeof plannerFor>> & { fleet: PlanRequest; seed: number };

/** Runs a trial on each of `count` seeded networks and fleets, and names the seed of one that fails. */
export async function forSeeds(
  count: number,
  options: { network: NetworkOptions; fleet: FleetOptions },
  trial: (given: Trial) => Promise<void>,
) {
  for (const seed of seeds(count)) {
    const { roads } = randomNetwork(seed, options.network);
    try {
      await trial({ ...(await plannerFor(roads)), fleet: randomFleet(seed, roads, options.fleet), seed });
    } catch (error) {
      (error as Error).message = `With TEST_SEED=${seed}: ${(error as Error).message}`;
      throw error;
    }
  }
}

/** `'ad'` drives from a to d. So does `{ trip: 'ad' }`, which may have other fields. The trip is the default id. */
type Sketch = string | (Partial<VehicleRequest> & { trip?: string });
export type Settings = Omit<PlanRequest, 'vehicles'>;

/** A drawn map, where a column is a kilometre unless the options say otherwise. */
export async function drawn(...[picture, wayTags, options]: Parameters<typeof drawRoads>) {
  const drawing = drawRoads(picture, wayTags, { scaleM: 1000, ...options });
  const planner = await plannerFor(drawing.roads);

  const request = (sketches: Sketch[], settings: Settings = {}) => {
    const vehicles = sketches.map((sketch) => {
      const { trip, ...vehicle } = typeof sketch === 'string' ? { trip: sketch } : sketch;
      return { ...(trip && { id: trip, from: drawing.at(trip[0]), to: drawing.at(trip[1]) }), ...vehicle };
    });
    return { ...settings, vehicles } as PlanRequest;
  };

  const plan = async (sketches: Sketch[], settings?: Settings) => {
    const document = await planner.plan(request(sketches, settings));
    const of = <F extends { properties: { vehicle: string } }>(features: F[], id: string) =>
      features.filter(({ properties }) => properties.vehicle === id);
    return {
      document,
      summary: document.summary,
      route: (id: string) => of(document.routes, id)[0].properties,
      path: (id: string) => drawing.letters(of(document.routes, id)[0].points),
      /** Such as `solo eb, follow bc`. */
      legs: (id: string) =>
        of(document.legs, id)
          .map(({ properties, points }) => `${properties.mode} ${drawing.letters(points)}`.trim())
          .join(', '),
      events: (kind: string) => document.events.map(({ properties }) => properties).filter((e) => e.kind === kind),
    };
  };

  return {
    ...planner,
    at: drawing.at,
    request,
    plan,
    /** The letters that one vehicle passes. */
    path: async (sketch: Sketch, settings?: Settings) => {
      const { document } = await plan([sketch], settings);
      return drawing.letters(document.routes[0].points);
    },
    refusal: async (sketches: Sketch[], settings?: Settings) => {
      const refused = await plan(sketches, settings).then(
        () => new Error('The request was not refused.'),
        (error: Error) => error,
      );
      if (refused.name !== 'PlatoonError') throw refused;
      return refused as PlatoonError;
    },
    /** A position a share of the way from one letter to another, and some metres to the north. */
    between: ([a, b]: string, share: number, northM = 0): [number, number] => {
      const [from, to] = [drawing.at(a), drawing.at(b)];
      return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]) + northM / 111_195];
    },
  };
}

/** A metre costs 3 alone and 2.18 behind another, and takes 1/110 of 3.6 s. */
export const PAPER = { cost: { preset: 'paper' } } as const satisfies Settings;
export const STRATEGIES = ['longest', 'best'] as const;

/** A main road from a to d, with side roads from e and to f. */
export const SIDE_ROADS = `
  a---b---c---d
      |   |
      e   f`;

export const truck = (trip: string, fields: Partial<VehicleRequest> = {}) => ({
  trip,
  profile: 'truck' as const,
  ...fields,
});

/** A clock time on a day in winter, in UTC. */
export const clock = (time: string) => `2027-03-01T${time.padEnd(8, ':00')}+00:00`;
export const leaving = (earliest: string, latest = earliest) => ({
  depart_earliest: clock(earliest),
  depart_latest: clock(latest),
});
