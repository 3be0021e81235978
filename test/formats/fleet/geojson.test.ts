import { expect, test } from 'vitest';
import { readPlanRequest } from '../../../src/formats/read-request.ts';

const read = (value: unknown) => readPlanRequest(Buffer.from(JSON.stringify(value)), {});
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
    collection(feature({ Weight_T: 1.234, height_m: '3,8', hazmat: true, avoid: ['toll'], arrive_by: null })),
    { weight_t: 1.234, height_m: 3.8, hazmat: true, avoid: ['toll'] },
  ],
])('%s', (_, geoJson, fields) => {
  expect(read(geoJson)).toEqual({ request: { vehicles: [{ from: [1, 2], to: [3, 4], ...fields }] }, warnings: [] });
});

test('a property that only some features have is read from those', () => {
  const { request, warnings } = read(collection(feature({ toString: 1 }), feature({ height_m: 3 })));
  expect(request.vehicles.map(({ height_m }) => height_m)).toEqual([undefined, 3]);
  expect(warnings[0].message).toContain('property "toString"');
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
