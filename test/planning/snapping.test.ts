import { describe, expect, test } from 'vitest';
import { LAYERS } from '../../src/planning/describe/document.ts';
import { planRoute } from '../../src/planning/plan.ts';
import { routeAsPlan } from '../../src/planning/problem/request.ts';
import { checkPlan } from '../support/check-plan.ts';
import { drawn, PAPER, SIDE_ROADS, STRATEGIES, truck, withPlainFeatures } from './planners.ts';

const sideRoads = await drawn(SIDE_ROADS);
const ONE_WAY = { oneway: 'yes' };

describe('in mid-edge', () => {
  const { between } = sideRoads;

  test('a trip starts and ends at the nearest places on the road', async () => {
    const plan = await sideRoads.plan([{ id: 'v', from: between('ab', 0.25, 300), to: between('cd', 0.5, -40) }]);
    expect(plan.route('v')).toMatchObject({
      distance_m: expect.closeTo(9000, 1),
      from_snap_m: expect.closeTo(300, 1),
      to_snap_m: expect.closeTo(40, 1),
    });
  });

  test('a trip may stay on one edge, in either direction', async () => {
    for (const [from, to] of [
      [0.2, 0.7],
      [0.7, 0.2],
    ]) {
      const plan = await sideRoads.plan([{ id: 'v', from: between('bc', from), to: between('bc', to) }]);
      expect(plan.route('v').distance_m).toBeCloseTo(2000, 1);
    }
  });

  test('a place just behind on a one-way road is reached round the block', async () => {
    const map = await drawn(
      `
      a---b
      |   |
      d---c`,
      { ab: ONE_WAY },
    );
    expect(await map.path({ from: map.between('ab', 0.6), to: map.between('ab', 0.4) })).toBe('bcda');
  });

  test.for(STRATEGIES)('parts of edges are shared, under %s', async (strategy) => {
    const first = { id: 'first', from: between('ab', 0.25), to: between('cd', 0.5) };
    const second = { id: 'second', from: between('ab', 0.5), to: between('cd', 0.75) };
    const within = { id: 'within', from: between('bc', 0.25), to: between('bc', 0.5) };
    const plan = await sideRoads.plan([first, second, within], { ...PAPER, strategy });
    expect(plan.route('second').platoon_distance_m).toBeCloseTo(8000, 1);
    expect(plan.route('within').platoon_distance_m).toBeCloseTo(1000, 1);
  });
});

describe('beside a dual carriageway', async () => {
  // Eastbound along the top, and westbound 20 m to the south.
  const map = await drawn(
    `
    a---------b---------c---------d
    |                             |
    h---------g---------f---------e`,
    { abcd: ONE_WAY, efgh: ONE_WAY },
    { scaleM: 10 },
  );
  const to = map.at('d');

  test('a click nearer the wrong side gets the right one, if it is at most twice as far', async () => {
    expect(await map.path({ from: map.between('bc', 0.5, -13), to })).toBe('cd');
    expect(await map.path({ from: map.between('bc', 0.5, -14), to })).toBe('ghabcd');
  });

  test('the same holds at the destination', async () => {
    expect(await map.path({ from: map.at('b'), to: map.between('cd', 0.5, -12) })).toBe('bc');
  });

  test('heading_deg picks the side, even when the other is cheaper', async () => {
    const from = map.between('bc', 0.5, -9);
    expect(await map.path({ from, to, heading_deg: 265 })).toBe('ghabcd');
    expect(await map.path({ from, to, heading_deg: 80 })).toBe('cd');
  });
});

describe('a point', () => {
  test('goes to no road more than 60 m farther than the nearest', async () => {
    const map = await drawn(
      `
      a---------b
      |
      c---------d`,
      {},
      { scaleM: 200 },
    );
    const path = (southM: number) => map.path({ from: map.between('ab', 0.5, -southM), to: map.at('d') });
    expect([await path(171), await path(169)]).toEqual(['d', 'acd']);
  });

  test('with a heading on a two-way road leaves that way, and turns round only at a dead end', async () => {
    const from = sideRoads.between('ab', 0.5);
    expect(await sideRoads.path({ from, to: sideRoads.at('c'), heading_deg: 270 })).toBe('abc');
    expect(await sideRoads.path({ from, to: sideRoads.at('c'), heading_deg: 90 })).toBe('bc');
  });

  test('goes to a road that the vehicle can use', async () => {
    const map = await drawn(SIDE_ROADS, { be: { hgv: 'no' } });
    const plan = await map.plan(['ed', truck('ed', { id: 'truck' })]);
    expect([plan.path('ed'), plan.path('truck')]).toEqual(['ebcd', 'bcd']);
    expect(plan.route('truck').from_snap_m).toBeCloseTo(2000, 0);
  });

  test('on a stub that leads nowhere goes to a farther road, within the radius', async () => {
    const map = await drawn(SIDE_ROADS, { be: ONE_WAY, fc: ONE_WAY });
    const [from, to] = [map.between('be', 0.5), map.between('cf', 0.5)];
    expect(await map.path({ from, to })).toBe('bc');
    expect((await map.refusal([{ from, to }], { snap_radius_m: 900 })).code).toBe('no_route');
  });
});

describe('islands', async () => {
  const map = await drawn('a---b---c           x-y');

  test('each is routable in itself', async () => {
    expect(await map.path('yx')).toBe('yx');
  });

  test('a trip between them is refused by name', async () => {
    const error = await map.refusal(['ac', 'ax', 'yb']);
    expect(error.code).toBe('no_route');
    expect(error.faults.map(({ vehicle }) => vehicle)).toEqual(['ax', 'yb']);
    expect(error.message).toMatch(/"ax".*"yb"/);
  });

  test('skip_unroutable plans the rest, and lists each of the others with its cause', async () => {
    const far = { id: 'far', from: [11, 1] as [number, number], to: map.at('a') };
    const late = { trip: 'ab', depart_earliest: '2027-03-01T06:00', arrive_by: '2027-03-01T06:01' };
    const { summary } = await map.plan(['ac', 'ax', far, late, 'bc'], { skip_unroutable: true });
    expect(summary).toMatchObject({ vehicles: 2, in_platoon: 2 });
    expect(summary.unroutable.map(({ vehicle, code }) => `${vehicle} ${code}`)).toEqual([
      'ax no_route',
      'far no_road_nearby',
      'ab cannot_arrive_in_time',
    ]);
  });

  test('skip_unroutable with nobody left gives an empty plan', async () => {
    const { summary } = await map.plan(['ax'], { skip_unroutable: true });
    expect(summary).toMatchObject({ vehicles: 0, cost: 0, saving_pct: 0 });
  });
});

describe('off the map', async () => {
  const map = await drawn('a---b', {}, { origin: [9.19, 45.46] });

  test('the error names the vehicle and the bounds', async () => {
    const error = await map.refusal([{ id: 't7', from: map.at('a'), to: [12.5, 41.9] }]);
    expect(error.code).toBe('no_road_nearby');
    expect(error.message).toMatch(/"t7".*9\.19.*45\.46/);
    expect(error.message).not.toMatch(/did you mean/i);
  });

  test('it says so when swapping the coordinates would fit', async () => {
    const error = await map.refusal([{ id: 't7', from: [45.46, 9.19], to: map.at('b') }]);
    expect(error.message).toMatch(/did you mean \[9\.19, 45\.46\]/i);
  });

  test('snap_radius_m is the limit', async () => {
    const vehicle = { from: map.between('ab', 0.5, 200), to: map.at('b') };
    expect(await map.path(vehicle, { snap_radius_m: 201 })).toBe('b');
    expect((await map.refusal([vehicle], { snap_radius_m: 199 })).code).toBe('no_road_nearby');
  });
});

describe('a trip to where it starts', () => {
  test.for([
    ['on a junction', 0, 0],
    ['in mid-edge', 0.5, 0],
    ['off the road', 0.5, 100],
  ] as const)('%s is a valid line of length zero', async ([, share, northM]) => {
    const place = sideRoads.between('bc', share, northM);
    for (const strategy of STRATEGIES) {
      const plan = await sideRoads.plan([{ id: 'still', from: place, to: place }, 'ad', 'ef'], { strategy });
      expect(plan.route('still')).toMatchObject({ role: 'solo', distance_m: 0, duration_s: 0, cost: 0 });
      expect(plan.document.routes[0].points).toHaveLength(4);
    }
  });
});

test('planRoute gives the plan of a fleet of one', async () => {
  const { router, network, at, plan } = sideRoads;
  const request = { from: at('e'), to: at('f'), vehicle: { id: 'ef', profile: 'truck' as const } };
  const document = withPlainFeatures(planRoute(router, request, { mapName: 'test', layers: LAYERS }));
  checkPlan(network, routeAsPlan(request), document);
  expect(document.legs).toEqual((await plan([truck('ef')])).document.legs);
  expect(Object.keys(planRoute(router, request, { mapName: 'test' })).sort()).toEqual(['events', 'routes', 'summary']);
});
