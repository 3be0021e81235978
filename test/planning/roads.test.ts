/** Which roads a vehicle takes, and on which it may follow. */
import { describe, expect, test } from 'vitest';
import { drawn, PAPER, SIDE_ROADS, STRATEGIES, truck } from './planners.ts';

const BYPASS = `
  a---b-------c---d
      |       |
      e-------f`;

describe('avoid', () => {
  test.for([
    ['toll', { toll: 'yes' }],
    ['motorway', { highway: 'motorway' }],
    ['motorway', { highway: 'motorway_link' }],
    ['ferry', { highway: '', route: 'ferry', motor_vehicle: 'yes', duration: '00:10' }],
  ] as const)('%s bans a road with %j', async ([what, tags]) => {
    const map = await drawn(BYPASS, { bc: tags });
    expect(await map.path('ad', PAPER)).toBe('abcd');
    expect(await map.path({ trip: 'ad', avoid: [what] }, PAPER)).toBe('abefcd');
  });

  test('is a hard ban', async () => {
    const map = await drawn(SIDE_ROADS, { bc: { toll: 'yes' } });
    const error = await map.refusal([{ trip: 'ad', avoid: ['toll'] }], { snap_radius_m: 100 });
    expect(error.code).toBe('no_route');
  });
});

describe('destination roads', async () => {
  const map = await drawn(BYPASS, { bc: { access: 'destination' } });

  test('serve the ends of a trip, and no through trip', async () => {
    expect(await map.path('ad', PAPER)).toBe('abefcd');
    expect(await map.path({ from: map.at('a'), to: map.between('bc', 0.5) }, PAPER)).toBe('ab');
    expect(await map.path({ from: map.between('bc', 0.5), to: map.at('d') }, PAPER)).toBe('cd');
  });

  test('are not opened to a member by a master that ends there', async () => {
    const master = { id: 'm', from: map.at('a'), to: map.between('bc', 0.99) };
    const plan = await map.plan([master, 'ad'], { ...PAPER, master: 'm' });
    expect(plan.legs('ad')).toBe('follow ab, solo befcd');
  });
});

describe.for(STRATEGIES)('under %s', (strategy) => {
  const paper = { ...PAPER, strategy };

  test('platoon_roads keeps platoons to the greater roads', async () => {
    const map = await drawn(SIDE_ROADS, { ab: { highway: 'secondary' }, cd: { highway: 'motorway_link' } });
    const sharedM = async (platoon_roads: 'all' | 'major' | 'motorway') => {
      const plan = await map.plan(['ad', { trip: 'ad', id: 'twin' }], { ...paper, platoon_roads });
      return Math.round(plan.route('twin').platoon_distance_m);
    };
    expect([await sharedM('all'), await sharedM('major'), await sharedM('motorway')]).toEqual([12_000, 8000, 4000]);
  });

  test('nobody platoons on a ferry; longest takes the better side, and best both', async () => {
    const ferry = { highway: '', route: 'ferry', motor_vehicle: 'yes', duration: '00:30' };
    const map = await drawn('a---b---c-----d', { bc: ferry });
    const plan = await map.plan([truck('ad'), truck('ad', { id: 'twin' })], { strategy });
    const legs = plan.legs('twin').replaceAll('lead', 'follow');
    expect(legs).toBe(strategy === 'best' ? 'follow ab, solo bc, follow cd' : 'solo abc, follow cd');
    expect((await map.plan(['bc'])).route('bc').duration_s).toBeCloseTo(1800, -1);
  });

  test('a tall member goes round the low bridge that its master passes under', async () => {
    const map = await drawn(BYPASS, { bc: { maxheight: '3.8' } });
    const plan = await map.plan([truck('ad', { height_m: 3.5 }), truck('ad', { id: 'tall' })], {
      ...paper,
      master: 'ad',
    });
    expect([plan.path('ad'), plan.path('tall')]).toEqual(['abcd', 'abefcd']);
    expect(plan.route('tall').platoon_distance_m).toBeCloseTo(4000, 0);
  });

  test('a member does not follow faster than its top speed', async () => {
    const map = await drawn(
      SIDE_ROADS,
      { ab: { maxspeed: '60' }, bcd: { maxspeed: '100' } },
      { defaults: { highway: 'trunk' } },
    );
    const plan = await map.plan(['ad', { trip: 'ad', id: 'slow', max_speed_kmh: 70 }], { strategy, master: 'ad' });
    expect(plan.legs('slow')).toBe('follow ab, solo bcd');
  });
});

describe('restrictions hold for a member', () => {
  const LADDER = `
    a---b---c---d---e---f
        |   |   |   |
        g---h   i---j`;
  const legs = async (restrictions: Record<string, string>) => {
    const map = await drawn(LADDER, {}, { restrictions });
    const cost = { preset: 'paper', tau: 0, xi: 0 } as const;
    return (await map.plan(['af', 'gj'], { cost, master: 'af' })).legs('gj');
  };

  test.for([
    ['with none', {}, 'solo gb, follow bcde, solo ej'],
    ['at the merge', { gbc: 'no_right_turn' }, 'solo ghc, follow cde, solo ej'],
    ['at the split', { dej: 'no_right_turn' }, 'solo gb, follow bcd, solo dij'],
    ['begun before the merge', { gbcd: 'no_straight_on' }, 'solo ghc, follow cde, solo ej'],
    ['ended after the split', { cdej: 'no_right_turn' }, 'solo gb, follow bcd, solo dij'],
    [
      'begun before the merge, and ended after the split',
      { gbcdej: 'no_u_turn', ghc: 'no_left_turn' },
      'solo gb, follow bcd, solo dij',
    ],
    ['but not one that its master began', { abcdej: 'no_right_turn' }, 'solo gb, follow bcde, solo ej'],
  ] as const)('%s', async ([, restrictions, expected]) => {
    expect(await legs(restrictions)).toBe(expected);
  });
});

describe('the road preset', () => {
  const pair = async (maxspeed: string, member: object = {}) => {
    const map = await drawn('a---------b', { ab: { highway: 'motorway', maxspeed } });
    const plan = await map.plan([truck('ab'), truck('ab', { id: 'second', ...member })], { master: 'ab' });
    return { ...plan, lead: plan.route('ab'), follow: plan.route('second') };
  };

  test('saves 10% of the litres behind and 4% in front, at 80 km/h', async () => {
    const { lead, follow, summary } = await pair('130');
    expect([lead.solo_fuel_l, lead.fuel_l, follow.fuel_l]).toEqual([3.1, 2.976, 2.79].map((l) => expect.closeTo(l, 4)));
    expect(lead.duration_s).toBeCloseTo(450, 2);
    expect(lead.solo_cost).toBeCloseTo(10_000 * (2 + 110 / 80), 1);
    expect(summary.solo_cost - summary.cost).toBeCloseTo(1400, 1);
    expect(summary.co2_saved_kg).toBeCloseTo(0.14 * 3.1 * 2.69, 2);
  });

  test('saves a quarter of that at half the speed', async () => {
    const { summary } = await pair('40');
    expect(summary.solo_cost - summary.cost).toBeCloseTo(350, 1);
    expect(summary.fuel_saving_pct).toBeCloseTo(1.75, 1);
  });

  test('a member that is towed along faster arrives sooner, but saves no cost by it', async () => {
    const { follow } = await pair('130', { average_speed_kmh: 60 });
    expect(follow.duration_s).toBeCloseTo(450, 2);
    expect(follow.solo_cost - follow.cost).toBeCloseTo(1000, 1);
  });
});
