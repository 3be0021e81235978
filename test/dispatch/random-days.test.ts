/** Seeded fleets ask one at a time, and take every offer. The plan checker then judges the whole day. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readLine } from '../../src/dispatch/answers/line.ts';
import { unpackJson } from '../../src/dispatch/answers/sheet.ts';
import { tripPlan } from '../../src/dispatch/answers/trip-plan.ts';
import { openDispatch } from '../../src/dispatch/library.ts';
import { PlatoonError } from '../../src/errors.ts';
import { LAYERS } from '../../src/planning/describe/document.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { planFaults } from '../support/check-plan.ts';
import { type FleetOptions, randomFleet } from '../support/random-fleet.ts';
import { CITY, EVERYTHING, type NetworkOptions, randomNetwork } from '../support/random-network.ts';
import { seededRandom } from '../support/random-numbers.ts';
import { seeds } from '../support/seeds.ts';
import { type TestDatabase, testDatabase } from '../support/server.ts';
import { promised } from './drivers.ts';

const SEEDS = seeds(2);
const FLEET = { vehicles: 12, midEdge: true, windows: true };
const REGION = { ...CITY, spacingM: 40_000 };
const DAY = { ...FLEET, hours: true, places: 40, tripS: 15_000 };

const KINDS: [string, NetworkOptions, FleetOptions][] = [
  ['mixed vehicles', { ...EVERYTHING, spacingM: 2000 }, { ...FLEET, mixed: true, deadlines: true, detourLimits: true }],
  ['places and tired drivers', REGION, DAY],
  ['stops and money', REGION, { ...DAY, stops: true, money: true }],
  ['ferries and rests', { ...CITY, spacingM: 150_000, ferries: true }, { ...DAY, tripS: 90_000, crews: true }],
];

/** Dispatch numbers a platoon by its leader, settles stretch by stretch, and gives no reasons. */
const ONLY_OF_PLANS = /: (settled_cost|reason|case is)|is not one platoon|its named platoon/;

let store: TestDatabase;
beforeAll(async () => {
  store = await testDatabase();
});
afterAll(() => store.drop());

async function dayOn(seed: number, network: NetworkOptions, options: FleetOptions) {
  const { db } = store;
  await db.query('TRUNCATE platoon_data.trips, platoon_data.platoons, platoon_data.passages CASCADE');
  const { roads } = randomNetwork(seed, network);
  const [router, places] = [new Router(await compileMap(roads)), []];
  const planner = { router: async () => ({ info: { name: 'valley' }, router }), places: async () => places };
  const { dispatch, close } = openDispatch(db, planner);
  const { vehicles: all, skip_unroutable: _, ...given } = randomFleet(seed, roads, options);
  const random = seededRandom(`day ${seed}`);
  const limits = { max_platoon_size: random.pick([2, 3, 5]), max_platoons_per_trip: random.pick([1, 2, null, null]) };
  const settings = { ...given, ...limits };
  const vehicles = new Map();
  const promises = new Map();

  async function takeOffers() {
    for (let count = 0; count < 100; count++) {
      const waiting = (await dispatch.trips()).find(({ offer }) => offer);
      if (!waiting) return;
      const { offer } = await dispatch.get(waiting.id);
      const taken = await dispatch
        .confirm(waiting.id, offer.id)
        .catch(({ code }) => void expect(code).toBe('conflict'));
      if (taken) expect(promised(taken)).toEqual(promised(offer));
      promises.delete(waiting.id);
      await keepsPromises();
    }
    throw new Error('The offers never end.');
  }

  async function keepsPromises() {
    for (const { id, departure_fixed } of await dispatch.trips({ status: ['confirmed'] })) {
      if (!departure_fixed) continue;
      const now = promised(await dispatch.get(id, { layers: ['routes'] }));
      expect(now).toEqual(promises.get(id) ?? now);
      promises.set(id, now);
    }
  }

  /** Of all the trips that are not cancelled. */
  async function wholePlan() {
    const rows = await db.query(
      `SELECT id, number::int, sheet, line FROM platoon_data.trips WHERE status <> 'cancelled' ORDER BY 2`,
    );
    const parts = rows.map((row) => ({
      ...row,
      sheet: unpackJson(row.sheet),
      line: () => readLine(row.line),
      carrier: null,
    }));
    const request = { ...settings, cases: ['A', 'B', 'C'], vehicles: rows.map(({ id }) => vehicles.get(id)) };
    return { request, plan: tripPlan(parts, { layers: LAYERS, timezone: '+00:00', isOffer: false }) };
  }

  for (const vehicle of all.filter(({ depart_earliest }) => depart_earliest)) {
    const trip = await dispatch.post({ ...settings, vehicle }).catch((error) => {
      if (!(error instanceof PlatoonError) || error.code === 'internal') throw error;
    });
    if (trip) vehicles.set(trip.id, vehicle);
    await takeOffers();
  }
  return { dispatch, close, random, network: router.network, promises, takeOffers, keepsPromises, wholePlan };
}

const total = (routes, field) => routes.reduce((sum, { properties }) => sum + properties[field], 0);

/** What holds however late anybody is. A trip that is routed afresh no longer shows the company that it had. */
function expectConsistent({ routes, legs, events }, showsAll = true) {
  if (showsAll) expect(total(routes, 'settled_cost')).toBeCloseTo(total(routes, 'cost'), 1);
  const stretches = new Map();
  for (const [index, { properties: leg, points }] of legs.entries()) {
    const before = legs[index - 1];
    expect(leg.end_s).toBeGreaterThanOrEqual(leg.start_s);
    if (before?.properties.vehicle === leg.vehicle) {
      expect(leg.start_s).toBeGreaterThanOrEqual(before.properties.end_s);
      expect([...points.subarray(0, 2)]).toEqual([...before.points.subarray(-2)]);
    }
    if (leg.stretch) stretches.set(leg.stretch, [...(stretches.get(leg.stretch) ?? []), leg]);
  }
  for (const all of showsAll ? stretches.values() : []) {
    expect(all.filter(({ mode }) => mode === 'lead')).toHaveLength(1);
    for (const { size, end_s } of all) expect([size, end_s]).toEqual([all.length, all[0].end_s]);
  }
  for (const { properties: route } of routes) {
    const own = legs.filter(({ properties }) => properties.vehicle === route.vehicle);
    expect(total(own, 'distance_m')).toBeCloseTo(route.distance_m, 0);
    const halts = events.filter(({ properties }) => properties.vehicle === route.vehicle);
    const spentS = total(own, 'end_s') - total(own, 'start_s') + total(halts, 'duration_s');
    expect(spentS).toBeCloseTo(route.duration_s, 0);
  }
}

test.for(KINDS)('with %s, the day can be driven, nobody loses, and no promise changes', async ([, network, fleet]) => {
  let inSeveral = 0;
  for (const seed of SEEDS) {
    const day = await dayOn(seed, network, fleet);
    try {
      const { request, plan } = await day.wholePlan();
      const faults = planFaults(day.network, request, plan).filter(
        ({ property, message }) =>
          !ONLY_OF_PLANS.test(message) && !(property === 'summary' && /platoon|bound/.test(message)),
      );
      expect(faults, `TEST_SEED=${seed}`).toEqual([]);
      expectConsistent(plan);
      const trips = await day.dispatch.trips();
      inSeveral += trips.filter(({ platoons }) => platoons.length > 0).length;
      const saved = (await day.dispatch.platoons()).reduce(
        (sum, { properties }) => sum + properties.solo_cost - properties.cost,
        0,
      );
      const together = plan.routes.filter(({ properties }) => properties.platoon);
      expect(saved).toBeCloseTo(total(together, 'solo_cost') - total(together, 'cost'), 1);

      for (const { id } of trips.filter(() => day.random.chance(0.25))) {
        await day.dispatch.cancel(id);
        await day.keepsPromises();
        await day.takeOffers();
        expectConsistent((await day.wholePlan()).plan);
      }
    } finally {
      day.close();
    }
  }
  expect(inSeveral).toBeGreaterThan(SEEDS.length);
});

/** The ends of each of its legs and a position between, with about when it was to be there. */
function waypoints({ plan }, vehicle) {
  return plan.features
    .filter(({ properties }) => properties.vehicle === vehicle)
    .flatMap(({ properties, geometry: { coordinates } }) => [
      { at: coordinates[0], ms: Date.parse(properties.start_at) },
      {
        at: coordinates[0].map((degrees, axis) => (degrees + coordinates[1][axis]) / 2),
        ms:
          Date.parse(properties.start_at) + (500 * (properties.end_s - properties.start_s)) / (coordinates.length - 1),
      },
      { at: coordinates.at(-1), ms: Date.parse(properties.end_at) },
    ]);
}

test.for(KINDS)('with %s, reports early, late and astray move nobody else', async ([, network, fleet]) => {
  let replanned = 0;
  for (const seed of SEEDS) {
    const day = await dayOn(seed, network, fleet);
    const { dispatch, random } = day;
    try {
      for (let round = 0; round < 16; round++) {
        const live = await dispatch.trips({ status: ['confirmed'] });
        if (live.length === 0) break;
        const { id, vehicle, position } = random.pick(live.filter(({ platoon }) => platoon).concat(live[0]));
        const lastMs = position ? Date.parse(position.time) : -Infinity;
        const ahead = waypoints(await dispatch.get(id, { layers: ['legs'] }), vehicle).filter(({ ms }) => ms > lastMs);
        if (ahead.length === 0) continue;
        const { at, ms } = random.pick(ahead.slice(0, 4));
        const time = new Date(ms + 1000 * random.pick([0, -45, 45, 120, 900, 5000])).toISOString();
        const hours = random.pick([{}, {}, { driven_since_break_s: 15_000 }]);
        const isAstray = round >= 12;
        const elsewhere = random.pick(live).to;
        const act = !isAstray
          ? dispatch.report(id, { at, time, ...hours })
          : random.chance(0.5)
            ? dispatch.report(id, { at: elsewhere, time, ...hours })
            : dispatch.change(id, { vehicle: { to: elsewhere } });
        const after = await act.catch((error) => {
          if (!isAstray || !['no_route', 'cannot_arrive_in_time'].includes(error.code)) throw error;
        });
        replanned += Number(Math.abs(after?.delay_s) > 30);
        day.promises.delete(id);
        await day.keepsPromises();
        await day.takeOffers();
        expectConsistent((await day.wholePlan()).plan, !isAstray);
      }
    } catch (error) {
      error.message = `TEST_SEED=${seed}: ${error.message}`;
      throw error;
    } finally {
      day.close();
    }
  }
  expect(replanned).toBeGreaterThan(SEEDS.length);
});
