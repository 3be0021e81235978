import { describe, expect, test } from 'vitest';
import { DEMO_MAP } from '../../scripts/demo-map.ts';
import { exampleRequest } from '../../src/formats/example/example-fleet.ts';
import { importRoads } from '../../src/network/build/import-roads.ts';
import { planFleet } from '../../src/planning/plan.ts';
import { parseRequest, planRequestSchema } from '../../src/planning/problem/request.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { drawRoads } from '../support/draw.ts';
import { noSharedData, sharedFile } from '../support/needs.ts';

async function planExample(roads) {
  const router = new Router(await compileMap(roads));
  const request = parseRequest(planRequestSchema, exampleRequest(router, 'test'));
  const { summary, routes, events } = await planFleet(router, request, { mapName: 'test' });
  const cases = routes.map(({ properties }) => properties.case);
  return { router, request, summary, cases, kinds: events.map(({ properties }) => properties.kind) };
}

describe('the example on a drawn map', () => {
  test.each([
    ['one short road', 'a-b', {}],
    ['one one-way road', 'a-----b', { ab: { oneway: 'yes' } }],
    ['a one-way ring', 'a---b\n|   |\nd---c', { abcda: { oneway: 'yes' } }],
    ['roads for trucks only', 'a---b---c', { abc: { motorcar: 'no', hgv: 'yes' } }],
  ])('platoons on %s', async (_, picture, tags) => {
    const { summary } = await planExample(drawRoads(picture, tags).roads);
    expect(summary.in_platoon).toBe(5);
    expect(summary.saving_pct).toBeGreaterThan(0);
  });

  test('passes over a motorway stub for the island with more roads', async () => {
    const map = drawRoads(
      `
      x-y       g     h
                |     |
            a---b--c--d--e---f
                   |     |
                   i     j`,
      { xy: { highway: 'motorway' } },
      { scaleM: 500, defaults: { highway: 'residential' } },
    );
    const { request, summary } = await planExample(map.roads);
    for (const { from, to } of request.vehicles)
      expect(Math.min(from[0], to[0])).toBeGreaterThanOrEqual(map.at('a')[0]);
    expect(summary.in_platoon).toBe(5);
  });

  test('says so when no ordinary vehicle fits the roads', async () => {
    const { roads } = drawRoads('a---b', { ab: { motorcar: 'no', hgv: 'yes', maxweight: '7.5' } });
    await expect(planExample(roads)).rejects.toThrow('Map "test" has no road that an ordinary car or truck may use.');
  });
});

async function checkRealExample(file, profile) {
  const { router, request, summary, cases, kinds } = await planExample((await importRoads([file], {})).roads);
  expect(request.vehicles.map((vehicle) => vehicle.profile)).toEqual(Array(6).fill(profile));
  expect(summary.in_platoon).toBeGreaterThanOrEqual(5);
  expect(cases).toContain('C');
  expect(kinds).toEqual(expect.arrayContaining(['merge', 'split']));
  expect(exampleRequest(router, 'test')).toEqual(request);
}

test('the example in Gothenburg has cars that merge and split, and is the same each time', () =>
  checkRealExample(DEMO_MAP, 'car'));

describe.skipIf(noSharedData())('the example on a motorway extract full of stubs', () => {
  test('has trucks that merge and split', () =>
    checkRealExample(sharedFile('maps/long/north-italy-motorways.osm.pbf'), 'truck'));
});
