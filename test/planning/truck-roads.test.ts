/** Roads as a truck meets them: doubts, dates, ends and manoeuvres, and what the answer says of each. */
import { describe, expect, test } from 'vitest';
import { findCuts } from '../../src/network/build/cuts.ts';
import { roadsFromElements } from '../../src/network/build/from-elements.ts';
import type { Override } from '../../src/network/overrides/override.ts';
import { planFleet } from '../../src/planning/plan.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { type Drawing, type DrawOptions, drawRoads } from '../support/draw.ts';

type Ways = Parameters<typeof drawRoads>[1];

const BYPASS = `
  a-b-m-c-z
    |   |
    d---e`;
const [STRAIGHT, ROUND] = ['abmcz', 'abdecz'];
const GERMANY: DrawOptions = { origin: [10, 50] };
const ONE_WAY = { oneway: 'yes' };
const MOTORWAY = { highway: 'motorway' };

async function plan(map: Drawing, vehicles: object[], settings = {}, overrides: Omit<Override, 'id'>[] = []) {
  const router = new Router(await compileMap(map.roads)).overridden(
    overrides.map((each, at) => ({ ...each, id: at + 1 })),
  );
  const request = { vehicles, skip_unroutable: true, driving_rules: 'none', ...settings };
  return planFleet(router, request, { mapName: 'drawn' });
}

/** A truck from one letter to another. `said` has each warning or refusal, with the tags that it blames. */
async function drive(
  map: Drawing,
  [from, to]: string,
  vehicle = {},
  settings = {},
  overrides?: Omit<Override, 'id'>[],
) {
  const truck = { profile: 'truck', from: map.at(from), to: map.at(to), ...vehicle };
  const { routes = [], summary } = await plan(map, [truck], settings, overrides);
  const notices = [...summary.unroutable, ...summary.warnings].filter(({ code }) => code !== 'truck_ban');
  const said = notices.map(({ code, causes = [] }) => [code, ...new Set(causes.map(({ tag }) => tag))].join(' '));
  return { path: routes[0] && map.letters(routes[0].points), said, notices, ...routes[0]?.properties };
}

const bypass = (ways: Ways, options?: DrawOptions) => drawRoads(BYPASS, ways, options);

describe('a doubt', () => {
  test('is gone round where that is reasonable, and else driven through with a warning', async () => {
    const ways = { bmc: { maxheight: 'low', name: 'Arch Street' } };
    expect(await drive(bypass(ways), 'az')).toMatchObject({ path: ROUND, said: [] });
    const only = drawRoads('a-b-m-c-z', ways);
    const { path, notices } = await drive(only, 'az');
    expect(path).toBe(STRAIGHT);
    expect(notices).toEqual([
      {
        code: 'doubtful_tag',
        vehicle: '1',
        message: expect.stringContaining('maxheight=low on way 1 (Arch Street) at [10.0036, 0]'),
        causes: [{ osm_way_id: 1, osm_node_id: null, tag: 'maxheight=low', road: 'Arch Street', at: only.at('m') }],
      },
    ]);
  });

  test('adds nothing to the cost or the time', async () => {
    const [plain, doubted] = await Promise.all(
      [{}, { ford: 'yes' }].map((bm) => drive(drawRoads('a-b-m', { bm }), 'am')),
    );
    expect([doubted.cost, doubted.duration_s]).toEqual([plain.cost, plain.duration_s]);
  });

  test.each([
    [{ highway: 'motorway_junction', hgv: 'no' }, 'hgv=no'],
    [{ highway: 'emergency_bay', access: 'emergency' }, 'access=emergency'],
    [{ barrier: 'toll_booth', access: 'customers' }, 'access=customers'],
    [{ barrier: 'height_restrictor' }, 'barrier=height_restrictor'],
    [{ maxheight: 'below_default' }, 'maxheight=below_default'],
  ])('on a node, %j, closes no motorway', async (m, tag) => {
    const map = bypass({ bmc: MOTORWAY }, { nodes: { m } });
    expect(await drive(map, 'az')).toMatchObject({ path: STRAIGHT, said: [`doubtful_tag ${tag}`] });
  });

  test('is not taken for the sake of a platoon', async () => {
    const map = bypass({ bmc: { width: '2.4' } }, { scaleM: 500 });
    const vehicles = [2.2, 2.55].map((width_m) => ({ profile: 'truck', width_m, from: map.at('a'), to: map.at('z') }));
    for (const strategy of ['best', 'longest']) {
      const { routes = [] } = await plan(map, vehicles, {
        strategy,
        master: strategy === 'best' ? null : '1',
        cost: { preset: 'paper' },
      });
      expect(map.letters(routes[1].points)).toBe(ROUND);
    }
  });
});

describe('dates and hours', () => {
  const NIGHTS = { 'hgv:conditional': 'no @ (22:00-06:00)' };
  const leaving = (time: string) => ({ depart_earliest: time, depart_latest: time });

  test.each([
    ['primary', '2027-03-01T12:00', STRAIGHT, []],
    ['primary', '2027-03-01T23:00', ROUND, []],
    ['primary', '2027-03-01T21:59', ROUND, ['time_conditional']],
    ['motorway', '2027-03-01T12:00', STRAIGHT, []],
    ['motorway', '2027-03-01T23:00', ROUND, []],
    ['motorway', '2027-03-01T21:59:45', STRAIGHT, ['time_conditional']],
    // The road's clocks are an hour ahead of UTC in winter, and two in summer.
    ['motorway', '2027-03-01T20:10Z', STRAIGHT, []],
    ['motorway', '2027-07-01T20:10Z', ROUND, []],
  ])('a %s that is closed at night, from %s', async (highway, time, path, said) => {
    expect(await drive(bypass({ bmc: { highway, ...NIGHTS } }, GERMANY), 'az', leaving(time))).toMatchObject({
      path,
      said,
    });
  });

  test('a deadline alone dates a trip, and a wide window leaves it in doubt', async () => {
    const map = bypass({ bmc: NIGHTS }, GERMANY);
    expect((await drive(map, 'az', { arrive_by: '2027-03-01T12:00' })).path).toBe(STRAIGHT);
    const window = { depart_earliest: '2027-03-01T12:00', arrive_by: '2027-03-02T12:00' };
    expect(await drive(map, 'az', window)).toMatchObject({ path: ROUND, said: ['time_conditional'] });
  });

  test.each<[Ways, DrawOptions]>([
    [{ bmc: {} }, { nodes: { m: NIGHTS } }],
    [{}, { restrictions: { abm: { 'restriction:conditional': 'no_straight_on @ (22:00-06:00)' } } }],
    [{ bmc: { 'oneway:conditional': '-1 @ (22:00-06:00)' } }, {}],
    [{ bmc: { access: 'no', 'access:conditional': 'yes @ (06:00-22:00)' } }, {}],
  ])('%j with %j is driven by day only', async (ways, options) => {
    const map = bypass(ways, { ...GERMANY, ...options });
    const paths = ['2027-03-01T12:00', '2027-03-01T23:00'].map(
      async (time) => (await drive(map, 'az', leaving(time))).path,
    );
    expect(await Promise.all(paths)).toEqual([STRAIGHT, ROUND]);
  });

  test('a fleet with many different hours shares few metrics, and still keeps off a closed motorway', async () => {
    const hours = Array.from({ length: 12 }, (_, hour) => `${hour}:00-${hour}:55`);
    const stubs = Object.fromEntries(
      [...'fghijklnopqr'].map((letter, at) => [`${letter}s`, { 'hgv:conditional': `no @ ${hours[at]}` }]),
    );
    const ways = { ...stubs, bmc: { ...MOTORWAY, 'hgv:conditional': 'no @ 03:00-03:55' } };
    const map = drawRoads(`${BYPASS}\n\n  s fghijklnopqr`, ways, GERMANY);
    const at = (hour: number) => leaving(`2027-03-01T${String(hour).padStart(2, '0')}:10`);
    const vehicles = hours.map((_, hour) => ({ profile: 'truck', from: map.at('a'), to: map.at('z'), ...at(hour) }));
    const { routes = [] } = await plan(map, vehicles);
    expect(routes.map(({ points }) => map.letters(points))).toEqual(
      hours.map((_, hour) => (hour === 3 ? ROUND : STRAIGHT)),
    );
  });

  test.each([
    ['closed', '2027-03-01T05:00Z', STRAIGHT],
    ['closed', '2027-03-01T07:59Z', ROUND],
    ['closed', '2027-03-01T09:00Z', ROUND],
    ['closed', '2027-03-01T10:30', ROUND],
    ['closed', '2027-03-01T11:30', STRAIGHT],
    ['open', '2027-03-01T07:59Z', ROUND],
    ['open', '2027-03-01T09:00Z', STRAIGHT],
  ] as const)('a road that an override has %s from 08:00 to 10:00 UTC, from %s', async (access, time, path) => {
    const map = bypass({ bmc: access === 'open' ? { hgv: 'no' } : {} }, GERMANY);
    const override = { osm_way_id: 1, access, from: '2027-03-01T08:00Z', until: '2027-03-01T10:00Z' };
    expect((await drive(map, 'az', leaving(time), {}, [override])).path).toBe(path);
  });
});

describe('an override', () => {
  const open = (target: object) => [{ ...target, access: 'open' as const }];

  test('opens a road that is closed to all, and a barrier', async () => {
    expect((await drive(bypass({ bmc: { access: 'no' } }), 'az', {}, {}, open({ osm_way_id: 1 }))).path).toBe(STRAIGHT);
    const blocked = bypass({ bmc: {} }, { nodes: { m: { barrier: 'block' } } });
    expect((await drive(blocked, 'az')).path).toBe(ROUND);
    expect((await drive(blocked, 'az', {}, {}, open({ osm_node_id: 109 }))).path).toBe(STRAIGHT);
  });

  test.each([{ access: 'no', oneway: '-1' }, { 'oneway:hgv': '-1' }])('opens no wrong way along %j', async (bmc) => {
    expect((await drive(bypass({ bmc }), 'az', {}, {}, open({ osm_way_id: 1 }))).path).toBe(ROUND);
  });

  test('slows a road, and never hurries it', async () => {
    const map = drawRoads('a-b', {}, { scaleM: 500 });
    const takesS = async (speed_kmh: number) =>
      (await drive(map, 'ab', {}, {}, [{ osm_way_id: 1, speed_kmh }])).duration_s;
    expect([await takesS(30), await takesS(100)]).toEqual([expect.closeTo(120, 1), expect.closeTo(60, 1)]);
  });

  test('on a way wins over one on its area, and a refusal names it', async () => {
    const map = drawRoads('a-b-c-d', { bc: {} }, { scaleM: 5000 });
    const [lon] = map.at('b');
    const ring = [
      [lon + 0.01, -0.01],
      [lon + 0.02, 0],
      [lon + 0.01, 0.01],
      [lon + 0.01, -0.01],
    ];
    const closure = {
      area: { type: 'Polygon' as const, coordinates: [ring] },
      access: 'closed' as const,
      note: 'flood',
    };
    expect((await drive(map, 'ad', {}, {}, [closure])).said).toEqual(['no_route override 1 (flood)']);
    expect((await drive(map, 'ad', {}, {}, [...open({ osm_way_id: 1 }), closure])).path).toBe('abcd');
    const avoiding = await drive(map, 'ad', {}, { avoid_areas: closure.area }, open({ osm_way_id: 1 }));
    expect(avoiding.said).toEqual(['no_route avoid_areas']);
  });
});

describe('the ends of a trip', () => {
  const DEPOT = 'a-------b-c-d';

  test.each<[Ways, DrawOptions, string]>([
    [{ bcd: { access: 'private' } }, {}, 'access=private'],
    [{ bc: { hgv: 'destination' } }, {}, 'hgv=destination hgv=destination before it'],
    [{ bcd: {} }, { nodes: { c: { barrier: 'gate', access: 'private' } } }, 'access=private'],
  ])('are reached over %j with %j, both ways', async (ways, options, tags) => {
    const map = drawRoads(DEPOT, ways, options);
    expect(await drive(map, 'ad')).toMatchObject({ path: 'abcd', said: [`local_access ${tags}`] });
    expect((await drive(map, 'da')).path).toBe('dcba');
  });

  test.each<[Ways, DrawOptions, string]>([
    [{ bcd: { maxweight: '12' } }, {}, 'ends_short maxweight=12'],
    [{ bc: { access: 'no' } }, {}, 'ends_short access=no'],
    [{ bcd: {} }, { nodes: { c: { barrier: 'bollard' } } }, 'ends_short barrier=bollard'],
  ])('say what bars the rest, of %j with %j', async (ways, options, said) => {
    const map = drawRoads(DEPOT, ways, options);
    for (const ends of ['ad', 'da']) expect((await drive(map, ends)).said).toContain(said);
  });

  test('a private gate is no short cut to the street behind it', async () => {
    const map = bypass({ bmc: {} }, { nodes: { m: { barrier: 'gate', access: 'private' } } });
    const [[lon, lat], [next]] = [map.at('m'), map.at('c')];
    expect((await drive(map, 'az', { to: [(lon + next) / 2, lat] })).path).toBe('abdec');
  });

  test.each([
    [MOTORWAY, 10, 'ac'],
    [{ tunnel: 'yes' }, 0, 'ac'],
    [MOTORWAY, 0, 'a'],
    [{}, 10, 'a'],
  ])('a street 40 m from %j, for a point %d m from that', async (ab, offM, path) => {
    const map = drawRoads('a---------b\n|\nc---------d', { ab }, { scaleM: 20 });
    const to = [(map.at('a')[0] + map.at('b')[0]) / 2, -offM / 111_195];
    expect((await drive(map, 'ab', { to })).path).toBe(path);
  });
});

describe('a long truck', () => {
  const paths = async (map: Drawing, ends: string) =>
    Promise.all([{ length_m: 7 }, {}].map(async (vehicle) => (await drive(map, ends, vehicle)).path));

  test('does not turn round in a driveway', async () => {
    const picture = `
      n-----------y
      |           |
    a-b-c---------x
        |
        d`;
    const map = drawRoads(picture, { cd: { highway: 'residential' } }, { restrictions: { abn: 'no_left_turn' } });
    expect(await paths(map, 'an')).toEqual(['abcdcbn', 'abcxyn']);
  });

  test('takes a hairpin where carriageways meet only if there is no other way, and is told', async () => {
    const picture = `
      a             x
                   /|
              m---r |
                   \\|
      b             y`;
    const map = drawRoads(picture, { am: ONE_WAY, mb: ONE_WAY });
    expect(await paths(map, 'ab')).toEqual(['amb', expect.stringMatching(/^amr(xy|yx)rmb$/)]);
    const fork = drawRoads(picture.replace('---', '-s '), { am: ONE_WAY, mb: ONE_WAY, ms: ONE_WAY });
    expect(await drive(fork, 'ab')).toMatchObject({ path: 'amb', said: ['tight_turn a hairpin turn'] });
  });

  test('does not cut across a car park, as a car may', async () => {
    const map = drawRoads(BYPASS.replace('|   |', '|   |\n    |   |\n    |   |\n    |   |'), {
      bmc: { highway: 'service', service: 'parking_aisle' },
    });
    expect([(await drive(map, 'az', { profile: 'car' })).path, (await drive(map, 'az')).path]).toEqual([
      STRAIGHT,
      ROUND,
    ]);
  });
});

describe('the answer says why', () => {
  const far = { scaleM: 5000 };

  test.each<[Ways, DrawOptions, object, string]>([
    [{ bc: { maxweight: '7.5' } }, {}, {}, 'maxweight=7.5'],
    [{ bc: { access: 'no' } }, {}, {}, 'access=no'],
    [{ bc: { toll: 'yes' } }, {}, { avoid: ['toll'] }, 'its avoid (toll)'],
    [{}, { nodes: { b: { barrier: 'toll_booth' } } }, { avoid: ['toll'] }, 'its avoid (toll)'],
    [{}, { nodes: { b: { barrier: 'block' } } }, {}, 'barrier=block'],
    [{}, { restrictions: { abc: { 'restriction:hgv': 'no_straight_on' } } }, {}, 'the turn restriction of relation 1'],
    [{ cb: ONE_WAY }, {}, {}, 'the last road from the start'],
  ])('there is no route over %j with %j', async (ways, options, vehicle, tag) => {
    const { said, notices } = await drive(drawRoads('a-b-c-d', ways, { ...far, ...options }), 'ad', vehicle);
    expect(said).toEqual([`no_route ${tag}`]);
    expect(notices[0].message).toMatch(/(way|node) \d+ at \[10\.\d+, 0\]/);
  });

  test('a detour is long, and not when it is short or was asked for', async () => {
    const ways = { bmc: { maxheight: '3.5', toll: 'yes', ref: 'A 1' } };
    const { notices } = await drive(bypass(ways, far), 'az');
    const words = 'drives 60.0 km where a car drives 40.0 km, to keep clear of maxheight=3.5 on way 1 (A 1)';
    expect(notices).toMatchObject([{ code: 'long_detour', message: expect.stringContaining(words) }]);
    expect((await drive(bypass(ways, { scaleM: 1000 }), 'az')).said).toEqual([]);
    expect((await drive(bypass(ways, far), 'az', { avoid: ['toll'] })).said).toEqual([]);
  });

  test("the import's report ranks what cuts a main road", () => {
    const picture = `
      a-------b-m-c-------f-g---h-i
              |   |
              d---e`;
    const ways = { bmc: { maxheight: '3.5' }, fg: { hgv: 'no' }, hi: { highway: 'primary', hgv: 'no' } };
    const { roads } = drawRoads(picture, ways, { scaleM: 1000, defaults: { highway: 'trunk' } });
    expect(
      findCuts(roads)
        .map(({ tag, cut_off_km, detour_km }) => [tag, cut_off_km, detour_km])
        .sort(),
    ).toEqual([
      ['hgv=no', 4, null],
      ['maxheight=3.5', 0, 4],
    ]);
  });
});

test.each([
  [{ motor_vehicle: 'yes', duration: '00:30' }, {}, 1800],
  [{ motor_vehicle: 'yes', maxweight: '12' }, {}, undefined],
  [{ hgv: 'no' }, { motor_vehicle: 'yes' }, undefined],
  [{ hgv: 'yes' }, { motor_vehicle: 'no' }, undefined],
])('a ferry whose relation has %j and whose way has %j takes a truck %s s', async (tags, own, durationS) => {
  const map = drawRoads('a-b       x-y', { ab: { route: 'ferry', ...own } }, { scaleM: 1000 });
  const relation = {
    type: 'relation',
    id: 1,
    members: [{ type: 'way', ref: 1, role: '' }],
    tags: { route: 'ferry', ...tags },
  };
  const roads = roadsFromElements([...map.elements, relation]);
  expect((await drive({ ...map, roads }, 'ab')).duration_s).toEqual(durationS && expect.closeTo(durationS, 0));
});

test.each([
  ['Germany', [10, 50], 80],
  ['France', [3, 47], 90],
  ['North Carolina', [-79.5, 35.7], 105],
  ['California', [-120, 36.5], 88.5],
] as const)('a truck that would do 105 km/h on a motorway in %s', async (_, origin, kmh) => {
  const map = drawRoads('a-b', { ab: MOTORWAY }, { origin: [...origin], scaleM: 1000 });
  const { distance_m, duration_s } = await drive(map, 'ab', { max_speed_kmh: 105, average_speed_kmh: 105 });
  expect((3.6 * distance_m) / duration_s).toBeCloseTo(kmh, 1);
});
