/** A fleet that is large enough for the search to use threads. */
import { expect, test } from 'vitest';
import { planFleet } from '../../src/planning/plan.ts';
import { parseRequest, planRequestSchema } from '../../src/planning/problem/request.ts';
import { checkPlan } from '../support/check-plan.ts';
import { randomFleet } from '../support/random-fleet.ts';
import { randomNetwork } from '../support/random-network.ts';
import { plannerFor, withPlainFeatures } from './planners.ts';

test('a search that the clock does not cut gives the same plan on one thread and on three', async () => {
  const { roads } = randomNetwork(1, { size: 3, spacingM: 20_000 });
  const { router, network } = await plannerFor(roads);
  const fleet = randomFleet(1, roads, { vehicles: 460, windows: true, tripS: 3000 });
  const request = { ...fleet, cost: { preset: 'money' }, max_platoon_size: 2, time_limit_s: 600 } as const;
  const plan = async (threads: number) => {
    const stages = new Set<string>();
    const options = { mapName: 'test', layers: ['routes', 'legs', 'events', 'solo'], threads } as const;
    const onProgress = ({ stage }) => stages.add(stage);
    const document = await planFleet(router, parseRequest(planRequestSchema, request), { ...options, onProgress });
    expect(stages).toContain('Improving platoons');
    return withPlainFeatures(document);
  };
  const [one, three] = [await plan(1), await plan(3)];
  expect(one.summary.time_limited).toBe(false);
  expect(one.summary.in_platoon).toBeGreaterThan(400);
  expect(three).toEqual(one);
  checkPlan(network, request, three);
});
