/** The library: what the command does, for a program. docs/library.md has an example. */
import { z } from 'zod';
import { writePlan } from './formats/write-plan.ts';
import { ROAD_SETS } from './osm/rule.ts';
import { LAYERS, type Layer, type PlanDocument, type Properties, type Summary } from './planning/describe/document.ts';
import {
  type PlanRequest,
  parseRequest,
  planRequestSchema,
  type RouteRequest,
  routeRequestSchema,
} from './planning/problem/request.ts';
import { type ImportOptions, type ImportReport, importMap } from './service/import-map.ts';
import { Planner, type PlanOptions } from './service/planner.ts';
import { type DatabaseOptions, openDatabase } from './store/database.ts';
import { listMaps, type MapInfo, removeMap } from './store/maps.ts';

export { type ErrorCode, type Fault, PlatoonError } from './errors.ts';
export type { DatabaseOptions, ImportOptions, ImportReport, Layer, MapInfo, PlanOptions, PlanRequest, RouteRequest };

export interface PlanFeature {
  type: 'Feature';
  id: number;
  /** `kind` tells which. */
  properties: Properties;
  geometry: { type: 'LineString'; coordinates: [number, number][] } | { type: 'Point'; coordinates: [number, number] };
}

/** The GeoJSON that the API answers. */
export interface Plan {
  type: 'FeatureCollection';
  summary: Summary;
  features: PlanFeature[];
}

/** A failure that the caller can mend is a `PlatoonError`. Searches run in the calling thread. */
export interface Platoon {
  /** Reads OSM files or URLs into one map, in place of any map of that name. */
  importMap(sources: string | string[], options?: ImportOptions): Promise<ImportReport>;
  maps(): Promise<MapInfo[]>;
  removeMap(name: string): Promise<void>;
  plan(request: PlanRequest, options?: PlanOptions): Promise<Plan>;
  route(request: RouteRequest, options?: Pick<PlanOptions, 'layers'>): Promise<Plan>;
  close(): Promise<void>;
}

const onProgress = z.function().optional();
const planOptions = z.strictObject({ layers: z.array(z.enum(LAYERS)).optional(), onProgress });
const importOptions = z.strictObject({
  name: z.string().optional(),
  bbox: z.array(z.number()).length(4).optional(),
  roads: z.enum(ROAD_SETS).optional(),
  signal: z.instanceof(AbortSignal).optional(),
  onProgress,
});

/** Callers in plain JavaScript have no types to catch a slip. */
function checked<Options>(schema: z.ZodType, options: Options): Options {
  parseRequest(schema, options);
  return options;
}

const asGeoJson = (document: PlanDocument): Plan =>
  JSON.parse(new TextDecoder().decode(writePlan(document, 'geojson')));

/** Opens the database that the options or the environment name. */
export async function openPlatoon(options: DatabaseOptions = {}): Promise<Platoon> {
  const db = await openDatabase(options);
  const planner = new Planner(db);
  return {
    importMap: async (sources, options = {}) => importMap(db, [sources].flat(), checked(importOptions, options)),
    maps: () => listMaps(db),
    removeMap: (name) => removeMap(db, name),
    plan: async (request, options = {}) =>
      asGeoJson(await planner.plan(parseRequest(planRequestSchema, request), checked(planOptions, options))),
    route: async (request, options = {}) =>
      asGeoJson(await planner.route(parseRequest(routeRequestSchema, request), checked(planOptions, options))),
    close: () => db.close(),
  };
}
