import { type Command, InvalidArgumentError } from 'commander';
import { useDatabase } from '../database.ts';
import { onInterrupt } from '../signals.ts';
import { say } from '../terminal.ts';

const MOST_JOBS = 255;

function readJobs(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_JOBS) return Number(text);
  throw new InvalidArgumentError(`Give a number from 1 to ${MOST_JOBS}.`);
}

export const addMapsFlag = (command: Command): Command =>
  command.option('--maps <names>', 'or PLATOON_MAPS: the maps to hold, separated by commas (default: all)');

export function addWorkCommand(program: Command): void {
  const command = program
    .command('work')
    .description('take the jobs that servers on the same database have queued')
    .option('--jobs <count>', 'how many to run at once (default: one for each core, up to 8)', readJobs);
  addMapsFlag(command).action(async ({ jobs, maps }: { jobs?: number; maps?: string }) => {
    const { readSettings, serviceLimits } = await import('../../http/settings.ts');
    const { createLog } = await import('../../http/observe.ts');
    const { Service } = await import('../../service/service.ts');
    const { JobRunner } = await import('../../service/jobs/runner.ts');
    const settings = readSettings({ ...process.env, ...(maps && { PLATOON_MAPS: maps }) }, 'localhost');
    const log = createLog(settings.PLATOON_LOG_LEVEL);
    // Heavy work never takes the last thread.
    const slots = jobs ?? settings.PLATOON_WORKERS - 1;
    await useDatabase(async (db) => {
      const service = new Service(db, { ...serviceLimits(settings), workers: slots + 1 }, log);
      try {
        await service.start();
        const runner = new JobRunner(service, slots, log);
        const interrupted = new Promise(onInterrupt);
        say(`Taking jobs, ${slots} at a time. Ctrl-C hands them back and stops.`);
        runner.hint();
        await interrupted;
        await runner.close();
      } finally {
        await service.close();
      }
    });
  });
}
