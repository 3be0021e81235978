/** Breaks, rotation and fatigue, on a road where a column takes an hour. */
import { describe, expect, test } from 'vitest';
import { fatigueHeld } from '../../src/cost/fatigue.ts';
import { clock, drawn, leaving, type Settings, STRATEGIES, truck } from './planners.ts';

const HOUR_S = 3600;
const STEADY = { constant_speed_kmh: 80 };
// The letters are at 0, 2, 4, 6, 8, 10, 12 and 20 hours.
const road = await drawn('a-b-c-d-e-f-g-------h', {}, { scaleM: 80_000 });
const drive = (vehicles: Parameters<typeof road.plan>[0], settings: Settings = {}) =>
  road.plan(vehicles, { ...settings, cost: { ...STEADY, ...settings.cost } });

const hours = (seconds: number | null) => Number((Number(seconds) / HOUR_S).toFixed(3));
/** When each of a vehicle's stops begins and how long it lasts, in hours. */
const stops = (plan: Awaited<ReturnType<typeof drive>>, id: string) =>
  plan
    .events('break')
    .filter(({ vehicle }) => vehicle === id)
    .map(({ time_s, duration_s }) => [hours(time_s), hours(duration_s)]);

describe('a vehicle alone', () => {
  test.for([
    ['eu', truck('ac'), []],
    ['eu', truck('ad'), [[4.5, 0.75]]],
    [
      'eu',
      truck('ah'),
      [
        [4.5, 0.75],
        [9.75, 11],
        [25.25, 0.75],
        [30.5, 11],
      ],
    ],
    ['us', truck('ad'), []],
    [
      'us',
      truck('ah'),
      [
        [8, 0.5],
        [11.5, 10],
        [29.5, 0.5],
      ],
    ],
    ['none', truck('ah'), []],
    ['eu', { trip: 'ah' }, []],
    [
      'eu',
      truck('ad', { max_driving_s: 2.5 * HOUR_S }),
      [
        [2.5, 0.75],
        [5.75, 0.75],
      ],
    ],
    ['eu', truck('ad', { max_driving_s: 5 * HOUR_S }), [[4.5, 0.75]]],
    ['us', truck('ad', { max_driving_s: 5 * HOUR_S }), [[5, 0.5]]],
    [
      'none',
      truck('ag', { max_driving_s: 5 * HOUR_S }),
      [
        [5, 0.75],
        [10.75, 0.75],
      ],
    ],
    ['eu', { trip: 'ad', max_driving_s: 5 * HOUR_S }, [[5, 0.75]]],
  ] as const)('under %s, %j stops at %j', async ([driving_rules, vehicle, expected]) => {
    const plan = await drive([vehicle], { driving_rules });
    expect(stops(plan, vehicle.trip)).toEqual(expected);
    expect(plan.route(vehicle.trip).cost).toBe(plan.route(vehicle.trip).solo_cost);
  });

  test('takes no break at the very end', async () => {
    const { duration_s } = (await drive([truck('ac')])).route('ac');
    expect(stops(await drive([truck('ac', { max_driving_s: duration_s + 0.001 })]), 'ac')).toHaveLength(0);
    expect(stops(await drive([truck('ac', { max_driving_s: duration_s - 1 })]), 'ac')).toHaveLength(1);
  });

  test('must keep its deadline with its breaks', async () => {
    const by = (time: string) => [truck('ad', { depart_earliest: clock('06:00'), arrive_by: clock(time) })];
    expect((await drive(by('12:46'))).route('ad').arrive_at).toBe(clock('12:45'));
    expect((await road.refusal(by('12:44'), { cost: STEADY })).code).toBe('cannot_arrive_in_time');
  });
});

describe.for(STRATEGIES)('a platoon under %s', (strategy) => {
  test('stops together when its first driver is due, which rests them all', async () => {
    const plan = await drive([truck('ae'), truck('be')], { strategy });
    expect(plan.route('be').platoon_distance_m).toBeCloseTo(480_000, 0);
    expect([stops(plan, 'ae'), stops(plan, 'be')]).toEqual([[[4.5, 0.75]], [[4.5, 0.75]]]);
  });

  test("breaks sooner for a member whose driver is due before the master's", async () => {
    const plan = await drive([truck('ae'), truck('be', { driven_since_break_s: 2.5 * HOUR_S })], { strategy });
    expect(plan.route('be').platoon_distance_m).toBeCloseTo(480_000, 0);
    expect([stops(plan, 'ae'), stops(plan, 'be')]).toEqual([[[4, 0.75]], [[4, 0.75]]]);
  });

  test('charges a stop that a vehicle did not need as time', async () => {
    const plan = await drive([truck('ad'), truck('bd')], { strategy, master: 'ad', cost: { xi: 0 } });
    const { cost, solo_cost, duration_s } = plan.route('bd');
    expect(hours(duration_s)).toBe(4.75);
    expect(cost - solo_cost).toBeCloseTo(-320_000 + 2700 * (110 / 3.6), 0);
  });

  test("splits rather than stand through another's break, when that costs less", async () => {
    // Following for four hours saves 32,000, and 45 minutes of standing cost 82,500.
    const plan = await drive([truck('ad'), truck('bd')], { strategy });
    expect(stops(plan, 'bd')).toEqual([]);
    expect(plan.route('bd').platoon_distance_m).toBeGreaterThan(0);
  });

  test('meets a master that has already had its break', async () => {
    const plan = await drive([truck('ae', leaving('06:00')), truck('de', leaving('12:00', '13:00'))], { strategy });
    expect(plan.route('de').depart_at).toBe(clock('12:45'));
  });

  test('has a member that takes its own break on the way to the merge', async () => {
    const vehicles = [truck('ae', leaving('05:00', '06:00')), truck('de', leaving('12:00'))];
    const plan = await drive(vehicles, { strategy, master: 'de' });
    expect(plan.route('ae')).toMatchObject({ role: 'member', depart_at: clock('05:15') });
  });

  test('with followers_rest, following is not driving time, so a member needs no break after it', async () => {
    const vehicles = [truck('ac'), truck('ae')];
    const plan = (followers_rest: boolean) => drive(vehicles, { strategy, master: 'ac', cost: { followers_rest } });
    const [resting, working] = [await plan(true), await plan(false)];
    expect([stops(resting, 'ae'), stops(working, 'ae')]).toEqual([[], [[4.5, 0.75]]]);
    expect(hours(resting.route('ae').time_with_rest_s)).toBe(hours((8 + 4 / 12) * HOUR_S));
    expect(hours(working.route('ae').time_with_rest_s)).toBe(hours((8 + 8 / 12) * HOUR_S));
  });
});

describe('rotation', () => {
  const three = ['x', 'y', 'z'].map((id) => truck('ab', { id }));
  const rotations = async (rotate_every_s?: number | null) =>
    (await drive(three, { master: 'x', rotate_every_s }))
      .events('rotate')
      .map((e) => `${hours(e.time_s)} ${e.vehicle}`);

  test('takes the lead round the platoon', async () => {
    expect(await rotations(1500)).toEqual(['0.417 y', '0.833 z', '1.25 x', '1.667 y']);
  });

  test('is every half hour by default, and null turns it off', async () => {
    expect((await rotations()).slice(0, 3)).toEqual(['0.5 y', '1 z', '1.5 x']);
    expect(await rotations(null)).toEqual([]);
  });

  test('is only advice: the legs and costs are the same without it', async () => {
    const [rotated, steady] = [await drive(three), await drive(three, { rotate_every_s: null })];
    expect(rotated.document.legs).toEqual(steady.document.legs);
    expect(rotated.document.routes).toEqual(steady.document.routes);
  });
});

describe('fatigue', () => {
  const held = (morning: number, afternoon: number, night: number) =>
    expect.closeTo(fatigueHeld([morning * HOUR_S, afternoon * HOUR_S, night * HOUR_S]), 1);

  test.for([
    ['with no times, from 08:00', truck('ab'), {}, held(2, 0, 0)],
    ['in the afternoon', truck('ab', leaving('13:00')), {}, expect.closeTo(54.5436, 1)],
    ['across noon', truck('ab', leaving('11:30')), {}, held(0.5, 1.5, 0)],
    ['across dusk', truck('ab', leaving('17:00')), {}, held(0, 1, 1)],
    ['across midnight', truck('ab', leaving('23:00')), {}, held(0, 0, 2)],
    ['across dawn', truck('ab', leaving('04:30')), {}, held(0.5, 0, 1.5)],
    ['by the local clock', truck('ab', leaving('08:00')), { timezone: 'Asia/Kolkata' }, held(0, 2, 0)],
    ['held at its peak', truck('ac', leaving('06:00')), {}, expect.closeTo(66.161, 2)],
    ['without the break', truck('ad', leaving('07:00')), {}, held(4.5, 1.5, 0)],
    ['at its highest, before the daily rest', truck('af', leaving('06:00')), {}, held(5.25, 3.75, 0)],
  ] as const)('%s', async ([, vehicle, settings, expected]) => {
    const route = (await drive([vehicle], settings)).route(vehicle.trip);
    expect([route.fatigue, route.solo_fatigue]).toEqual([expected, expected]);
  });

  test('following is not time at the wheel', async () => {
    const route = (await drive([truck('ab'), truck('ac')], { master: 'ab' })).route('ac');
    expect([route.fatigue, route.solo_fatigue]).toEqual([held(2, 0, 0), held(4, 0, 0)]);
  });
});
