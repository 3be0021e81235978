/** The library: what the command does, for a program. docs/library.md has an example. */

import { readFile } from 'node:fs/promises';
import { parse } from 'node:path';
import { Readable } from 'node:stream';
import { z } from 'zod';
import type { Dispatch, Trip, TripEvent } from './dispatch/library.ts';
import { PlatoonError } from './errors.ts';
import { warnOfHeavyCars } from './formats/fleet/truck-sized.ts';
import {
  checkVehicle,
  fillWanted,
  GEOMETRIES,
  type Geometry,
  PLAN_FORMATS,
  type PlanFormat,
  type Wanted,
} from './formats/plan/plan-formats.ts';
import { type Plan, type PlanFeature, type PlanGeometry, planObject } from './formats/plan/plan-geojson.ts';
import { planPieces } from './formats/plan/write-plan.ts';
import type { FleetFile } from './formats/request/fleet-file.ts';
import type { ReadRequest } from './formats/request/read-request.ts';
import { ROAD_SETS } from './osm/rule.ts';
import { LAYERS, type Layer, type PlanDocument } from './planning/describe/document.ts';
import {
  type PlanRequest,
  parseRequest,
  planRequestSchema,
  type RouteRequest,
  routeRequestSchema,
} from './planning/problem/request.ts';
import type { OnProgress } from './progress.ts';
import { type ImportOptions, type ImportReport, importMap } from './service/maps/import-map.ts';
import type { AddedPlaces, AddPlacesOptions } from './service/places/add-places.ts';
import { Planner } from './service/plans/planner.ts';
import { savedPlan } from './service/plans/saved-plan.ts';
import { type DatabaseOptions, openDatabase } from './store/database.ts';
import { listMaps, type MapInfo, removeMap } from './store/maps/maps.ts';
import { type ListedPlaceSet, listPlaceSets, removePlaceSet } from './store/maps/places.ts';

export { DEMO_MAP } from './demo-map.ts';
export { type ErrorCode, type Fault, PlatoonError } from './errors.ts';
export type {
  DatabaseOptions,
  Dispatch,
  FleetFile,
  ImportOptions,
  ImportReport,
  Layer,
  MapInfo,
  Plan,
  PlanFeature,
  PlanFormat,
  PlanRequest,
  RouteRequest,
  Trip,
  TripEvent,
};

export interface PlanOptions {
  /** By default the routes and the events. */
  layers?: readonly Layer[];
  /** By default `full`. */
  geometry?: 'full' | 'simplified';
  /** The id of the only vehicle whose features are wanted. */
  vehicle?: string;
  onProgress?: OnProgress;
}

type AnyOptions = Omit<PlanOptions, 'geometry'> & { geometry?: Geometry; format?: PlanFormat };

/** Gives the plan as GeoJSON objects or, with a `format`, as a stream of that file's bytes. */
interface Answers<Subject> {
  (subject: Subject, options: AnyOptions & { format: PlanFormat }): Promise<Readable>;
  (subject: Subject, options?: PlanOptions): Promise<Plan>;
  (subject: Subject, options: Omit<AnyOptions, 'format'>): Promise<Plan<PlanGeometry | null>>;
  // `ReturnType` and `Parameters` see only the last signature.
  (subject: Subject, options?: PlanOptions): Promise<Plan>;
}

/** A failure that the caller can mend is a `PlatoonError`. Searches run in the calling thread. */
export interface Platoon {
  /** Reads OSM files or URLs into one map, in place of any map of that name. */
  importMap(sources: string | string[], options?: ImportOptions): Promise<ImportReport>;
  maps(): Promise<MapInfo[]>;
  removeMap(name: string): Promise<void>;
  /** Stores a file of depots and places to park as a set, which is named after the file unless `set` is given. */
  addPlaces(file: string, options?: Partial<AddPlacesOptions>): Promise<AddedPlaces>;
  placeSets(): Promise<ListedPlaceSet[]>;
  removePlaces(set: string, options?: { map?: string }): Promise<void>;
  plan: Answers<z.input<typeof planRequestSchema>>;
  /** Plans a fleet from a workbook, a CSV table, GeoJSON lines or a JSON request. */
  planFile: Answers<FleetFile>;
  /** The request that such a file stands for, with no planning. */
  readFleet(fleet: FleetFile): Promise<ReadRequest>;
  route: Answers<z.input<typeof routeRequestSchema>>;
  /** A plan that was made with `save: true`, by its `summary.id`. */
  savedPlan: Answers<string>;
  /** Live dispatch, on the same trips as any server on this database. */
  dispatch(): Promise<Dispatch>;
  close(): Promise<void>;
}

const onProgress = z.function().optional();
const planOptions = z.strictObject({
  layers: z.array(z.enum(LAYERS)).optional(),
  format: z.enum(PLAN_FORMATS).optional(),
  geometry: z.enum(GEOMETRIES).optional(),
  vehicle: z.string().optional(),
  onProgress,
});
const mapOption = z.strictObject({ map: z.string().optional() });
const placesOptions = mapOption.extend({
  set: z.string().optional(),
  kind: z.enum(['parking', 'depot']).optional(),
  encoding: z.string().optional(),
});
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

function answers<Subject>(
  find: (subject: Subject, wanted: Wanted, options: AnyOptions) => Promise<PlanDocument>,
): Answers<Subject> {
  return (async (subject: Subject, options: AnyOptions = {}) => {
    const wanted = fillWanted(checked(planOptions, options));
    const document = await find(subject, wanted, options);
    if (!options.format) return planObject(document, wanted);
    return Readable.from(await planPieces(document, wanted), { objectMode: false });
  }) as Answers<Subject>;
}

async function readFleet(fleet: FleetFile): Promise<ReadRequest> {
  return (await import('./formats/request/fleet-file.ts')).readFleetFile(fleet);
}

/** Opens the database that the options or the environment name. */
export async function openPlatoon(options: DatabaseOptions = {}): Promise<Platoon> {
  const db = await openDatabase(options);
  const planner = new Planner(db);
  let opening: Promise<{ dispatch: Dispatch; close(): void }> | undefined;
  return {
    importMap: async (sources, options = {}) => importMap(db, [sources].flat(), checked(importOptions, options)),
    maps: () => listMaps(db),
    removeMap: (name) => removeMap(db, name),
    async addPlaces(file, options = {}) {
      const { set = parse(file).name, ...rest } = checked(placesOptions, options);
      const bytes = await readFile(file).catch(({ code }) =>
        Promise.reject(new PlatoonError('invalid_request', `Cannot read ${file} (${code}). Check its path.`)),
      );
      return (await import('./service/places/add-places.ts')).addPlaces(db, bytes, { ...rest, set });
    },
    placeSets: () => listPlaceSets(db),
    removePlaces: async (set, options = {}) => void (await removePlaceSet(db, set, checked(mapOption, options).map)),
    plan: answers((given, wanted, { onProgress }) => {
      const takenUpAtMs = Date.now();
      const request = parseRequest(planRequestSchema, given);
      checkVehicle(wanted, request.vehicles);
      const warnings = warnOfHeavyCars(request.vehicles);
      return planner.plan(request, { layers: wanted.layers, warnings, onProgress, takenUpAtMs });
    }),
    planFile: answers(async (fleet, wanted, { onProgress }) => {
      const takenUpAtMs = Date.now();
      const { request, warnings } = await readFleet(fleet);
      checkVehicle(wanted, request.vehicles);
      return planner.plan(request, { layers: wanted.layers, warnings, onProgress, takenUpAtMs });
    }),
    readFleet,
    route: answers((given, wanted) => {
      const request = parseRequest(routeRequestSchema, given);
      checkVehicle(wanted, [request.vehicle ?? {}]);
      return planner.route(request, { layers: wanted.layers });
    }),
    savedPlan: answers((id, wanted) => savedPlan(db, id, wanted)),
    async dispatch() {
      opening ??= import('./dispatch/library.ts').then(({ openDispatch }) => openDispatch(db, planner));
      return (await opening).dispatch;
    },
    async close() {
      (await opening)?.close();
      await db.close();
    },
  };
}
