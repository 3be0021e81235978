/** The routes that the planner's desk calls. */

import type { FeatureCollection, Point } from 'geojson';
import type { TablePreview } from '../../formats/fleet/columns/preview.ts';
import type { Override } from '../../network/overrides/override.ts';
import type { Bounds } from '../../network/roads.ts';
import type { Notice, Summary } from '../../planning/describe/document.ts';
import { type PlanCollection, SMALL_FLEET } from '../model/plan.ts';
import type { PlanRequest, Position } from '../model/request.ts';
import { call, get, type Problem, post, type Query, withQuery } from './call.ts';

export interface MapListing {
  name: string;
  bounds: Bounds;
  nodes: number;
  length_km: number;
  imported_at: string;
  /** A path with {z}, {x} and {y} in it. */
  tiles: string;
}

export interface Config {
  needs_key: boolean;
  basemap: { url: string; attribution: string } | null;
}

export interface Place {
  id: string;
  name: string | null;
  kind: 'parking' | 'depot' | 'town';
  /** What tells it from others of its name, such as its country and province. */
  detail: string | null;
}

export type ShownOverride = Override & { road: string | null; at: Position | null };

export interface ParsedFleet {
  request: PlanRequest;
  warnings: Notice[];
  table?: TablePreview;
}

export interface Job {
  id: string;
  status: 'queued' | 'running' | 'done' | 'failed' | 'cancelled';
  progress: number;
  plan: string | null;
  problem: Problem | null;
}

export type SavedPlan = { id: string; created_at: string } & Pick<
  Summary,
  'map' | 'vehicles' | 'saving_pct' | 'cost' | 'solo_cost' | 'cost_unit' | 'start'
>;

/** Past this, the solo routes would add too much to the answer for the one that is shown at a time. */
const MOST_SOLO_ROUTES = 2000;

const mapPath = (map: string): string => `v1/maps/${encodeURIComponent(map)}`;
const planPath = (id: string): string => `v1/plans/${encodeURIComponent(id)}`;

export function fetchConfig(): Promise<Config> {
  return get('page.json');
}

export async function fetchMaps(): Promise<MapListing[]> {
  return (await get<{ maps: MapListing[] }>('v1/maps')).maps;
}

export function fetchExample(map: string): Promise<PlanRequest> {
  return get(`${mapPath(map)}/example`);
}

export function fetchPlaces(map: string, query: Query): Promise<FeatureCollection<Point, Place>> {
  return get(withQuery(`${mapPath(map)}/places`, query));
}

export async function fetchOverrides(map: string): Promise<ShownOverride[]> {
  return (await get<{ overrides: ShownOverride[] }>(`${mapPath(map)}/overrides`)).overrides;
}

export function postOverride(map: string, override: Omit<Override, 'id'>): Promise<ShownOverride> {
  return post(`${mapPath(map)}/overrides`, override);
}

export async function deleteOverride(map: string, id: number): Promise<void> {
  await call(`${mapPath(map)}/overrides/${id}`, { method: 'DELETE' });
}

export function fetchRoad(
  map: string,
  at: Position,
  radiusM: number,
): Promise<Pick<ShownOverride, 'osm_way_id' | 'road'>> {
  return get(withQuery(`${mapPath(map)}/road`, { at: at.join(), radius_m: `${radiusM}` }));
}

export async function parseFleet(file: Blob, query: Query): Promise<ParsedFleet> {
  const headers = { 'content-type': 'application/octet-stream' };
  return (await call(withQuery('v1/fleets/parse', query), { method: 'POST', headers, body: file })).json();
}

/** As much of a plan as the page can draw for a fleet of this size. */
function drawable(vehicles: number): Query {
  return {
    layer: vehicles > MOST_SOLO_ROUTES ? 'routes,legs,events' : 'routes,legs,events,solo',
    geometry: vehicles > SMALL_FLEET ? 'simplified' : undefined,
  };
}

/** A vehicle that has no route is listed in the answer, and the others are planned. */
export function fetchPlan(request: PlanRequest, signal: AbortSignal): Promise<PlanCollection> {
  return post(withQuery('v1/plan', drawable(request.vehicles.length)), { ...request, skip_unroutable: true }, signal);
}

export function postJob(request: PlanRequest): Promise<Job> {
  return post('v1/jobs', { ...request, skip_unroutable: true });
}

export function fetchJob(id: string): Promise<Job> {
  return get(`v1/jobs/${id}`);
}

/** Like `deletePlan`, it may be sent as the page closes. */
export async function cancelJob(id: string): Promise<Job> {
  return (await call(`v1/jobs/${id}`, { method: 'DELETE', keepalive: true })).json();
}

export function fetchSavedPlan(id: string, vehicles: number, signal?: AbortSignal): Promise<PlanCollection> {
  return get(withQuery(planPath(id), drawable(vehicles)), signal);
}

export async function fetchPlanFile(id: string, query: Query): Promise<Blob> {
  return (await call(withQuery(planPath(id), query))).blob();
}

/** `next` is the address that the page before gave. */
export function fetchSavedPlans(next = '/v1/plans'): Promise<{ plans: SavedPlan[]; next: string | null }> {
  return get(next.slice(next.indexOf('v1/')));
}

export async function deletePlan(id: string): Promise<void> {
  await call(planPath(id), { method: 'DELETE', keepalive: true });
}
