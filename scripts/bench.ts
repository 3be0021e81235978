/** `npm run bench`: measures the built command and its server on one map. docs/performance.md has the method. */
import { runProgram } from '../src/cli/run-program.ts';
import { figure, table } from '../src/cli/terminal.ts';
import { PlatoonError } from '../src/errors.ts';
import { isLoopback } from '../src/http/settings.ts';
import { call } from './bench/call.ts';
import { BuiltCommand } from './bench/command.ts';
import {
  measureEmptyRoute,
  measureNewMetric,
  measureNgraph,
  measurePlans,
  measureRoutes,
  type Row,
} from './bench/requests.ts';
import { describeSetting, mapScript, readCount } from './bench/setting.ts';
import { Trips } from './bench/trips.ts';

interface Options {
  routes: number;
  plans: number;
  seed: number;
  json?: true;
}

async function findOsrm(given: string | undefined): Promise<string | undefined> {
  if (!given) return undefined;
  const url = URL.canParse(given) ? new URL(given) : null;
  if (url?.protocol !== 'http:' || !isLoopback(url.hostname.replace(/[[\]]/g, ''))) {
    const remedy = 'Times compare only on one machine: give an address such as http://127.0.0.1:5000.';
    throw new PlatoonError('invalid_request', `OSRM_URL is "${given}". ${remedy}`);
  }
  await call(`${url.origin}/nearest/v1/driving/0,0`).catch(({ message }: Error) => {
    throw new PlatoonError('unavailable', `No OSRM answers at ${given} (${message}). Start it, or unset OSRM_URL.`);
  });
  return url.origin;
}

async function measure(
  command: BuiltCommand,
  map: string,
  osrmUrl: string | undefined,
  options: Options,
): Promise<Row[]> {
  const only = (what: string, value: number): Row => ({ what, figures: [value] });
  // This makes the tables, which a user waits for only once.
  await command.run('maps');
  const imported = await command.importMap(map);
  // A child's peak memory starts from its parent's, so the server starts before this process holds the map.
  const server = await command.serve();
  const field = { url: server.url, osrmUrl, trips: new Trips(await command.loadRouter(), options.seed) };
  const requests = [
    ...(await measureRoutes(field, options.routes)),
    await measureEmptyRoute(field, options.routes),
    ...(await measurePlans(field, options.plans)),
    ...(await measureNewMetric(field)),
    await measureNgraph(field),
  ];
  const served = await server.stop();
  const { from, to } = field.trips.anywhere();
  return [
    only('Import, with the index, s', imported.seconds),
    only('Import, peak memory, MB', imported.peakMB),
    only('Server ready, s', server.readyS),
    only('Server, peak memory, MB', served.peakMB),
    only('platoon route, s', (await command.run('route', `${from}`, `${to}`)).seconds),
    ...requests,
  ];
}

function print(rows: Row[]): string {
  const rounded = (value: number): string => figure(value, value >= 100 || value % 1 === 0 ? 0 : value >= 10 ? 1 : 2);
  const cells = rows.map(({ what, figures: [ours, theirs], beside = '' }) =>
    theirs === undefined
      ? [what, rounded(ours), '', '', '']
      : [what, rounded(ours), rounded(theirs), (ours / theirs).toPrecision(2), beside],
  );
  return table(['', '>This', '>Other', '>Ratio', 'Other engine'], cells);
}

async function bench(map: string, options: Options): Promise<void> {
  const osrmUrl = await findOsrm(process.env.OSRM_URL);
  await BuiltCommand.use(async (command) => {
    const rows = await measure(command, map, osrmUrl, options);
    const setting = describeSetting(map, command);
    process.stdout.write(options.json ? `${JSON.stringify({ setting, rows })}\n` : `\n${setting}\n\n${print(rows)}`);
  });
}

await runProgram(
  mapScript('bench', 'OSRM_URL names an OSRM to compare with.')
    .option('--routes <count>', 'routes to time', readCount, 500)
    .option('--plans <count>', 'plans to time, of each kind', readCount, 20)
    .option('--seed <number>', 'of the trips', readCount, 1)
    .option('--json', 'print the figures as JSON')
    .action(bench),
);
