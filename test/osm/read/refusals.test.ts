import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { Readable } from 'node:stream';
import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PlatoonError } from '../../../src/errors.ts';
import { buildRoads } from '../../../src/network/build/build-roads.ts';
import { Extract } from '../../../src/network/build/extract/extract.ts';
import { importRoads } from '../../../src/network/build/import-roads.ts';
import { readJson } from '../../../src/osm/read/json.ts';
import { readMap } from '../../../src/osm/read/read-map.ts';
import { toXml } from '../../support/draw.ts';
import { frame, message, scratchImporter, TOWN, toFeatures, toPbf, withGeometry } from '../../support/map-files.ts';

const load = scratchImporter();
const { elements, xml } = TOWN;
const pbf = toPbf(elements);
const json = JSON.stringify({ elements });
const geojson = JSON.stringify({ type: 'FeatureCollection', features: toFeatures(elements) });
const bzip2 = readFileSync(new URL('../../fixtures/town.osm.bz2', import.meta.url));
const TIMED_OUT = 'runtime error: Query timed out in "query" at line 3 after 26 seconds.';
const withBlob = (field: number, bytes: Uint8Array) =>
  Buffer.concat([
    pbf,
    frame(
      'OSMData',
      message((blob) => blob.writeBytesField(field, bytes)),
    ),
  ]);
const refusal = (cause: RegExp) => ({ code: 'invalid_map', message: expect.stringMatching(cause) });

test.each<[string, string | Uint8Array, RegExp]>([
  ['an empty file', '', /map0 is empty/],
  ['a truncated PBF', pbf.subarray(0, -9), /map0 is truncated.*Download/],
  ['truncated XML', xml.slice(0, -7), /truncated/],
  ['truncated JSON', json.slice(0, -40), /truncated/],
  ['truncated gzip', gzipSync(xml).subarray(0, -4), /truncated/],
  ['truncated bzip2', bzip2.subarray(0, -30), /truncated/],
  ['an error page', '<!DOCTYPE html><html><title>404 Not Found</title>', /HTML page \("404 Not Found"\)/],
  ["Overpass's error page", '<?xml version="1.0"?>\n<!DOCTYPE html PUBLIC "x" "y">\n<html>', /HTML page/],
  ['Overpass XML that timed out', xml.replace('</osm>', `<remark>${TIMED_OUT}</remark></osm>`), /timed out.*timeout/],
  ['Overpass JSON that timed out', JSON.stringify({ elements, remark: TIMED_OUT }), /timed out.*timeout/],
  ['a change file', '<osmChange version="0.6"><create/></osmChange>', /change file.*apply-changes/],
  ['an augmented diff', '<osm><action type="create"/></osm>', /change file/],
  ['a PBF history', toPbf(elements, { features: ['HistoricalInformation'] }), /history file.*time-filter/],
  ['an XML history', toXml([elements[0], ...elements]).replace('version="1"', 'version="2"'), /history file/],
  ['a deleted version', xml.replace('<way ', '<way visible="false" '), /history file/],
  ['a map with no roads', xml.replaceAll('primary', 'footway'), /no roads for cars or trucks/],
  ['ways without nodes', toXml(elements.filter(({ type }) => type === 'way')), /without their nodes.*out geom/],
  ['a PBF block past the limit', Buffer.concat([pbf, frame('OSMData', Buffer.alloc(9), 2 ** 30)]), /limit of 32 MiB/],
  [
    'a block that inflates past it',
    withBlob(3, deflateSync(Buffer.alloc(2 ** 25 + 1), { level: 1 })),
    /limit of 32 MiB/,
  ],
  ['a PBF in zstd', withBlob(7, Buffer.alloc(9)), /zstd.*wrote it use zlib/],
  ['a PBF in lzma', withBlob(4, Buffer.alloc(9)), /lzma.*wrote it use zlib/],
  ['a PBF in lz4', withBlob(6, Buffer.alloc(9)), /lz4.*osmium cat/],
  ['API XML with an error', xml.replace('<relation', '<error>Timeout</error><relation'), /incomplete.*"Timeout"/],
  ['API XML with an error in a way', xml.replace('</way>', '<error>Lost</error></way>'), /incomplete.*"Lost"/],
  ['API JSON with an error', JSON.stringify({ elements: [...elements, { error: 'Lost' }] }), /incomplete.*"Lost"/],
  ['API JSON with an error after it', JSON.stringify({ elements, error: 'Lost' }), /incomplete.*"Lost"/],
  ['an unknown PBF feature', toPbf(elements, { features: ['Teleports'] }), /"Teleports"/],
  ['deep XML', `<osm>${'<a>'.repeat(99)}`, /deeper than the limit of 16/],
  ['an entity', `<!DOCTYPE osm [<!ENTITY e "x">]>\n<osm><tag v="&e;"/></osm>`, /line 2.*undefined entity/],
  ['GPX', '<gpx></gpx>', /root is <gpx>/],
  ['other JSON', '{"vehicles":[]}', /neither an Overpass answer nor GeoJSON/],
  ['projected GeoJSON', geojson.replaceAll('41.1', '4550000'), /4550000.*EPSG:4326/],
  ['a zip archive', 'PK\x03\x04', /zip archive/],
  ['plain text', 'id,from,to', /not a map in a known format/],
])('%s is refused', async (_, file, cause) => {
  await expect(load([file])).rejects.toMatchObject(refusal(cause));
});

test('a choice that leaves no roads is explained', async () => {
  await expect(load([xml], { bbox: [41, -9, 42, -8] })).rejects.toMatchObject(refusal(/41,-9,42,-8.*within -8.6,/));
  await expect(load([xml], { roads: 'motorway' })).rejects.toMatchObject(refusal(/of the set "motorway"/));
});

test('a path that is no file is explained', async () => {
  await expect(importRoads(['no-such.osm'])).rejects.toMatchObject(refusal(/no-such.osm: there is no such file/));
  await expect(importRoads([tmpdir()])).rejects.toMatchObject(refusal(/it is a folder/));
});

test('JSON past the limit is refused, but a sequence of that size is streamed', async () => {
  const lines = toFeatures(elements).map((feature) => `${JSON.stringify(feature)}\n`);
  await expect(readJson(Readable.from([geojson]), new Extract(), 500)).rejects.toThrow(/too large to parse whole/);
  const extract = new Extract();
  await readJson(Readable.from(lines.join('').match(/.{1,400}/gs) ?? []), extract, 500);
  expect([...extract.ways()]).toHaveLength(5);
});

const edit = fc.record({
  at: fc.noBias(fc.nat()),
  drop: fc.constantFrom(0, 1, 1, 1, 4, 40, 1e6),
  add: fc.oneof(
    fc.uint8Array({ maxLength: 2 }),
    fc.constantFrom(...'-.e9"[]{},<>/').map((char) => Buffer.from(char)),
  ),
});

test.each<[string, string | Uint8Array]>([
  ['PBF', pbf],
  ['raw PBF', toPbf(elements, { raw: true })],
  ['XML', xml],
  ['gzip', gzipSync(xml)],
  ['bzip2', bzip2],
  ['Overpass JSON', json],
  ['Overpass geometry', JSON.stringify({ elements: withGeometry(elements).map(({ nodes, ...rest }) => rest) })],
  ['GeoJSON', geojson],
])('damaged %s ends in a clear error or in sound roads', async (_, file) => {
  const survives = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    const bytes = edits.reduce((whole, { at, drop, add }) => {
      const cut = at % (whole.length + 1);
      return Buffer.concat([whole.subarray(0, cut), add, whole.subarray(cut + drop)]);
    }, Buffer.from(file));
    const extract = new Extract();
    const outcome = await readMap('map', Readable.from([bytes]), extract)
      .then(() => extract.closeWays() || buildRoads(extract))
      .catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(PlatoonError);
    else expect(outcome.segmentLengthM.every(Number.isFinite)).toBe(true);
  });
  await fc.assert(survives, { seed: 7, numRuns: 200 });
});
