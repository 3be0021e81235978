import { afterAll, afterEach, expect, test } from 'vitest';
import { Planner } from '../../src/service/plans/planner.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { drawRoads } from '../support/draw.ts';
import { serve, testDatabase } from '../support/server.ts';

const ways = { bmc: { name: 'Low Road', maxheight: '3.5' }, bdec: {} };
const options = { scaleM: 1000, nodes: { m: { highway: 'traffic_signals' } } };
const map = drawRoads('a-b-m-c-z\n  |   |\n  d---e', ways, options);
const [STRAIGHT, ROUND] = ['abmcz', 'abdecz'];
const PATH = '/v1/maps/bypass/overrides';

const { db, drop } = await testDatabase();
await saveMap(db, 'bypass', map.roads);
const keys = { PLATOON_API_KEYS: 'operator-key', PLATOON_CARRIER_KEYS: 'acme:carrier-key' };
const [server, other] = [await serve(db), await serve(db, keys)];
const OPERATOR = { 'X-API-Key': 'operator-key' };
afterAll(() => Promise.all([server.close(), other.close()]).then(drop));
afterEach(async () => {
  for (const { id } of (await server.call(PATH)).json.overrides)
    await server.call(`${PATH}/${id}`, { method: 'DELETE' });
});

const add = (body: object) => server.call(PATH, { body });
const ends = { from: map.at('a'), to: map.at('z') };

/** Of a car and a truck on the other server, which must agree as routes, as a plan and in this process. */
async function paths(settings = {}) {
  const vehicles = [{ profile: 'car' }, { profile: 'truck' }] as const;
  const common = { map: 'bypass', ...settings };
  const ask = async (path: string, body: object) => (await other.call(path, { body, headers: OPERATOR })).json.features;
  const letters = ({ geometry }) => map.letters(geometry.coordinates);
  const request = { ...common, vehicles: vehicles.map((vehicle) => ({ ...ends, ...vehicle })) };
  const planned = (await ask('/v1/plan?layer=routes', request)).map(letters);
  const routed = await Promise.all(vehicles.map((vehicle) => ask('/v1/route', { ...common, ...ends, vehicle })));
  expect(routed.map(([route]) => letters(route))).toEqual(planned);
  const { routes = [] } = await planner.plan(request);
  expect(routes.map(({ points }) => map.letters(points))).toEqual(planned);
  return planned;
}
const planner = new Planner(db);

test('an override is in force on every server once it is answered, outlasts an import, and can be removed', async () => {
  expect(await paths()).toEqual([STRAIGHT, ROUND]);
  const { status, json, headers } = await add({ osm_way_id: 1, access: 'open', note: 'measured: 4.6 m' });
  expect([status, headers.get('location')]).toEqual([201, `${PATH}/${json.id}`]);
  expect(json).toMatchObject({ osm_way_id: 1, access: 'open', road: 'Low Road', until: null });
  expect(await paths()).toEqual([STRAIGHT, STRAIGHT]);

  await saveMap(db, 'bypass', map.roads);
  expect(await paths()).toEqual([STRAIGHT, STRAIGHT]);
  expect((await server.call(PATH)).json.overrides).toEqual([json]);

  expect((await server.call(`${PATH}/${json.id}`, { method: 'DELETE' })).status).toBe(204);
  expect(await paths()).toEqual([STRAIGHT, ROUND]);
  for (const id of [json.id, 'x', 10 ** 12])
    expect((await server.call(`${PATH}/${id}`, { method: 'DELETE' })).status).toBe(404);
});

const [lon, lat] = map.at('m');
const corners = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
  [-1, -1],
];
const area = {
  type: 'Polygon',
  coordinates: [corners.map(([east, north]) => [lon + east / 1000, lat + north / 1000])],
};

test.each([
  { osm_way_id: 1, access: 'closed' },
  { osm_node_id: 'm'.charCodeAt(0), access: 'closed' },
  { area, access: 'closed' },
  { osm_way_id: 1, speed_kmh: 5 },
  { osm_way_id: 1, access: 'closed', from: '2020-01-01T00:00Z', until: '2099-01-01 00:00+01' },
])('%j sends a car round', async (override) => {
  expect((await add(override)).status).toBe(201);
  expect(await paths()).toEqual([ROUND, ROUND]);
});

test('avoid_areas holds for its own request only, in the body or the query', async () => {
  expect(await paths({ avoid_areas: area })).toEqual([ROUND, ROUND]);
  expect(await paths()).toEqual([STRAIGHT, ROUND]);
  const query = new URLSearchParams({ map: 'bypass', avoid_areas: JSON.stringify(area) });
  const { json } = await server.call(`/v1/plan?${query}`, { body: { vehicles: [ends] } });
  expect(map.letters(json.features[0].geometry.coordinates)).toBe(ROUND);
});

test.each([
  [{ access: 'closed' }, /give one of/],
  [{ osm_way_id: 1, area, access: 'closed' }, /give one of/],
  [{ osm_way_id: 1 }, /^access: /],
  [{ osm_way_id: 999, access: 'closed' }, /has no road 999/],
  [{ osm_node_id: 5, access: 'closed' }, /has no junction or barrier 5/],
  [{ osm_node_id: 109, speed_kmh: 30 }, /a node has no speed/],
  [{ osm_way_id: 1, access: 'closed', from: '2027-03-02T00:00', until: '2027-03-01T00:00' }, /^until: /],
  [{ area: { type: 'Polygon', coordinates: [corners.slice(1)] }, access: 'closed' }, /must end where it begins/],
  [{ area: { type: 'Polygon', coordinates: [corners] }, access: 'closed' }, /no road of the map/],
  [{ area: { type: 'Point', coordinates: [1, 1] }, access: 'closed' }, /Polygon or MultiPolygon/],
])('%j is refused', async (body, words) => {
  const { status, json } = await add(body);
  expect([status, json.detail]).toEqual([400, expect.stringMatching(words)]);
});

test("a carrier's key reads overrides, and cannot change them", async () => {
  const headers = { 'X-API-Key': 'carrier-key' };
  const { json } = await add({ osm_way_id: 1, access: 'closed' });
  expect((await other.call(PATH, { headers })).json.overrides).toHaveLength(1);
  expect((await other.call(PATH, { headers, body: { osm_way_id: 1, access: 'open' } })).status).toBe(403);
  expect((await other.call(`${PATH}/${json.id}`, { headers, method: 'DELETE' })).status).toBe(403);
});

test('the way at a position is found', async () => {
  const find = (at: unknown) => server.call(`/v1/maps/bypass/road?at=${at}`);
  expect((await find([lon + 0.001, lat + 0.0001])).json).toMatchObject({ osm_way_id: 1, road: 'Low Road' });
  expect([(await find([lon, lat + 0.01])).status, (await find('here')).status]).toEqual([422, 400]);
});

test('a body that is too large is not told of a setting that has no say in it', async () => {
  const { status, json } = await add({ note: ' '.repeat(2 ** 20) });
  expect([status, json.detail]).toEqual([
    413,
    expect.stringMatching(/over 1 MB, the most that this route takes\. Send it in parts/),
  ]);
});
