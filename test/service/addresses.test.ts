import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { buildNetwork } from '../../src/network/network.ts';
import { lookUpAddresses } from '../../src/service/places/addresses.ts';
import { drawRoads } from '../support/draw.ts';

const network = buildNetwork(drawRoads('a--b', {}, { origin: [10.98, 45.43] }).roads);
const street = (city: string, lon: number) => ({ at: [lon, 45.4], street: 'Via Roma', housenumber: '1', city });
const ADDRESSES = {
  'Via Roma 1, Verona': [street('Verona', 10.99), street('Sona', 10.85)],
  'Via Roma 1': [street('Verona', 10.99), street('Sona', 10.85)],
};

let asked: URL[] = [];
const server = createServer((request, response) => {
  const url = new URL(request.url as string, 'http://geocoder');
  asked.push(url);
  const features = (ADDRESSES[url.searchParams.get('q') as string] ?? []).map(({ at, ...address }) => ({
    geometry: { type: 'Point', coordinates: at },
    properties: url.pathname === '/api' ? address : { geocoding: address },
  }));
  if (url.pathname.startsWith('/busy')) response.writeHead(429).end();
  else response.end(url.pathname.startsWith('/page') ? '<html>' : JSON.stringify({ features }));
}).listen(0, '127.0.0.1');
await once(server, 'listening');
const useGeocoder = (path: string) =>
  vi.stubEnv('PLATOON_GEOCODER_URL', `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`);
afterAll(() => server.close());
afterEach(() => {
  vi.unstubAllEnvs();
  asked = [];
});

const route = (to: string) => lookUpAddresses(network, { from: 'Verona', to }, {});

test('with no geocoder an address stays as it is', async () => {
  useGeocoder('');
  vi.stubEnv('PLATOON_GEOCODER_URL', '');
  expect(await route('Via Roma 1, Verona')).toEqual([{ from: 'Verona', to: 'Via Roma 1, Verona' }, {}]);
  expect(asked).toEqual([]);
});

test.each([
  ['/?key=secret', '/search', 'viewbox'],
  ['/api', '/api', 'bbox'],
])('at %s it is asked once for each text that is no known name, within the map', async (path, pathname, box) => {
  useGeocoder(path);
  const trip = { from: 'Verona', to: 'Via Roma 1, Verona', stops: [{ at: 'Via Roma 1, Verona' }, { at: 'Nowhere 9' }] };
  await lookUpAddresses(network, { vehicles: [trip] }, {});
  const [request, options] = await lookUpAddresses(network, { vehicles: [trip] }, { warnings: [] });
  expect(request.vehicles).toEqual([
    { from: 'Verona', to: [10.99, 45.4], stops: [{ at: [10.99, 45.4] }, { at: 'Nowhere 9' }] },
  ]);
  expect(options.warnings).toMatchObject([
    { code: 'assumed_place', message: expect.stringContaining('Via Roma 1, Verona at [10.99, 45.4]') },
  ]);
  expect(asked.map((url) => [url.pathname, url.searchParams.get('q')])).toEqual([
    [pathname, 'Via Roma 1, Verona'],
    [pathname, 'Nowhere 9'],
  ]);
  expect(asked[0].searchParams.get(box)).toMatch(/^10\.7\d+,45\.2\d+,11\.1\d+,45\.5\d+$/);
});

test('a street that two towns have is an error that lists them', async () => {
  useGeocoder('/api');
  await expect(route('Via Roma 1')).rejects.toMatchObject({
    faults: [{ field: 'to', choices: [{ name: 'Via Roma 1, Verona' }, { name: 'Via Roma 1, Sona' }] }],
  });
});

test.each([
  ['/busy?key=secret', 'answered with the status 429'],
  ['/page?key=secret', 'answers neither as Nominatim nor as Photon does'],
])('a failure at %s is told without the URL', async (path, problem) => {
  useGeocoder(path);
  const message = `The geocoder that PLATOON_GEOCODER_URL names ${problem}. Try again, or give positions.`;
  await expect(route('Via Roma 1')).rejects.toMatchObject({ code: 'unavailable', message });
});
