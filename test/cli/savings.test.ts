import { expect, test } from 'vitest';
import { savingsLines, savingsTable } from '../../src/cli/savings.ts';
import { figure, table } from '../../src/cli/terminal.ts';
import { planFleet } from '../../src/planning/plan.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { storyPlan } from '../formats/plan-fixture.ts';
import { fleet, town } from '../store/town.ts';

test('the table says who joins whom, and an id cannot command the terminal', async () => {
  const master = '\x1b]0;owned\x07\n\u202e\x9b';
  const vehicles = [
    { ...fleet.vehicles[0], id: master },
    fleet.vehicles[1],
    { ...fleet.vehicles[1], id: '3', platoon: false },
  ];
  const plan = await planFleet(new Router(await compileMap(town.roads)), { vehicles, master }, { mapName: 'town' });
  const lines = savingsTable(plan).split('\n');
  expect(lines.join('')).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(lines[1]).toMatch(/^\\u001b]0;owned\\u0007\\u000a\\u202e\\u009b +leads platoon 1 +13.7 +8.0 /);
  expect(lines[2]).toMatch(/^två +joins \\u001b.* \(case C\) /);
  expect(lines[3]).toMatch(/^3 +alone: opted out +13.7 +0.0 +0.00 +0.0%$/);
  expect(lines[5]).toMatch(/^2 of 3 vehicles in 1 platoon\. /);
});

test("a vehicle's saving is its settled share, as on the page", async () => {
  const plan = await planFleet(new Router(await compileMap(town.roads)), fleet, { mapName: 'town' });
  Object.assign(plan.routes[0].properties, { solo_cost: 1000, cost: 1010, settled_cost: 975 });
  expect(savingsTable(plan).split('\n')[1]).toMatch(/ 2\.5%$/);
});

test('the summary gives money in its currency, the bound, what delays leave, and who has no route', () => {
  const plan = storyPlan();
  const expected = { expected_saving_pct: 10, expected_saving_p10_pct: 5, expected_saving_p90_pct: 15 };
  Object.assign(plan.summary, { in_platoon: 2, saving_pct: 24.6912, saving_bound_pct: 30.001, ...expected });
  expect(savingsLines(plan.summary)).toEqual([
    expect.stringContaining(
      '2 of 3 vehicles in 1 platoon, and 1 with no route. Saved: 24.69% of the cost (2,469.12 EUR of 10,000.00 EUR), ',
    ),
    'No plan for this fleet can save more than 30.01%.',
    'With delays, expect 10.00% (1,000.00 EUR): from 5.00% to 15.00% on 8 days in 10.',
  ]);
  expect(savingsTable(plan)).toMatch(/EUR saved.*\n0012 .* 1,234.56 .*\nB .*\nC +left out: no route\n/);
});

test('columns line up under wide and combining characters', () => {
  const rows = [
    ['東京', '1'],
    ['e\u0301', '20'],
  ];
  expect(table(['Id', '>n'], rows)).toBe('Id     n\n東京   1\ne\u0301     20\n');
});

test.each([
  [1234567.89, 1, '1,234,567.9'],
  [-1234, 0, '-1,234'],
  [-0.001, 2, '0.00'],
])('%d to %d places is %s', (value, decimals, text) => {
  expect(figure(value, decimals)).toBe(text);
});
