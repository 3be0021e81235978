/** The checker can fail on halts, stops, hours, bans and money too. */
import { expect, test } from 'vitest';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import { type FullPlan, planFaults } from '../support/check-plan.ts';
import { unnoticedChanges } from '../support/check-plan-tamper.ts';
import type { Property } from '../support/check-plan-trip.ts';
import { drawn, truck } from './planners.ts';

const HOUR_S = 3600;
// In Germany, on a Saturday evening. A letter takes an hour.
const defaults = { highway: 'motorway', oneway: 'no', maxspeed: '130' };
const map = await drawn('a-b-c-d-e-f-g', {}, { scaleM: 40_000, origin: [7.2, 51.5], defaults });
const at = (time: string) => `2027-03-06T${time}:00+01:00`;
const leaves = (time: string) => ({ depart_earliest: at(time), depart_latest: at(time) });
// `ag` eases off for `bg`, both wait at c for `cd`, and they take their break at e. `late` meets nobody, and the ban.
const vehicles = [
  truck('ag', { ...leaves('12:00'), stops: [{ at: map.at('f'), name: 'Mill', service_s: 600, latest: at('19:00') }] }),
  truck('bg', leaves('13:02')),
  truck('cd', leaves('14:08')),
  truck('ab', { id: 'late', ...leaves('23:00'), driven_since_break_s: 4 * HOUR_S, driven_week_s: 56 * HOUR_S }),
];
const places = [...'ce'].map((id) => ({ id, name: `Park ${id}`, at: map.at(id) }));
const prices = { hour: 3, late_start_hour: 1 };
const settings = { places, cost: { preset: 'money', prices }, rotate_every_s: null } as const;
const sound = { request: map.request(vehicles, settings), plan: (await map.plan(vehicles, settings)).document };
const alone = await map.plan(
  vehicles.map((vehicle) => ({ ...vehicle, platoon: false })),
  settings,
);

function tampered(tamper: (plan: FullPlan, request: PlanRequest) => unknown) {
  const { request, plan } = structuredClone(sound);
  tamper(plan, request);
  return planFaults(map.network, request, plan, { alone: alone.document }).map(({ property }) => property);
}

const event = ({ events }: FullPlan, kind: string, place: string | null) =>
  events.find(({ properties }) => properties.kind === kind && properties.place === place)?.properties ?? {};
const unwarned = (code: string) => (plan: FullPlan) =>
  Object.assign(plan.summary, { warnings: plan.summary.warnings.filter((warning) => warning.code !== code) });

test('the plan is sound, and has every kind of halt and warning', () => {
  expect(tampered(() => {})).toEqual([]);
  const halts = sound.plan.events.map(({ properties: { kind, place } }) => `${kind} ${place}`);
  expect(halts).toEqual(expect.arrayContaining(['wait c', 'break e', 'break null', 'stop null']));
  const warnings = sound.plan.summary.warnings.map(({ code }) => code);
  expect(warnings.sort()).toEqual(['no_parking_known', 'truck_ban', 'weekly_limit']);
  const [ag, bg] = sound.plan.routes.map(({ properties }) => properties.wait_s);
  expect(ag - bg).toBeCloseTo(120, 0);
});

test('no number in it can be changed unnoticed', () => {
  // A higher bound is still a bound.
  expect(unnoticedChanges(sound.plan, (tamper) => tampered(tamper).length > 0)).toEqual([
    'summary saving_bound_pct',
    'summary nodes_visited',
    'leg of cd seq',
  ]);
});

test.for<[string, Property, (plan: FullPlan) => unknown]>([
  [
    'a break is at a place that lies elsewhere',
    'halts',
    (plan) => Object.assign(event(plan, 'break', 'e'), { place: 'c' }),
  ],
  ['a place has another name', 'halts', (plan) => Object.assign(event(plan, 'break', 'e'), { place_name: 'Park c' })],
  [
    'a wait is on the road',
    'hours',
    (plan) => Object.assign(event(plan, 'wait', 'c'), { place: null, place_name: null }),
  ],
  ['a wait is called a break', 'halts', (plan) => Object.assign(event(plan, 'wait', 'c'), { kind: 'break' })],
  ['a stop is left out', 'stops', (plan) => Object.assign(event(plan, 'stop', null), { kind: 'wait' })],
  ['a stop has another name', 'stops', (plan) => Object.assign(event(plan, 'stop', null), { place_name: null })],
  ['the currency is wrong', 'summary', (plan) => Object.assign(plan.summary, { cost_unit: 'm' })],
  ['a halt on the road is unwarned', 'warnings', unwarned('no_parking_known')],
  ['a long week is unwarned', 'warnings', unwarned('weekly_limit')],
  ['a ban is unwarned', 'warnings', unwarned('truck_ban')],
])('it notices when %s', ([, property, tamper]) => {
  expect(tampered(tamper)).toContain(property);
});

const mill = (fields: object) => ({ stops: [{ ...vehicles[0].stops?.[0], ...fields }] });

test.for<[number, object, Property]>([
  [0, { driven_since_break_s: 0.5 * HOUR_S }, 'hours'],
  [0, { driven_today_s: 3 * HOUR_S }, 'hours'],
  [0, { on_duty_s: 6 * HOUR_S }, 'hours'],
  [0, { min_speed_kmh: 78 }, 'pace'],
  [0, mill({ latest: at('17:00') }), 'on time'],
  [0, mill({ earliest: at('18:30') }), 'on time'],
  [0, mill({ service_s: 700 }), 'stops'],
  [0, mill({ at: map.between('ef', 0.99) }), 'stops'],
  [0, { stops: [...mill({}).stops, { at: map.at('b') }] }, 'stops'],
  [2, { stops: [{ at: map.at('a') }] }, 'stops'],
  [3, { drivers: 2 }, 'hours'],
  [3, { driven_week_s: 0 }, 'warnings'],
  [3, { weight_t: 7.5 }, 'warnings'],
])('it notices when vehicle %d asked for %j', ([index, fields, property]) => {
  expect(tampered((_, request) => Object.assign(request.vehicles[index], fields))).toContain(property);
});

test.for<[object, Property]>([
  [{ pull_off_s: 180 }, 'hours'],
  [{ use_places: false }, 'halts'],
  [{ places: [places[0], { ...places[1], at: map.between('ef', 0.001) }] }, 'halts'],
  [{ places: [places[0], { ...places[1], at: map.between('ef', 0, 400) }] }, 'halts'],
  [{ obey_bans: true }, 'bans'],
  [{ driving_rules: 'us' }, 'hours'],
  [{ strategy: 'longest' }, 'pace'],
  [{ delays: {} }, 'summary'],
  [{ cost: { prices: { ...prices, hour: 3.1 } } }, 'costs'],
  [{ cost: { prices: { ...prices, km: 0.26 } } }, 'costs'],
  [{ cost: { prices: { ...prices, fuel_l: 1.71 } } }, 'costs'],
])('it notices when the request had %j', ([fields, property]) => {
  expect(tampered((_, request) => Object.assign(request, fields))).toContain(property);
});

test('it notices a merge on the move under meet: "places"', async () => {
  const fork = await drawn('a-b-------c\n  |\n  d');
  const pair = [truck('ac'), truck('dc')];
  const faults = planFaults(fork.network, fork.request(pair, { meet: 'places' }), (await fork.plan(pair)).document);
  expect(faults.map(({ message }) => message)).toEqual([expect.stringContaining('gains company on the move')]);
});
