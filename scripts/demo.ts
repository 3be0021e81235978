/** `npm start`: imports the Gothenburg demo map if it is not there yet, plans the example fleet, and goes on serving. */
import { existsSync, readFileSync } from 'node:fs';
import { Command } from 'commander';
import { useDatabase } from '../src/cli/database.ts';
import { runImport } from '../src/cli/import.ts';
import { runProgram } from '../src/cli/run-program.ts';
import { savingsTable } from '../src/cli/savings.ts';
import { type Address, addAddressFlags, runServer } from '../src/cli/serve.ts';
import { say } from '../src/cli/terminal.ts';
import { readPlanRequest } from '../src/formats/request/read-request.ts';
import { readSettings } from '../src/http/settings.ts';
import { Planner } from '../src/service/plans/planner.ts';
import { listMaps } from '../src/store/maps/maps.ts';
import { DEMO_MAP } from './demo-map.ts';

const MAP = 'gothenburg';
const FLEET = 'examples/gothenburg.json';

const inCheckout = (path: string): URL => new URL(`../${path}`, import.meta.url);

async function demo(address: Address): Promise<void> {
  readSettings(process.env, address.host);
  // `npm install` builds the page, unless it was told to run no scripts.
  if (!existsSync(inCheckout('dist/web/index.html'))) await (await import('./build-web.ts')).buildWeb();
  // The demo's terminal is for its results, not for a line of JSON at each request.
  process.env.PLATOON_LOG_LEVEL ||= 'warn';
  await useDatabase(async (db) => {
    if (!(await listMaps(db)).some(({ name }) => name === MAP)) {
      say('Importing the demo map, Gothenburg (© OpenStreetMap contributors, ODbL).');
      await runImport(db, [DEMO_MAP], { name: MAP });
    }
    const { request, warnings } = readPlanRequest(readFileSync(inCheckout(FLEET)), { map: MAP });
    const plan = await new Planner(db).plan(request, { warnings });
    process.stdout.write(`\nThe fleet in ${FLEET}:\n\n${savingsTable(plan)}\n`);
    await runServer(db, address);
  });
}

await runProgram(addAddressFlags(new Command('npm start --')).action(demo));
