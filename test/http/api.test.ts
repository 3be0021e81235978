import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { VectorTile } from '@mapbox/vector-tile';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { PbfReader } from 'pbf';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MAX_VEHICLES } from '../../src/planning/problem/request.ts';
import { savePlan } from '../../src/store/plans/plans.ts';
import { storyPlan } from '../formats/plan-fixture.ts';
import { serve, type TestDatabase, type TestServer, testDatabase, trip, valley } from '../support/server.ts';

let server: TestServer;
let database: TestDatabase;
const webDir = mkdtempSync(join(tmpdir(), 'platoon-web-'));
const call = (path, options?) => server.call(path, options);
const fleet = { vehicles: [trip('a', 'e', { id: 't1' }), trip('d', 'f', { id: 't2' })], strategy: 'longest' };
const csv = ['id,from_lon,from_lat,to_lon,to_lat', ...fleet.vehicles.map((v) => [v.id, v.from, v.to])].join('\n');
const kinds = ({ json }) => [...new Set(json.features.map(({ properties }) => properties.kind))];

beforeAll(async () => {
  mkdirSync(join(webDir, 'assets'));
  writeFileSync(join(webDir, 'index.html'), '<title>The page</title>');
  writeFileSync(join(webDir, 'assets/main-X1.js'), 'export {};');
  database = await testDatabase();
  server = await serve(database.db, { PLATOON_MAX_BODY_MB: '2' }, { webDir });
});
afterAll(async () => {
  await server.close();
  await database.drop();
  rmSync(webDir, { recursive: true });
});

describe('planning', () => {
  test.for(['auto', 'dijkstra'])('a route under %s', async (algorithm) => {
    const { type, json } = await call('/v1/route', { body: trip('a', 'f', { algorithm }) });
    expect(type).toBe('application/geo+json');
    expect(json.features.map(({ geometry }) => valley.letters(geometry.coordinates))).toEqual(['abcf']);
  });

  test('a metric that is used often is customized, and gives the same cost', async () => {
    const cacheBytes = async () => Number(/cache_bytes\{map="valley"\} (\d+)/.exec((await call('/metrics')).text)[1]);
    const before = await cacheBytes();
    const body = trip('a', 'f', { vehicle: { max_speed_kmh: 47 } });
    const first = await call('/v1/route', { body });
    expect(await cacheBytes()).toBe(before);
    const later = await Promise.all(Array.from({ length: 30 }, () => call('/v1/route', { body })));
    expect(await cacheBytes()).toBeGreaterThan(before);
    expect(new Set(later.map(({ json }) => json.summary.cost))).toEqual(new Set([first.json.summary.cost]));
  });

  test('a plan has the layers that were asked for', async () => {
    const plan = await call('/v1/plan', { body: fleet });
    expect(plan.json.summary).toMatchObject({ map: 'valley', platoons: 1, in_platoon: 2 });
    expect(kinds(plan)).toEqual(['route', 'merge', 'split']);
    expect(kinds(await call('/v1/plan?layer=solo,legs', { body: fleet }))).toEqual(['leg', 'solo']);
    expect(kinds(await call('/v1/plan?layer=solo&layer=routes', { body: fleet }))).toEqual(['route', 'solo']);
  });

  test.for([
    ['CSV', csv, { 'Content-Type': 'text/csv' }],
    ['CSV with no type', Buffer.from(csv), {}],
    ['CSV in gzip', gzipSync(csv), { 'Content-Encoding': 'gzip' }],
    ["JSON under curl's default type", JSON.stringify(fleet), { 'Content-Type': 'application/x-www-form-urlencoded' }],
    ['a body that a worker reads', JSON.stringify(fleet) + ' '.repeat(300_000), {}],
    [
      'GeoJSON',
      {
        type: 'FeatureCollection',
        features: fleet.vehicles.map(({ id, from, to }) => ({
          type: 'Feature',
          properties: { id },
          geometry: { type: 'LineString', coordinates: [from, to] },
        })),
      },
      { 'Content-Type': 'application/geo+json' },
    ],
  ])('%s, with settings in the query, gives the same plan', async ([, body, headers]) => {
    const expected = await call('/v1/plan', { body: { ...fleet, cost: { xi: 0.5 } } });
    const { json } = await call('/v1/plan?strategy=longest&xi=0.5', { body, headers });
    expect(json.features).toEqual(expected.json.features);
  });

  test('a plan as CSV', async () => {
    const { type, text } = await call('/v1/plan?format=csv&layer=routes', { body: fleet });
    expect(type).toBe('text/csv');
    expect((await call('/v1/plan?layer=routes', { body: fleet, headers: { Accept: 'text/csv' } })).text).toBe(text);
    expect(text.trim().split('\n')).toEqual(['vehicle', 't1', 't2'].map((word) => expect.stringContaining(word)));
  });

  test('a fleet file as a request', async () => {
    const { json } = await call('/v1/fleets/parse?strategy=longest', { body: csv });
    expect(json).toEqual({ request: fleet, warnings: [], table: expect.objectContaining({ sheet: null }) });
  });

  test('a saved plan comes back the same, and in layers that were not asked for at first', async () => {
    const saved = await call('/v1/plan', { body: { ...fleet, save: true } });
    expect(kinds(saved)).toEqual(['route', 'merge', 'split']);
    const path = `/v1/plans/${saved.json.summary.id}`;
    expect((await call(path)).json).toEqual(saved.json);
    expect(kinds(await call(`${path}?layer=legs`))).toEqual(['leg']);
  });

  test.for([
    ['xlsx', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', /^PK/],
    ['gpkg', 'application/geopackage+sqlite3', /^SQLite format 3/],
    ['gpx', 'application/gpx+xml', /<wpt .*Meet t1.*<trk><name>t2/s],
    ['html', 'text/html', /<h1>t2<.*Meet t1/s],
  ])('a plan, a saved plan and a route as %s', async ([format, type, content]) => {
    const { id } = (await call('/v1/plan?geometry=none', { body: { ...fleet, save: true } })).json.summary;
    const query = `?format=${format}&vehicle=t2`;
    for (const answer of [await call(`/v1/plan${query}`, { body: fleet }), await call(`/v1/plans/${id}${query}`)]) {
      expect(answer).toMatchObject({ type, text: expect.stringMatching(content) });
      const name = format === 'html' ? null : `attachment; filename="plan-t2.${format}"`;
      expect(answer.headers.get('content-disposition')).toBe(name);
    }
    expect(await call(`/v1/route?format=${format}`, { body: trip('a', 'f') })).toMatchObject({ status: 200, type });
  });

  test("the sheets' policy and the map page's allow their style", async () => {
    const sheets = await call('/v1/plan?format=html', { body: fleet });
    const hash = createHash('sha256')
      .update(/<style>(.*)<\/style>/s.exec(sheets.text)[1])
      .digest('base64');
    for (const { headers } of [sheets, await call('/')]) expect(headers.get('content-security-policy')).toContain(hash);
  });

  test('a plan that was saved with no geometry has it all the same', async () => {
    const bare = (await call('/v1/plan?geometry=none', { body: { ...fleet, save: true } })).json;
    expect(new Set(bare.features.map(({ geometry }) => geometry))).toEqual(new Set([null]));
    const path = `/v1/plans/${bare.summary.id}`;
    expect((await call(`${path}?geometry=none`)).json).toEqual(bare);
    for (const query of ['', '?geometry=simplified', '?vehicle=t2&layer=legs']) {
      const { features } = (await call(`/v1/plan${query}`, { body: fleet })).json;
      expect((await call(path + query)).json.features).toEqual(features);
    }
    expect((await call(`${path}?vehicle=t3&layer=legs`)).json).toMatchObject({
      status: 404,
      detail: expect.stringContaining('"t1", "t2"'),
    });
  });

  test('a vehicle with no route keeps its row and its own values, in a saved plan too', async () => {
    const vehicles = [...fleet.vehicles, trip('a', 'z', { id: 'x', properties: { order: 'K-7' } })];
    const body = { vehicles, skip_unroutable: true, snap_radius_m: 10, save: true };
    const { id } = (await call('/v1/plan', { body })).json.summary;
    expect((await call(`/v1/plans/${id}?format=csv&vehicle=x`)).text).toMatch(
      /\n1,"unroutable","x",.*"no_route".*"K-7"/,
    );
  });

  test('an answer too large to hold comes whole', async () => {
    const plan = storyPlan();
    plan.solo[0].points = Int32Array.from({ length: 800_000 }, (_, at) => 100_000_000 + at);
    const path = `/v1/plans/${await savePlan(database.db, plan)}`;
    const large = await fetch(`${server.url}${path}?layer=solo`);
    expect(Number(large.headers.get('content-length'))).toBeGreaterThan(9e6);
    expect((await large.json()).features[0].geometry.coordinates.at(-1)).toEqual([10.0799998, 10.0799999]);
    expect((await call(`${path}?format=html`)).text).toMatch(/<path class="platoon" d="M[\d.,]+ [\d.,]+"/);
    const sheet = (await call(`${path}?format=html&vehicle=0012`)).text;
    expect(sheet).toMatch(/pallets: 33.*from Genova.*A1 Coast Road/s);
  });

  test("a time limit beyond the server's is lowered, with a warning", async () => {
    const { summary } = (await call('/v1/plan?time_limit_s=3600', { body: fleet })).json;
    expect(summary.warnings).toMatchObject([{ code: 'time_limit_lowered' }]);
    expect(summary.settings.time_limit_s).toBe(300);
  });
});

describe('maps', () => {
  test('the list, one map, and its example', async () => {
    const { json: map } = await call('/v1/maps/valley');
    expect(map).toMatchObject({ name: 'valley', edges: valley.roads.edgeFrom.length });
    expect((await call('/v1/maps')).json).toEqual({ maps: [map] });
    const example = await call('/v1/maps/valley/example');
    expect((await call('/v1/plan', { body: example.json })).json.summary.vehicles).toBe(example.json.vehicles.length);
  });

  test('tiles are compressed for those who take it, and cached by import', async () => {
    const { id } = (await call('/v1/maps/valley')).json;
    const path = '/v1/maps/valley/tiles/8/135/128.mvt';
    const tile = await call(path);
    expect(Object.values(new VectorTile(new PbfReader(tile.bytes)).layers)[0].length).toBeGreaterThan(0);
    expect(Object.fromEntries(tile.headers)).toMatchObject({
      'content-encoding': 'gzip',
      'cache-control': 'private, no-cache',
    });
    const plain = await call(`${path}?v=${id}`, { headers: { 'Accept-Encoding': 'identity' } });
    expect([plain.bytes, plain.headers.get('content-encoding')]).toEqual([tile.bytes, null]);
    expect(plain.headers.get('cache-control')).toContain('immutable');
    const headers = { 'If-None-Match': tile.headers.get('etag'), 'Cache-Control': 'max-age=0' };
    expect((await call(path, { headers })).status).toBe(304);
    expect(await call('/v1/maps/valley/tiles/8/0/0.mvt')).toMatchObject({ status: 200, text: '' });
  });
});

describe('problems', () => {
  const route = trip('a', 'f');
  const curl = { 'User-Agent': 'curl/8', 'Content-Type': 'application/x-www-form-urlencoded' };
  const gzip = { 'Content-Encoding': 'gzip' };
  test.for([
    ['/v1/plan', { body: { ...fleet, stratgy: 'best' } }, 'invalid_request', /stratgy: unknown field/],
    ['/v1/plan?tua=1', { body: fleet }, 'invalid_request', /tua: unknown/],
    ['/v1/plan?tau=1&tau=0', { body: fleet }, 'invalid_request', /given twice/],
    ['/v1/plan?layer=route', { body: fleet }, 'invalid_request', /not one of routes, legs/],
    ['/v1/plan?geometry=some', { body: fleet }, 'invalid_request', /not one of full, simplified, none/],
    ['/v1/plan?vehicle=t3', { body: fleet }, 'not_found', /no vehicle "t3"/],
    ['/v1/plan?__proto__=1', { body: fleet }, 'invalid_request', /unknown/],
    ['/v1/route?fromat=csv', { body: route }, 'invalid_request', /Write format/],
    ['/v1/route', { body: '{"from": [1, 2' }, 'invalid_request', /JSON cannot be read/],
    ['/v1/route', { body: '' }, 'invalid_request', /empty/],
    ['/v1/route', { body: '['.repeat(60_000) }, 'invalid_request', /nests/],
    ['/v1/plan', { body: csv.replaceAll('\n', ''), headers: curl }, 'invalid_request', /--data-binary/],
    ['/v1/plan', { body: csv, headers: { 'Content-Type': 'multipart/form-data' } }, 'invalid_request', /not in a form/],
    ['/v1/plan', { body: csv, headers: gzip }, 'invalid_request', /could not be read/],
    ['/v1/plan', { body: csv, headers: { 'Content-Encoding': 'zstd' } }, 'invalid_request', /Use gzip/],
    ['/v1/maps/%E0%A4%A', {}, 'invalid_request', /decode/],
    ['/v1/maps/valley/tiles/1/x/0.mvt', {}, 'invalid_request', /whole numbers/],
    ['/v1/maps/valley/tiles/1/2/0.mvt', {}, 'not_found', /tile/],
    ['/v1/route', { body: { ...route, map: 'alps' } }, 'not_found', /"alps".*"valley"/],
    ['/v1/plans/1', {}, 'not_found', /save: true/],
    ['/v2/plan', {}, 'not_found', /\/docs/],
    ['/assets/..%2Findex.html', {}, 'not_found', /nothing at/],
    ['/v1/plan', {}, 'method_not_allowed', /takes POST, not GET/],
    ['/v1/route', { body: ' '.repeat(70_000) }, 'too_large', /64 kB/],
    ['/v1/plan', { body: ' '.repeat(3e6) }, 'too_large', /PLATOON_MAX_BODY_MB/],
    ['/v1/plan', { body: gzipSync(' '.repeat(3e7)), headers: gzip }, 'too_large', /2 MB/],
    ['/v1/plan', { body: { vehicles: Array(MAX_VEHICLES + 1).fill({}) } }, 'too_large', /at most \d+ vehicles/],
    [`/v1/maps?${'x'.repeat(20_000)}`, {}, 'too_large', /16 kB/],
    ['/v1/route', { body: { ...route, to: [50, 50] } }, 'no_road_nearby', /valley/],
    ['/v1/route', { body: trip('a', 'z', { snap_radius_m: 10 }) }, 'no_route', /"1"/],
  ])('%#: $2', async ([path, options, code, detail]) => {
    const { status, json } = await call(path, options);
    expect(json).toMatchObject({ status, code, detail: expect.stringMatching(detail) });
  });

  test('each field and vehicle at fault is named', async () => {
    const invalid = await call('/v1/plan', { body: { vehicles: [{ from: route.from, height_m: -1 }] } });
    expect(invalid.json.errors.map(({ field }) => field).sort()).toEqual(['vehicles[0].height_m', 'vehicles[0].to']);
    const vehicles = [route, trip('a', 'z', { id: 'x' }), trip('y', 'd', { id: 'y' })];
    const stranded = await call('/v1/plan?snap_radius_m=10', { body: { vehicles } });
    expect(stranded.json.errors.map(({ vehicle }) => vehicle)).toEqual(['x', 'y']);
  });

  test('a wrong method is told the right ones', async () => {
    expect((await call('/v1/maps', { method: 'DELETE' })).headers.get('allow')).toBe('GET, HEAD');
  });

  test('a client that sends all before it reads, on a connection for one request, gets its refusal', async () => {
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
    const head = 'POST /v1/plan HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 30000000\r\n\r\n';
    const answer = text(socket);
    expect(await new Promise((sent) => socket.write(head + ' '.repeat(3e7), sent))).toBeFalsy();
    expect(await answer).toMatch(/^HTTP\/1.1 413 /);
  });

  test('what is not HTTP gets a problem too', async () => {
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
    socket.write('hello\r\n\r\n');
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*problem\+json.*"invalid_request"/s);
  });
});

describe('pages and monitoring', () => {
  test('the map page and its files', async () => {
    const page = await call('/?map=valley');
    expect(page.text).toContain('The page');
    expect(page.headers.get('content-security-policy')).toMatch(/script-src 'self';worker-src 'self'/);
    expect((await call('/assets/main-X1.js')).headers.get('cache-control')).toContain('immutable');
    expect((await call('/page.json')).json).toMatchObject({ needs_key: false });
  });

  test('/docs loads only files that this server has', async () => {
    const files = [...(await call('/docs')).text.matchAll(/(?:src|href)="(?!data:)(.+?)"/g)].map(([, path]) => path);
    expect(await Promise.all(files.map(async (path) => (await call(path)).status))).toEqual([200, 200, 200]);
  });

  test('health, readiness and metrics', async () => {
    expect((await call('/health')).json).toEqual({ status: 'ok' });
    expect((await call('/ready')).json).toEqual({ status: 'ready', maps: 1, database: 'up' });
    await call('/v1/maps/nowhere');
    const { text } = await call('/metrics');
    expect(text).toContain('_count{method="GET",route="/v1/maps/:name",status="404"} 1');
    expect(text).not.toContain('nowhere');
  });

  test('OpenAPI takes and refuses what the server does', () => {
    const takes = new Ajv2020({ strict: false })
      .addSchema(server.openApi, 'api')
      .getSchema('api#/components/schemas/PlanRequest');
    const wrong = [{}, { ...fleet, stratgy: 'best' }, { vehicles: [{ from: [1, 2, 3], to: [1, 2] }] }];
    expect([fleet, ...wrong].map((body) => takes(body))).toEqual([true, false, false, false]);
    const answer = () => server.check('get', '/v1/maps', 200, 'application/json', { maps: [{ name: 'valley' }] });
    expect(answer).toThrow();
  });

  test('the docs name every route, field and property that OpenAPI does', () => {
    const words = readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8');
    const names = Object.keys(server.openApi.paths).map((path) => path.replace(/{(\w+)}/g, ':$1'));
    const { PlanRequest, RouteRequest, Summary, RouteFeature, LegFeature, EventFeature, Problem } =
      server.openApi.components.schemas;
    JSON.stringify(
      [PlanRequest, RouteRequest, Summary, RouteFeature, LegFeature, EventFeature, Problem],
      (_, value) => {
        if (value?.type === 'object' && value.properties) names.push(...Object.keys(value.properties));
        return value;
      },
    );
    expect(names.length).toBeGreaterThan(100);
    expect(names.filter((name) => !new RegExp(`[\` .]${name}\``).test(words))).toEqual([]);
  });
});
