/** Replays a day of trips against a server of its own, on loopback. docs/dispatch.md has the method. */
import { Option } from 'commander';
import { runProgram } from '../src/cli/run-program.ts';
import { figure, say, table } from '../src/cli/terminal.ts';
import { Random } from '../src/experiment/random.ts';
import { GEOMETRIES } from '../src/formats/plan/plan-formats.ts';
import type { Summary } from '../src/planning/describe/document.ts';
import type { VehicleRequest } from '../src/planning/problem/request.ts';
import { metricSpecs } from '../src/planning/problem/settings.ts';
import { call, parsed } from './bench/call.ts';
import { BuiltCommand } from './bench/command.ts';
import { largestPart } from './bench/places.ts';
import { median, quantile } from './bench/race.ts';
import { describeSetting, mapScript, readCount } from './bench/setting.ts';
import { Client } from './replay/client.ts';
import { type Day, postDay } from './replay/day.ts';
import { type Driven, driveLate, drivenBlindly } from './replay/late-day.ts';
import { Paces } from './replay/paces.ts';

const DAY_MS = 86_400_000;
const PARTS = 10;

interface Options {
  trips: number;
  hours: number;
  window: number;
  profile: 'car' | 'truck';
  timeLimit: number;
  seed: number;
  geometry: string;
  late?: number;
}

/** In order of departure, on the day after tomorrow, so that no trip is completed while the replay runs. */
function drawVehicles(places: [number, number][], { trips, hours, window, profile, seed }: Options): VehicleRequest[] {
  const random = new Random('replay', seed);
  const startMs = (Math.floor(Date.now() / DAY_MS) + 2) * DAY_MS;
  const at = (seconds: number): string => new Date(startMs + 1000 * seconds).toISOString();
  const departures = Array.from({ length: trips }, () => random.below(3600 * hours)).sort((a, b) => a - b);
  return departures.map((earliestS, index) => ({
    id: String(index + 1),
    profile,
    from: random.pick(places),
    to: random.pick(places),
    depart_earliest: at(earliestS),
    depart_latest: at(earliestS + 60 * window),
  }));
}

function timesTable({ postMs, confirmMs }: Day): string {
  const row = (name: string, from: number, to: number): string[] => {
    const [posts, confirms] = [postMs.slice(from, to), confirmMs.slice(from, to).flat()];
    const figures = [median(posts), quantile(posts, 0.99)].map((ms) => figure(ms, 1));
    return [name, ...figures, figure(confirms.length), confirms.length > 0 ? figure(median(confirms), 1) : ''];
  };
  const size = Math.ceil(postMs.length / PARTS);
  const rows = [];
  for (let from = 0; from < postMs.length; from += size) {
    rows.push(row(`${from + 1}-${Math.min(postMs.length, from + size)}`, from, from + size));
  }
  const headings = ['Trips', 'Post: median ms', '99% ms', 'Confirmations', 'Confirm: median ms'];
  return table(headings, [...rows, row('all', 0, postMs.length)]);
}

async function savingsTable(url: string, vehicles: VehicleRequest[], day: Day, options: Options): Promise<string> {
  const row = (name: string, { in_platoon, saving_pct, fuel_saving_pct }: Day['saved']): string[] => [
    name,
    figure((100 * in_platoon) / vehicles.length),
    figure(saving_pct, 2),
    figure(fuel_saving_pct, 2),
  ];
  say('Planning them all at once.');
  const request = { vehicles, time_limit_s: options.timeLimit };
  const { summary } = parsed<{ summary: Summary }>(await call(`${url}/v1/plan?layer=solo&geometry=none`, request));
  const rows = [row('Dispatch, one at a time', day.saved), row(`All known, best, in ${options.timeLimit} s`, summary)];
  return table(['Plan', 'In a platoon %', 'Cost saved %', 'Fuel saved %'], rows);
}

async function lateTable(
  client: Client,
  paces: Paces,
  vehicles: VehicleRequest[],
  day: Day,
  meanS: number,
  options: Options,
): Promise<string> {
  const random = new Random('late', options.seed);
  const lateS = vehicles.map(() => Math.round(-meanS * Math.log(1 - random.share())));
  const row = (name: string, { costPct, fuelPct, reports, offers }: Driven): string[] => [
    name,
    ...[figure(costPct, 2), figure(fuelPct, 2), figure(reports), figure(offers)],
  ];
  const rows = [
    row(
      'Promised',
      await drivenBlindly(
        client,
        day.ids,
        Array.from(lateS, () => 0),
      ),
    ),
    row('Late, with no reports', await drivenBlindly(client, day.ids, lateS)),
  ];
  say('Driving the day with reports.');
  rows.push(row('Late, with reports and replanning', await driveLate(client, paces, day.ids, lateS)));
  return table(['Day', 'Cost saved %', 'Fuel saved %', 'Reports', 'New offers taken'], rows);
}

function replay(map: string, options: Options): Promise<void> {
  return BuiltCommand.use(async (command) => {
    await command.importMap(map);
    const router = await command.loadRouter();
    const [spec] = metricSpecs({ vehicles: [{ from: [0, 0], to: [0, 0], profile: options.profile }] });
    const vehicles = drawVehicles(largestPart(router.metric(spec)), options);
    const server = await command.serve();
    const client = await Client.open(server.url);
    const print = (text: string): boolean => process.stdout.write(`${text}\n`);
    try {
      say(`Posting ${vehicles.length} trips.`);
      const day = await postDay(client, vehicles, options.geometry);
      print(`${describeSetting(map, command)}\n\n${timesTable(day)}`);
      if (options.late)
        print(await lateTable(client, new Paces(router.metric(spec)), vehicles, day, options.late, options));
      else print(await savingsTable(server.url, vehicles, day, options));
    } finally {
      client.close();
    }
    await server.stop();
  });
}

await runProgram(
  mapScript('replay')
    .option('--trips <count>', 'to post', readCount, 10_000)
    .option('--hours <count>', 'that their departures are spread over', readCount, 24)
    .option('--window <minutes>', 'of each departure', readCount, 30)
    .addOption(new Option('--profile <profile>').choices(['car', 'truck']).default('truck'))
    .option('--time-limit <seconds>', 'for the plan under best', readCount, 10)
    .option('--seed <number>', 'of the trips', readCount, 1)
    .addOption(new Option('--geometry <geometry>', 'of the answers that are timed').choices(GEOMETRIES).default('full'))
    .option('--late <seconds>', 'then drive the day, with departures this late on average', readCount)
    .action(replay),
);
