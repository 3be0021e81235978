/** Overloads a server of its own, on loopback, and checks its answers, memory and recovery. docs/operations.md has the method. */
import { setTimeout as sleep } from 'node:timers/promises';
import { runProgram } from '../src/cli/run-program.ts';
import { figure, say, table } from '../src/cli/terminal.ts';
import { PlatoonError } from '../src/errors.ts';
import { Random } from '../src/experiment/random.ts';
import { call } from './bench/call.ts';
import { BuiltCommand } from './bench/command.ts';
import { median, quantile } from './bench/race.ts';
import { describeSetting, mapScript, readCount } from './bench/setting.ts';
import { Trips } from './bench/trips.ts';
import { untilIdle, usageOf } from './bench/usage.ts';
import { Client, type Result } from './load/client.ts';
import { drawMix, type Sample } from './load/mix.ts';

const CAPACITY_CLIENTS = 32;
const OVERLOAD = 2;
/** How much the memory may grow, and the latency stay up, before the run fails. */
const [MEMORY_GROWTH, SLOWDOWN] = [1.2, 1.5];

interface Options {
  seconds: number;
  seed: number;
}

/** Asks for /health and the memory a few times a second, until `load` is over. */
async function watch(url: string, load: Promise<unknown>): Promise<{ healthMs: number[]; memoryMB: number[] }> {
  const seen = { healthMs: [] as number[], memoryMB: [] as number[] };
  const over = load.then(() => true);
  while (!(await Promise.race([over, sleep(250)]))) {
    seen.healthMs.push((await call(`${url}/health`)).ms);
    seen.memoryMB.push((await usageOf(url)).memoryMB);
  }
  return seen;
}

function byKind(results: Result[]): string {
  const kinds = [...new Set(results.map(({ kind }) => kind))].sort();
  const rows = kinds.map((kind) => {
    const all = results.filter((result) => result.kind === kind);
    const times = (verdict: string): number[] => all.filter((each) => each.verdict === verdict).map(({ ms }) => ms);
    const ms = (verdict: string, share: number): string =>
      times(verdict).length > 0 ? figure(quantile(times(verdict), share), 1) : '';
    const counts = [all.length, ...['right', 'shed', 'wrong'].map((verdict) => times(verdict).length)];
    return [kind, ...counts.map((count) => figure(count, 0)), ms('right', 0.5), ms('right', 0.99), ms('shed', 0.5)];
  });
  return table(['Request', '>Sent', '>Right', '>503', '>Wrong', '>Median ms', '>99% ms', '>503 median ms'], rows);
}

/** Prints the figures, and gives what is wrong with them. */
async function overload(url: string, client: Client, mix: Sample[], seconds: number): Promise<string[]> {
  const routes = mix.filter(({ kind }) => kind === 'route');
  const routeMs = async (): Promise<number> => median((await client.oneByOne(routes)).map(({ ms }) => ms));
  say('Taking the answers at rest, and measuring capacity.');
  const atRest = await client.oneByOne(new Set(mix));
  await client.capacity(mix, CAPACITY_CLIENTS, Math.min(10, seconds / 4));
  const capacity = await client.capacity(mix, CAPACITY_CLIENTS, Math.min(20, seconds / 2));
  await untilIdle(url);
  const beforeMs = await routeMs();
  say(`Sending ${Math.round(OVERLOAD * capacity)} requests a second for ${seconds} s.`);
  const flood = client.flood(mix, OVERLOAD * capacity, seconds);
  const { healthMs, memoryMB } = await watch(url, flood);
  const { results, unsent } = await flood;
  await untilIdle(url);
  const afterMs = await routeMs();

  const fifth = memoryMB.length / 5;
  const memory = [0, 1, 2, 3, 4].map((n) => median(memoryMB.slice(n * fifth, (n + 1) * fifth)));
  const lines = [
    `Capacity ${figure(capacity, 0)} requests a second; sent ${figure(results.length / seconds, 0)} a second for ${seconds} s`,
    `Memory by fifths of the run, MB: ${memory.map((mb) => figure(mb, 0)).join(', ')}`,
    `/health under load, ms: median ${figure(median(healthMs), 1)}, 99% ${figure(quantile(healthMs, 0.99), 1)}`,
    `A route at rest, median ms: ${figure(beforeMs, 2)} before, ${figure(afterMs, 2)} after`,
  ];
  process.stdout.write(`\n${byKind(results)}\n${lines.join('\n')}\n`);
  const wrong = [...atRest, ...results].filter(({ verdict }) => verdict === 'wrong');
  return [
    wrong.length > 0 && `${wrong.length} answers were wrong. The first: ${wrong[0].why}.`,
    unsent > 0 && `${unsent} requests were not sent, since too many were unanswered.`,
    !results.some(({ verdict }) => verdict === 'shed') && 'Nothing was refused, so the server was never overloaded.',
    !(memory[4] <= MEMORY_GROWTH * memory[1]) && 'The memory grew.',
    afterMs > SLOWDOWN * beforeMs && 'The latency did not recover.',
  ].filter((failure) => failure !== false);
}

function load(map: string, { seconds, seed }: Options): Promise<void> {
  return BuiltCommand.use(async (command) => {
    await command.importMap(map);
    const server = await command.serve();
    const router = await command.loadRouter();
    const mix = drawMix(new Trips(router, seed), new Random('load', seed));
    const client = new Client(server.url);
    const failures = await overload(server.url, client, mix, seconds).finally(() => client.close());
    await server.stop();
    process.stdout.write(`${describeSetting(map, command)}\n`);
    if (failures.length > 0) throw new PlatoonError('internal', failures.join(' '));
  });
}

await runProgram(
  mapScript('load')
    .option('--seconds <count>', 'of overload', readCount, 300)
    .option('--seed <number>', 'of the requests', readCount, 1)
    .action(load),
);
