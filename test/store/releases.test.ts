/** Databases that releases have written must open for ever. `dump-release.ts` makes them. */
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PLAN_FORMATS } from '../../src/formats/plan/plan-formats.ts';
import { addPlaces } from '../../src/service/places/add-places.ts';
import { Planner } from '../../src/service/plans/planner.ts';
import { openDatabase } from '../../src/store/database.ts';
import { embeddedSource } from '../../src/store/embedded/source.ts';
import { listMaps } from '../../src/store/maps/maps.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { loadPlan } from '../../src/store/plans/plans.ts';
import { pooledDatabase } from '../../src/store/pool.ts';
import { serverSource } from '../../src/store/server/source.ts';
import { written } from '../formats/plan-fixture.ts';
import { databaseKinds, type Place } from '../support/database.ts';
import { fleet, town, village } from './town.ts';
import { serveTown } from './town-trips.ts';

const FOLDER = new URL('../fixtures/releases/', import.meta.url);

const paths = (plan) => plan.routes.map(({ properties, points }) => [properties.vehicle, town.letters(points)]);
const PATHS = [
  ['one', 'acdeg'],
  ['två', 'bcdeh'],
];

async function restore(place: Place, file: string) {
  const unmigrated = pooledDatabase(place.url ? serverSource(place.url) : embeddedSource(place.dataDir));
  onTestFinished(async () => {
    await unmigrated.close();
    await place.drop();
  });
  await unmigrated.query(readFileSync(new URL(file, FOLDER), 'utf8'));
  const db = await openDatabase(place);
  onTestFinished(() => db.close());
  return db;
}

for (const { kind, skip, create } of databaseKinds()) {
  describe.skipIf(skip)(`the ${kind} database`, () => {
    test.each(readdirSync(FOLDER))('opens %s, with its map, its saved plan and its trips', async (file) => {
      const db = await restore(await create(), file);
      const isFirst = file === '1.0.0.sql';
      expect(await listMaps(db)).toMatchObject([
        { name: 'town', nodes: 8, edges: 13, restrictions: 1, places: isFirst ? null : 0 },
      ]);
      const yard = Buffer.from(`name,lon,lat\nYard,${town.at('d')}`);
      expect(await addPlaces(db, yard, { set: 'yards' })).toMatchObject({ map: 'town', depots: 1, unmatched: 0 });

      const [{ id }] = await db.query('SELECT id FROM platoon_data.plans ORDER BY saved_at');
      const saved = await loadPlan(db, id);
      expect(saved.summary).toMatchObject({ id, map: 'town', in_platoon: 2 });
      expect(paths(saved)).toEqual(PATHS);
      expect(saved.events.map(({ properties }) => properties.kind)).toEqual(['merge', 'split']);
      expect(saved.legs[1].properties.speed_kmh).toBe(115.2);
      const { summary, routes } = await loadPlan(db, id, { layers: ['routes'], geometry: 'none' });
      expect([summary.cost_unit, summary.saving_bound_pct]).toEqual(['m', isFirst ? undefined : expect.any(Number)]);
      expect(routes[0].properties).toMatchObject({ partners: 'två', saving: 560, wait_s: 0 });
      for (const format of PLAN_FORMATS) expect(String(await written(saved, { format }))).not.toMatch(/NaN|undefined</);

      // A server clears away jobs that ended long ago.
      const jobs = await db.query('SELECT status FROM platoon_data.plan_jobs');
      expect(jobs).toEqual(isFirst ? [] : [{ status: 'done' }]);

      const server = await serveTown(db);
      try {
        const member = await server.post('member', 'be');
        expect(member).toMatchObject({ status: 'confirmed', role: 'member', platoon: 1 });
        expect(town.letters(member.plan.features[0].geometry.coordinates)).toBe('bcde');
        expect((await server.call('/v1/platoons')).features).toHaveLength(1);
        expect(await server.post('newcomer', 'ch')).toMatchObject({ status: 'proposed', role: 'member' });
        if (!isFirst) {
          expect(await server.call('/v1/maps/town/overrides')).toMatchObject({
            overrides: [{ speed_kmh: 30, note: 'works' }],
          });
          expect((await server.call('/v1/maps/town/places?q=Depot')).features).toHaveLength(1);
        }
      } finally {
        await server.close();
      }

      expect(paths(await new Planner(db).plan(fleet))).toEqual(PATHS);
      await db.query('DELETE FROM platoon_data.cache');
      expect(paths(await new Planner(db).plan({ ...fleet, save: true }))).toEqual(PATHS);
      await saveMap(db, 'town', village.roads);
      expect(await listMaps(db)).toMatchObject([{ name: 'town', edges: village.roads.edgeTo.length }]);
    });
  });
}
