import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import type { Element } from '../../../src/osm/elements.ts';
import { toXml } from '../../support/draw.ts';
import { scratchImporter, TOWN, toFeatures, toPbf, withGeometry } from '../../support/map-files.ts';

const load = scratchImporter();
const { elements, xml, roads } = TOWN;
const json = (list: unknown[]) => JSON.stringify({ elements: list }, null, 1);
const collection = (features: unknown[]) => JSON.stringify({ type: 'FeatureCollection', features });
const features = toFeatures(elements);
const skeletons = elements.filter(({ type }) => type === 'node').map(({ tags, ...node }) => node);

test.each<[string, ...(string | Uint8Array)[]]>([
  ['XML', xml],
  ['XML with a byte-order mark, a blank line and CRLF', `\ufeff\r\n${xml.replaceAll('\n', '\r\n')}`],
  ['XML in UTF-16', Buffer.from(`\ufeff${xml}`, 'utf16le')],
  ['XML in UTF-16, big end first', Buffer.from(xml, 'utf16le').swap16()],
  ['XML in the Latin-1 that it declares', Buffer.from(xml.replace('UTF-8', 'ISO-8859-1'), 'latin1')],
  ['XML, ways first', toXml(elements.toReversed())],
  ['XML with every object twice', toXml(elements.flatMap((element) => [element, element]))],
  ['gzip', gzipSync(xml)],
  ['gzip in two members', Buffer.concat([gzipSync(xml.slice(0, 99)), gzipSync(xml.slice(99))])],
  ['bzip2 in two streams', readFileSync(new URL('../../fixtures/town.osm.bz2', import.meta.url))],
  ['PBF', toPbf(elements)],
  ['PBF with raw blocks, in gzip', gzipSync(toPbf(elements, { raw: true }))],
  ['Overpass JSON with a byte-order mark', `\ufeff${json(elements)}`],
  ['Overpass JSON that repeats nodes without their tags', json([...elements, ...skeletons])],
  ['Overpass JSON from out geom', json([...withGeometry(elements), { type: 'count', id: 0 }])],
  ['overlapping files of different formats', toPbf(elements.slice(0, -3)), json(elements.slice(3))],
])('%s gives the same graph', async (_, ...files) => {
  expect(await load(files)).toEqual({ roads, report: { skipped: {}, warnings: [], cuts: [] } });
  expect((await load(files, { heldNodes: 2 })).roads).toEqual(roads);
});

const hstore = ({ properties: { '@id': id, highway, ...others }, ...feature }: (typeof features)[0]) => {
  const pairs = Object.entries(others).map((pair) => pair.map((text) => JSON.stringify(text)).join('=>'));
  return {
    ...feature,
    properties: { osm_id: String(id).split('/')[1], highway, barrier: null, other_tags: pairs.join() },
  };
};

test.each<[string, ...string[]]>([
  ['GeoJSON', collection(features)],
  ['GeoJSON from ogr2ogr', collection(features.map(hstore))],
  ['GeoJSONSeq', features.map((feature) => `\x1e${JSON.stringify(feature, null, 1)}\n`).join('')],
  ['a feature on each line', features.map((feature) => JSON.stringify(feature)).join('\r\n')],
  ['overlapping GeoJSON files', collection(features.slice(0, 4)), collection(features.slice(2))],
  ['Overpass JSON from out tags geom', json(withGeometry(elements.slice(0, -1)).map(({ nodes, ...way }) => way))],
])('%s gives the same graph, without node ids and restrictions', async (_, ...files) => {
  const result = await load(files);
  expect(result.roads).toEqual({ ...roads, nodeOsmId: roads.nodeOsmId.map(() => 0), restrictions: [] });
  expect(result.report.warnings).toEqual([expect.stringContaining('no turn restrictions')]);
});

test.each([-1, 2 ** 32, 2 ** 40 + 1])('ids times %d stay apart, in every format', async (factor) => {
  const scaled = elements.map(
    ({ id, nodes, members, ...rest }): Element => ({
      ...rest,
      id: id * factor,
      nodes: nodes?.map((ref) => ref * factor),
      members: members?.map((member) => ({ ...member, ref: member.ref * factor })),
    }),
  );
  for (const file of [toXml(scaled), toPbf(scaled), json(scaled)]) {
    const result = (await load([file])).roads;
    expect(result.nodeOsmId).toEqual(roads.nodeOsmId.map((id) => id * factor));
    expect(result.restrictions).toEqual([{ ...roads.restrictions[0], osmId: factor }]);
  }
});

test("JOSM's deleted objects are left out", async () => {
  const { roads: left, report } = await load([xml.replace('<way id="2"', '<way action="delete" id="2"')]);
  expect([...new Set(left.segmentWayId)].sort()).toEqual([1, 3, 4, 5]);
  expect(report.skipped).toEqual({ deleted: 1 });
});

test('of two copies of a way, the later holds', async () => {
  const closed = elements.map((way) =>
    way.nodes && way.id === 2 ? { ...way, tags: { highway: 'construction' } } : way,
  );
  expect((await load([xml, toXml(closed)])).roads.segmentWayId).not.toContain(2);
  expect((await load([toXml(closed), xml])).roads).toEqual(roads);
});

test.each([true, false])('a gap in out geom is not bridged (node ids: %s)', async (hasIds) => {
  const geometry = [0, 1, 2, 3, 4].map((step) => (step === 2 ? null : { lon: step / 1000, lat: 0 }));
  const way = { type: 'way', id: 1, geometry, nodes: hasIds ? [1, 2, 3, 4, 5] : undefined, tags: { highway: 'road' } };
  expect([...(await load([json([way])])).roads.segmentLengthM].map(Math.round)).toEqual([111, 111]);
});

test.each([
  ['no node tags', [json([...skeletons, ...elements.slice(skeletons.length)])], /barriers.* are unknown/],
  ['Latin-1 that claims to be UTF-8', [Buffer.from(xml, 'latin1')], /not valid utf-8/],
  ['GeoJSON beside OSM', [xml, collection(features)], /do not join/],
  ['an unreadable value', [xml.replace('3,5', 'low')], /maxheight="low" on way 2/],
])('%s brings a warning', async (_, files, warning) => {
  expect((await load(files)).report.warnings).toEqual([expect.stringMatching(warning)]);
});
