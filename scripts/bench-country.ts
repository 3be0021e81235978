/** Measures a server on a map that is too large to import for each run. docs/performance.md has the method. */
import { Command } from 'commander';
import { runProgram } from '../src/cli/run-program.ts';
import { figure, say, table } from '../src/cli/terminal.ts';
import { PlatoonError } from '../src/errors.ts';
import { Random } from '../src/experiment/random.ts';
import type { Summary } from '../src/planning/describe/document.ts';
import { openDatabase } from '../src/store/database.ts';
import { listMaps } from '../src/store/maps/maps.ts';
import { partition } from '../src/store/maps/partitions.ts';
import { call, parsed } from './bench/call.ts';
import { BuiltCommand } from './bench/command.ts';
import { median } from './bench/race.ts';
import { describeSetting, readCount } from './bench/setting.ts';
import type { Position } from './bench/trips.ts';
import { peakMBDuring, usageOf } from './bench/usage.ts';

const JUNCTIONS = 5000;
const DAY_MS = Date.parse('2027-03-01T05:00:00Z');
const SPREAD_S = 6 * 3600;
const WINDOW_S = 1800;

interface Options {
  routes: number;
  vehicles: number[];
  settings: object;
  seed: number;
}

/** From the tables, so that this process need not hold the map too. */
async function drawJunctions(command: BuiltCommand, name: string, random: Random): Promise<Position[]> {
  const db = await openDatabase(command.database);
  try {
    const map = (await listMaps(db)).find((each) => each.name === name);
    if (!map) throw new PlatoonError('not_found', `There is no map "${name}". Import it first.`);
    const ids = Array.from({ length: JUNCTIONS }, () => random.below(map.nodes));
    const select = `SELECT lon, lat FROM ${partition('nodes', map.id)} WHERE id = ANY ($1) ORDER BY id`;
    return (await db.query<{ lon: number; lat: number }>(select, [ids])).map(({ lon, lat }) => [lon, lat]);
  } finally {
    await db.close();
  }
}

/** The last quarter is timed. A trip with no route is left out. */
async function routeMs(url: string, trips: readonly object[]): Promise<number> {
  const times: number[] = [];
  for (const trip of trips) {
    const answer = await call(`${url}/v1/route`, { ...trip, vehicle: { profile: 'truck' } }).catch((error: Error) => {
      if (!/answered 422/.test(error.message)) throw error;
    });
    if (answer) times.push(answer.ms);
  }
  return median(times.slice(0.75 * times.length));
}

async function planRow(url: string, request: object): Promise<string[]> {
  const before = await usageOf(url);
  const planning = call(`${url}/v1/plan`, request);
  const peakMB = await peakMBDuring(url, planning);
  const answer = await planning;
  const { summary } = parsed<{ summary: Summary }>(answer);
  const processorS = (await usageOf(url)).processorS - before.processorS;
  return [
    ...[summary.vehicles, summary.in_platoon].map((count) => figure(count)),
    ...[answer.ms / 1000, processorS].map((seconds) => figure(seconds, 1)),
    ...[before.memoryMB, peakMB].map((mb) => figure(mb)),
  ];
}

function bench(map: string, { routes, vehicles: sizes, settings, seed }: Options): Promise<void> {
  return BuiltCommand.useExisting(async (command) => {
    const random = new Random('country', seed);
    const junctions = await drawJunctions(command, map, random);
    const trip = (): object => ({ from: random.pick(junctions), to: random.pick(junctions) });
    const truck = (): object => {
      const fromS = random.below(SPREAD_S);
      const [earliest, latest] = [fromS, fromS + WINDOW_S].map((s) => new Date(DAY_MS + 1000 * s).toISOString());
      return { ...trip(), profile: 'truck', depart_earliest: earliest, depart_latest: latest };
    };
    const { url, readyS, stop } = await command.serve('--maps', map);
    const { memoryMB, processorS } = await usageOf(url);
    say(`Ready in ${figure(readyS, 1)} s (${figure(processorS, 1)} s of processor time), with ${figure(memoryMB)} MB.`);
    say(`A truck's route takes ${figure(await routeMs(url, Array.from({ length: 4 * routes }, trip)), 2)} ms.`);
    const rows: string[][] = [];
    for (const length of sizes) {
      say(`Planning ${figure(length)} trucks.`);
      rows.push(await planRow(url, { vehicles: Array.from({ length }, truck), skip_unroutable: true, ...settings }));
    }
    await stop();
    const heads = ['>Trucks', '>In a platoon', '>Seconds', '>Processor s', '>MB before', '>Peak MB'];
    process.stdout.write(`\n${table(heads, rows)}\n${describeSetting(map, command)}\n`);
  });
}

await runProgram(
  new Command('npm run bench:country --')
    .description('DATABASE_URL, or PLATOON_DATA, names the database that has the map.')
    .argument('<map>', 'the name of an imported map')
    .option('--routes <count>', 'to time', readCount, 200)
    .option('--vehicles <list>', 'fleet sizes', (list) => list.split(',').map(readCount), [100, 1000])
    .option(
      '--settings <json>',
      'more fields for each plan, such as {"preset":"money"}',
      (text) => JSON.parse(text),
      {},
    )
    .option('--seed <number>', 'of the trips', readCount, 1)
    .action(bench),
);
