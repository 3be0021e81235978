import { describe, expect, test } from 'vitest';
import { drawn, leaving, PAPER, SIDE_ROADS, STRATEGIES, truck } from './planners.ts';

const sideRoads = await drawn(SIDE_ROADS);

describe.for(STRATEGIES)('under %s', (strategy) => {
  const paper = { ...PAPER, strategy };
  const named = { ...paper, master: 'ad' };

  test.for([
    ['A', 'ed', 'solo eb, follow bcd', 3 * 2000 + 2.18 * 8000],
    ['B', 'af', 'follow abc, solo cf', 2.18 * 8000 + 3 * 2000],
    ['C', 'ef', 'solo eb, follow bc, solo cf', 3 * 4000 + 2.18 * 4000],
    ['AB', 'bc', 'follow bc', 2.18 * 4000],
  ] as const)('Case %s', async ([shape, trip, legs, cost]) => {
    const plan = await sideRoads.plan([trip, 'ad'], named);
    expect(plan.legs(trip)).toBe(legs);
    expect(plan.route(trip)).toMatchObject({
      role: 'member',
      master: 'ad',
      case: shape,
      cost: expect.closeTo(cost, 0),
    });
    expect(plan.route('ad')).toMatchObject({ role: 'master', cost: expect.closeTo(3 * 12_000, 0) });
    expect((await sideRoads.plan([trip, 'ad'], paper)).summary.cost).toBeCloseTo(plan.summary.cost, 1);
  });

  test('a detour is taken when it is just worth it, and not when it just is not', async () => {
    const map = await drawn(`
      a-b-------------------c-d
        |                   |
        e-------------------f`);
    // Alone, 20 km cost 60. The detour costs 12 for its 4 km, and 20 * (2 + xi) behind the master.
    const withXi = (xi: number) =>
      map.plan([{ trip: 'ad', max_detour_pct: 0 }, 'ef'], { strategy, cost: { preset: 'paper', xi }, cases: ['C'] });
    const [worth, notWorth] = [await withXi(0.3999), await withXi(0.4001)];
    expect(worth.legs('ef')).toMatch(/^solo eb, (follow|lead) bc, solo cf$/);
    expect(worth.summary.solo_cost - worth.summary.cost).toBeCloseTo(2, 0);
    expect(notWorth.legs('ef')).toBe('solo ef');
    expect(notWorth.route('ef').reason).toBe('not_worth_it');
  });

  test.for([
    ['opted_out', [truck('ad'), truck('ef', { platoon: false })], {}],
    ['incompatible', [truck('ad'), 'ef'], {}],
    ['not_worth_it', [truck('ad'), truck('fe', { id: 'ef' })], {}],
    ['too_short', [truck('ad'), truck('ef')], { min_platoon_m: 4100 }],
    ['times', [truck('ad', leaving('06:00', '06:30')), truck('ef', leaving('09:00'))], {}],
    ['full', [truck('ad'), truck('ad', { id: 'twin' }), truck('ef')], { max_platoon_size: 2 }],
  ] as const)('a vehicle is alone for the reason %s', async ([reason, vehicles, settings]) => {
    const plan = await sideRoads.plan([...vehicles], { strategy, ...settings });
    expect(plan.route('ef')).toMatchObject({ role: 'solo', reason });
  });

  test('a stretch just over the minimum is kept', async () => {
    const plan = await sideRoads.plan([truck('ad'), truck('ef')], { strategy, min_platoon_m: 3900 });
    expect(plan.summary.in_platoon).toBe(2);
  });

  test('nobody drives a detour just to reach the minimum', async () => {
    const map = await drawn(`
      a-----b-------c-g-----d
            |       | |
            e       f-h`);
    const plan = await map.plan(['ad', 'ef'], {
      ...named,
      cost: { preset: 'paper', tau: 0, xi: 0 },
      min_platoon_m: 9000,
    });
    expect(plan.route('ef')).toMatchObject({ role: 'solo', reason: 'too_short' });
  });
});

describe('cases', () => {
  const shapes = async (cases: ('A' | 'B' | 'C')[], radiusM?: number) => {
    const trips = ['ed', 'af', 'ef', 'bc'];
    const plan = await sideRoads.plan(['ad', ...trips], { ...PAPER, master: 'ad', cases, together_radius_m: radiusM });
    return trips.map((trip) => plan.route(trip).case);
  };

  test('each grants its own freedom, C grants both, and AB is always allowed', async () => {
    expect(await shapes([])).toEqual([null, null, null, 'AB']);
    expect(await shapes(['A'])).toEqual(['A', null, null, 'AB']);
    expect(await shapes(['B'])).toEqual([null, 'B', null, 'AB']);
    expect(await shapes(['A', 'B'])).toEqual(['A', 'B', null, 'AB']);
    expect(await shapes(['C'])).toEqual(['A', 'B', 'C', 'AB']);
  });

  test('a merge or a split within together_radius_m counts as from the start or to the end', async () => {
    expect(await shapes([], 2001)).toEqual(['AB', 'AB', 'AB', 'AB']);
    expect(await shapes([], 1999)).toEqual([null, null, null, 'AB']);
  });
});

describe('Case D', async () => {
  const map = await drawn(String.raw`
    a-------------------b
     \                 /
      m---------------n
     /                 \
    c-------------------d`);

  test('both leave their best routes for a road between them', async () => {
    const plan = await map.plan(['ab', 'cd'], PAPER);
    expect([plan.path('ab'), plan.path('cd')]).toEqual(['amnb', 'cmnd']);
    expect(plan.summary.cost).toBeCloseTo(3 * 4 * Math.hypot(2000, 2000) + (3 + 2.18) * 16_000, 0);
    const [master, member] = [plan.route('ab'), plan.route('cd')].sort((a, b) => a.role.localeCompare(b.role));
    expect(member.case).toBe('D');
    expect(master.cost).toBeGreaterThan(master.solo_cost);
    expect(master.settled_cost).toBeCloseTo(plan.summary.cost / 2, 0);
  });

  test.for([{ cases: ['C' as const] }, { strategy: 'longest' as const }, { master: 'ab' }])(
    'is not taken with %j',
    async (settings) => {
      expect((await map.plan(['ab', 'cd'], { ...PAPER, ...settings })).summary.platoons).toBe(0);
    },
  );

  test("keeps to each vehicle's detour limit", async () => {
    const platoons = async (max_detour_pct: number) =>
      (await map.plan([{ trip: 'ab', max_detour_pct }, 'cd'], PAPER)).summary.platoons;
    expect([await platoons(8.2), await platoons(8.4)]).toEqual([0, 1]);
  });

  test('is timed to fit two windows', async () => {
    const plan = await map.plan(
      [
        { trip: 'ab', ...leaving('06:00', '06:30') },
        { trip: 'cd', ...leaving('06:20', '07:00') },
      ],
      PAPER,
    );
    expect(plan.path('ab')).toBe('amnb');
    expect(plan.route('ab').depart_at).toBe('2027-03-01T06:20:00+00:00');
  });
});

describe('who is master', () => {
  test('under longest it is the longest route, and the first of equals', async () => {
    const plan = await sideRoads.plan(['ef', { trip: 'ad', id: 'x' }, { trip: 'ad', id: 'w' }], {
      ...PAPER,
      strategy: 'longest',
    });
    expect([plan.route('ef').master, plan.route('w').master, plan.route('x').role]).toEqual(['x', 'x', 'master']);
  });

  test('those left alone repeat the rule, unless the master is named', async () => {
    const trips = ['ad', 'fe', 'cb'];
    const repeated = await sideRoads.plan(trips, { ...PAPER, strategy: 'longest' });
    expect(trips.map((trip) => repeated.route(trip).role)).toEqual(['solo', 'master', 'member']);
    expect((await sideRoads.plan(trips, { ...PAPER, master: 'ad' })).summary.platoons).toBe(0);
  });

  test('a named master may have the shorter route', async () => {
    const plan = await sideRoads.plan(['ad', 'ef'], { ...PAPER, master: 'ef' });
    expect(plan.legs('ad')).toBe('solo ab, follow bc, solo cd');
  });

  test('a name that no vehicle has is refused', async () => {
    const error = await sideRoads.refusal(['ad', 'ef'], { master: 'nobody' });
    expect(error).toMatchObject({ code: 'invalid_request', message: expect.stringContaining('nobody') });
  });

  test('two vehicles with one id are refused', async () => {
    const error = await sideRoads.refusal(['ad', { trip: 'ef', id: 'ad' }]);
    expect(error).toMatchObject({ code: 'invalid_request', message: expect.stringContaining('"ad"') });
  });

  test('the size limit holds on each stretch, so a place that is freed is taken again', async () => {
    const plan = await sideRoads.plan(['ad', 'ab', 'bd'], { ...PAPER, strategy: 'longest', max_platoon_size: 2 });
    expect(plan.legs('ad')).toBe('lead ab, lead bcd');
    expect(plan.summary.in_platoon).toBe(3);
  });
});

describe('best', async () => {
  const map = await drawn(`
            q
            |
    a---b---c---d
    |       |   |
    |       |   |
    r       s   t`);
  // `ad` has 8 km in common with `rq`, and then 4 km with `st`.
  const trips = ['ad', 'rq', 'st'];
  const shared = async (settings: object) => {
    const { summary } = await map.plan(trips, { ...PAPER, ...settings });
    return Math.round((summary.solo_cost - summary.cost) / 0.82);
  };

  test('puts a vehicle in several platoons along its trip', async () => {
    expect(await shared({ strategy: 'longest' })).toBe(8000);
    expect(await shared({})).toBe(12_000);
  });

  test('holds each of those platoons to the cases granted', async () => {
    // The twins may follow the slow one from b, but it cannot follow them.
    const vehicles = ['ed', { trip: 'ed', id: 'twin' }, { trip: 'ad', max_speed_kmh: 40 }];
    const merges = async (cases: ('A' | 'C')[]) => {
      const plan = await sideRoads.plan(vehicles, { cases, cost: { weights: { time: 0 }, full_saving_kmh: 0 } });
      return plan.events('merge').length;
    };
    expect([await merges(['C']), await merges(['A'])]).toEqual([3, 2]);
  });

  test('counts a platoon as ended when its master is alone again', async () => {
    const total = async (max_platoons_per_trip: number) => {
      const plan = await sideRoads.plan(['ad', 'ab', 'cd'], { ...PAPER, max_platoons_per_trip });
      return plan.summary.in_platoon;
    };
    expect([await total(1), await total(2)]).toEqual([2, 3]);
  });

  test("shares a platoon's saving by the distance driven in it", async () => {
    const plan = await sideRoads.plan(['ad', 'af', 'bc'], PAPER);
    // 12 km of following save 9840, and the three drive 8, 8 and 4 km in company.
    const gains = ['ad', 'af', 'bc'].map((id) => Math.round(plan.route(id).solo_cost - plan.route(id).settled_cost));
    expect(gains).toEqual([3936, 3936, 1968]);
  });
});
