/** Real maps, places and fleets, judged by the checker. TEST_ROUNDS=25 takes the whole of each fleet. */
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { largestPart } from '../../scripts/bench/places.ts';
import { readPlanRequest } from '../../src/formats/request/read-request.ts';
import { importRoads } from '../../src/network/build/import-roads.ts';
import { metricSpecs } from '../../src/planning/problem/settings.ts';
import type { FullPlan } from '../support/check-plan.ts';
import { noSharedData, sharedFile } from '../support/needs.ts';
import { seededRandom } from '../support/random-numbers.ts';
import { plannerFor } from './planners.ts';

const COUNT = 40 * Number(process.env.TEST_ROUNDS ?? 1);

const open = async (map: string) => plannerFor((await importRoads([sharedFile(`maps/long/${map}.osm.pbf`)], {})).roads);
const placesIn = (region: string) =>
  parse(readFileSync(sharedFile(`places/${region}-rest-area-exits.csv`)), { columns: true }).map(
    ({ id, lon, lat }) => ({ id, at: [Number(lon), Number(lat)] }),
  );
const haltsOf = ({ events }: FullPlan) =>
  events.map(({ properties }) => properties).filter(({ kind }) => kind === 'break' || kind === 'wait');

function tiredTrucks(router) {
  const [spec] = metricSpecs({ vehicles: [{ from: [0, 0], to: [0, 0], profile: 'truck' }] });
  const [ends, random] = [largestPart(router.metric(spec)), seededRandom('tired')];
  return Array.from({ length: COUNT }, () => ({
    profile: 'truck',
    from: random.pick(ends),
    to: random.pick(ends),
    depart_earliest: new Date(Date.parse('2027-03-01T05:00:00Z') + 1000 * random.int(6 * 3600)).toISOString(),
    driven_since_break_s: random.int(2.5 * 3600),
  }));
}

describe.skipIf(noSharedData())('on real maps', () => {
  test('in northern Italy nearly all halts are at a place', async () => {
    const { plan, router } = await open('north-italy-motorways');
    const halts = haltsOf(
      await plan({ vehicles: tiredTrucks(router), places: placesIn('north-italy'), time_limit_s: 2 }),
    );
    expect(halts.length).toBeGreaterThan(COUNT / 4);
    expect(halts.filter(({ place }) => place).length).toBeGreaterThanOrEqual(0.97 * halts.length);
  });

  test("in Anhui trucks halt at the map's own rest areas", async () => {
    const { plan, router } = await open('china-anhui-all-roads');
    const halts = haltsOf(await plan({ vehicles: tiredTrucks(router), time_limit_s: 2 }));
    expect(halts.filter(({ place }) => place).length).toBeGreaterThan(halts.length / 5);
  });

  test('long hauls are lawful over several days, and keep out of the bans of a weekend', async () => {
    const { plan } = await open('central-europe-motorways');
    const rows = readFileSync(sharedFile('fleets/fleet-central-europe-longhaul-1000.csv'), 'utf8').split('\n');
    const planOn = (day: string, settings = {}) => {
      const table = Buffer.from(
        rows
          .slice(0, 1 + COUNT)
          .join('\n')
          .replaceAll('2027-03-02', day)
          .replaceAll('2027-03-03', nextDay(day)),
      );
      const params = { snap_radius_m: '15000', skip_unroutable: 'true', time_limit_s: '2', ...settings };
      return plan({ ...readPlanRequest(table, params).request, places: placesIn('central-europe') });
    };
    const nextDay = (day: string) => new Date(Date.parse(day) + 86_400_000).toISOString().slice(0, 10);
    expect(haltsOf(await planOn('2027-03-02')).some(({ duration_s }) => duration_s >= 11 * 3600)).toBe(true);
    const { routes, summary } = await planOn('2027-03-06', { obey_bans: 'true' });
    expect(routes.length).toBeGreaterThan(COUNT / 2);
    const late = summary.unroutable.filter(({ code }) => code === 'cannot_arrive_in_time');
    expect(late.length).toBeGreaterThan(0);
    for (const { message } of late) expect(message).toMatch(/allows no start, because of the ban on trucks in \w+/);
  });
});
