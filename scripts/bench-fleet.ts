/** Plans seeded fleets on a map file under each strategy, and prints what they save, the time and the memory. */
import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { basename, join } from 'node:path';
import { Command, Option } from 'commander';
import { Random } from '../src/experiment/random.ts';
import { importRoads } from '../src/network/build/import-roads.ts';
import type { Summary } from '../src/planning/describe/document.ts';
import { planFleet } from '../src/planning/plan.ts';
import { type PlanRequest, parseRequest, planRequestSchema } from '../src/planning/problem/request.ts';
import { metricSpecs } from '../src/planning/problem/settings.ts';
import { compileMap } from '../src/routing/compiled-map.ts';
import { Router } from '../src/routing/router.ts';
import { largestPart } from './bench/places.ts';

const DAY_MS = Date.parse('2027-03-01T05:00:00Z');
const SPREAD_S = 6 * 3600;
const WINDOW_S = 1800;

const command = new Command('bench-fleet')
  .argument('<map>', 'a file that `platoon import` reads')
  .option('--vehicles <list>', 'fleet sizes', '100,1000,10000')
  .addOption(new Option('--profile <profile>').choices(['car', 'truck']).default('truck'))
  .option('--free-times', 'no departure windows; otherwise half-hour windows spread over six hours')
  .option('--driven <hours>', 'each driver has driven up to this long since the start of the shift', Number, 0)
  .option('--fleets <count>', 'fleets of each size', Number, 1)
  .option('--seed <number>', 'of the first fleet', Number, 1)
  .option('--strategies <list>', 'longest, best, or master (the first vehicle is named)', 'longest,best')
  .option('--settings <json>', 'more fields for the request, such as {"time_limit_s":60}', '{}')
  .option('--write <folder>', 'plan nothing, and write each request there as fleet-<size>.json, for `platoon plan`')
  .parse();
const options = command.opts<{
  vehicles: string;
  profile: 'car' | 'truck';
  freeTimes?: true;
  driven: number;
  fleets: number;
  seed: number;
  strategies: string;
  settings: string;
  write?: string;
}>();

function request(places: [number, number][], size: number, seed: number, strategy: string): PlanRequest {
  const random = new Random(seed);
  const at = (seconds: number): string => new Date(DAY_MS + 1000 * seconds).toISOString();
  const vehicles = Array.from({ length: size }, () => {
    const [from, to, earliestS] = [random.pick(places), random.pick(places), random.below(SPREAD_S)];
    const window = { depart_earliest: at(earliestS), depart_latest: at(earliestS + WINDOW_S) };
    return { from, to, profile: options.profile, ...(options.freeTimes ? {} : window) };
  });
  for (const vehicle of options.driven > 0 ? vehicles : []) {
    Object.assign(vehicle, { driven_since_break_s: random.below(Math.ceil(3600 * options.driven)) });
  }
  const choice = strategy === 'master' ? { master: '1' } : { strategy };
  return parseRequest(planRequestSchema, { vehicles, ...choice, ...JSON.parse(options.settings) });
}

const mapName = basename(command.args[0]);
const router = new Router(await compileMap((await importRoads(command.args, {})).roads));
const [spec] = metricSpecs({ vehicles: [{ from: [0, 0], to: [0, 0], profile: options.profile }] });
const places = largestPart(router.metric(spec));
const peakMb = (): string => (process.resourceUsage().maxRSS / 1024).toFixed(0);
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

const sizes = options.vehicles.split(',').map(Number);
if (options.write) {
  for (const size of sizes) {
    writeFileSync(
      join(options.write, `fleet-${size}.json`),
      JSON.stringify(request(places, size, options.seed, 'best')),
    );
  }
  process.exit();
}

console.log(`${mapName}: ends among ${places.length} nodes; peak memory ${peakMb()} MB after the import`);
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}\n`);
console.log(
  '| Vehicles | Strategy | Cost saved % | Bound % | × longest | Fuel saved % | In a platoon % | Cut short | Median s | Slowest s | Median CPU s | Peak MB |',
);
console.log('|--:|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|');
for (const size of sizes) {
  let longestSaved: number | undefined;
  for (const strategy of options.strategies.split(',')) {
    const runs: { summary: Summary; wallS: number; cpuS: number }[] = [];
    for (let fleet = 0; fleet < options.fleets; fleet++) {
      const asked = request(places, size, options.seed + fleet, strategy);
      const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
      const { summary } = await planFleet(router, asked, { mapName });
      const { user, system } = process.cpuUsage(startCpu);
      runs.push({ summary, wallS: (performance.now() - startMs) / 1000, cpuS: (user + system) / 1e6 });
    }
    const sum = (field: 'cost' | 'solo_cost' | 'fuel_l' | 'solo_fuel_l' | 'in_platoon' | 'time_limited'): number =>
      runs.reduce((total, { summary }) => total + Number(summary[field]), 0);
    const saved = 100 * (1 - sum('cost') / sum('solo_cost'));
    if (strategy === 'longest') longestSaved = saved;
    const cells = [
      size,
      strategy,
      saved.toFixed(3),
      (
        runs.reduce((total, { summary }) => total + summary.saving_bound_pct * summary.solo_cost, 0) / sum('solo_cost')
      ).toFixed(3),
      longestSaved ? (saved / longestSaved).toFixed(3) : '',
      (100 * (1 - sum('fuel_l') / sum('solo_fuel_l'))).toFixed(2),
      ((100 * sum('in_platoon')) / size / runs.length).toFixed(0),
      `${sum('time_limited')} of ${runs.length}`,
      median(runs.map(({ wallS }) => wallS)).toFixed(2),
      Math.max(...runs.map(({ wallS }) => wallS)).toFixed(2),
      median(runs.map(({ cpuS }) => cpuS)).toFixed(2),
      peakMb(),
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
}
