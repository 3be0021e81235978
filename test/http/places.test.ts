import { afterAll, expect, test } from 'vitest';
import { addPlaces } from '../../src/service/places/add-places.ts';
import { listMaps } from '../../src/store/maps/maps.ts';
import { listPlaceSets, removePlaceSet } from '../../src/store/maps/places.ts';
import { readRoads } from '../../src/store/maps/read-roads.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { drawRoads } from '../support/draw.ts';
import { serve, testDatabase } from '../support/server.ts';

/** A road through Verona's centre, which is at c. */
const plain = drawRoads(
  'a---b---c---d---e\n\n\n\nz',
  {},
  {
    scaleM: 500,
    origin: [10.933, 45.4299],
    nodes: {
      a: { place: 'village', name: 'Quercia "Vecchia"', 'name:en': 'Old Oak', population: '700' },
      b: { highway: 'rest_area', name: 'Area Verona Ovest', hgv: 'no' },
    },
  },
);
const { db, drop } = await testDatabase();
await saveMap(db, 'plain', plain.roads);
const server = await serve(db);
afterAll(() => server.close().then(drop));

const add = (rows: Record<string, string>, set = 'yards') => {
  const lines = Object.entries(rows).map(([name, letter]) => `${name},${plain.at(letter)}`);
  return addPlaces(db, Buffer.from(['name,lon,lat', ...lines].join('\n')), { set });
};
const found = async (query: string) =>
  (await server.call(`/v1/maps/plain/places?${query}`)).json.features.map(({ properties }) => properties);
const names = async (query: string) => (await found(query)).map(({ name }) => name);

test("a map's places come back from its tables as they were", async () => {
  const info = (await listMaps(db))[0];
  expect(info).toMatchObject({ name: 'plain', places: 1, towns: 1, place_sets: [] });
  expect((await readRoads(db, info)).places).toEqual(plain.roads.places);
});

test('places are listed by kind and box, and searched with the best match first', async () => {
  expect(await found('kind=parking')).toMatchObject([{ id: 'node/98', source: 'map', closed_to: 'truck' }]);
  expect(await names('kind=town,parking&bbox=10.9,45.4,10.97,45.5')).toEqual([
    'Area Verona Ovest',
    'Quercia "Vecchia"',
  ]);
  expect(await found('q=old+oak')).toMatchObject([{ kind: 'town', population: 700 }]);
  expect(await found('q=VERON&limit=1')).toMatchObject([{ name: 'Verona', source: 'gazetteer', detail: 'VR, IT' }]);
  expect(await names('q=verona')).toContain('Area Verona Ovest');
  expect(await names('q=%25')).toEqual([]);
});

test.each(['kind=hub', 'bbox=1,2,3', 'bbox=3,2,1,4', 'limit=0'])('%s is refused by name', async (query) => {
  const { status, json } = await server.call(`/v1/maps/plain/places?${query}`);
  expect([status, json.errors[0].field]).toEqual([400, query.split('=')[0]]);
});

test('a set reaches the next request, outlasts an import, and is replaced and removed whole', async () => {
  const added = await add({ East: 'd', Field: 'z' });
  expect(added).toMatchObject({ map: 'plain', depots: 2, unmatched: 1, replaced: false });
  expect(added.warnings).toEqual([expect.stringContaining('"Field"')]);
  expect(await found('kind=depot')).toMatchObject([{ id: 'yards/2', name: 'East', set: 'yards' }, { name: 'Field' }]);

  await saveMap(db, 'plain', plain.roads);
  expect(await names('kind=depot')).toEqual(['East', 'Field']);
  expect(await add({ End: 'e' })).toMatchObject({ replaced: true });
  expect(await names('kind=depot')).toEqual(['End']);

  await expect(removePlaceSet(db, 'yard')).rejects.toThrow('The sets are: "yards" on "plain"');
  await removePlaceSet(db, 'yards');
  expect([await names('kind=depot'), await listPlaceSets(db)]).toEqual([[], []]);
});

test('a route, a plan and a table take names for ends and stops, and a name with no meaning is refused', async () => {
  const places = [{ name: 'Yard', at: plain.at('e') }];
  const stops = [{ at: 'Verona', service_s: 600 }];
  const answers = [
    await server.call('/v1/route', { body: { from: 'Old Oak', to: 'yard', vehicle: { stops }, places } }),
    await server.call('/v1/plan', { body: { vehicles: [{ from: 'Old Oak', to: 'yard', stops }], places } }),
    await server.call('/v1/plan', { body: `Von;Nach;Via;Standzeit (min)\nOld Oak;[${plain.at('e')}];Verona;10` }),
  ];
  for (const { json } of answers) {
    const [route, stop] = json.features;
    expect(plain.letters(route.geometry.coordinates)).toBe('abcde');
    expect(stop.properties).toMatchObject({ kind: 'stop', place_name: 'Verona' });
    expect(json.summary.warnings.filter(({ code }) => code === 'assumed_place')).toHaveLength(2);
  }
  const { status, json } = await server.call('/v1/plan', { body: { vehicles: [{ from: 'Verona', to: 'Atlantis' }] } });
  expect([status, json.errors[0].field]).toEqual([400, 'vehicles[0].to']);
});

test('a file with longitude and latitude swapped is refused', async () => {
  const swapped = addPlaces(db, Buffer.from(`lat,lon\n${plain.at('d')}`), { set: 'yards', map: 'plain' });
  await expect(swapped).rejects.toThrow(/Swap the two columns/);
});
