import { describe, expect, test } from 'vitest';
import { DEMO_MAP } from '../../../scripts/demo-map.ts';
import { importRoads } from '../../../src/network/build/import-roads.ts';
import type { Roads } from '../../../src/network/roads.ts';
import { isPublic } from '../../../src/osm/rule.ts';
import { noSharedData, sharedFile } from '../../support/needs.ts';

/** Of the public roads. */
function lengthKm({ segmentLengthM, edgeSegment, edgeRule, rules }: Roads) {
  const segments = new Set(edgeSegment.filter((_, edge) => isPublic(rules[edgeRule[edge]])));
  return [...segments].reduce((sum, segment) => sum + segmentLengthM[segment], 0) / 1000;
}
const form = (name: string) => importRoads([sharedFile(`maps/forms/${name}`)]);

test("the demo's map imports, with near nodes numbered near each other", async () => {
  const { roads } = await importRoads([DEMO_MAP]);
  expect(lengthKm(roads)).toBeCloseTo(1210.5, 0);
  const gaps = roads.edgeTo.map((to, edge) => Math.abs(to - roads.edgeFrom[edge])).sort();
  expect(gaps[gaps.length >> 1]).toBeLessThan(10);
  expect(roads.edgeFrom).toEqual(roads.edgeFrom.toSorted());
});

describe.skipIf(noSharedData())('files as real tools save them', () => {
  test('every form of Heidelberg gives the same roads', async () => {
    const { roads } = await form('made-heidelberg-reference.osm.pbf');
    const other = async (name: string) => (await form(`made-heidelberg-${name}`)).roads;
    const same = (a: Roads, b: Roads) => expect(JSON.stringify(a) === JSON.stringify(b)).toBe(true);
    expect(roads.restrictions).toHaveLength(140);
    same(await other('nondense.osm.pbf'), roads);
    same(await other('locations-on-ways.osm.pbf'), roads);
    const bare = { ...roads, nodeOsmId: roads.nodeOsmId.map(() => 0), restrictions: [] };
    same(await other('osmium-export.geojsonseq'), bare);
    const places = [{ ...roads.places[0], id: 'area/1' }];
    same(await other('osmium-export.geojson'), { ...bare, segmentWayId: roads.segmentWayId.map(() => 0), places });
    const skeleton = await other('overpass-body-skel.json');
    expect(lengthKm(skeleton)).toBeCloseTo(lengthKm(roads), 9);
    expect(new Set(skeleton.segmentWayId)).toEqual(new Set(roads.segmentWayId));
    expect(skeleton.restrictions).toHaveLength(140);
  });

  test.each([
    ['josm-edited-lisbon.osm', 0.8, 6],
    ['ogr2ogr-other-tags-miami.geojson', 26.9, 0],
    ['overpass-json-nodes-first-a7.json', 116.2, 0],
    ['overpass-json-out-geom-hopewell.json', 48.3, 0],
    ['overpass-turbo-motorways.geojson', 786.1, 0],
    ['overpass-xml-arizona.osm', 8.5, 21],
    ['overpass-xml-shibuya.osm', 58.4, 0],
    ['west-oakland.osm.bz2', 59.6, 3],
  ])('%s has %d km and %d restrictions', async (name, km, restrictions) => {
    const { roads } = await form(name);
    expect(lengthKm(roads)).toBeCloseTo(km, 1);
    expect(roads.restrictions).toHaveLength(restrictions);
  });
});
