/** Trips in every state, as release 1.0.0 stored them and answered for them. `dump-release.ts` made both. */
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { embeddedSource } from '../../src/store/embedded/source.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { pooledDatabase } from '../../src/store/pool.ts';
import { serverSource } from '../../src/store/server/source.ts';
import { databaseKinds, type Place } from '../support/database.ts';
import { serve } from '../support/server.ts';
import { drawPlain, drivers, eventually, listen, promised, routeOf } from './drivers.ts';

const fixture = (name: string) =>
  gunzipSync(readFileSync(new URL(`../fixtures/dispatch-1.0.0/${name}.gz`, import.meta.url))).toString();
const answers = JSON.parse(fixture('answers.json'));
const was = Object.fromEntries(answers.trips.map((trip) => [trip.vehicle, trip]));
const ALL = '?layer=routes,legs,events,solo';

async function restore(place: Place) {
  const unmigrated = pooledDatabase(place.url ? serverSource(place.url) : embeddedSource(place.dataDir));
  await unmigrated.query(fixture('database.sql'));
  await unmigrated.query(`UPDATE platoon_data.offers SET expires_at = now() + interval '1 h'`);
  const db = await openDatabase(place);
  const server = await serve(db);
  onTestFinished(async () => {
    await server.close();
    await Promise.all([db.close(), unmigrated.close()]);
    await place.drop();
    expect(server.log.filter(({ level }) => level === 'error')).toEqual([]);
  });
  return { db, server };
}

for (const { kind, skip, create } of databaseKinds()) {
  describe.skipIf(skip)(`on the ${kind} database`, () => {
    test('they read as before, can be confirmed and cancelled, and are joined by new trips', async () => {
      const { server } = await restore(await create());
      const { get, confirm, cancel, join, post, report } = drivers(server, '2200-01-01');
      async function expectAsBefore() {
        for (const { offer, ...trip } of answers.trips) {
          expect(await get(trip, ALL)).toMatchObject({ ...trip, offer: offer && { id: offer.id, plan: offer.plan } });
        }
        expect((await server.call('/v1/platoons')).json).toEqual(answers.platoons);
      }
      await expectAsBefore();
      const stream = await listen(server.url, {}, '?after=0');
      await eventually(() => expect(stream.events()).toEqual(answers.events));
      const again = await server.call('/v1/trips', { body: answers.keyed, headers: { 'Idempotency-Key': 'kept' } });
      expect(again.json.id).toBe(was.keyed.id);
      // This gives them their timetables.
      await post('ea');
      await expectAsBefore();

      for (const trip of [was['offered a place'], was['offered a master']]) {
        const taken = await confirm(trip);
        expect(promised(taken)).toEqual(promised(trip.offer));
        expect(routeOf(taken.plan).properties.cost).toBeCloseTo(routeOf(trip.offer.plan).properties.cost, 1);
      }
      const newcomer = await join('gm');
      expect([newcomer.platoon, routeOf(newcomer.plan).properties.master]).toEqual([was.master.platoon, 'master']);
      for (const trip of [was.master, was.member, was.slow]) {
        const now = await get(trip);
        expect([now.platoon, promised(now)]).toEqual([trip.platoon, promised(trip)]);
        expect(routeOf(now.plan).properties.cost).toBeCloseTo(routeOf(trip.plan).properties.cost, 1);
      }
      await cancel(was.slow);
      await cancel(was.master);
      expect([(await get(was.member)).platoon, promised(await get(was.member))]).toEqual([null, promised(was.member)]);
      expect(routeOf((await drivers(server, '2200-01-05').join('df')).plan).properties.master).toBe('keyed');
      const left = was['left behind'];
      expect((await report(left, 'd', Date.parse(promised(left).depart_at) + 600_000)).delay_s).toBeCloseTo(600, -1);
      await cancel(was['arrived first'], 409);
      stream.stop();
    });

    test('on roads that have changed since, they keep their promises and can be cancelled', async () => {
      const { db, server } = await restore(await create());
      await saveMap(db, 'plain', drawPlain({ bmc: { maxspeed: '50' } }).roads);
      const { get, confirm, cancel, platoons } = drivers(server, '2200-01-01');
      await confirm(was['offered a master'], 409);
      expect(await get(was.member, ALL)).toMatchObject(was.member);
      await cancel(was.slow);
      for (const trip of [was.master, was.member]) {
        const now = await get(trip);
        expect([now.platoon, now.saving, promised(now)]).toEqual([null, 0, promised(trip)]);
      }
      expect(await platoons()).toEqual([]);
    });
  });
}
