/** The expected saving, against what can be worked out by hand. Two trucks set out on one road of 160 km. */
import { expect, test } from 'vitest';
import { CITY } from '../support/random-network.ts';
import { drawn, forSeeds, leaving, type Settings, truck } from './planners.ts';

const road = await drawn(
  'a-b-c\n  |\n  d',
  {},
  { scaleM: 40_000, defaults: { highway: 'motorway', oneway: 'no', maxspeed: '130' } },
);
const FREE_TIME = { weights: { time: 0 } };
/** They can neither hurry nor ease off. */
const RIGID = { max_speed_kmh: 80, min_speed_kmh: 80 };
const MEAN_S = 300;
const twins = (fields = {}) => ['x', 'y'].map((id) => truck('ac', { id, ...fields }));

/** The share of the promised saving that is expected. A thousand runs know it to about 0.02. */
async function kept(vehicles: Parameters<typeof road.plan>[0], delays: Settings['delays'], cost = {}) {
  const { summary } = await road.plan(vehicles, { cost, delays: { departure_s: MEAN_S, travel_pct: 0, ...delays } });
  expect(summary.saving_pct).toBeGreaterThan(0);
  return Number(summary.expected_saving_pct) / summary.saving_pct;
}
const about = (share: number) => expect.toSatisfy((value: number) => Math.abs(value - share) < 0.04, `about ${share}`);

test('with no delay, every plan keeps its promise', () => {
  const fleet = { vehicles: 8, mixed: true, windows: true, hours: true, places: 30, tripS: 15_000 };
  return forSeeds(5, { network: { ...CITY, spacingM: 40_000 }, fleet }, async ({ plan, fleet }) => {
    const { summary } = await plan({ ...fleet, delays: { departure_s: 0, travel_pct: 0 } });
    const figures = [summary.expected_saving_p10_pct, summary.expected_saving_pct, summary.expected_saving_p90_pct];
    expect(figures).toEqual(figures.map(() => expect.closeTo(summary.saving_pct, 4)));
  });
});

test('trucks that can do nothing about a gap never meet', async () => {
  expect(await kept(twins(RIGID), { max_wait_s: 0 })).toBeCloseTo(0, 5);
});

// The gap between two exponential delays is exponential, with the same mean.
test('they meet if the gap is within max_wait_s', async () => {
  expect(await kept(twins(RIGID), { max_wait_s: MEAN_S }, FREE_TIME)).toEqual(about(1 - Math.exp(-1)));
  expect(await kept(twins(RIGID), { max_wait_s: 86_400 }, FREE_TIME)).toBeCloseTo(1, 5);
});

/** The mean of max(0, 1 - gap / worthS). */
const fading = (worthS: number) => 1 - (MEAN_S / worthS) * (1 - Math.exp(-worthS / MEAN_S));

test('waiting is paid for, and nobody waits longer than the company is worth', async () => {
  expect(await kept(twins(RIGID), { max_wait_s: 86_400 })).toEqual(about(fading((0.14 * 160_000) / (110 / 3.6))));
});

test('the late one catches up within its top speed, and only the rest of the way saves', async () => {
  const gainS = 3600 * (160 / 80 - 160 / 90);
  expect(await kept(twins({ min_speed_kmh: 80 }), { max_wait_s: 0 })).toEqual(about(fading(gainS)));
});

test("but not over the road's limit", async () => {
  const limited = await drawn('a-b-c', {}, { scaleM: 40_000, defaults: { highway: 'trunk', maxspeed: '80' } });
  const { summary } = await limited.plan(twins({ min_speed_kmh: 80 }), { delays: { max_wait_s: 0 } });
  expect([summary.platoons, summary.expected_saving_pct]).toEqual([1, expect.closeTo(0, 4)]);
});

test('the early one eases off', async () => {
  const easeS = 3600 * (160 / 70 - 160 / 80);
  expect(await kept(twins({ max_speed_kmh: 80 }), { max_wait_s: 0 }, FREE_TIME)).toEqual(about(fading(easeS)));
});

test('only solo legs vary', async () => {
  const delays = { departure_s: 0, travel_pct: 5, max_wait_s: 0 };
  expect(await kept(twins(RIGID), delays)).toBeCloseTo(1, 5);
  expect(await kept([truck('ac', RIGID), truck('dc', RIGID)], delays)).toBeCloseTo(0, 5);
});

test('nobody waits at its depot for a partner that is not yet due to leave', async () => {
  // Only `bc` can wait, so they meet when `ac` is the later one.
  const vehicles = [truck('ac', { ...RIGID, ...leaving('06:00') }), truck('bc', RIGID)];
  expect(await kept(vehicles, { max_wait_s: 86_400 }, FREE_TIME)).toEqual(about(0.5));
});

test('a detour is paid for even if nobody is met', async () => {
  const map = await drawn('a-b-------------------c-d\n  |                   |\n  e-------------------f');
  const settings = { master: 'ad', cost: { tau: 0, xi: 0 }, delays: { max_wait_s: 0 } };
  const { summary } = await map.plan(
    [truck('ad', { max_speed_kmh: 30 }), truck('ef', { max_speed_kmh: 30 })],
    settings,
  );
  expect(summary.saving_pct).toBeGreaterThan(0);
  expect(summary.expected_saving_p90_pct).toBeLessThan(0);
});

test('the figures repeat, and leave the plan as it is', async () => {
  const [first, again, plain] = [
    await road.plan(twins(), { delays: {} }),
    await road.plan(twins(), { delays: {} }),
    await road.plan(twins()),
  ];
  expect(again.summary.expected_saving_pct).toBe(first.summary.expected_saving_pct);
  expect(first.summary.expected_saving_p10_pct).toBeLessThan(Number(first.summary.expected_saving_p90_pct));
  expect(first.document.legs).toEqual(plain.document.legs);
});
