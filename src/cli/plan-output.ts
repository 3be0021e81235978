/** How `plan` and `route` put out a plan. */
import { type Command, Option } from 'commander';
import { PlatoonError } from '../errors.ts';
import type { PlanFormat } from '../formats/write-plan.ts';
import type { Layer, PlanDocument } from '../planning/describe/document.ts';
import { checkOutput, formatOf, writeOutput } from './output.ts';
import { say } from './terminal.ts';

const NOTICES_SAID = 20;

export interface OutputFlags {
  layer?: string[];
  format?: PlanFormat;
  output?: string;
}

export interface PlanOutput {
  layers: readonly Layer[];
  write(document: PlanDocument): Promise<void>;
}

export function addOutputFlags(command: Command): Command {
  const gather = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];
  return command
    .option('--layer <layers>', 'one or more of routes, legs, events and solo (default: routes,events)', gather)
    .addOption(
      new Option('--format <format>', "(default: by the file's ending, else geojson)").choices(['geojson', 'csv']),
    )
    .option('-o, --output <file>', 'write to a file, not to standard output');
}

/** Checks the flags, so that a mistake in them is found before the planning. */
export async function planOutput(flags: OutputFlags, input?: string): Promise<PlanOutput> {
  const { DEFAULT_LAYERS, LAYERS } = await import('../planning/describe/document.ts');
  const layers = (flags.layer ?? DEFAULT_LAYERS).map((name) => {
    const layer = LAYERS.find((each) => each === name.trim());
    if (layer) return layer;
    throw new PlatoonError('invalid_request', `There is no layer "${name}". The layers are ${LAYERS.join(', ')}.`);
  });
  const format = flags.format ?? formatOf<PlanFormat>(flags.output, { '.csv': 'csv' }) ?? 'geojson';
  checkOutput(flags.output, input);
  return {
    layers,
    async write(document) {
      const { writePlan } = await import('../formats/write-plan.ts');
      const { onlyLayers } = await import('../service/plan-and-save.ts');
      const { warnings, unroutable, id } = document.summary;
      for (const { message } of warnings.slice(0, NOTICES_SAID)) say(`Warning: ${message}`);
      for (const { message } of unroutable.slice(0, NOTICES_SAID)) say(`Left out: ${message}`);
      if (Math.max(warnings.length, unroutable.length) > NOTICES_SAID) say("The rest are in the GeoJSON's summary.");
      if (id) say(`Saved as plan ${id}.`);
      await writeOutput(flags.output, [writePlan(onlyLayers(document, layers), format)]);
    },
  };
}
