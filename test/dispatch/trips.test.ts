/** Dispatch as drivers see it, on both databases. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { removeMap } from '../../src/store/maps/maps.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { databaseKinds } from '../support/database.ts';
import { serve } from '../support/server.ts';
import { drawPlain, drivers, eventually, listen, plain, promised, routeOf } from './drivers.ts';

const ALONE = { status: 'confirmed', role: 'master', platoon: null };
const fromNow = (seconds: number) => new Date(Date.now() + 1000 * seconds).toISOString();

for (const { kind, skip, create } of databaseKinds()) {
  describe.skipIf(skip)(`on the ${kind} database`, () => {
    let [place, db, server] = [];
    beforeAll(async () => {
      place = await create();
      db = await openDatabase(place);
      await saveMap(db, 'plain', plain.roads);
      server = await serve(db);
    });
    afterAll(async () => {
      await server.close();
      expect(server.log.filter(({ level }) => level === 'error')).toEqual([]);
      await db.close();
      await place.drop();
    });

    test('the first is master, the next is offered what a plan would give it, and confirming takes the place', async () => {
      const { post, confirm, get, body, time, platoons } = drivers(server);
      const late = { id: 'late', depart_earliest: time('06:20') };
      const master = await post('ae', { id: 'long' });
      expect(master).toMatchObject({ ...ALONE, offer: null, vehicle: 'long', map: 'plain' });
      const asked = await post('df', late);
      expect(asked).toMatchObject({ status: 'proposed', role: 'member', platoon: null });
      expect(routeOf(asked.plan).properties).toMatchObject({ vehicle: 'late', role: 'solo' });
      expect((Date.parse(asked.offer.expires_at) - Date.now()) / 300_000).toBeCloseTo(1, 0);
      const vehicles = [body('ae', { id: 'long' }).vehicle, body('df', late).vehicle];
      const planned = (await server.call('/v1/plan', { body: { vehicles, strategy: 'longest' } })).json;
      expect(routeOf(asked.offer.plan)).toEqual({ ...planned.features[1], id: 1 });
      expect([await get(master), await platoons()]).toEqual([master, []]);

      const member = await confirm(asked);
      expect(member).toMatchObject({ status: 'confirmed', role: 'member', offer: null });
      expect(promised(member)).toEqual(promised(asked.offer));
      expect(await confirm(asked)).toEqual(member);
      const leading = await get(master);
      expect(leading).toMatchObject({ role: 'master', platoon: member.platoon });
      expect(routeOf(leading.plan).properties).toEqual({ ...planned.features[0].properties, platoon: member.platoon });
      const [listed] = await platoons();
      expect(listed.properties).toMatchObject({ platoon: member.platoon, size: 2, trips: [master.id, member.id] });
      expect(plain.letters(listed.geometry.coordinates)).toBe('bmc');
    });

    test('a longer newcomer leads, and the earlier trip gets the offer', async () => {
      const { post, get, confirm } = drivers(server);
      const short = await post('df');
      const long = await post('ae');
      expect(long).toMatchObject({ ...ALONE, offer: null });
      const offered = await get(short);
      expect(offered).toMatchObject({ ...ALONE, plan: short.plan });
      expect(routeOf(offered.offer.plan).properties.master).toBe(long.id);
      expect(await confirm(offered)).toMatchObject({ role: 'member', platoon: (await get(long)).platoon });
    });

    test('of several masters, the one that saves most is offered', async () => {
      const { post, time } = drivers(server);
      const leaving = (clock) => ({ depart_earliest: time(clock), depart_latest: time(clock) });
      await post('ae', leaving('06:10'));
      const best = await post('ge', leaving('06:30'));
      await post('af', leaving('06:50'));
      expect(routeOf((await post('gc')).offer.plan).properties.master).toBe(best.id);
    });

    test('only trips that fit are matched', async () => {
      const { post, cancel, time } = drivers(server);
      await post('ae', { id: 'own' });
      for (const [ends, vehicle, settings, fits] of [
        ['fd', {}, {}, false],
        ['df', { profile: 'car' }, {}, false],
        ['df', { max_speed_kmh: 70 }, {}, false],
        ['df', { platoon: false }, {}, false],
        ['df', { id: 'own' }, {}, false],
        ['df', { depart_earliest: time('08:00') }, {}, false],
        ['df', {}, { cost: { tau: 0.5 } }, false],
        ['df', {}, { min_platoon_m: 50_000 }, false],
        ['df', {}, { max_platoon_size: 1 }, false],
        ['df', {}, { cases: ['A'] }, false],
        ['df', {}, { cost: { tau: 1, weights: { fuel: 1 } }, max_platoon_size: 2 }, true],
        ['df', { height_m: 3, depart_earliest: '1999-01-01T00:00Z', depart_latest: '2999-01-01T00:00Z' }, {}, true],
      ]) {
        const trip = await post(ends, vehicle, settings);
        expect(trip.offer !== null, JSON.stringify([ends, vehicle, settings])).toBe(fits);
        await cancel(trip);
      }
    });

    test('the first confirmation fixes the departure, which ends only the offers that disagree', async () => {
      const { post, confirm, get, time } = drivers(server);
      const master = await post('ae');
      const [first, second] = [await post('df'), await post('df')];
      const late = await post('df', { depart_earliest: time('06:40') });
      await confirm(first);
      const fixed = promised(await get(master));
      expect((await confirm(late, 409)).code).toBe('conflict');
      expect(await get(late)).toMatchObject({ ...ALONE, plan: late.plan, offer: null });
      expect(promised(await confirm(second))).toEqual(promised(second.offer));
      expect(promised(await get(master))).toEqual(fixed);
    });

    // The member's break falls due 27,676 m after b. The master's, 8,283 m on, lets it catch up for the last 4,041 m.
    test.for([
      [1e6, 27_676],
      [2000, 31_717],
    ])('a member neither adds a break nor moves one (master drives %s s)', async ([max_driving_s, togetherM]) => {
      const { post, join, get } = drivers(server);
      const master = await post('ae', { max_driving_s });
      const member = await join('df', { max_driving_s: 1500 });
      expect(routeOf(member.plan).properties.platoon_distance_m).toBeCloseTo(togetherM, -1);
      expect(promised(await get(master))).toEqual(promised(master));
    });

    test('racing confirmations fill a platoon and no more', async () => {
      const { post, get } = drivers(server);
      const master = await post('ae', {}, { max_platoon_size: 3 });
      const asked = await Promise.all([1, 2, 3, 4].map(() => post('df')));
      const answers = await Promise.all(
        asked.map(({ id, offer }) => server.call(`/v1/trips/${id}/confirm`, { body: { offer: offer.id } })),
      );
      expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 409, 409]);
      expect((await get(master)).plan.summary.vehicles).toBe(3);
    });

    test('a trip that declines, or lets its offer expire, keeps its route and can lead', async () => {
      const { post, decline, confirm, get, cancel } = drivers(server);
      const stream = await listen(server.url);
      const master = await post('ae');
      const [declining, waiting] = [await post('df'), await post('fd').then(() => post('cg'))];
      expect(await decline(declining)).toMatchObject({ ...ALONE, plan: declining.plan, offer: null });
      await confirm(declining, 409);
      await db.query('UPDATE platoon_data.offers SET expires_at = now() WHERE trip = $1', [waiting.id]);
      await confirm(waiting, 409);
      await eventually(() => expect(stream.typesOf(waiting)).toEqual(['trip.created', 'offer.made', 'offer.expired']));
      expect(await get(waiting)).toMatchObject({ ...ALONE, plan: waiting.plan, offer: null });
      expect(stream.typesOf(declining)).toEqual(['trip.created', 'offer.made', 'offer.declined']);
      await cancel(master);
      expect(routeOf((await post('gc')).offer.plan).properties.master).toBe(declining.id);
      stream.stop();
    });

    test('when a master cancels, its members keep their routes and times, claim no saving, and may pair up', async () => {
      const { post, join, get, cancel, confirm, platoons } = drivers(server);
      const master = await post('ae');
      const members = [await join('df'), await join('gc'), await join('ac', { average_speed_kmh: 70 })];
      const waiting = await post('bc');
      expect(await cancel(master)).toMatchObject({ status: 'cancelled', platoon: null });
      expect((await cancel(master)).status).toBe('cancelled');
      await confirm(waiting, 409);
      const after = await Promise.all(members.map((member) => get(member)));
      expect(after.map(promised)).toEqual(members.map(promised));
      for (const trip of after) {
        expect(trip).toMatchObject({ ...ALONE, plan: { summary: { vehicles: 1, platoons: 0, saving_pct: 0 } } });
      }
      expect(after.map(({ plan }) => plan.summary.warnings.length)).toEqual([0, 0, 1]);
      expect(await platoons()).toEqual([]);
      expect((await confirm(after[1])).platoon).toBe((await get(members[0])).platoon);
      expect(promised(await get(members[0]))).toEqual(promised(members[0]));
    });

    test('a member that cancels frees its place, and the last one ends the platoon', async () => {
      const { post, join, get, cancel, time, platoons } = drivers(server);
      const master = await post('ae', {}, { max_platoon_size: 3 });
      const [first, second] = [await join('df', { depart_earliest: time('06:20') }), await join('df')];
      const fixed = promised(await get(master));
      await cancel(first);
      expect((await platoons())[0].properties.trips).toEqual([master.id, second.id]);
      expect(promised(await get(second))).toEqual(promised(second));
      await cancel(await join('gc'));
      await cancel(second);
      const left = await get(master);
      expect([left, promised(left), await platoons()]).toMatchObject([ALONE, fixed, []]);
    });

    test('each trip sees its plan in its own time zone, in the layers that it asks for', async () => {
      const { post, join, get } = drivers(server);
      const master = await post('ae');
      const member = await join('df', {}, { timezone: 'Asia/Kolkata' });
      const [own, masters] = [await get(member, '?layer=legs,solo'), await get(master, '?layer=legs')];
      expect(new Set(own.plan.features.map(({ properties }) => properties.kind))).toEqual(new Set(['leg', 'solo']));
      const merges = [own, masters].map(({ plan }) => plan.features[1].properties.start_at);
      expect(merges.map((time) => time.slice(-6))).toEqual(['+05:30', '+01:00']);
      expect(Date.parse(merges[0])).toBe(Date.parse(merges[1]));
    });

    test("a warning that several trips bring stands once in their platoon's plan", async () => {
      const { post, join } = drivers(server);
      await post('ae', {}, { cases: ['D'] });
      const { plan } = await join('df', {}, { cases: ['D'] });
      expect(plan.summary.warnings.map(({ code }) => code)).toEqual(['case_d_unused']);
    });

    test('a key gives one trip however often it is sent, and refuses another body', async () => {
      const { body } = drivers(server);
      const send = (ends) => server.call('/v1/trips', { body: body(ends), headers: { 'Idempotency-Key': "o'ne" } });
      const answers = [...(await Promise.all([send('ae'), send('ae')])), await send('ae')];
      expect(new Set(answers.map(({ status, json }) => `${status} ${json.id}`))).toEqual(
        new Set([`201 ${answers[0].headers.get('location').split('/').at(-1)}`]),
      );
      expect((await send('df')).json.code).toBe('conflict');
    });

    test('trips that arrive together find each other', async () => {
      const { post, get } = drivers(server);
      const [short] = await Promise.all([post('df'), post('ae')]);
      expect((await get(short)).offer).not.toBeNull();
    });

    test('a trip that a server freed and never matched is matched by the next', async () => {
      const { post, get } = drivers(server);
      await post('ae');
      const trip = await post('df');
      await db.query(`DELETE FROM platoon_data.offers WHERE trip = '${trip.id}';
        UPDATE platoon_data.trips SET status = 'confirmed', role = 'master', rematch = 'any', rematch_at = now()
        WHERE id = '${trip.id}'`);
      await eventually(async () => expect((await get(trip)).offer).not.toBeNull());
    });

    test('a trip is completed when its time has passed; one posted after its time is a replay, and stays open', async () => {
      const { post, get, cancel, join } = drivers(server, '2020-01-01');
      const stream = await listen(server.url);
      await post('ae');
      expect((await join('df')).status).toBe('confirmed');
      const [lon, lat] = plain.at('b');
      const soon = { depart_earliest: fromNow(2), depart_latest: fromNow(2), to: [lon + 0.0001, lat] };
      const trip = await post('bc', soon);
      await eventually(() => expect(stream.typesOf(trip)).toEqual(['trip.created', 'trip.completed']));
      expect((await get(trip)).status).toBe('completed');
      await cancel(trip, 409);
      stream.stop();
    });

    test('an offer does not leave in the past', async () => {
      const { post } = drivers(server);
      const window = { depart_earliest: fromNow(-3600), depart_latest: fromNow(3600) };
      await post('ae', window);
      const { offer } = await post('df', window);
      expect(Date.parse(offer.plan.summary.start)).toBeGreaterThan(Date.parse(window.depart_earliest) + 3599_000);
    });

    test('an offer lapses with its departure', async () => {
      const { post, confirm, get, cancel } = drivers(server);
      const leaves = fromNow(3);
      const window = { depart_earliest: leaves, depart_latest: leaves };
      const cost = { cost: { xi: 0.5 } };
      const [master, trip] = [await post('bc', window, cost), await post('bc', window, cost)];
      expect(Date.parse(trip.offer.expires_at)).toBeCloseTo(Date.parse(leaves), -1);
      await eventually(() => expect(Date.now()).toBeGreaterThan(Date.parse(leaves) + 10));
      await confirm(trip, 409);
      expect(await get(trip)).toMatchObject(ALONE);
      for (const each of [master, trip]) await cancel(each);
    });

    test('a replay never meets a live trip', async () => {
      const { post, cancel } = drivers(server, '2019-01-01');
      const [open, pool] = [{ depart_latest: '2100-01-01T00:00Z' }, { cost: { xi: 0.6 } }];
      const replay = await post('ae', {}, pool);
      const live = await post('ae', open, pool);
      expect(live.offer).toBeNull();
      const others = [await post('df', {}, pool), await post('df', open, pool)];
      expect(others.map(({ offer }) => routeOf(offer.plan).properties.master)).toEqual([replay.id, live.id]);
      for (const trip of [live, ...others]) await cancel(trip);
    });

    test('a lone trip says that its departure is not fixed, and is told when a join moves it', async () => {
      const { post, join, get, time } = drivers(server);
      const stream = await listen(server.url);
      const master = await post('ae');
      expect(master).toMatchObject({ departure_fixed: false, depart_at: time('06:00') });
      await join('ae', { depart_earliest: time('06:20') });
      expect(await get(master)).toMatchObject({ departure_fixed: true, depart_at: time('06:20') });
      await eventually(() =>
        expect(stream.typesOf(master)).toEqual(['trip.created', 'trip.updated', 'platoon.changed']),
      );
      stream.stop();
    });

    test('a trip may follow one vehicle and then another, and lead where it is alone', async () => {
      const { post, join, get, time, platoons } = drivers(server);
      const [first, second] = [await post('am', { depart_latest: time('06:00') }), await post('me')];
      const both = await join('df', { depart_earliest: time('05:30') });
      expect(both.platoons).toEqual([(await get(first)).platoon, (await get(second)).platoon]);
      expect(both.plan.features.slice(0, 3).map(({ properties }) => properties.vehicle)).toEqual([
        both.id,
        first.id,
        second.id,
      ]);
      const last = await join('cf');
      expect(routeOf(last.plan).properties.master).toBe(both.id);
      expect([(await get(both)).platoons.length, promised(await get(both))]).toEqual([3, promised(both)]);
      expect((await platoons()).map(({ properties }) => properties.size)).toEqual([2, 2, 2]);
    });

    test('trips are listed without their plans, by status, vehicle and time, a page at a time', async () => {
      const { post, list, cancel, time } = drivers(server);
      const all = [
        await post('ae', { id: 'x' }),
        await post('df'),
        await post('ea', { id: 'x', depart_earliest: time('15:00') }),
      ];
      const ids = all.map(({ id }) => id);
      await db.query(`DELETE FROM platoon_data.trips WHERE status = 'cancelled'`);
      await cancel(all[2]);
      const { plan: _, ...first } = all[0];
      expect((await list('vehicle=x'))[0]).toEqual(first);
      const found = async (query) => (await list(query)).map(({ id }) => id);
      expect([await found('status=proposed,cancelled'), await found('vehicle=x')]).toEqual([
        ids.slice(1),
        [ids[0], ids[2]],
      ]);
      const page = (await server.call(`/v1/trips?from=${time('00:00')}&to=${time('12:00')}&limit=1`)).json;
      const last = (await server.call(page.next)).json;
      expect([[...page.trips, ...last.trips].map(({ id }) => id), last.next]).toEqual([ids.slice(0, 2), null]);
    });

    test('a change keeps the platoon if the timetable still fits, and else starts the trip anew', async () => {
      const { post, join, get, change, cancel, time } = drivers(server);
      const stream = await listen(server.url);
      const [master, member] = [await post('ae'), await join('df')];
      const led = promised(await get(master));
      const kept = await change(member, { arrive_by: time('09:00') });
      expect([kept.platoon, promised(kept)]).toEqual([member.platoon, promised(member)]);
      expect((await change(member, { arrive_by: time('06:10') }, 422)).code).toBe('cannot_arrive_in_time');
      expect((await change(member, { depart_latest: time('05:00') }, 400)).errors[0].field).toBe(
        'vehicle.depart_latest',
      );
      expect(await get(member)).toEqual(kept);

      const shorter = await change(member, { to: plain.at('m') });
      expect(shorter).toMatchObject({ ...ALONE, to: plain.at('m') });
      expect(routeOf(shorter.offer.plan).properties.platoon_distance_m).toBeCloseTo(20_000, -1);
      expect([(await get(master)).platoon, promised(await get(master))]).toEqual([null, led]);
      const later = await change(member, { depart_earliest: time('12:00'), arrive_by: null });
      expect(later).toMatchObject({ ...ALONE, depart_at: time('12:00'), departure_fixed: false, offer: null });
      await eventually(() => expect(stream.typesOf(master).at(-1)).toBe('platoon.dissolved'));
      expect(stream.typesOf(member).filter((type) => type === 'trip.updated')).toHaveLength(3);
      await change(await cancel(member), { to: plain.at('c') }, 409);
      stream.stop();
    });

    test('platoons are paged, and filtered by time, bounds and map', async () => {
      const { post, join, time } = drivers(server);
      await Promise.all([post('ae'), post('ea'), post('ae', { depart_earliest: time('12:00') })]);
      const ids = [await join('df'), await join('fd'), await join('df', { depart_earliest: time('12:00') })].map(
        ({ platoon }) => platoon,
      );
      const list = async (query) => (await server.call(`/v1/platoons?from=${time('00:00')}&${query}`)).json;
      const found = async (query) => (await list(query)).features.map(({ id }) => id);
      const page = await list('limit=2');
      const last = (await server.call(page.next)).json;
      expect([[...page.features, ...last.features].map(({ id }) => id), last.next]).toEqual([ids, null]);
      expect(await found(`to=${time('11:00')}`)).toEqual(ids.slice(0, 2));
      const around = ([lon, lat], by) => `bbox=${[lon - by, lat - by, lon + by, lat + by]}`;
      const middle = [plain.at('b')[0] + 0.1, plain.at('b')[1]];
      expect([await found(around(middle, 0.001)), await found(around(middle, 5))]).toEqual([ids, ids]);
      expect(await found(around(plain.at('a'), 0.001))).toEqual([]);
      expect([await found('map=plain'), (await list('map=other')).code]).toEqual([ids, 'not_found']);
    });

    test('bad input names its field', async () => {
      const { body, time } = drivers(server);
      const id = crypto.randomUUID();
      for (const [path, init, status, field] of [
        ['/v1/trips', { body: body('ae', { depart_earliest: undefined }) }, 400, 'vehicle.depart_earliest'],
        ['/v1/trips', { body: body('ae', { depart_latest: time('05:00') }) }, 400, 'vehicle.depart_latest'],
        ['/v1/trips', { body: body('ae', {}, { strategy: 'best' }) }, 400, 'strategy'],
        [
          '/v1/trips',
          { body: body('ae'), headers: { 'Idempotency-Key': 'k'.repeat(256) } },
          400,
          '["Idempotency-Key"]',
        ],
        ['/v1/trips', { body: body('ae', { arrive_by: time('06:01') }) }, 422],
        [`/v1/trips/${id}/confirm`, { body: {} }, 400, 'offer'],
        [`/v1/trips/${id}/decline`, { body: { offer: id } }, 404],
        ['/v1/trips/7', {}, 404],
        [`/v1/trips/${id}/position`, { body: { at: [1, 99] } }, 400, 'at[1]'],
        [`/v1/trips/${id}`, { method: 'PATCH', body: { vehicle: { id: 'x' } } }, 400, 'vehicle.id'],
        ['/v1/trips?status=late', {}, 400, 'status'],
        ['/v1/platoons?bbox=1,2,3', {}, 400, 'bbox'],
        ['/v1/platoons?limit=0', {}, 400, 'limit'],
        ['/v1/platoons?from=2030-01-02T00:00Z&to=2030-01-01T00:00Z', {}, 400, 'to'],
        ['/v1/events?after=x', {}, 400, 'after'],
        ['/v1/events?after=99999999', {}, 400, 'after'],
      ]) {
        const { json } = await server.call(path, init);
        expect([json.status, json.errors[0]?.field], path).toEqual([status, field]);
      }
    });

    test('trips and saved plans outlive imports, and live trips keep their map from being removed', async () => {
      const { post, join, get, confirm, cancel, body } = drivers(server);
      const on = { map: 'changing' };
      await saveMap(db, on.map, plain.roads);
      const master = await post('ae', {}, on);
      const [first, waiting] = [await join('df', {}, on), await post('gc', {}, on)];
      const saved = await server.call('/v1/plan', { body: { ...on, vehicles: [body('ae').vehicle], save: true } });

      const extended = drawPlain({}, '\n  0-1-2-3\n  |     |\n  4-5-6-7');
      await saveMap(db, on.map, extended.roads);
      expect(await get(first)).toEqual(first);
      const members = [first, await confirm(waiting), await join('df', {}, on)];
      const late = await post('gc', {}, on);

      await saveMap(db, on.map, drawPlain({ bmc: { maxspeed: '50' } }).roads);
      expect(await get(members[2])).toEqual(members[2]);
      await confirm(late, 409);
      await cancel(members.pop());
      for (const member of members) expect(promised(await get(member))).toEqual(promised(member));

      await expect(removeMap(db, on.map)).rejects.toThrow(/"changing" has 4 live trips/);
      for (const trip of [master, late, ...members]) await cancel(trip);
      await removeMap(db, on.map);
      expect(promised(await get(first))).toEqual(promised(first));
      expect((await server.call(`/v1/plans/${saved.json.summary.id}`)).json).toEqual(saved.json);
    });

    test('events have no gaps, resume from an id, are counted, and end cleanly with the server', async () => {
      const fresh = await listen(server.url);
      await drivers(server).post('ae');
      const [all, resumed] = [
        await listen(server.url, {}, '?after=0'),
        await listen(server.url, { 'Last-Event-ID': '3' }, '?after=0'),
      ];
      await eventually(() =>
        expect([all, resumed].map((each) => each.events().at(-1)?.id)).toEqual([1, 1].map(() => fresh.events()[0].id)),
      );
      const ids = all.events().map(({ id }) => id);
      expect(ids).toEqual(ids.map((_, index) => index + 1));
      expect(resumed.events()).toEqual(all.events().slice(3));
      expect(fresh.heard.text).toContain(`id: ${ids.length - 1}\n\n`);
      server.check('get', '/v1/events', 200, 'text/event-stream', all.events()[0]);
      const created = all.events().filter(({ type }) => type === 'trip.created').length;
      expect((await server.call('/metrics')).text).toContain(`events_total{type="trip.created"} ${created}\n`);

      await db.query('DELETE FROM platoon_data.events WHERE id <= 10');
      const pruned = await listen(server.url, { 'Last-Event-ID': '3' });
      await eventually(() =>
        expect(pruned.events().slice(0, 2)).toMatchObject([{ id: 10, type: 'events.missed' }, { id: 11 }]),
      );
      server.check('get', '/v1/events', 200, 'text/event-stream', pruned.events()[0]);
      await server.close();
      expect(await all.ended).toBe('ended');
    });
  });
}
