import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DEMO_MAP } from '../../scripts/demo-map.ts';
import { importRoads } from '../../src/network/build/import-roads.ts';
import { randomFleet } from '../support/random-fleet.ts';
import { plannerFor } from './planners.ts';

const { roads } = await importRoads([DEMO_MAP], {});
const { plan } = await plannerFor(roads);

test('the example fleet shares roads in Gothenburg', async () => {
  const example = JSON.parse(readFileSync(new URL('../../examples/gothenburg.json', import.meta.url), 'utf8'));
  expect((await plan(example)).summary.saving_pct).toBeGreaterThan(0);
});

test.for([1, 2])('random fleet %d passes the checker in Gothenburg, and best is no worse', async (seed) => {
  const options = { vehicles: 12, midEdge: true, mixed: true, windows: true, detourLimits: true, tripS: 1200 };
  const fleet = randomFleet(seed, roads, { ...options, breaks: seed === 1, deadlines: seed === 2 });
  const [longest, best] = [await plan({ ...fleet, strategy: 'longest' }), await plan({ ...fleet, time_limit_s: 0.5 })];
  expect(longest.summary.in_platoon).toBeGreaterThan(1);
  expect(best.summary.cost).toBeLessThanOrEqual(longest.summary.cost);
});
