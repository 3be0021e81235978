/** Plans instances of waiting at hubs, and sets each saving beside the best possible, which a MILP finds or bounds. */
import { Command } from 'commander';
import { planFleet } from '../src/planning/plan.ts';
import { compileMap } from '../src/routing/compiled-map.ts';
import { Router } from '../src/routing/router.ts';
import { hubInstance } from './hubs/instance.ts';
import { solveHubs } from './hubs/milp.ts';

const numbers = (text: string): number[] => text.split(',').map(Number);
const command = new Command('hub-waiting')
  .option('--trucks <list>', 'the sizes of the fleets', numbers, [100, 300, 1000])
  .option('--side <hubs>', 'hubs along each side of the square', Number, 10)
  .option('--seeds <list>', 'one instance for each', numbers, [1])
  .option('--time-limit <seconds>', 'time_limit_s of each plan', Number, 18)
  .option('--milp-limit <seconds>', 'the time that HiGHS gets; 0 leaves it out', Number, 300)
  .parse();
const { trucks, side, seeds, timeLimit, milpLimit } = command.opts<{
  trucks: number[];
  side: number;
  seeds: number[];
  timeLimit: number;
  milpLimit: number;
}>();
if (
  ![...trucks, side - 1].every((count) => Number.isInteger(count) && count > 0) ||
  !(timeLimit >= 0 && milpLimit >= 0)
) {
  command.error('Give whole numbers of trucks, a side of 2 hubs or more, and limits of 0 or more.');
}

async function timed<T>(work: () => Promise<T>): Promise<[T, string]> {
  const startMs = performance.now();
  return [await work(), ((performance.now() - startMs) / 1000).toFixed(1)];
}

console.log('| Trucks | Hubs | Seed | Saved, EUR | Seconds | MILP, EUR | Its bound | Its seconds | % of the bound |');
console.log('|--:|--:|--:|--:|--:|--:|--:|--:|--:|');
for (const count of trucks) {
  for (const seed of seeds) {
    const instance = hubInstance(count, side, seed);
    const router = new Router(await compileMap(instance.roads));
    const request = { ...instance.request, time_limit_s: timeLimit };
    const [{ summary }, seconds] = await timed(() => planFleet(router, request, { mapName: 'hubs', layers: [] }));
    const saved = summary.solo_cost - summary.cost;
    let exact = ['', '', '', ''];
    if (milpLimit > 0) {
      const [{ saving, bound }, milpSeconds] = await timed(() => solveHubs(instance.trucks, milpLimit));
      exact = [saving.toFixed(2), bound.toFixed(2), milpSeconds, (bound > 0 ? (100 * saved) / bound : 100).toFixed(1)];
    }
    console.log(`| ${[count, side * side, seed, saved.toFixed(2), seconds, ...exact].join(' | ')} |`);
  }
}
