import { readdirSync, readFileSync } from 'node:fs';
import { utils, write } from '@e965/xlsx';
import { expect, test } from 'vitest';
import { readPlaces } from '../../src/formats/places/read-places.ts';
import { noSharedData, sharedFile } from '../support/needs.ts';

async function read(content: string | Uint8Array, options = {}) {
  const { places } = await readPlaces(Buffer.from(content), { set: 'mine', ...options });
  return places.map(({ id, name, kind, point, closedTo }) =>
    [id, name, kind, ...point.map((units) => units / 1e7), ...closedTo].join('|'),
  );
}

const collection = (...features: object[]) => JSON.stringify({ type: 'FeatureCollection', features });

test.each([
  ['id,name,lon,lat\n007,"Lodi, Nord",9.5,45.3\n', '007|Lodi, Nord|depot|9.5|45.3'],
  ['Unsere Standorte\r\n\r\nBezeichnung;Breite;Länge\r\nWerk 2;45,3;9,5\r\n;;\r\n', 'mine/4|Werk 2|depot|9.5|45.3'],
  ['Name\tCoordinates\tType\nOak\t45.3, 9.5\trest_area', 'mine/2|Oak|parking|9.5|45.3'],
  ['X,Y,truck_spaces\n9.5,45.3,12', 'mine/2||parking|9.5|45.3'],
  ["name,lat,lon\nOak,45°18'N,9°30'W", 'mine/2|Oak|depot|-9.5|45.3'],
  [
    collection({ id: 7, properties: { NAME: 'Oak' }, geometry: { type: 'Point', coordinates: [9.5, 45.3] } }),
    '7|Oak|depot|9.5|45.3',
  ],
  [
    collection({
      properties: { '@id': 'way/1', highway: 'rest_area', hgv: 'no' },
      geometry: {
        type: 'Polygon',
        coordinates: [
          [
            [9, 45],
            [10, 45],
            [10, 46],
            [9, 46],
            [9, 45],
          ],
        ],
      },
    }),
    'way/1||parking|9.5|45.5|truck',
  ],
])('%s', async (content, expected) => {
  expect(await read(content)).toEqual([expected]);
});

test('a kind that is given holds only where a row has none', async () => {
  const places = await read('name,kind,lon,lat\nA,,1,2\nB,Lager,3,4', { kind: 'parking' });
  expect(places).toEqual(['mine/2|A|parking|1|2', 'mine/3|B|depot|3|4']);
});

test.each(['xlsx', 'ods'] as const)('every sheet of an %s workbook that has positions is read', async (bookType) => {
  const book = utils.book_new();
  const sheets = [
    [['Notes']],
    [['Depots'], ['Name', 'Lon', 'Lat'], ['A', 1.5, 2]],
    [
      ['Name', 'Lat', 'Lon'],
      ['B', 4, 3],
    ],
  ];
  for (const rows of sheets) utils.book_append_sheet(book, utils.aoa_to_sheet(rows));
  expect(await read(write(book, { type: 'buffer', bookType }))).toEqual(['mine/1|A|depot|1.5|2', 'mine/2|B|depot|3|4']);
});

test.each([
  ['name,town\nOak,Lodi', /No header names the columns lon and lat/],
  ['name,lon,lat\n', /no places/],
  ['name,lon,lat\nA,9,45\nB,,\nC,9,145', /^Row 3: it has no position.*Row 4: 145 is no latitude/],
  ['name,lon,lat\nA,9,5,45,3', /Row 2: it has more cells than the header/],
  ['name,lon,lat\n"A,9,45', /cannot be read as CSV/],
  ['{"places": []}', /not GeoJSON/],
  [collection({ geometry: null }), /Feature 1: it has no position/],
  [
    collection({ geometry: { type: 'Point', coordinates: [514_000, 5_030_000] } }),
    /Feature 1: it has the position.*EPSG:4326/,
  ],
])('%s is refused', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test.skipIf(noSharedData())('real files are read whole, as places to park', async () => {
  const files = readdirSync(sharedFile('places')).filter((file) => file !== 'README.md');
  expect(files.length).toBeGreaterThan(0);
  for (const file of files) {
    const text = readFileSync(sharedFile(`places/${file}`), 'utf8');
    const count = file.endsWith('.csv') ? text.trim().split('\n').length - 1 : JSON.parse(text).features.length;
    expect((await read(text, { set: file })).filter((place) => place.includes('|parking|'))).toHaveLength(count);
  }
});
