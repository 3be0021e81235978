/** One call to the server. Addresses are relative, so the page also works under a proxy's path. */
import type { Fault } from '../../errors.ts';
import type { TablePreview } from '../../formats/fleet/columns/preview.ts';
import { askForKey, keyHeaders } from './key.ts';

export interface Problem {
  code?: Fault['code'];
  detail?: string;
  errors?: Fault[];
  table?: TablePreview;
}

export class Refusal extends Error {
  readonly faults: Fault[];

  constructor(readonly problem: Problem) {
    super(problem.detail);
    const { code, errors } = problem;
    this.faults = (errors?.length ? errors : [{ message: this.message }]).map((fault) => ({ code, ...fault }));
  }
}

export function faultsOf(error: unknown): Fault[] {
  return error instanceof Refusal ? error.faults : [{ message: error instanceof Error ? error.message : `${error}` }];
}

export type Query = Record<string, string | undefined>;

export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export async function call(
  path: string,
  init: RequestInit & { headers?: Record<string, string> } = {},
): Promise<Response> {
  const response = await fetch(path, { ...init, headers: { ...init.headers, ...keyHeaders() } }).catch(() => {
    throw new Refusal({ code: 'unavailable', detail: 'The server does not answer. Check that it is running.' });
  });
  if (response.ok) return response;
  if (response.status === 401) {
    await askForKey();
    return call(path, init);
  }
  // A proxy's own error page is not JSON.
  const problem: Problem = await response.json().catch(() => ({}));
  const code = response.status > 501 ? 'unavailable' : undefined;
  throw new Refusal({ code, detail: `The server answered with status ${response.status}.`, ...problem });
}

export async function get<Answer>(path: string, signal?: AbortSignal): Promise<Answer> {
  return (await call(path, { signal })).json();
}

export async function post<Answer>(path: string, body: unknown, signal?: AbortSignal): Promise<Answer> {
  const headers = { 'content-type': 'application/json' };
  return (await call(path, { method: 'POST', headers, body: JSON.stringify(body), signal })).json();
}

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
