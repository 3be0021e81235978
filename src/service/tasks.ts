/** What the server has its workers do. Each answer is written to bytes here, so the main thread only sends it. */
import { deserialize, serialize } from 'node:v8';
import { gzipSync } from 'node:zlib';
import { PlatoonError } from '../errors.ts';
import { exampleRequest } from '../formats/example-fleet.ts';
import { readPlanRequest } from '../formats/read-request.ts';
import { renderTile } from '../formats/tiles/render-tile.ts';
import { type PlanFormat, writePlan } from '../formats/write-plan.ts';
import type { Bounds } from '../network/roads.ts';
import type { Layer, Notice } from '../planning/describe/document.ts';
import { planRoute } from '../planning/plan.ts';
import type { PlanRequest, RouteRequest } from '../planning/problem/request.ts';
import { DEFAULT_TIME_LIMIT_S, metricSpecs } from '../planning/problem/settings.ts';
import type { MetricSpec } from '../routing/metric.ts';
import type { Router } from '../routing/router.ts';
import { loadPlan } from '../store/plans.ts';
import { requestBounds } from './choose-map.ts';
import { onlyLayers, planAndSave } from './plan-and-save.ts';
import { defineTask } from './workers/task.ts';

const HERE = import.meta.url;
const SEARCHES_PER_VEHICLE = 4;
/** A fleet's rarer metrics are searched plainly. */
const METRICS_PER_PLAN = 16;

/** The form that a client wants a plan in. */
export interface Wanted {
  layers: readonly Layer[];
  format: PlanFormat;
}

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
  bounds: Bounds;
  vehicles: number;
  save: boolean;
}

export interface MetricNeed {
  spec: MetricSpec;
  searches: number;
}

type Packed = { request: PlanRequest; warnings: Notice[] };

const writeJson = (value: unknown): Written => ({ bytes: new TextEncoder().encode(JSON.stringify(value)) });

export function readPlan({ body, params }: Upload): ReadPlan {
  const packed: Packed = readPlanRequest(body, params);
  const { map, vehicles, save = false } = packed.request;
  return { bytes: serialize(packed), map, bounds: requestBounds(packed.request), vehicles: vehicles.length, save };
}

export function metricNeeds(bytes: Uint8Array, { router }: { router: Router }): MetricNeed[] {
  const { request } = deserialize(bytes) as Packed;
  if ((request.algorithm ?? 'auto') !== 'auto') return [];
  const needs = new Map<string, MetricNeed>();
  for (const spec of metricSpecs(request)) {
    const key = router.key(spec);
    needs.set(key, { spec, searches: (needs.get(key)?.searches ?? 0) + SEARCHES_PER_VEHICLE });
  }
  return [...needs.values()].sort((a, b) => b.searches - a.searches).slice(0, METRICS_PER_PLAN);
}

export function writeRoute(
  { request, mapName, wanted }: { request: RouteRequest; mapName: string; wanted: Wanted },
  { router, shouldStop }: { router: Router; shouldStop(): boolean },
): Written {
  return {
    bytes: writePlan(planRoute(router, request, { mapName, layers: wanted.layers, shouldStop }), wanted.format),
  };
}

export const readPlanTask = defineTask(HERE, 'readPlanTask', readPlan);
export const metricNeedsTask = defineTask(HERE, 'metricNeedsTask', metricNeeds);
export const routeTask = defineTask(HERE, 'routeTask', writeRoute);

export const planTask = defineTask(
  HERE,
  'planTask',
  async (input: { packed: Uint8Array; mapName: string; wanted: Wanted; maxSearchS: number }, context) => {
    const { mapName, wanted, maxSearchS } = input;
    const { request, warnings } = deserialize(input.packed) as Packed;
    const askedS = request.time_limit_s;
    request.time_limit_s = Math.min(askedS ?? DEFAULT_TIME_LIMIT_S, maxSearchS);
    if (askedS !== undefined && askedS > maxSearchS) {
      const message = `time_limit_s was lowered to ${maxSearchS}, the most that this server allows.`;
      warnings.push({ code: 'time_limit_lowered', vehicle: null, message });
    }
    const options = { mapName, layers: wanted.layers, warnings, shouldStop: context.shouldStop };
    return { bytes: writePlan(await planAndSave(context, request, options), wanted.format) };
  },
);

export const savedPlanTask = defineTask(
  HERE,
  'savedPlanTask',
  async ({ id, wanted }: { id: string; wanted: Wanted }, { db }) => {
    const document = await loadPlan(db, id);
    if (document) return { bytes: writePlan(onlyLayers(document, wanted.layers), wanted.format) };
    throw new PlatoonError('not_found', `There is no saved plan "${id}". Only a plan made with save: true is kept.`);
  },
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
