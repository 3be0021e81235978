/** The checker can fail: a sound plan is tampered with, or held against a request or a map that it does not fit. */
import { expect, test } from 'vitest';
import { buildNetwork } from '../../src/network/network.ts';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import { checkPlan, type FullPlan, planFaults } from '../support/check-plan.ts';
import { unnoticedChanges } from '../support/check-plan-tamper.ts';
import type { Property } from '../support/check-plan-trip.ts';
import { type DrawOptions, drawRoads } from '../support/draw.ts';
import { clock, drawn, leaving, truck } from './planners.ts';

// `ef` leaves its own road to follow `ad` from b to c, and they take a break on the way. `ab` is a car, and alone.
const PICTURE = `
  a-b-------------------c-d
    |                   |
    e-------------------f`;
const map = await drawn(PICTURE);
const vehicles = [truck('ad', { ...leaving('06:00', '07:00'), max_driving_s: 900 }), truck('ef'), 'ab'];
const cost = { tau: 0, xi: 0, weights: { time: 0.01, fuel: 5 }, full_saving_kmh: 50 };
const settings = { master: 'ad', cost, rotate_every_s: 300 };
const sound = { request: map.request(vehicles, settings), plan: (await map.plan(vehicles, settings)).document };

const broken = (network = map.network, { request, plan } = sound) =>
  planFaults(network, request, plan).map(({ property }) => property);

function tampered(tamper: (plan: FullPlan, request: PlanRequest) => unknown) {
  const copy = structuredClone(sound);
  tamper(copy.plan, copy.request);
  return broken(map.network, copy);
}

test('the plan is sound, and has every kind of leg and event', () => {
  expect(broken()).toEqual([]);
  expect(new Set(sound.plan.legs.map(({ properties }) => properties.mode)).size).toBe(3);
  expect(new Set(sound.plan.events.map(({ properties }) => properties.kind)).size).toBe(4);
});

test('no number in it can be changed unnoticed', () => {
  const unnoticed = unnoticedChanges(sound.plan, (tamper) => tampered(tamper).length > 0);
  // A higher bound is still one, only the planner knows how many nodes it visited, and a lone leg counts from anywhere.
  expect(unnoticed).toEqual(['summary saving_bound_pct', 'summary nodes_visited', 'leg of ab seq']);
});

const following = (plan: FullPlan) => plan.legs.filter(({ properties }) => properties.mode === 'follow')[0];
const event = (plan: FullPlan, kind: string) => plan.events.findIndex(({ properties }) => properties.kind === kind);

test.for<[string, Property, (plan: FullPlan) => unknown]>([
  ['a leg is missing', 'continuous', (plan) => plan.legs.splice(1, 1)],
  ['a leg leaves the road', 'continuous', (plan) => following(plan).points.fill(77, 3, 4)],
  ['a route is not its legs', 'continuous', (plan) => Object.assign(plan.routes[1], { points: plan.solo[1].points })],
  ['a vehicle is missing', 'summary', (plan) => plan.routes.pop()],
  ['a stretch has two leads', 'together', (plan) => Object.assign(following(plan).properties, { mode: 'lead' })],
  ['a follower is late', 'together', (plan) => following(plan).properties.start_s++],
  ['a vehicle is too fast', 'pace', (plan) => plan.legs[0].properties.end_s--],
  ['a member has the wrong case', 'labels', (plan) => Object.assign(plan.routes[1].properties, { case: 'A' })],
  ['Case D has a straight master', 'labels', (plan) => Object.assign(plan.routes[1].properties, { case: 'D' })],
  ['a master is called solo', 'labels', (plan) => Object.assign(plan.routes[0].properties, { role: 'solo' })],
  ['a lone vehicle has no reason', 'labels', (plan) => Object.assign(plan.routes[2].properties, { reason: null })],
  ['a partner is left out', 'labels', (plan) => Object.assign(plan.routes[1].properties, { partners: null })],
  ['the saving is over its bound', 'summary', (plan) => Object.assign(plan.summary, { saving_bound_pct: 1 })],
  ['a break has no event', 'events', (plan) => plan.events.splice(event(plan, 'break'), 1)],
  ['a merge is told twice', 'events', (plan) => plan.events.push(plan.events[event(plan, 'merge')])],
  ['a split is elsewhere', 'events', (plan) => plan.events[event(plan, 'split')].points.fill(77, 1)],
  ['a rotation is off the road', 'events', (plan) => plan.events[event(plan, 'rotate')].points.fill(77_000, 1)],
  ['the clock is wrong', 'on time', (plan) => Object.assign(plan.routes[0].properties, { arrive_at: clock('23:00') })],
])('it notices when %s', ([, property, tamper]) => {
  expect(tampered(tamper)).toContain(property);
});

test.for<[number, object, Property]>([
  [0, { depart_earliest: clock('06:00:01') }, 'on time'],
  [0, { depart_earliest: clock('05:00') }, 'on time'],
  [1, { depart_latest: clock('05:59') }, 'on time'],
  [1, { arrive_by: clock('07:00') }, 'on time'],
  [1, { max_detour_pct: 19 }, 'limits'],
  [1, { max_driving_s: 800 }, 'hours'],
  [0, { max_driving_s: 1000 }, 'hours'],
  [1, { max_speed_kmh: 30 }, 'legal'],
  [1, { platoon: false }, 'legal'],
  [1, { profile: 'car' }, 'legal'],
  [0, { average_speed_kmh: 30 }, 'pace'],
  [1, { fuel_l_per_100km: 30 }, 'costs'],
])('it notices when vehicle %d asked for %j', ([index, fields, property]) => {
  expect(tampered((_, request) => Object.assign(request.vehicles[index], fields))).toContain(property);
});

test.for<[object, Property]>([
  [{ max_platoon_size: 1 }, 'limits'],
  [{ max_platoons_per_trip: 0 }, 'limits'],
  [{ min_platoon_m: 20_001 }, 'limits'],
  [{ cases: ['A', 'B'] }, 'limits'],
  [{ master: 'ef' }, 'limits'],
  [{ platoon_roads: 'motorway' }, 'legal'],
  [{ rotate_every_s: null }, 'events'],
  [{ timezone: 'Asia/Tokyo' }, 'fatigue'],
  [{ cost: { ...cost, xi: 0.001 } }, 'costs'],
  [{ cost: { ...cost, followers_rest: true } }, 'costs'],
])('it notices when the request had %j', ([fields, property]) => {
  expect(tampered((_, request) => Object.assign(request, fields))).toContain(property);
});

test.for<[Parameters<typeof drawRoads>[1], DrawOptions, Property]>([
  [{ cb: { oneway: 'yes' } }, {}, 'continuous'],
  [{ bc: { maxheight: '3.9' } }, {}, 'legal'],
  [{ bc: { access: 'destination' } }, {}, 'legal'],
  [{}, { nodes: { c: { barrier: 'bollard' } } }, 'legal'],
  [{}, { restrictions: { ebc: 'no_right_turn' } }, 'legal'],
  [{}, { restrictions: { ebcf: 'no_u_turn' } }, 'legal'],
  [{}, { restrictions: { ebcd: 'only_straight_on' } }, 'legal'],
  [{}, { nodes: { b: { highway: 'traffic_signals' } } }, 'pace'],
])('it notices when the map has %j and %j', ([wayTags, options, property]) => {
  const network = buildNetwork(drawRoads(PICTURE, wayTags, { scaleM: 1000, ...options }).roads);
  expect(broken(network)).toContain(property);
  expect(() => checkPlan(network, sound.request, sound.plan)).toThrow(`[${property}]`);
});
