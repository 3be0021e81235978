import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { DEMO_MAP } from '../../demo-map.ts';
import type { Database } from '../../store/database.ts';
import { useDatabase } from '../database.ts';
import { savingsTable } from '../savings.ts';
import { say } from '../terminal.ts';
import { runImport } from './import.ts';
import { type Address, addAddressFlags, runServer } from './serve.ts';

const MAP = 'gothenburg';
const FLEET = new URL('../../../examples/gothenburg.json', import.meta.url);

async function planExample(db: Database): Promise<void> {
  const { listMaps } = await import('../../store/maps/maps.ts');
  if (!(await listMaps(db)).some(({ name }) => name === MAP)) {
    say('Importing the demo map, Gothenburg (© OpenStreetMap contributors, ODbL).');
    await runImport(db, [DEMO_MAP], { name: MAP });
  }
  const { readPlanRequest } = await import('../../formats/request/read-request.ts');
  const { Planner } = await import('../../service/plans/planner.ts');
  const { request, warnings } = readPlanRequest(readFileSync(FLEET), { map: MAP });
  process.stdout.write(`\nAn example fleet:\n\n${savingsTable(await new Planner(db).plan(request, { warnings }))}\n`);
}

export function addDemoCommand(program: Command): void {
  const command = program
    .command('demo')
    .description('import a map of Gothenburg that needs no download, plan an example fleet, and serve')
    .option('--no-serve', 'end after the plan');
  addAddressFlags(command).action(async ({ serve, ...address }: Address & { serve: boolean }) => {
    if (serve) (await import('../../http/settings.ts')).readSettings(process.env, address.host);
    // The demo's terminal is for its results, not for a line of JSON at each request.
    process.env.PLATOON_LOG_LEVEL ||= 'warn';
    await useDatabase(async (db) => {
      await planExample(db);
      if (serve) await runServer(db, address);
    });
  });
}
