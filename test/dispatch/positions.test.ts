/** Trucks say where they are. They plan at 80 km/h, may hurry at 90 and ease off to 70; b-c is 40 km, and d-b 5.7. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { serve, testDatabase } from '../support/server.ts';
import { drivers, eventually, listen, plain, promised, routeOf } from './drivers.ts';

let [store, server, stream] = [];
beforeAll(async () => {
  store = await testDatabase();
  await saveMap(store.db, 'plain', plain.roads);
  server = await serve(store.db);
  stream = await listen(server.url);
});
afterAll(async () => {
  await server.close();
  expect(server.log.filter(({ level }) => level === 'error')).toEqual([]);
  await store.drop();
});

const togetherKm = ({ plan }) => Math.round(routeOf(plan).properties.platoon_distance_m / 100) / 10;
const own = ({ plan, vehicle }, kind) =>
  plan.features.map(({ properties }) => properties).filter((each) => each.kind === kind && each.vehicle === vehicle);
const between = (from, to, share) =>
  plain.at(from).map((degrees, axis) => degrees + share * (plain.at(to)[axis] - degrees));

/** The master leaves a at 06:00 and passes b at 06:06:22. The member leaves d at 06:02:07. */
async function pair(vehicle = {}) {
  const day = drivers(server);
  const master = await day.post('ae', { depart_latest: day.time('06:00') });
  const member = await day.join('df', vehicle);
  const ms = (clock, seconds = 0) => Date.parse(day.time(clock)) + 1000 * seconds;
  return { ...day, master: await day.get(master), member, ms };
}

test('a truck on time changes nothing, and reports that come twice or late do no harm', async () => {
  const { member, master, report, get, ms } = await pair();
  const onTime = await report(member, 'm', ms('06:21', 32));
  expect(onTime).toMatchObject({ delay_s: 10, position: { at: plain.at('m') }, platoon: member.platoon });
  expect(await report(member, 'm', ms('06:21', 32))).toEqual(onTime);
  expect(await report(member, 'd', ms('06:15'))).toEqual(onTime);
  expect([promised(onTime), await get(master)]).toEqual([promised(member), master]);
});

test('a meeting that can still be kept is kept, by hurrying or by easing off', async () => {
  for (const [delay_s, speed] of [
    [60, 85.7],
    [-60, 75],
  ]) {
    const day = drivers(server);
    const master = await day.post('mf', { depart_earliest: day.time('07:00'), depart_latest: day.time('07:00') });
    await day.join('mf', { depart_earliest: day.time('07:00') });
    const [leader, before] = [await day.get(master), await day.join('dc')];
    // It passes b 15 min before the meeting at m.
    const after = await day.report(before, 'b', Date.parse(day.time('06:45')) + 1000 * delay_s);
    expect(after.delay_s).toBe(delay_s);
    expect([togetherKm(after), after.arrive_at, after.saving]).toEqual([20, before.arrive_at, before.saving]);
    const approach = own(after, 'leg').findLast(({ start_at, mode }) => mode === 'solo' && start_at < leader.depart_at);
    expect(approach.speed_kmh).toBeCloseTo(speed, 1);
    expect(promised(await day.get(master))).toEqual(promised(leader));
  }
});

test('a truck that just misses its meeting catches up further on', async () => {
  const { member, master, report, get, ms } = await pair();
  const late = await report(member, 'd', ms('06:03', 7));
  // At 90 km/h it gains a minute in 12 km, which is 6.3 km past b.
  expect([late.delay_s, togetherKm(late), late.arrive_at]).toEqual([60, 33.7, member.arrive_at]);
  const after = await get(master);
  expect([togetherKm(after), promised(after)]).toEqual([33.7, promised(master)]);
  expect(after.saving).toBeCloseTo((master.saving * 33.7) / 40, -1);
  await eventually(() => expect(stream.typesOf(master).at(-1)).toBe('platoon.changed'));
});

test('one that may not hurry, or is too late, leaves the plan of its partner at once, and both are offered company', async () => {
  const slow = await pair({ max_speed_kmh: 80 });
  expect((await slow.report(slow.member, 'd', slow.ms('06:03', 7))).platoon).toBeNull();

  const { member, master, post, report, get, confirm, ms, time, platoons } = await pair();
  const other = await post('bc', { depart_earliest: time('06:20'), depart_latest: time('06:40') });
  const late = await report(member, 'd', ms('06:22', 7));
  expect(late).toMatchObject({
    delay_s: 1200,
    platoon: null,
    platoons: [],
    saving: 0,
    depart_at: time('06:22').replace(':00+', ':07+'),
  });
  const left = await get(master);
  expect([left.platoon, left.saving, promised(left), await platoons()]).toEqual([null, 0, promised(master), []]);
  await eventually(() => expect(stream.typesOf(master).at(-1)).toBe('platoon.dissolved'));
  expect(stream.typesOf(member)).toContain('trip.delayed');
  const offered = await get(other);
  expect(routeOf(offered.offer.plan).properties.master).toBe(member.id);
  expect([togetherKm(await confirm(offered)), promised(await get(member))]).toEqual([40, promised(late)]);
});

test('a truck that is late at its origin is asked to wait there for one that is seen driving, not for one that is only due', async () => {
  const { post, report, get, time } = drivers(server);
  const leaving = (clock) => ({ depart_earliest: time(clock), depart_latest: time(clock) });
  const late = await post(
    'mc',
    { depart_earliest: time('05:00'), depart_latest: time('07:00'), id: 'late' },
    { cost: { xi: 0.7 } },
  );
  await report(late, 'm', Date.parse(time('05:00')));
  const [seen, due] = [
    await post('ae', leaving('06:00'), { cost: { xi: 0.7 } }),
    await post('df', leaving('06:10'), { cost: { xi: 0.7 } }),
  ];
  await report(seen, 'b', Date.parse(time('06:06')) + 22_000);
  await report(late, 'm', Date.parse(time('06:10')));
  const { master, depart_at } = routeOf((await get(late)).offer.plan).properties;
  expect([master, depart_at.slice(11, 19), (await get(due)).platoon]).toEqual([seen.id, '06:21:22', null]);
});

test('when a leader falls behind, what was driven stays, and its followers may go on together', async () => {
  const { member, master, join, report, get, confirm, ms } = await pair();
  const third = await join('gc');
  await report(master, 'm', ms('06:21', 22));
  const stuck = await report(master, between('m', 'c', 0.1), ms('06:40'));
  expect([stuck.platoon, togetherKm(stuck)]).toEqual([master.platoon, 20]);
  expect(stuck.delay_s).toBeCloseTo(1028, -1);
  for (const trip of [member, third])
    expect([togetherKm(await get(trip)), promised(await get(trip))]).toEqual([20, promised(trip)]);

  const early = await pair();
  const behind = await early.join('gc');
  await early.report(early.master, 'b', early.ms('06:06', 22));
  await early.report(early.master, 'b', early.ms('06:16'));
  const offered = [await get(early.member), await get(behind)].find(({ offer }) => offer);
  // They part from the leader at b, and the offer begins a minute after the report.
  expect(togetherKm(await confirm(offered))).toBeCloseTo(25.8, 0);
});

test('a truck that has left its route is routed afresh, and keeps what it has saved', async () => {
  const { member, master, report, get, ms } = await pair();
  await report(member, 'm', ms('06:21', 22));
  const astray = await report(member, 'e', ms('06:45'));
  expect(plain.letters(routeOf(astray.plan).geometry.coordinates)).toBe('ecf');
  expect(astray).toMatchObject({ from: plain.at('d'), depart_at: member.depart_at, platoon: member.platoon });
  expect(astray.saving).toBeCloseTo(member.saving / 2, -1);
  expect(astray.delay_s).toBeCloseTo((Date.parse(astray.arrive_at) - Date.parse(member.arrive_at)) / 1000, -1);
  expect([togetherKm(await get(master)), promised(await get(master))]).toEqual([20, promised(master)]);
  expect((await report(member, 'f', ms('06:56'))).status).toBe('completed');
});

test('hours that are reported bring the break forward, and a deadline that is lost is warned of', async () => {
  const day = drivers(server);
  const trip = await day.post('ae', { depart_latest: day.time('06:00'), arrive_by: day.time('07:00') });
  const tired = await day.report(trip, 'b', Date.parse(day.time('06:06')) + 22_000, { driven_since_break_s: 15_600 });
  expect(own(tired, 'break').map(({ time_at, duration_s }) => [time_at.slice(11, 16), duration_s])).toEqual([
    ['06:16', 2700],
  ]);
  expect(tired.plan.summary.warnings.map(({ code }) => code).sort()).toEqual(['no_parking_known', 'running_late']);
});

test('a truck that stands too long at a stop goes on without serving it again', async () => {
  const day = drivers(server);
  const stops = [{ at: plain.at('m'), service_s: 600 }];
  const trip = await day.post('ae', { depart_latest: day.time('06:00'), stops });
  const ms = (clock) => Date.parse(day.time(clock));
  expect((await day.report(trip, 'm', ms('06:25'))).delay_s).toBe(0);
  const late = await day.report(trip, 'm', ms('06:43') + 22_000);
  expect([late.delay_s, own(late, 'stop').length, late.saving]).toEqual([600, 1, 0]);
  expect(Date.parse(late.arrive_at) - Date.parse(trip.arrive_at)).toBeCloseTo(600_000, -4);
});

test('a truck on its way can be given a new destination, but no new start', async () => {
  const { member, report, change, time, ms } = await pair();
  await report(member, 'm', ms('06:21', 22));
  await change(member, { depart_earliest: time('09:00') }, 409);
  const turned = await change(member, { to: plain.at('e') });
  expect([plain.letters(routeOf(turned.plan).geometry.coordinates), turned.to]).toEqual(['mce', plain.at('e')]);
});
