import { describe, expect, test } from 'vitest';
import { roadsFromElements } from '../../../src/network/build/from-elements.ts';
import type { Member } from '../../../src/osm/elements.ts';
import { planRoute } from '../../../src/planning/plan.ts';
import { compileMap } from '../../../src/routing/compiled-map.ts';
import { Router } from '../../../src/routing/router.ts';
import { type Drawing, drawRoads, toXml } from '../../support/draw.ts';
import { scratchImporter } from '../../support/map-files.ts';

const load = scratchImporter();

async function drive(map: Drawing, [from, to]: string, vehicle = {}, roads = map.roads) {
  const request = { from: map.at(from), to: map.at(to), vehicle, snap_radius_m: 10 };
  const { routes = [], summary } = planRoute(new Router(await compileMap(roads)), request, { mapName: 'drawn' });
  return { path: map.letters(routes[0].points), ...routes[0].properties, warnings: summary.warnings };
}

/** The paths of a car and of a truck. */
const paths = async (map: Drawing, ends: string, roads = map.roads) => [
  (await drive(map, ends, {}, roads)).path,
  (await drive(map, ends, { profile: 'truck' }, roads)).path,
];

const BYPASS = `
  a-b-m-c-z
    |   |
    d---e`;
const [STRAIGHT, ROUND] = ['abmcz', 'abdecz'];

test.each([
  [{ maxheight: '3.5' }, [STRAIGHT, ROUND]],
  [{ maxheight: '4' }, [STRAIGHT, STRAIGHT]],
  [{ access: 'private' }, [ROUND, ROUND]],
  [{ hgv: 'destination' }, [STRAIGHT, ROUND]],
  [{ 'motorcar:conditional': 'no @ (07:00-09:00)' }, [ROUND, ROUND]],
  [{ motorcar: 'no', hgv: 'yes' }, [ROUND, STRAIGHT]],
  [{ maxheight: 'low' }, [STRAIGHT, ROUND]],
  [{ ford: 'yes' }, [STRAIGHT, ROUND]],
])('%j has the same effect on a way and on a node in mid-way', async (tags, expected) => {
  expect(await paths(drawRoads(BYPASS, { bmc: tags }), 'az')).toEqual(expected);
  expect(await paths(drawRoads(BYPASS, { bmc: {} }, { nodes: { m: tags } }), 'az')).toEqual(expected);
});

test.each([
  ['motorway', {}, STRAIGHT],
  ['trunk_link', {}, STRAIGHT],
  ['motorway', { maxheight: '3.5' }, ROUND],
  ['primary', {}, ROUND],
])('a height restrictor over a %s, with %j, sends a truck along %s', async (highway, tags, expected) => {
  const nodes = { m: { barrier: 'height_restrictor', ...tags } };
  expect(await paths(drawRoads(BYPASS, { bmc: { highway } }, { nodes }), 'az')).toEqual([STRAIGHT, expected]);
});

test('a gate for destination traffic lets a trip end beyond it, and keeps the limits of its road', async () => {
  const nodes = { g: { barrier: 'gate', access: 'destination' } };
  const map = drawRoads('a-b-g-z', { bgz: { maxweight: '12', maxspeed: '20' } }, { nodes });
  expect(await drive(map, 'bz')).toMatchObject({ path: 'bgz', duration_s: expect.closeTo(72, 0) });
  await expect(drive(map, 'az', { profile: 'truck' })).rejects.toMatchObject({ code: 'no_road_nearby' });
});

test('a part-time ban warns the trip that ends on it, and the trip through a trunk road', async () => {
  const tags = { 'hgv:conditional': 'no @ (22:00-06:00)' };
  const warning = { code: 'time_conditional', message: expect.stringContaining('hgv:conditional=no @ (22:00-06:00)') };
  const street = drawRoads(BYPASS, { bmc: tags });
  const trunk = drawRoads(BYPASS, { bmc: { highway: 'trunk' } }, { nodes: { m: tags } });
  expect(await drive(street, 'am', { profile: 'truck' })).toMatchObject({ path: 'abm', warnings: [warning] });
  expect(await drive(trunk, 'az', { profile: 'truck' })).toMatchObject({ path: STRAIGHT, warnings: [warning] });
  expect(await drive(trunk, 'az')).toMatchObject({ path: STRAIGHT, warnings: [] });
});

describe('a route that a part-time rule turns aside', () => {
  const HOURS = '@ (07:00-09:00)';
  /** The path, with "!" if it has the warning, for a car and for a truck. */
  const warned = (map: Drawing, ends = 'az') =>
    Promise.all(
      [{}, { profile: 'truck' }].map(async (vehicle) => {
        const { path, warnings } = await drive(map, ends, vehicle);
        return path + (warnings.some(({ message }) => message.includes(HOURS)) ? '!' : '');
      }),
    );
  const WARNED = `${ROUND}!`;

  test.each([
    [{ 'hgv:conditional': `no ${HOURS}` }, [STRAIGHT, WARNED]],
    [{ hgv: 'no', 'hgv:conditional': `yes ${HOURS}` }, [STRAIGHT, WARNED]],
    [{ maxweight: '7.5', 'maxweight:conditional': `none ${HOURS}` }, [STRAIGHT, WARNED]],
    [{ 'access:conditional': `no ${HOURS}`, maxheight: '3' }, [WARNED, ROUND]],
    [{ 'oneway:conditional': `-1 ${HOURS}` }, [WARNED, WARNED]],
    [{ 'oneway:hgv:conditional': `-1 ${HOURS}` }, [STRAIGHT, WARNED]],
    [{ oneway: '-1', 'oneway:conditional': `no ${HOURS}` }, [WARNED, WARNED]],
    [{ 'oneway:conditional': `yes ${HOURS}` }, [STRAIGHT, STRAIGHT]],
  ])('%j, at the junction or farther along the side road', async (tags, expected) => {
    expect(await warned(drawRoads(BYPASS, { bmc: tags }))).toEqual(expected);
    expect(await warned(drawRoads(BYPASS, { mc: tags }))).toEqual(expected);
  });

  test('on a node', async () => {
    const map = drawRoads(BYPASS, { bmc: {} }, { nodes: { m: { 'hgv:conditional': `no ${HOURS}` } } });
    expect(await warned(map)).toEqual([STRAIGHT, WARNED]);
  });

  test('at the junction where the trip starts', async () => {
    const map = drawRoads(BYPASS, { bmc: { hgv: 'no', 'hgv:conditional': `yes ${HOURS}` } });
    expect(await warned(map, 'bd')).toEqual(['bd', 'bd!']);
  });

  test('on a turn whose hours are tagged in the older way', async () => {
    const restrictions = { abm: { restriction: 'no_straight_on', hour_on: '07:00', hour_off: '09:00' } };
    expect(await drive(drawRoads(BYPASS, {}, { restrictions }), 'az')).toMatchObject({
      path: ROUND,
      warnings: [{ code: 'time_conditional', message: expect.stringContaining('hour_on=07:00, hour_off=09:00') }],
    });
  });

  test.each(['abm', 'abmc'])('on the turn %s', async (path) => {
    const restrictions = { [path]: { 'restriction:hgv:conditional': `no_straight_on ${HOURS}` } };
    const map = drawRoads(BYPASS, {}, { restrictions });
    expect(await warned(map)).toEqual([STRAIGHT, WARNED]);
    expect(await warned(map, 'za')).toEqual(['zcmba', 'zcmba']);
  });
});

test('avoiding tolls keeps only a truck off a road that only trucks pay for', async () => {
  const map = drawRoads(BYPASS, { bmc: { 'toll:hgv': 'yes' } });
  expect((await drive(map, 'az', { avoid: ['toll'] })).path).toBe(STRAIGHT);
  expect((await drive(map, 'az', { avoid: ['toll'], profile: 'truck' })).path).toBe(ROUND);
});

test('a ferry takes its duration, and a signal 8 s', async () => {
  const ferry = drawRoads(
    'a-b-c',
    { abc: { route: 'ferry', motor_vehicle: 'yes', duration: '00:24' } },
    { scaleM: 2000 },
  );
  expect((await drive(ferry, 'ac')).duration_s).toBeCloseTo(24 * 60, 0);
  const signal = drawRoads('a-b-c', { abc: { maxspeed: '36' } }, { nodes: { b: { highway: 'traffic_signals' } } });
  expect((await drive(signal, 'ac')).duration_s).toBeCloseTo(48, 0);
});

test('two nodes in one place are driven through', async () => {
  const map = drawRoads('a-b-c-d', { abcd: {} }, { nodes: { b: { maxheight: '5' }, c: { maxheight: '5' } } });
  const roads = roadsFromElements(map.elements.map((node, at) => (at === 2 ? { ...node, lon: map.at('b')[0] } : node)));
  expect(roads.segmentLengthM).toContain(0);
  expect(await drive(map, 'ad', {}, roads)).toMatchObject({ path: 'abd', distance_m: expect.closeTo(600, 0) });
});

describe('turn restrictions', () => {
  test.each([
    [{ abm: 'no_straight_on' }, [ROUND, ROUND]],
    [{ mba: 'no_straight_on' }, [STRAIGHT, STRAIGHT]],
    [{ abd: 'only_right_turn' }, [ROUND, ROUND]],
    [{ abm: { 'restriction:hgv': 'no_straight_on' } }, [STRAIGHT, ROUND]],
    [{ abm: { restriction: 'no_straight_on', except: 'hgv' } }, [ROUND, STRAIGHT]],
    [{ abmc: 'no_straight_on' }, [ROUND, ROUND]],
    [{ abmcz: 'no_straight_on' }, [ROUND, ROUND]],
    [{ abmce: 'no_right_turn', dbmcz: 'no_straight_on' }, [STRAIGHT, STRAIGHT]],
    [{ abmce: 'no_right_turn', bmcz: 'no_straight_on' }, [ROUND, ROUND]],
    [{ abdec: 'only_left_turn' }, [ROUND, ROUND]],
    [{ abd: 'only_right_turn', abm: 'only_straight_on' }, [STRAIGHT, STRAIGHT]],
  ])('%j', async (restrictions, expected) => {
    expect(await paths(drawRoads(BYPASS, {}, { restrictions }), 'az')).toEqual(expected);
  });

  const map = drawRoads(BYPASS, { ab: {}, bm: {}, cm: {}, cz: {}, bd: {}, ec: { oneway: 'yes' }, de: {} });
  const WAYS = ['ab', 'bm', 'cm', 'cz', 'bd', 'ec', 'de', 'gone'];
  /** Members as "from:ab via:b to:bm". */
  function restricted(restriction: string, text: string) {
    const members = text.split(' ').map((member): Member => {
      const [role, name] = member.split(':');
      return name.length > 1
        ? { role, type: 'way', ref: WAYS.indexOf(name) + 1 }
        : { role, type: 'node', ref: name.charCodeAt(0) };
    });
    return load([
      toXml([...map.elements, { type: 'relation', id: 1, members, tags: { type: 'restriction', restriction } }]),
    ]);
  }

  test.each([
    ['no_straight_on', 'to:cz via:cm via:bm from:ab'],
    ['no_entry', 'from:ab from:bd via:b to:bm'],
    ['no_straight_on', 'from:ab from:ab via:b to:bm location_hint:d'],
  ])('%s with %s holds', async (restriction, members) => {
    expect(await paths(map, 'az', (await restricted(restriction, members)).roads)).toEqual([ROUND, ROUND]);
  });

  test.each([
    ['only_right_turn', 'from:ab via:b', 'broken'],
    ['only_right_turn', 'from:ab to:bd', 'broken'],
    ['only_right_turn', 'from:ab via:b to:de', 'broken'],
    ['only_right_turn', 'from:ab via:b to:bd to:bm', 'broken'],
    ['only_right_turn', 'from:ab via:de to:ec', 'broken'],
    ['only_right_turn', 'from:cm via:c to:ec', 'broken'],
    ['only_u_turn', 'from:ab via:b to:ab', 'broken'],
    ['only_right_turn', 'from:ab via:b to:gone', 'off_the_roads'],
    ['only_sideways', 'from:ab via:b to:bd', 'unknown'],
  ])('%s with %s is skipped as %s', async (restriction, members, reason) => {
    const { roads, report } = await restricted(restriction, members);
    expect(roads.restrictions).toEqual([]);
    expect(report.skipped).toEqual({ [`restriction_${reason}`]: 1 });
  });

  test('one whose way runs on through the junction holds only if it has one meaning', async () => {
    const skipped = async (tags: Record<string, string>) =>
      (await load([drawRoads(BYPASS, { abm: tags }, { restrictions: { abd: 'no_right_turn' } }).xml])).report.skipped;
    expect(await skipped({})).toEqual({ restriction_ambiguous: 1 });
    expect(await skipped({ oneway: 'yes' })).toEqual({});
  });

  test('an order to turn onto a class of road that is left out still bans going on', async () => {
    const town = drawRoads(BYPASS, { bd: { highway: 'residential' } }, { restrictions: { abd: 'only_right_turn' } });
    const { roads } = await load([town.xml], { roads: 'major' });
    await expect(drive(town, 'az', {}, roads)).rejects.toMatchObject({ code: 'no_route' });
    expect((await drive(town, 'za', {}, roads)).path).toBe('zcmba');
  });
});
