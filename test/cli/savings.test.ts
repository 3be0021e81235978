import { expect, test } from 'vitest';
import { savingsTable } from '../../src/cli/savings.ts';
import { figure, table } from '../../src/cli/terminal.ts';
import { planFleet } from '../../src/planning/plan.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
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
