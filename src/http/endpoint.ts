/** An endpoint is declared once. Routing, the check of its query, 405s and OpenAPI all come from the declaration. */
import type { Request, Response } from 'express';
import type { z } from 'zod';
import type { Desk } from '../dispatch/desk.ts';
import { errorFromFaults, type Fault } from '../errors.ts';
import { nearMiss } from '../formats/text/spelling.ts';
import type { JobRunner } from '../service/jobs/runner.ts';
import type { Service } from '../service/service.ts';
import type { BodyReader } from './requests/body.ts';
import type { Settings } from './settings.ts';

/** What endpoints are made from. */
export interface Context {
  service: Service;
  desk: Desk;
  runner: JobRunner;
  settings: Settings;
  bodies: BodyReader;
  /** Aborted when the server begins to shut down: an answer that has no end of its own must end then. */
  closing: AbortSignal;
}

export interface Parameter {
  name: string;
  help: string;
  /** A list is separated by commas, or given several times. */
  type: 'number' | 'boolean' | 'text' | 'list';
  choices?: readonly string[];
}

/** By media type: a schema, or null for a file. A schema with a `meta({ id })` becomes a named component. */
export type Content = Record<string, z.ZodType | null>;

export type Query = Record<string, string>;

export interface Endpoint {
  id: string;
  method: 'get' | 'post' | 'patch' | 'delete';
  /** As Express writes it: `/v1/maps/:name`. */
  path: string;
  tag: string;
  summary: string;
  /** Needs no key, is not rate limited, and takes any query. */
  open?: boolean;
  /** It concerns all carriers, so a carrier's key is refused. */
  operatorOnly?: boolean;
  /** Asked for so often that its successes are logged only at the debug level, and are not rate limited. */
  frequent?: boolean;
  query?: readonly Parameter[];
  /** The handler checks the names in the query itself. */
  checksQuery?: boolean;
  headers?: readonly Parameter[];
  body?: Content;
  /** Beside the problems, which every endpoint may answer. */
  responses: Record<number, { description: string; content?: Content }>;
  handle(request: Request<Record<string, string>>, response: Response, query: Query): unknown;
}

function unknownParameter(name: string, known: string[]): string {
  const meant = nearMiss(name, known);
  if (meant) return `unknown query parameter. Write ${meant}`;
  return `unknown query parameter. This route takes ${known.join(', ') || 'none'}`;
}

export function readQuery(url: string, { open, query = [], checksQuery }: Endpoint): Query {
  const start = url.indexOf('?');
  if (start < 0 || open) return {};
  const values = new Map<string, string>();
  const faults: Fault[] = [];
  const refuse = (field: string, problem: string): number => faults.push({ field, message: `${field}: ${problem}.` });
  const names = query.map(({ name }) => name);
  for (const [name, value] of new URLSearchParams(url.slice(start))) {
    if (!checksQuery && !names.includes(name)) refuse(name, unknownParameter(name, names));
    else if (!values.has(name)) values.set(name, value);
    else if (query[names.indexOf(name)]?.type === 'list') values.set(name, `${values.get(name)},${value}`);
    else refuse(name, 'given twice. Give it once');
  }
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  return Object.fromEntries(values);
}

/** Aborted if the client goes before it has its answer. */
export function clientGone(response: Response): AbortSignal {
  if (response.closed) return AbortSignal.abort();
  const gone = new AbortController();
  response.once('close', () => response.writableFinished || gone.abort());
  return gone.signal;
}
