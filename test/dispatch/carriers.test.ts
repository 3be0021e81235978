/** Two carriers share a server, and drive together without learning of each other's trips. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { serve, testDatabase } from '../support/server.ts';
import { drivers, eventually, listen, plain, routeOf } from './drivers.ts';

const ALL = '?layer=routes,legs,events,solo';
const KEYS = { PLATOON_API_KEYS: 'operator-key', PLATOON_CARRIER_KEYS: 'red:red-key,blue:blue-key' };

let [store, server] = [];
beforeAll(async () => {
  store = await testDatabase();
  await saveMap(store.db, 'plain', plain.roads);
  server = await serve(store.db, KEYS);
});
afterAll(async () => {
  await server.close();
  await store.drop();
});

/** Keeps all that the key is sent. */
function holder(name: string, day: string) {
  const headers = { Authorization: `Bearer ${name}-key` };
  const seen: string[] = [];
  async function call(path, init = {}) {
    const answer = await server.call(path, { ...init, headers: { ...headers, ...init.headers } });
    seen.push(answer.text);
    return answer;
  }
  return { ...drivers({ call }, day), call, seen, headers };
}

const holders = (day: string) => ['red', 'blue', 'operator'].map((name) => holder(name, day));

test('a rival shows only as its carrier, its vehicle and the road that is shared', async () => {
  const [red, blue, operator] = holders('2201-01-01');
  const stream = await listen(server.url, blue.headers);
  const rival = await red.post('ae', { id: 'r1', properties: { customer: 'Secret Ltd' }, fuel_l_per_100km: 37 });
  const other = await red.join('am', { id: 'r2' }, { max_platoon_size: 2 });
  await red.post('ea', { id: 'r3' });
  const asked = await blue.post('df', { id: 'b1' });
  await blue.get(asked, ALL);
  const own = await blue.confirm(asked);
  const { plan } = await blue.get(own, ALL);

  const routes = plan.features.filter(({ properties }) => properties.kind === 'route');
  expect(
    routes.map(({ properties: { vehicle, carrier, cost }, geometry }) => [
      vehicle,
      carrier,
      cost,
      plain.letters(geometry.coordinates),
    ]),
  ).toEqual([
    ['b1', undefined, routeOf(own.plan).properties.cost, 'dbmcf'],
    ['r1', 'red', null, 'mc'],
  ]);
  expect(plan.summary).toMatchObject({ vehicles: 2, cost: routes[0].properties.cost, start: own.depart_at });
  const [listed, ...more] = await blue.platoons();
  expect([more, listed.properties.vehicles, listed.properties.trips]).toEqual([[], ['r1', 'b1'], [null, own.id]]);
  expect([plain.letters(listed.geometry.coordinates), listed.properties.cost]).toEqual([
    'mc',
    routes[0].properties.cost,
  ]);
  expect((await blue.list()).map(({ id }) => id)).toEqual([own.id]);
  const [lon, lat] = plain.at('a');
  const nearRivalsOrigin = `/v1/platoons?bbox=${[lon - 0.01, lat - 0.01, lon + 0.01, lat + 0.01]}`;
  expect((await operator.call(nearRivalsOrigin)).json.features).toHaveLength(1);
  expect((await blue.call(nearRivalsOrigin)).json.features).toEqual([]);

  const whole = routeOf((await operator.get(rival)).plan).properties;
  await red.cancel(rival);
  await eventually(() => expect(stream.typesOf(own)).toContain('platoon.dissolved'));
  expect(new Set(stream.events().map(({ trip }) => trip))).toEqual(new Set([own.id]));
  const all = [...blue.seen, stream.heard.text].join();
  const secrets = [
    rival.id,
    other.id,
    'r2',
    'r3',
    'Secret',
    whole.solo_cost,
    whole.cost,
    whole.solo_fuel_l,
    whole.distance_m,
  ];
  for (const secret of [...secrets, JSON.stringify(plain.at('a')), JSON.stringify(plain.at('e'))])
    expect(all).not.toContain(`${secret}`);
  expect(operator.seen.join()).toContain(JSON.stringify(plain.at('a')));
  stream.stop();
});

test("another's trip is not found, just as one that does not exist", async () => {
  const [red, blue, operator] = holders('2201-01-02');
  await operator.post('ae');
  const { id, offer } = await red.post('df');
  const unknown = crypto.randomUUID();
  for (const [path, init] of [
    ['', {}],
    ['', { method: 'DELETE' }],
    ['', { method: 'PATCH', body: { vehicle: { to: plain.at('c') } } }],
    ['/confirm', { body: { offer: offer.id } }],
    ['/decline', { body: { offer: offer.id } }],
    ['/position', { body: { at: plain.at('m') } }],
  ]) {
    const [{ json }, { json: none }] = [
      await blue.call(`/v1/trips/${id}${path}`, init),
      await blue.call(`/v1/trips/${unknown}${path}`, init),
    ];
    expect([json.status, json.detail.replace(id, unknown)]).toEqual([404, none.detail]);
  }
  expect(await operator.get({ id })).toMatchObject({
    status: 'proposed',
    carrier: 'red',
    offer: { id: offer.id },
    position: null,
  });
});

test('each carrier has its own idempotency keys and its own ids for vehicles', async () => {
  const [red, blue] = holders('2201-01-03');
  const send = ({ call, body }, ends) =>
    call('/v1/trips', { body: body(ends, { id: '1' }), headers: { 'Idempotency-Key': '1' } });
  const [first, second] = [await send(red, 'ae'), await send(blue, 'df')];
  expect([first.status, second.status, second.json.status]).toEqual([201, 201, 'proposed']);
  expect((await send(blue, 'df')).json.id).toBe(second.json.id);
});
