/** Plans the Dutch truck instances of Bhoopalam, Agatz and Zuidwijk, and sets the savings beside the known ones. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { importRoads } from '../src/network/build/import-roads.ts';
import { planFleet, planRoute } from '../src/planning/plan.ts';
import type { PlanRequest, VehicleRequest } from '../src/planning/problem/request.ts';
import { compileMap } from '../src/routing/compiled-map.ts';
import { Router } from '../src/routing/router.ts';

interface Instance {
  name: string;
  set: string;
  n: number;
  trucks: { origin: number; destination: number; earliestDepartureMin: number }[];
}

/** The authors' mean over the fleets of one kind and size. */
interface Published {
  set: string;
  n: number;
  flexMin: number;
  maxPlatoon: number;
  platoonsPerTrip: number | null;
  meanSavingPct: number;
}

interface Optimum {
  name: string;
  flexMin: number;
  savedKmEquivalent: number;
}

interface Result {
  row: Published;
  mode: string;
  savingPct: number;
  savedKm: number;
  exactKm: number;
  boundKm: number;
  cutShort: number;
  seconds: number;
}

const SETTINGS = {
  cost: {
    weights: { distance: 0, time: 0, fuel: 1 },
    constant_speed_kmh: 80,
    follower_fuel_saving: 0.1,
    leader_fuel_saving: 0.06,
  },
  driving_rules: 'none',
} satisfies Partial<PlanRequest>;
const DAY_MS = Date.parse('2027-03-01T06:00:00Z');
const ROUNDING_S = 1;

const list = (text: string): string[] => text.split(',');
const command = new Command('truck-pairs')
  .argument('<folder>', 'holds network.osm, instances.json, published.json and pair-optima.json')
  .option('--modes <list>', 'pair (one platoon of two a trip), pairs (any number), threes', list)
  .option('--sets <list>', 'UNIFORM, ONEORIG, ONEDEST', list)
  .option('--trucks <list>', '20, 30, 40', list)
  .option('--flex <list>', 'minutes: 15, 30, 45', list)
  .option('--time-limit <seconds>', 'time_limit_s of each plan', Number, 10)
  .option('--verbose', 'print each fleet')
  .parse();
const options = command.opts<
  Partial<Record<'modes' | 'sets' | 'trucks' | 'flex', string[]>> & { timeLimit: number; verbose?: true }
>();
const [folder] = command.args;

const read = <T>(name: string): T => JSON.parse(readFileSync(join(folder, name), 'utf8'));
const { nodes, instances } = read<{ nodes: { id: number; lon: number; lat: number }[]; instances: Instance[] }>(
  'instances.json',
);
const { optima } = read<{ optima: Optimum[] }>('pair-optima.json');
const cities = new Map(nodes.map(({ id, lon, lat }): [number, [number, number]] => [id, [lon, lat]]));
const router = new Router(await compileMap((await importRoads([join(folder, 'network.osm')], {})).roads));
const planOptions = { mapName: 'truck-pairs', layers: [] };

function modeOf({ maxPlatoon, platoonsPerTrip }: Published): string {
  if (maxPlatoon === 3) return 'threes';
  return platoonsPerTrip === 1 ? 'pair' : 'pairs';
}

function fleet({ trucks }: Instance, flexMin: number): VehicleRequest[] {
  const at = (seconds: number): string => new Date(DAY_MS + 1000 * seconds).toISOString();
  return trucks.map(({ origin, destination, earliestDepartureMin }) => {
    const [from, to] = [cities.get(origin), cities.get(destination)];
    if (!from || !to) return command.error(`instances.json has no city ${from ? destination : origin}.`);
    const request = { ...SETTINGS, from, to, vehicle: { profile: 'truck' as const } };
    const [alone] = planRoute(router, request, { ...planOptions, layers: ['routes'] }).routes ?? [];
    const latestS = 60 * (earliestDepartureMin + flexMin) + ROUNDING_S;
    return {
      from,
      to,
      profile: 'truck',
      depart_earliest: at(60 * earliestDepartureMin),
      depart_latest: at(latestS),
      arrive_by: at(latestS + alone.properties.duration_s),
    };
  });
}

async function run(row: Published): Promise<Result> {
  const result = { row, mode: modeOf(row), savingPct: 0, savedKm: 0, exactKm: 0, boundKm: 0, cutShort: 0, seconds: 0 };
  const fleets = instances.filter(({ set, n }) => set === row.set && n === row.n);
  for (const instance of fleets) {
    const request = {
      ...SETTINGS,
      vehicles: fleet(instance, row.flexMin),
      max_platoon_size: row.maxPlatoon,
      max_platoons_per_trip: row.platoonsPerTrip,
      time_limit_s: options.timeLimit,
    };
    const startMs = performance.now();
    const { summary } = await planFleet(router, request, planOptions);
    result.seconds += (performance.now() - startMs) / 1000;
    const savedKm = (summary.solo_cost - summary.cost) / 1000;
    const optimum = optima.find(({ name, flexMin }) => name === instance.name && flexMin === row.flexMin);
    result.savingPct += (100 * (1 - summary.cost / summary.solo_cost)) / fleets.length;
    result.savedKm += savedKm;
    result.exactKm += optimum?.savedKmEquivalent ?? Number.NaN;
    result.boundKm += (summary.saving_bound_pct * summary.solo_cost) / 100_000;
    result.cutShort += Number(summary.time_limited);
    if (!options.verbose) continue;
    const exact = result.mode === 'pair' ? ` of ${optimum?.savedKmEquivalent}` : '';
    console.error(`${instance.name}, ${row.flexMin} min, ${result.mode}: ${savedKm.toFixed(2)}${exact} km saved`);
  }
  return result;
}

function printRow(label: string, results: Result[]): void {
  if (results.length === 0) return;
  const sum = (of: (result: Result) => number): number => results.reduce((total, result) => total + of(result), 0);
  const [ours, published] = [sum(({ savingPct }) => savingPct), sum(({ row }) => row.meanSavingPct)];
  const ofExact = (km: number): string =>
    results[0].mode === 'pair' ? ((100 * km) / sum(({ exactKm }) => exactKm)).toFixed(2) : '';
  const cells = [
    results[0].mode,
    label,
    (ours / results.length).toFixed(2),
    (published / results.length).toFixed(2),
    ((100 * ours) / published).toFixed(1),
    ofExact(sum(({ savedKm }) => savedKm)),
    ofExact(sum(({ boundKm }) => boundKm)),
    sum(({ cutShort }) => cutShort),
    sum(({ seconds }) => seconds).toFixed(1),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}

const wanted = (choice: string[] | undefined, value: string | number): boolean => choice?.includes(`${value}`) ?? true;
const rows = read<Published[]>('published.json').filter(
  (row) =>
    wanted(options.modes, modeOf(row)) &&
    wanted(options.sets, row.set) &&
    wanted(options.trucks, row.n) &&
    wanted(options.flex, row.flexMin),
);
if (rows.length === 0) command.error('No row matches these options: --help lists their values.');

console.log(
  '| Mode | Fleets | Saved % | Published % | % of published | % of exact | Bound, % of exact | Cut short | Seconds |',
);
console.log('|---|---|--:|--:|--:|--:|--:|--:|--:|');
for (const mode of new Set(rows.map(modeOf).sort())) {
  const results: Result[] = [];
  for (const row of rows.filter((candidate) => modeOf(candidate) === mode)) {
    results.push(await run(row));
    printRow(`${row.set}, ${row.n} trucks, ${row.flexMin} min`, results.slice(-1));
  }
  for (const flexes of [[15], [30, 45], [15, 30, 45]]) {
    const chosen = results.filter(({ row }) => flexes.includes(row.flexMin));
    if (new Set(chosen.map(({ row }) => row.flexMin)).size < flexes.length) continue;
    printRow(`**all at ${flexes.join(', ')} min**`, chosen);
  }
}
