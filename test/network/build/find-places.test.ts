import { describe, expect, test } from 'vitest';
import { importRoads } from '../../../src/network/build/import-roads.ts';
import { bearingDeg, locate } from '../../../src/network/geometry.ts';
import { buildNetwork } from '../../../src/network/network.ts';
import { matchPlace } from '../../../src/network/places/place.ts';
import type { Element } from '../../../src/osm/elements.ts';
import { drawRoads, toXml } from '../../support/draw.ts';
import { scratchImporter, toPbf } from '../../support/map-files.ts';
import { noSharedData, sharedFile } from '../../support/needs.ts';

const load = scratchImporter();
const MOTORWAY = { highway: 'motorway' };
const SERVICE = { highway: 'service', oneway: 'yes' };
const SERVICES = { highway: 'services', name: 'Oak' };

/** Westbound e…h lies nearer to the outline 1234, but the way in, over p and q, leaves eastbound a…d. */
const PICTURE = `
         1        2
            p  q
         4        3
  h   g              f   e
  a   b      m       c   d
             x`;
const ROADS = { abmcd: MOTORWAY, efgh: MOTORWAY };

function draw(ways = {}, nodes = {}) {
  const map = drawRoads(PICTURE, { ...ROADS, ...ways }, { scaleM: 40, nodes });
  const id = (letter: string) => letter.codePointAt(0) as number;
  const way = (osmId: number, letters: string, tags?): Element => ({
    type: 'way',
    id: osmId,
    nodes: [...letters].map(id),
    tags,
  });
  /** Each entry as the direction of travel, and the letter that it is at or under. */
  const entries = (roads, list) =>
    list.map(({ edge, fraction }) => {
      const [lon] = locate(roads, edge, fraction).point;
      const east = roads.nodePoint[2 * roads.edgeTo[edge]] > roads.nodePoint[2 * roads.edgeFrom[edge]];
      const letter = [...(east ? 'abmcd' : 'efgh')].find((each) => Math.abs(map.at(each)[0] * 1e7 - lon) < 100);
      return `${east ? 'east' : 'west'}${letter ? ` at ${letter}` : ''}`;
    });
  const places = async (
    extra: Element[],
    options = {},
    write: (elements: Element[]) => string | Uint8Array = toXml,
  ) => {
    const { roads, report } = await load([write([...map.elements, ...extra])], options);
    const found = roads.places.map((place) => [
      place.id,
      place.name,
      ...place.closedTo,
      ...entries(roads, place.entries),
    ]);
    return Object.assign(
      { found },
      ...Object.entries(report.skipped)
        .filter(([why]) => why.startsWith('place'))
        .map(([why, n]) => ({ [why]: n })),
    );
  };
  const matched = (letter: string) =>
    entries(
      map.roads,
      matchPlace(
        buildNetwork(map.roads),
        map.at(letter).map((degrees) => Math.round(degrees * 1e7)) as [number, number],
      ),
    );
  return { ...map, way, places, matched };
}

const withWayIn = draw({ bp: SERVICE, pq: SERVICE, qc: SERVICE });
const { way } = withWayIn;
const outline = way(90, '12341', SERVICES);
const multipolygon = (members = [91, 92]): Element => ({
  type: 'relation',
  id: 7,
  members: members.map((ref) => ({ type: 'way', ref, role: 'outer' })),
  tags: { type: 'multipolygon', ...SERVICES },
});

describe('an outline', () => {
  test.each([
    ['with all roads', {}],
    ['with only motorways', { roads: 'motorway' }],
    ['when the nodes are read twice', { roads: 'motorway', heldNodes: 2 }],
  ])('belongs to the carriageway that its way in leaves, %s', async (_, options) => {
    expect(await withWayIn.places([outline], options)).toEqual({ found: [['way/90', 'Oak', 'east at b']] });
    const halves = [way(91, '123'), way(92, '143', { barrier: 'fence' }), multipolygon()];
    for (const write of [toXml, toPbf, (elements) => JSON.stringify({ elements })]) {
      expect(await withWayIn.places(halves, options, write)).toEqual({ found: [['relation/7', 'Oak', 'east at b']] });
    }
  });

  test("may come from Overpass's out geom or out center", async () => {
    const at = (letter: string) => ({ lon: withWayIn.at(letter)[0], lat: withWayIn.at(letter)[1] });
    const members = ['123', '341'].map((letters, ref) => ({
      type: 'way',
      ref,
      role: 'outer',
      geometry: [...letters].map(at),
    }));
    const json = (elements) => JSON.stringify({ elements });
    for (const relation of [{ members }, { center: at('p') }]) {
      const { found } = await withWayIn.places([{ ...multipolygon(), ...relation }], {}, json);
      expect(found).toEqual([['relation/7', 'Oak', 'east at b']]);
    }
  });

  test('with no way in belongs to the nearest carriageway', async () => {
    expect(await draw().places([outline])).toEqual({ found: [['way/90', 'Oak', 'west']] });
  });

  test('is closed to trucks if its way in is', async () => {
    const map = draw({ bp: { ...SERVICE, hgv: 'no' }, pq: SERVICE, qc: SERVICE });
    expect((await map.places([outline])).found).toEqual([['way/90', 'Oak', 'truck', 'east at b']]);
  });

  test('is not entered by its way out, where that is mapped without its direction', async () => {
    const map = draw({ bpqc: { highway: 'service' } });
    expect((await map.places([outline])).found).toEqual([['way/90', 'Oak', 'east at b']]);
  });

  test('does not serve a carriageway that its way out does not lead back to', async () => {
    const map = draw({ bp: SERVICE, pq: SERVICE, qc: SERVICE, fq: SERVICE });
    expect((await map.places([outline])).found).toEqual([['way/90', 'Oak', 'east at b']]);
    const both = draw({ bp: SERVICE, pq: { highway: 'service' }, qc: SERVICE, fq: SERVICE, pg: SERVICE });
    expect((await both.places([outline])).found[0].slice(2).sort()).toEqual(['east at b', 'west at f']);
  });

  test('takes in its node and its exit, and the name of either', async () => {
    const nodes = { p: { highway: 'services' }, b: { highway: 'motorway_junction', name: 'Oak Services' } };
    const map = draw({ bpqc: SERVICE }, nodes);
    const { found } = await map.places([way(90, '12341', { highway: 'services' })]);
    expect(found).toEqual([['way/90', 'Oak Services', 'east at b']]);
  });

  test('is counted if it is closed, broken or far from the roads', async () => {
    const far = { type: 'node', id: 5000, lon: 10.005, lat: 0.02, tags: SERVICES };
    const closed = way(90, '12341', { ...SERVICES, access: 'no' });
    expect(await withWayIn.places([far, closed, multipolygon([404])])).toEqual({
      found: [],
      place_closed: 1,
      place_off_the_roads: 1,
      place_without_outline: 1,
    });
  });
});

describe('an exit', () => {
  test('is a place if its junction is named as one, even with no ramp', async () => {
    const junction = (name: string) => ({ highway: 'motorway_junction', name });
    const map = draw({}, { b: junction('Rastplatz Eiche'), f: junction('Eichstätt') });
    expect((await map.places([])).found).toEqual([['node/98', 'Rastplatz Eiche', 'east at b']]);
  });

  test('is a place if its ramp is signed as one, but the ramp back is none', async () => {
    const ramp = { highway: 'motorway_link', oneway: 'yes', name: 'Rest Area' };
    expect((await draw({ bp: ramp, qc: ramp }).places([])).found).toEqual([['way/3', 'Rest Area', 'east at b']]);
  });

  test('is the way into a rest area just beyond it, whose own the map lacks', async () => {
    const map = draw({}, { b: { highway: 'motorway_junction', name: 'Rest Area' }, x: SERVICES });
    expect((await map.places([])).found).toEqual([['node/120', 'Oak', 'east at b']]);
  });
});

test('towns are kept with their names, and have no entries', async () => {
  const tags = { place: 'town', name: 'Eiche', 'name:en': 'Oak', population: '1200' };
  const { roads } = draw({}, { x: tags, p: { place: 'suburb', name: 'Nord' } });
  expect(roads.places).toMatchObject([
    { kind: 'town', name: 'Eiche', aliases: ['Oak'], population: 1200, entries: [] },
  ]);
});

describe('a position', () => {
  test('beside a dual carriageway belongs to the nearer half, and on a service road to where that leaves', () => {
    expect([withWayIn.matched('x'), withWayIn.matched('q')]).toEqual([['east at m'], ['east at b']]);
  });

  test('belongs to both directions of a road, to all that arrive at a junction, and to none beyond 300 m', () => {
    const { roads, at, letters } = drawRoads('a----b----c\n  x  |\n     d\n\n\n\n     y');
    const network = buildNetwork(roads);
    const matched = (letter: string) =>
      matchPlace(network, at(letter).map((degrees) => Math.round(degrees * 1e7)) as [number, number])
        .map(({ edge, fraction }) => {
          const ends = [roads.edgeFrom[edge], roads.edgeTo[edge]].flatMap((node) => [
            ...roads.nodePoint.subarray(2 * node, 2 * node + 2),
          ]);
          return `${letters(Int32Array.from(ends))} ${fraction.toFixed(1)}`;
        })
        .sort();
    expect([...'xby'].map(matched)).toEqual([['ab 0.4', 'ba 0.6'], ['ab 1.0', 'cb 1.0', 'db 1.0'], []]);
  });
});

describe.skipIf(noSharedData())('on real maps', () => {
  test.each(['all', 'motorway'] as const)(
    "each of Porto's services serves its own carriageway, with %s roads",
    async (set) => {
      const { roads } = await importRoads([sharedFile('maps/city/porto.osm.pbf')], { roads: set });
      const headings = roads.places.flatMap(({ id, entries }) =>
        entries
          .filter(({ edge }) => roads.rules[roads.edgeRule[edge]].highway === 'motorway')
          .map(({ edge }) => Math.abs(bearingDeg(roads.nodePoint, roads.edgeFrom[edge], roads.edgeTo[edge])))
          .map((bearing) => `${id} ${bearing < 90 ? 'north' : 'south'}`),
      );
      // Traffic keeps right, so the eastern one of each pair is for those who drive north.
      expect(headings).toEqual([
        'way/168970873 south',
        'way/168970881 north',
        'way/168970963 north',
        'way/288722014 south',
        'way/288722015 north',
        'way/62252097 south',
      ]);
    },
  );
});
