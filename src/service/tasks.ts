/** What the server has its workers do. Each answer is written to bytes here, so the main thread only sends it. */
import { deserialize, serialize } from 'node:v8';
import { gzipSync } from 'node:zlib';
import { exampleRequest } from '../formats/example/example-fleet.ts';
import { warnOfHeavyCars } from '../formats/fleet/truck-sized.ts';
import { checkVehicle, type Wanted } from '../formats/plan/plan-formats.ts';
import { planPieces, writePlan } from '../formats/plan/write-plan.ts';
import { readPlanRequest } from '../formats/request/read-request.ts';
import { renderTile } from '../formats/tiles/render-tile.ts';
import type { Notice, PlanDocument } from '../planning/describe/document.ts';
import { type PlanOptions, planRoute } from '../planning/plan.ts';
import type { PlanRequest, RouteRequest } from '../planning/problem/request.ts';
import { DEFAULT_TIME_LIMIT_S, metricSpecs, resolveRequest } from '../planning/problem/settings.ts';
import type { MetricSpec } from '../routing/metric.ts';
import type { Router } from '../routing/router.ts';
import type { Keeping } from '../store/plans/plans.ts';
import { driveGauge, type Gauge } from './jobs/gauge.ts';
import { type Whereabouts, whereabouts } from './maps/choose-map.ts';
import { lookUpAddresses } from './places/addresses.ts';
import { type Answer, gatherAnswer } from './plans/answer.ts';
import { planAndSave } from './plans/plan-and-save.ts';
import { savedPlan } from './plans/saved-plan.ts';
import { defineTask, type TaskContext } from './workers/task.ts';

const HERE = import.meta.url;
const SEARCHES_PER_VEHICLE = 4;
/** A fleet's rarer metrics are searched plainly. */
const METRICS_PER_PLAN = 16;

export interface Written {
  bytes: Uint8Array;
}

export interface Upload {
  body: Uint8Array;
  params: Record<string, string>;
}

/** What the main thread needs to know of a plan request. The request itself stays packed, in `bytes`. */
export interface ReadPlan extends Written {
  map: string | undefined;
  where: Whereabouts;
  vehicles: number;
  save: boolean;
  /** It asks for the search, and not for the paper's rule, which takes a fraction of the time. */
  searches: boolean;
  /** How long it took to read. */
  readMs: number;
}

export interface MetricNeed {
  spec: MetricSpec;
  searches: number;
}

type Packed = { request: PlanRequest; warnings: Notice[] };

const writeJson = (value: unknown): Written => ({ bytes: new TextEncoder().encode(JSON.stringify(value)) });

export function readPlan({ body, params }: Upload): ReadPlan {
  const startedMs = performance.now();
  const packed: Packed = readPlanRequest(body, params);
  const { map, vehicles, save = false, master, strategy } = packed.request;
  const [bytes, where] = [serialize(packed), whereabouts(packed.request)];
  const searches = master == null && strategy !== 'longest';
  return { bytes, map, where, vehicles: vehicles.length, save, searches, readMs: performance.now() - startedMs };
}

export function metricNeeds(bytes: Uint8Array, { router }: { router: Router }): MetricNeed[] {
  const { request } = deserialize(bytes) as Packed;
  if ((request.algorithm ?? 'auto') !== 'auto' || request.avoid_areas) return [];
  const needs = new Map<string, MetricNeed>();
  for (const metric of router.metricsOf(metricSpecs(request))) {
    const key = router.keyOf(metric);
    needs.set(key, { spec: metric.spec, searches: (needs.get(key)?.searches ?? 0) + SEARCHES_PER_VEHICLE });
  }
  return [...needs.values()].sort((a, b) => b.searches - a.searches).slice(0, METRICS_PER_PLAN);
}

interface RouteOrder {
  request: RouteRequest;
  mapName: string;
  wanted: Wanted;
}

type Searching = Pick<TaskContext, 'router' | 'places' | 'shouldStop'>;

function routeOptions({ request, mapName, wanted }: RouteOrder, { places, shouldStop }: Searching): PlanOptions {
  checkVehicle(wanted, [request.vehicle ?? {}]);
  return { mapName, layers: wanted.layers, warnings: warnOfHeavyCars([request.vehicle ?? {}]), places, shouldStop };
}

/** For the main thread, which takes only positions, and only the formats that are quick to write. */
export function writeRoute(order: RouteOrder, format: 'geojson' | 'csv', context: Searching): Written {
  const document = planRoute(context.router, order.request, routeOptions(order, context));
  return { bytes: writePlan(document, format, order.wanted) };
}

async function answerWith(document: PlanDocument, wanted: Wanted, { shouldStop }: TaskContext): Promise<Answer> {
  return gatherAnswer(await planPieces(document, wanted), shouldStop);
}

export const readPlanTask = defineTask(HERE, 'readPlanTask', readPlan);
export const metricNeedsTask = defineTask(HERE, 'metricNeedsTask', metricNeeds);
export const routeTask = defineTask(HERE, 'routeTask', async (order: RouteOrder, context) => {
  const { router } = context;
  const [request, options] = await lookUpAddresses(router.network, order.request, routeOptions(order, context));
  return answerWith(planRoute(router, request, options), order.wanted, context);
});

export interface PlanOrder {
  packed: Uint8Array;
  mapName: string;
  maxSearchS: number;
  keeping?: Keeping;
  /** The work that was done for it before, which counts against its time limit. A wait for a worker does not. */
  spentMs?: number;
}

function unpack(order: PlanOrder, { places, shouldStop }: TaskContext): { request: PlanRequest; options: PlanOptions } {
  const { packed, mapName, maxSearchS, spentMs = 0 } = order;
  const takenUpAtMs = Date.now() - spentMs;
  const { request, warnings } = deserialize(packed) as Packed;
  const askedS = request.time_limit_s;
  request.time_limit_s = Math.min(askedS ?? DEFAULT_TIME_LIMIT_S, maxSearchS);
  if (askedS !== undefined && askedS > maxSearchS) {
    const message = `time_limit_s was lowered to ${maxSearchS}, the most that this server allows.`;
    warnings.push({ code: 'time_limit_lowered', vehicle: null, message });
  }
  const options = { mapName, places, warnings, takenUpAtMs, shouldStop };
  return { request, options };
}

export const planTask = defineTask(HERE, 'planTask', async (order: PlanOrder & { wanted: Wanted }, context) => {
  const { wanted, keeping } = order;
  const { request, options } = unpack(order, context);
  checkVehicle(wanted, request.vehicles);
  const document = await planAndSave(context, request, { ...options, layers: wanted.layers }, keeping);
  return answerWith(document, wanted, context);
});

/** Finds at once every fault that needs no map. */
export const readJobTask = defineTask(HERE, 'readJobTask', (upload: Upload) => {
  const read = readPlan(upload);
  resolveRequest((deserialize(read.bytes) as Packed).request);
  return read;
});

export const jobTask = defineTask(HERE, 'jobTask', async (order: PlanOrder & { gauge: Gauge }, context) => {
  const { request, options } = unpack(order, context);
  const onProgress = driveGauge(order.gauge, request.time_limit_s ?? DEFAULT_TIME_LIMIT_S);
  await planAndSave(context, { ...request, save: true }, { ...options, onProgress }, order.keeping);
});

export const savedPlanTask = defineTask(
  HERE,
  'savedPlanTask',
  async ({ id, wanted }: { id: string; wanted: Wanted }, context) =>
    answerWith(await savedPlan(context.db, id, wanted), wanted, context),
);

export const parseFleetTask = defineTask(HERE, 'parseFleetTask', ({ body, params }: Upload) =>
  writeJson(readPlanRequest(body, params)),
);

export const customizeTask = defineTask(HERE, 'customizeTask', (spec: MetricSpec, { router }) =>
  router.customize(spec),
);

export const exampleTask = defineTask(HERE, 'exampleTask', (mapName: string, { router }) =>
  writeJson(exampleRequest(router, mapName)),
);

export interface TileOrder {
  z: number;
  x: number;
  y: number;
  gzip: boolean;
}

export const tileTask = defineTask(HERE, 'tileTask', ({ z, x, y, gzip }: TileOrder, { router }): Written => {
  const tile = renderTile(router.network, z, x, y);
  return { bytes: gzip && tile.length > 0 ? gzipSync(tile, { level: 3 }) : tile };
});
