import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import { checkVehicle } from '../../formats/plan/plan-formats.ts';
import { useDatabase } from '../database.ts';
import { fileError, isFile } from '../output.ts';
import { addOutputFlags, type OutputFlags, planOutput } from '../plan-output.ts';
import { showProgress } from '../progress.ts';
import { savingsLines, savingsTable } from '../savings.ts';
import { say } from '../terminal.ts';

const PLACEHOLDERS = { number: ' <n>', text: ' <text>', list: ' <list>', boolean: '' };

/** A flag for each setting of a request: `max_platoon_size` is `--max-platoon-size`. */
export async function addSettingFlags(command: Command): Promise<void> {
  const { SETTING_PARAMS } = await import('../../formats/request/setting-params.ts');
  command.optionsGroup("Settings, which override a request's own:");
  for (const { name, help, type, choices } of SETTING_PARAMS) {
    const flag = name.replaceAll('_', '-');
    command.option(`--${flag}${PLACEHOLDERS[type]}`, choices ? `${help} (${choices.join(', ')})` : help);
    if (type === 'boolean') command.addOption(new Option(`--no-${flag}`).hideHelp());
  }
}

/** The settings that were given, as text under their names in a request. */
function settingParams(command: Command, given: Record<string, unknown>): Record<string, string> {
  const options = command.options.filter((option) => !option.negate && option.attributeName() in given);
  return Object.fromEntries(
    options.map((option) => [option.name().replaceAll('-', '_'), String(given[option.attributeName()])]),
  );
}

async function plan(input: string, flags: OutputFlags, command: Command): Promise<void> {
  const { layer, format, geometry, vehicle, output, ...settings } = flags;
  const startUpMs = performance.now();
  const reading = isFile(input) ? readFile(input) : buffer(process.stdin);
  const bytes = await reading.catch((error) => Promise.reject(fileError('read', input, error)));
  // The time limit covers the command's own start, but no wait for its input.
  const takenUpAtMs = Date.now() - startUpMs;
  const { wanted, write } = await planOutput(flags, input);
  const { readPlanRequest } = await import('../../formats/request/read-request.ts');
  const { request, warnings } = readPlanRequest(bytes, settingParams(command, settings));
  checkVehicle(wanted, request.vehicles);
  const tabulate = isFile(output) && process.stdout.isTTY;
  const layers = tabulate ? ([...wanted.layers, 'routes'] as const) : wanted.layers;
  // The planner's code loads while the database starts.
  const loading = import('../../service/plans/planner.ts');
  const document = await useDatabase(async (db) => {
    const { Planner } = await loading;
    return showProgress((onProgress) => new Planner(db).plan(request, { layers, warnings, takenUpAtMs, onProgress }));
  });
  if (document.summary.id) say(`Saved as plan ${document.summary.id}.`);
  await write(document);
  if (tabulate) process.stdout.write(savingsTable(document));
  else if (isFile(output)) for (const line of savingsLines(document.summary)) say(line);
}

export function addPlanCommand(program: Command): Command {
  const command = program
    .command('plan')
    .description('plan joint routes for a fleet')
    .argument('<file>', 'a JSON request, or a fleet as a workbook, CSV or GeoJSON; - reads standard input');
  return addOutputFlags(command).action(plan);
}
