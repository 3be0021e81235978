#!/usr/bin/env node
/** The `platoon` command. Each command's file declares its flags, and imports what does the work only when it runs. */
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addDemoCommand } from './commands/demo.ts';
import { addExperimentCommand } from './commands/experiment.ts';
import { addExportCommand } from './commands/export-roads.ts';
import { addImportCommand } from './commands/import.ts';
import { addMapsCommand } from './commands/maps.ts';
import { addOverridesCommand } from './commands/overrides.ts';
import { addPlacesCommand } from './commands/places.ts';
import { addPlanCommand, addSettingFlags } from './commands/plan.ts';
import { addRouteCommand } from './commands/route.ts';
import { addServeCommand } from './commands/serve.ts';
import { addShowCommand } from './commands/show.ts';
import { addWorkCommand } from './commands/work.ts';
import { runProgram } from './run-program.ts';
import { printable } from './terminal.ts';

const ENVIRONMENT = `
Environment:
  DATABASE_URL   a PostgreSQL server; without it the database is embedded
  PLATOON_DATA   the embedded database's folder (default: .platoon)`;

const { version, description } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = new Command('platoon')
  .description(description)
  .version(version)
  .addHelpText('after', ENVIRONMENT)
  .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) });

addDemoCommand(program);
addImportCommand(program);
addServeCommand(program);
addWorkCommand(program);
const plan = addPlanCommand(program);
addRouteCommand(program);
addShowCommand(program);
addMapsCommand(program);
addPlacesCommand(program);
addOverridesCommand(program);
addExportCommand(program);
addExperimentCommand(program);

// The settings come from the request's schemas, which the other commands need not wait for.
if (process.argv.includes('plan')) await addSettingFlags(plan);
await runProgram(program);
