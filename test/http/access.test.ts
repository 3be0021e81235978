import { get } from 'node:http';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { serve, type TestDatabase, type TestServer, testDatabase, trip } from '../support/server.ts';

const ALLOWED = 'https://fleet.example';
let database: TestDatabase;
let open: TestServer;
let keyed: TestServer;
let clients = 0;
/** Each is a client of its own to the rate limit. */
const from = (address = `192.0.2.${++clients}`) => ({ 'X-Forwarded-For': address });
const basic = (text) => `Basic ${Buffer.from(text).toString('base64')}`;

const statusAs = (server, host) =>
  new Promise((resolve) => get(`${server.url}/health`, { headers: { host } }, (it) => resolve(it.resume().statusCode)));

beforeAll(async () => {
  database = await testDatabase();
  [open, keyed] = await Promise.all([
    serve(database.db),
    serve(database.db, {
      PLATOON_API_KEYS: 'first-secret,second-secret,third-secret',
      PLATOON_RATE_LIMIT: '20',
      PLATOON_TRUST_PROXY: '1',
      PLATOON_CORS_ORIGINS: `${ALLOWED}/`,
      PLATOON_BASEMAP_URL: 'none',
    }),
  ]);
});
afterAll(async () => {
  await Promise.all([open.close(), keyed.close()]);
  await database.drop();
});

describe('with keys', () => {
  test("all but the health checks and the page's own files need one", async () => {
    const unguarded = [];
    for (const [path, methods] of Object.entries(keyed.openApi.paths)) {
      for (const method of Object.keys(methods)) {
        const { status } = await keyed.call(path.replace(/{\w+}/g, '0'), {
          method: method.toUpperCase(),
          headers: from(),
        });
        if (status !== 401) unguarded.push(path);
      }
    }
    expect(unguarded).toEqual(['/health', '/ready', '/', '/page.json']);
    expect((await keyed.call('/page.json')).json).toEqual({ needs_key: true, basemap: null });
  });

  test.for([
    [{ Authorization: 'Bearer first-secret' }, 200],
    [{ Authorization: 'bearer second-secret' }, 200],
    [{ 'X-API-Key': 'second-secret' }, 200],
    [{ Authorization: basic('anyone:first-secret') }, 200],
    [{ Authorization: basic('first-secret:') }, 200],
    [{ Authorization: 'Bearer first-secre' }, 401],
    [{ Authorization: 'Bearer first-secret,second-secret,third-secret' }, 401],
    [{ Authorization: basic(':') }, 401],
    [{ 'X-API-Key': '' }, 401],
  ])('%j is answered %i', async ([headers, status]) => {
    expect((await keyed.call('/v1/maps', { headers: { ...headers, ...from() } })).status).toBe(status);
  });

  test('a browser is asked for the key only when it opens a page', async () => {
    const challenge = async (Accept) =>
      (await keyed.call('/docs', { headers: { Accept } })).headers.get('www-authenticate');
    expect([await challenge('text/html'), await challenge('*/*')]).toEqual(
      ['Basic', 'Bearer'].map((it) => `${it} realm="platoon-router"`),
    );
  });

  test('an answer that depends on Accept says so to caches', async () => {
    const answers = [await open.call('/v1/plan', { body: { vehicles: [trip('a', 'f')] } }), await keyed.call('/docs')];
    expect(answers.map(({ status }) => status)).toEqual([200, 401]);
    for (const { headers } of answers) expect(headers.get('vary')?.split(', ')).toContain('Accept');
  });

  test.for(['198.51.100.7', '[2001:db8::7]'])('%s is one client, whatever port its proxy names', async (address) => {
    const ask = async (port) =>
      (await keyed.call('/v1/maps', { headers: { 'X-Forwarded-For': `${address}:${port}` } })).status;
    for (let port = 1; port <= 20; port++) expect(await ask(port)).toBe(401);
    expect(await ask(21)).toBe(429);
  });

  test("OpenAPI's patterns keep to what every language's regular expressions share", () => {
    expect(JSON.stringify(keyed.openApi).match(/"pattern":"[^"]*(\\[pP]\{|\\u\{|\(\?<)[^"]*/g)).toBeNull();
  });

  test('each key has its own rate limit, which spares tiles and health checks', async () => {
    const headers = { 'X-API-Key': 'third-secret' };
    for (let i = 0; i < 20; i++)
      expect((await keyed.call('/v1/maps', { headers: { ...headers, ...from() } })).status).toBe(200);
    const refused = await keyed.call('/v1/maps', { headers });
    expect(refused.json.code).toBe('rate_limited');
    expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(0);
    expect((await keyed.call('/v1/maps/valley/tiles/0/0/0.mvt', { headers })).status).toBe(200);
    expect((await keyed.call('/health', { headers })).status).toBe(200);
    expect((await keyed.call('/v1/maps', { headers: { 'X-API-Key': 'first-secret' } })).status).toBe(200);
  });

  test('requests with a wrong key are limited by address', async () => {
    const headers = { 'X-API-Key': 'wrong', ...from() };
    const statuses = [];
    for (let i = 0; i < 21; i++) statuses.push((await keyed.call('/metrics', { headers })).status);
    expect(statuses).toEqual([...Array(20).fill(401), 429]);
  });

  test('the log has the request id and the number of the key, and no secret', async () => {
    const headers = { Authorization: 'Bearer second-secret', 'X-Request-Id': 'trace-7', ...from('192.0.2.200') };
    const { json } = await keyed.call('/v1/maps?key=first-secret', { headers });
    expect(json.request_id).toBe('trace-7');
    const line = {
      request_id: 'trace-7',
      path: '/v1/maps',
      status: 400,
      code: 'invalid_request',
      key: 2,
      ip: '192.0.2.200',
    };
    await vi.waitFor(() => expect(keyed.log.at(-1)).toMatchObject(line));
    expect(JSON.stringify(keyed.log)).not.toContain('secret');
  });

  test('a large plan is compressed for a client on another machine', async () => {
    const body = { vehicles: Array(40).fill(trip('a', 'f', { platoon: false })) };
    const plan = (headers) => keyed.call('/v1/plan', { body, headers: { 'X-API-Key': 'first-secret', ...headers } });
    const [near, far] = [await plan({}), await plan(from())];
    expect([near, far].map(({ headers }) => headers.get('content-encoding'))).toEqual([null, 'gzip']);
    expect(far.json.features).toEqual(near.json.features);
  });
});

describe('pages of other sites', () => {
  test('CORS is only for the origins in the setting, and its preflight needs no key', async () => {
    const preflight = async (server, Origin) => {
      const asking = {
        Origin,
        'Access-Control-Request-Method': 'POST',
        'Access-Control-Request-Headers': 'authorization',
      };
      const { headers } = await server.call('/v1/plan', { method: 'OPTIONS', headers: asking });
      return headers.get('access-control-allow-origin');
    };
    expect(await preflight(keyed, ALLOWED)).toBe(ALLOWED);
    expect(await preflight(keyed, 'https://other.example')).toBeNull();
    expect(await preflight(open, ALLOWED)).toBeNull();
  });

  test('a form may be posted only from this server and the origins in the setting', async () => {
    const body = JSON.stringify(trip('a', 'f'));
    const post = async (server, Origin, content = body) =>
      (await server.call('/v1/route', { body: content, headers: { Origin, 'X-API-Key': 'first-secret' } })).status;
    expect(await post(open, 'https://other.example')).toBe(403);
    expect(await post(open, 'null', Buffer.from(body))).toBe(403);
    expect(await post(open, open.url)).toBe(200);
    expect(await post(keyed, ALLOWED)).toBe(200);
  });

  test('with no keys, the server answers only to localhost and to addresses', async () => {
    const hosts = ['localhost:3000', '[::1]:3000', 'other.example', 'localhost.other.example'];
    expect(await Promise.all(hosts.map((host) => statusAs(open, host)))).toEqual([200, 200, 403, 403]);
    expect(await statusAs(keyed, 'other.example')).toBe(200);
  });
});
