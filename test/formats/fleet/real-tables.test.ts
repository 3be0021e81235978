/** The tables of ../shared/cases/fleets, read and planned in northern Italy. */
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { readPlanRequest } from '../../../src/formats/request/read-request.ts';
import { importRoads } from '../../../src/network/build/import-roads.ts';
import { planFleet } from '../../../src/planning/plan.ts';
import { compileMap } from '../../../src/routing/compiled-map.ts';
import { Router } from '../../../src/routing/router.ts';
import { noSharedData, sharedFile } from '../../support/needs.ts';

describe.skipIf(noSharedData())("planners' tables", () => {
  let router: Router;
  beforeAll(async () => {
    const { roads } = await importRoads([sharedFile('maps/long/north-italy-motorways.osm.pbf')], {});
    router = new Router(await compileMap(roads));
  });

  async function plan(file: string, params = {}) {
    const { request, warnings } = readPlanRequest(readFileSync(sharedFile(`cases/fleets/${file}`)), params);
    const { summary, routes, events } = await planFleet(router, request, { mapName: 'italy', warnings });
    const said = summary.warnings.map(({ code }) => code);
    return { vehicles: request.vehicles, summary, said, events, routes: routes.map(({ properties }) => properties) };
  }
  const at = (time: string) => expect.stringContaining(`2027-03-01T${time}`);

  test('06:00-07:00 is a window, and one date serves two times', async () => {
    for (const file of ['window-read-as-offset.csv', 'datewin.csv']) {
      const { vehicles, routes } = await plan(file);
      expect(vehicles[0]).toMatchObject({ depart_earliest: at('06:00'), depart_latest: at('07:00') });
      expect(routes[0].depart_at).toMatch(/^2027-03-01T06:/);
    }
  });

  test('vehicles of 40 t are trucks', async () => {
    const { routes, said } = await plan('trucks-planned-as-cars.csv');
    expect(routes.map(({ profile }) => profile)).toEqual(['truck', 'truck']);
    expect(said).toContain('assumed_profile');
  });

  test.for(['de-native.csv', 'de-mixed.csv', 'de-english.xlsx'])('%s has trucks of 38.5 and 7.5 t', async (file) => {
    const { vehicles } = await plan(file);
    expect(vehicles).toMatchObject([38.5, 7.5].map((weight_t) => ({ profile: 'truck', weight_t })));
    expect(vehicles[0].depart_earliest).toEqual(at('06:00'));
    expect(vehicles.map(({ hazmat }) => hazmat === true)).toEqual([file === 'de-mixed.csv', false]);
  });

  test.for([
    ['it-english.csv', 'dmy', {}],
    ['us.csv', 'mdy', { arrive_by: at('14:30') }],
    ['us2.csv', 'mdy', {}],
  ])('%s is read once the order of its dates is given', async ([file, date_order, more]) => {
    await expect(plan(file)).rejects.toThrow('date_order');
    const truck = { profile: 'truck', depart_earliest: at('06:00'), ...more };
    expect((await plan(file, { date_order })).vehicles).toMatchObject([truck, truck]);
  });

  test.for([
    ['kg.csv', { weight_t: 38.5 }],
    ['driving-minutes.csv', { max_driving_s: 270 * 60 }],
  ])('the unit in %s is guessed aloud', async ([file, fields]) => {
    expect(await plan(file)).toMatchObject({ vehicles: [fields], said: expect.arrayContaining(['assumed_unit']) });
  });

  test('positions may be one cell, or the names of towns', async () => {
    expect((await plan('gmaps.csv')).vehicles).toMatchObject([{ from: [9.11, 45.49], to: [10.99, 45.41] }]);
    const { routes, said } = await plan('towns.csv');
    expect(routes[0].distance_m / 1000).toSatisfy((km) => km > 135 && km < 180);
    expect(said).toContain('assumed_place');
  });

  test("a truck's second trip follows its first, with the driver's hours", async () => {
    const { vehicles, routes, events } = await plan('tripid.csv');
    const stop = events.find(({ properties }) => properties.kind === 'stop').properties;
    expect(vehicles).toHaveLength(1);
    expect([stop.time_at, routes[0].arrive_at]).toEqual([at('10:00'), at('11:')]);
  });

  test('a point between is visited when it is asked for, and else warned of', async () => {
    const [via, line, through] = [
      await plan('via.csv'),
      await plan('line-with-stop.geojson'),
      await plan('line-with-stop.geojson', { via_points: 'true' }),
    ];
    expect(through.routes[0].distance_m).toBe(via.routes[0].distance_m);
    expect(via.routes[0].distance_m).toBeGreaterThan(line.routes[0].distance_m + 50_000);
    expect(line.summary.warnings.map(({ message }) => message).join()).toContain('via_points');
  });
});
