/** Jobs an hour, with one worker and with two that each run one job at a time. docs/jobs.md has the method. */
import { setTimeout as sleep } from 'node:timers/promises';
import { runProgram } from '../src/cli/run-program.ts';
import { figure, say, table } from '../src/cli/terminal.ts';
import { PlatoonError } from '../src/errors.ts';
import { call, parsed } from './bench/call.ts';
import { BuiltCommand } from './bench/command.ts';
import { describeSetting, mapScript, readCount } from './bench/setting.ts';
import { Trips } from './bench/trips.ts';

const POLL_MS = 100;

interface Options {
  jobs: number;
  vehicles: number;
  seed: number;
}

interface Job {
  id: string;
  status: string;
  problem: { detail: string } | null;
}

/** The seconds from the first post until the last plan is saved. */
async function drain(url: string, fleets: readonly object[]): Promise<number> {
  const startedMs = performance.now();
  const ids: string[] = [];
  for (const fleet of fleets) ids.push(parsed<Job>(await call(`${url}/v1/jobs`, fleet, 202)).id);
  for (const id of ids) {
    for (;;) {
      const { status, problem } = parsed<Job>(await call(`${url}/v1/jobs/${id}`));
      if (status === 'done') break;
      if (problem) throw new PlatoonError('internal', `A job failed: ${problem.detail}`);
      await sleep(POLL_MS);
    }
  }
  return (performance.now() - startedMs) / 1000;
}

function bench(map: string, { jobs, vehicles, seed }: Options): Promise<void> {
  return BuiltCommand.use(async (command) => {
    await command.importMap(map);
    const trips = new Trips(await command.loadRouter(), seed);
    const fleets = Array.from({ length: jobs }, () => ({
      vehicles: Array.from({ length: vehicles }, () => trips.anywhere()).map(({ from, to }) => ({ from, to })),
      // A search that ran until its time limit would take as long on a busy core as on a free one.
      time_limit_s: 300,
    }));
    const { url } = await command.serve('--no-work');
    const rows: string[][] = [];
    for (const workers of [1, 2]) {
      say(`Running ${jobs} jobs of ${vehicles} vehicles on ${workers === 1 ? 'one worker' : 'two workers'}.`);
      await command.work('--jobs', '1');
      await drain(url, fleets.slice(0, 2 * workers));
      const seconds = await drain(url, fleets);
      rows.push([String(workers), figure(seconds, 1), figure((3600 * jobs) / seconds, 0)]);
    }
    process.stdout.write(
      `\n${table(['>Workers', '>Seconds', '>Jobs an hour'], rows)}\n${describeSetting(map, command)}\n`,
    );
  });
}

await runProgram(
  mapScript('bench:jobs')
    .option('--jobs <count>', 'in each round', readCount, 40)
    .option('--vehicles <count>', 'in each job', readCount, 50)
    .option('--seed <number>', 'of the fleets', readCount, 1)
    .action(bench),
);
