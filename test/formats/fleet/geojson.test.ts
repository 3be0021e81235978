import { expect, test } from 'vitest';
import { readPlanRequest } from '../../../src/formats/request/read-request.ts';

const read = (value: unknown, params = {}) => readPlanRequest(Buffer.from(JSON.stringify(value)), params);
const LINE = { type: 'LineString', coordinates: JSON.parse('[[1,2,30],[5,5],[3,4]]') };
const feature = (properties: unknown, more = {}) => ({ type: 'Feature', geometry: LINE, properties, ...more });
const collection = (...features: unknown[]) => ({ type: 'FeatureCollection', features });
const crs = (name: string) => ({ type: 'name', properties: { name } });
const PARTS = { type: 'MultiLineString', coordinates: JSON.parse('[[[1,2],[5,5]],[[5,5],[3,4]]]') };

test.each([
  ['a bare line', LINE, {}],
  ['a feature with no properties', feature(null), {}],
  ['a line in parts', collection(feature({}, { geometry: PARTS })), {}],
  ["the feature's own id", collection(feature({}, { id: 7 })), { id: '7' }],
  ["an id property before the feature's", collection(feature({ id: '0012' }, { id: 7 })), { id: '0012' }],
  ['coordinates left among the properties', collection(feature({ from_lon: 9 })), {}],
  ['the crs that QGIS writes', { ...collection(feature({})), crs: crs('urn:ogc:def:crs:OGC:1.3:CRS84') }, {}],
  [
    'typed values, text and nulls',
    collection(feature({ Weight_T: 1.234, height_m: '2,8', hazmat: false, avoid: ['toll'], arrive_by: null })),
    { weight_t: 1.234, height_m: 2.8, hazmat: false, avoid: ['toll'] },
  ],
])('%s', (_, geoJson, fields) => {
  const { request, warnings } = read(geoJson, { via_points: 'false' });
  expect([request, warnings]).toEqual([{ vehicles: [{ from: [1, 2], to: [3, 4], ...fields }] }, []]);
});

test.each([LINE, PARTS])('the positions between the ends of a $type are warned of, or passed through', (line) => {
  expect(read(line).warnings).toMatchObject([{ code: 'ignored_points' }]);
  const { request, warnings } = read(line, { via_points: 'true' });
  expect([request.vehicles[0].stops, warnings]).toEqual([[{ at: [5, 5] }], []]);
});

test('own properties keep their types, and stops may be given as in a request', () => {
  const [own, stops] = [{ pallets: 3, chilled: true, order: '0012' }, [{ at: [7, 8], service_s: 60 }]];
  expect(read(feature({ ...own, stops })).request.vehicles).toEqual([
    { from: [1, 2], to: [3, 4], stops, properties: own },
  ]);
});

test('a property that only some features have is read from those', () => {
  const { request, warnings } = read(collection(feature({ toString: 1 }), feature({ height_m: 3 })));
  expect(request.vehicles.map(({ height_m }) => height_m)).toEqual([undefined, 3]);
  expect(warnings[1].message).toContain('property "toString"');
});

test.each([
  [collection(feature({}), feature({}, { geometry: { type: 'Point', coordinates: [1, 2] } })), 'Feature 2 has "Point"'],
  [collection(null), 'Feature 1 has no geometry'],
  [{ ...LINE, coordinates: [[1, 2]] }, 'fewer than two positions'],
  [{ ...collection(feature({})), crs: crs('urn:ogc:def:crs:EPSG::3006') }, 'ogr2ogr -t_srs EPSG:4326'],
  [collection(feature({ hieght_m: 4 })), 'The property "hieght_m" is nearly height_m'],
  [collection(feature({ profile: 'bus' })), 'Feature 1, property "profile": "bus" is not known'],
  [collection(), 'no vehicles'],
  [{ type: 'Topology' }, 'has no "features"'],
])('%j is refused', (geoJson, message) => {
  expect(() => read(geoJson)).toThrow(message);
});
