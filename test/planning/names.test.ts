import { describe, expect, test } from 'vitest';
import type { PlatoonError } from '../../src/errors.ts';
import { buildNetwork } from '../../src/network/network.ts';
import type { Place } from '../../src/network/places/place.ts';
import { Names } from '../../src/planning/problem/names.ts';
import { drawRoads } from '../support/draw.ts';

const drawn = buildNetwork(drawRoads('a--b').roads);
/** The gazetteer looks only at a map's bounds. */
const covering = (bounds) => ({ ...drawn, roads: { ...drawn.roads, bounds } });
const MAPS = {
  europe: covering([4, 44, 22, 53]),
  carolinas: covering([-84, 32, -76, 37]),
  anhui: covering([115, 30, 119, 34]),
};
const FROM = { vehicle: '1', field: 'from' };

function faultOf(names: Names, text: string) {
  try {
    return names.locate(text, FROM) as never;
  } catch (error) {
    return (error as PlatoonError).faults[0];
  }
}

describe('the gazetteer', () => {
  test.each([
    [
      'europe',
      'Milan',
      ['Milano', 'MILAN', 'Mailand', 'Milano (MI)', '20121 Milano', 'I-20121 Milano', 'Milano, Italia'],
    ],
    [
      'europe',
      'Munich',
      ['München', 'Muenchen', 'Munchen', 'Monaco di Baviera', 'D-80331 München', 'München, Germany'],
    ],
    ['europe', 'Vienna', ['Wien', 'Vienna', 'Wien, AT', 'A-1010 Wien', 'Wiedeń']],
    ['europe', 'Łódź', ['Lodz', '90-001 Łódź, Polska']],
    ['europe', 'Zürich', ['Zurich', 'Zürich, ZH']],
    ['europe', 'Gera', ['Gera']],
    ['europe', 'Turin', ['Torino']],
    ['europe', 'Frankfurt am Main', ['Frankfurt am Main', 'Frankfurt/Main']],
    ['europe', 'Frankfurt (Oder)', ['Frankfurt (Oder)', 'Frankfurt an der Oder']],
    ['europe', 'Desenzano del Garda', ['Desenzano']],
    ['europe', 'Sankt Pölten', ['St. Pölten', 'St Poelten']],
    ['europe', "'s-Hertogenbosch", ['Den Bosch', "5211 AB 's-Hertogenbosch"]],
    ['carolinas', 'Charlotte', ['Charlotte', 'Charlotte, NC 28202', 'Charlotte NC', 'Charlotte, North Carolina, USA']],
    ['anhui', 'Hefei', ['Hefei', '合肥', '合肥市']],
  ])('in %s has %s', (map, town, spellings) => {
    const names = new Names(MAPS[map], {});
    expect(spellings.map((text) => names.locate(text, FROM).name)).toEqual(spellings.map(() => town));
  });

  test.each([
    ['europe', 'Frankfurt', /Frankfurt am Main, DE at \[8.68.*; or Frankfurt \(Oder\), DE/],
    ['europe', 'Neustadt', /may mean Neustadt.*; or Neustadt/],
    ['carolinas', 'Greenville', /Greenville, NC, US.*; or Greenville, SC, US/],
    ['europe', 'Madrid', /\(Madrid, ES\) lies outside the map/],
    ['carolinas', 'Charlotte, SC', /not known, but the map has Charlotte, NC, US/],
    ['europe', 'Via Dante 1, Milano', /no town or depot.*geocoder/],
    ['europe', '45.46, 9.19', /is no name/],
  ])('in %s does not guess at %s', (map, text, message) => {
    expect(faultOf(new Names(MAPS[map], {}), text).message).toMatch(message);
  });

  test('a name in doubt gives its field and its meanings', () => {
    const names = new Names(MAPS.carolinas, { vehicles: [{ id: 'x' }, { id: '1' }] });
    const { field, choices = [] } = faultOf(names, 'Greenville');
    expect(field).toBe('vehicles[1].from');
    expect(choices.map(({ name }) => names.locate(name, FROM).position)).toEqual(choices.map(({ at }) => at));
    expect(choices).toHaveLength(2);
  });

  test('a town may snap 15 km unless the request has a radius, and each name is warned of once', () => {
    const names = new Names(MAPS.europe, {});
    expect(names.locate('Verona', FROM)).toEqual({ position: [10.9844, 45.4299], snapRadiusM: 15_000, name: 'Verona' });
    expect(new Names(MAPS.europe, { snap_radius_m: 100 }).locate('Verona', FROM).snapRadiusM).toBeUndefined();
    expect(names.locate([9, 45], FROM)).toEqual({ position: [9, 45], snapRadiusM: undefined, name: null });
    for (const vehicle of '12') names.locate('20121 Milano', { vehicle, field: 'to' });
    expect(names.warnings).toEqual([
      { code: 'assumed_place', vehicle: '1', message: expect.stringContaining('centre of Verona, VR, IT at [10.9844') },
      { code: 'assumed_place', vehicle: null, message: expect.stringContaining('postcode was not looked up') },
    ]);
  });
});

describe("a map's own names", () => {
  const map = drawRoads(
    'a--b--c--d--e--f',
    {},
    {
      scaleM: 1000,
      origin: [10.95, 45.43],
      nodes: {
        a: { place: 'village', name: 'Quercia', 'name:en': 'Oakton' },
        b: { place: 'city', name: 'Verona' },
        c: { place: 'village', name: 'Olmetta' },
        d: { place: 'village', name: 'Olmetta' },
        e: { highway: 'services', name: 'Quercia' },
        f: { highway: 'services', name: 'Area Faggio' },
      },
    },
  );
  const network = buildNetwork(map.roads);
  const depot = (id, name, letter): Place => {
    const point = map.at(letter).map((degrees) => Math.round(degrees * 1e7)) as [number, number];
    return { id, name, kind: 'depot', point, closedTo: [], entries: [] };
  };
  const letterOf = (names: Names, text: string) => map.letters([names.locate(text, FROM).position]);

  test("are towns, in place of the gazetteer's, and then places to park", () => {
    const texts = ['Quercia', 'oakton', 'Quercia, IT', 'Verona', 'Werona', 'Area Faggio'];
    expect(texts.map((text) => letterOf(new Names(network, {}), text)).join('')).toBe('aaabbf');
    expect(faultOf(new Names(network, {}), 'Olmetta').choices).toHaveLength(2);
  });

  test("come after the request's places and the user's depots, which need no warning", () => {
    const stored = [
      depot('D1', 'Verona', 'c'),
      depot('D2', 'Yard', 'd'),
      depot('D3', 'Yard', 'e'),
      depot('D4', 'Hub', 'e'),
    ];
    const names = new Names(network, { places: [{ name: 'Hub', at: map.at('f') }] }, stored);
    expect(['Verona', 'd3', 'Hub'].map((text) => letterOf(names, text)).join('')).toBe('cef');
    expect(names.warnings).toEqual([]);
    expect(faultOf(names, 'Yard').message).toMatch(/Yard, id D2 .*; or Yard, id D3 /);
  });
});
