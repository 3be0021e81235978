/** A real server on a database of its own, and a client that checks every answer against the server's OpenAPI. */
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'vitest';
import { type ServerOptions, startServer } from '../../src/http/server.ts';
import { openDatabase } from '../../src/store/database.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { createDataDir } from './database.ts';
import { drawRoads } from './draw.ts';
import { createDatabase } from './needs.ts';

/** Two trips that share b-c, and an island. */
export const valley = drawRoads(
  `
  a                 e
   \\               /
    b-------------c
   /               \\
  d                 f


        y---z`,
  { bc: { name: 'Valley Road', maxspeed: '100' } },
  { scaleM: 2000 },
);
export const trip = (from: string, to: string, more = {}) => ({ from: valley.at(from), to: valley.at(to), ...more });

/** On the test server if there is one, since that is quicker. */
export async function testDatabase() {
  const place = await (process.env.TEST_DATABASE_URL ? createDatabase() : createDataDir());
  const db = await openDatabase(place);
  await saveMap(db, 'valley', valley.roads);
  return { db, place, drop: () => db.close().then(place.drop) };
}

export interface Call {
  method?: string;
  headers?: Record<string, string>;
  /** Text and bytes go as they are, and anything else as JSON. */
  body?: unknown;
  signal?: AbortSignal;
}

/** Gives a function that throws if an answer is not one that the document describes. */
function conformance(document) {
  const ajv = new Ajv2020({ strict: false }).addSchema(document, 'api');
  const pointer = (...steps: string[]) => steps.map((step) => encodeURIComponent(step.replaceAll('/', '~1'))).join('/');
  const matches = (template: string, path: string) => new RegExp(`^${template.replace(/{\w+}/g, '[^/]+')}$`).test(path);
  return (method: string, path: string, status: number, type: string, json: unknown) => {
    const template = Object.keys(document.paths).find((each) => matches(each, path));
    const responses = template && document.paths[template][method]?.responses;
    let schema = 'components/schemas/Problem';
    if (status >= 400) expect(type).toBe('application/problem+json');
    else if (!responses) return;
    else {
      expect(Object.keys(responses)).toContain(String(status));
      if (!responses[status].content) return;
      expect(Object.keys(responses[status].content)).toContain(type);
      schema = pointer('paths', template, method, 'responses', String(status), 'content', type, 'schema');
    }
    if (json === undefined) return;
    const validate = ajv.getSchema(`api#/${schema}`);
    expect(validate(json) ? [] : validate.errors).toEqual([]);
  };
}

export async function serve(db: ServerOptions['db'], env: Record<string, string> = {}, more = {}) {
  const log = [];
  const logTo = { write: (line: string) => log.push(JSON.parse(line)) };
  const server = await startServer({
    db,
    port: 0,
    host: '127.0.0.1',
    env: { PLATOON_WORKERS: '2', ...env },
    logTo,
    ...more,
  });
  const key = env.PLATOON_API_KEYS?.split(',')[0] ?? '';
  const openApi = await (await fetch(`${server.url}/openapi.json`, { headers: { 'X-API-Key': key } })).json();
  const check = conformance(openApi);

  async function call(path: string, { body, method = body === undefined ? 'GET' : 'POST', ...init }: Call = {}) {
    const raw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(server.url + path, {
      ...init,
      method,
      body: raw ? body : JSON.stringify(body),
      headers: { ...(!raw && { 'Content-Type': 'application/json' }), ...init.headers },
    });
    const { status, headers } = response;
    const bytes = Buffer.from(await response.arrayBuffer());
    const type = headers.get('content-type')?.split(';')[0] ?? '';
    const json = type.endsWith('json') && method !== 'HEAD' ? JSON.parse(bytes.toString()) : undefined;
    check(method.toLowerCase(), path.split('?')[0], status, type, json);
    return { status, headers, type, bytes, text: bytes.toString(), json };
  }

  return { ...server, call, log, openApi, check };
}

export type TestServer = Awaited<ReturnType<typeof serve>>;
export type TestDatabase = Awaited<ReturnType<typeof testDatabase>>;
