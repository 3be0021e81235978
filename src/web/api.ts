/** The page's calls to the server. Addresses are relative, so the page also works under a proxy's path. */
import type { Fault } from '../errors.ts';
import type { Bounds } from '../network/roads.ts';
import type { Notice } from '../planning/describe/document.ts';
import { askForKey, keyHeaders } from './key.ts';
import type { PlanRequest } from './request.ts';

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

class Refusal extends Error {
  constructor(readonly faults: Fault[]) {
    super(faults[0].message);
  }
}

export function faultsOf(error: unknown): Fault[] {
  return error instanceof Refusal ? error.faults : [{ message: error instanceof Error ? error.message : `${error}` }];
}

async function call(path: string, init: RequestInit & { headers?: Record<string, string> } = {}): Promise<Response> {
  const response = await fetch(path, { ...init, headers: { ...init.headers, ...keyHeaders() } }).catch(() => {
    throw new Refusal([{ code: 'unavailable', message: 'The server does not answer. Check that it is running.' }]);
  });
  if (response.ok) return response;
  if (response.status === 401) {
    await askForKey();
    return call(path, init);
  }
  // A proxy's own error page is not JSON.
  const problem: Pick<Fault, 'code'> & { detail?: string; errors?: Fault[] } = await response.json().catch(() => ({}));
  const message = problem.detail ?? `The server answered with status ${response.status}.`;
  throw new Refusal(problem.errors?.length ? problem.errors : [{ code: problem.code, message }]);
}

export async function fetchConfig(): Promise<Config> {
  return (await call('page.json')).json();
}

export async function fetchMaps(): Promise<MapListing[]> {
  return (await (await call('v1/maps')).json()).maps;
}

export async function fetchExample(map: string): Promise<PlanRequest> {
  return (await call(`v1/maps/${encodeURIComponent(map)}/example`)).json();
}

export async function parseFleet(file: Blob): Promise<{ request: PlanRequest; warnings: Notice[] }> {
  const headers = { 'content-type': 'application/octet-stream' };
  return (await call('v1/fleets/parse', { method: 'POST', headers, body: file })).json();
}

/** A vehicle that has no route is listed in the answer, and the others are planned. */
export async function fetchPlan(request: PlanRequest, signal: AbortSignal): Promise<string> {
  const body = JSON.stringify({ ...request, skip_unroutable: true });
  const headers = { 'content-type': 'application/json' };
  return (await call('v1/plan?layer=routes,legs,events,solo', { method: 'POST', headers, body, signal })).text();
}

export async function fetchSaved(id: string, query: Record<string, string>): Promise<string> {
  return (await call(`v1/plans/${id}?${new URLSearchParams(query)}`)).text();
}
