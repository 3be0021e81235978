/** How `plan` and `route` put out a plan. */
import { type Command, Option } from 'commander';
import { PlatoonError } from '../errors.ts';
import {
  fillWanted,
  GEOMETRIES,
  PLAN_FORMATS,
  type PlanFormat,
  type Selection,
  type Wanted,
} from '../formats/plan/plan-formats.ts';
import type { Layer, PlanDocument } from '../planning/describe/document.ts';
import { checkOutput, formatOf, isFile, writeOutput } from './output.ts';
import { say } from './terminal.ts';

const ENDINGS: Record<string, PlanFormat> = {
  ...Object.fromEntries(PLAN_FORMATS.map((format) => [`.${format}`, format])),
  '.htm': 'html',
};
const NOTICES_SAID = 20;

export interface OutputFlags extends Selection {
  layer?: string[];
  format?: PlanFormat;
  output?: string;
}

export interface PlanOutput {
  wanted: Wanted;
  write(document: PlanDocument): Promise<void>;
}

export function addOutputFlags(command: Command): Command {
  const gather = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];
  return command
    .option('--layer <layers>', 'one or more of routes, legs, events and solo (default: routes,events)', gather)
    .addOption(new Option('--format <format>', "(default: by the file's ending, else geojson)").choices(PLAN_FORMATS))
    .addOption(new Option('--geometry <detail>', 'how much of the lines to write (default: full)').choices(GEOMETRIES))
    .option('--vehicle <id>', "write only this vehicle's features or sheet")
    .option('-o, --output <file>', 'write to a file, not to standard output');
}

/** Checks the flags, so that a mistake in them is found before the planning. */
export async function planOutput(flags: OutputFlags, input?: string): Promise<PlanOutput> {
  const { LAYERS } = await import('../planning/describe/document.ts');
  const { output, geometry, vehicle } = flags;
  const layers = flags.layer?.map((name): Layer => {
    const layer = LAYERS.find((each) => each === name.trim());
    if (layer) return layer;
    throw new PlatoonError('invalid_request', `There is no layer "${name}". The layers are ${LAYERS.join(', ')}.`);
  });
  const wanted = fillWanted({ layers, format: flags.format ?? formatOf(output, ENDINGS), geometry, vehicle });
  const { format } = wanted;
  if ((format === 'xlsx' || format === 'gpkg') && !isFile(output) && process.stdout.isTTY) {
    throw new PlatoonError('invalid_request', `A terminal cannot show ${format}. Name a file: -o plan.${format}`);
  }
  checkOutput(output, input);
  return {
    wanted,
    async write(document) {
      const { planPieces } = await import('../formats/plan/write-plan.ts');
      const { noticesOf } = await import('../formats/plan/selection.ts');
      const { summary } = document;
      const [warnings, unroutable] = [summary.warnings, summary.unroutable].map((all) => noticesOf(all, wanted));
      for (const { message } of warnings.slice(0, NOTICES_SAID)) say(`Warning: ${message}`);
      for (const { message } of unroutable.slice(0, NOTICES_SAID)) say(`Left out: ${message}`);
      if (Math.max(warnings.length, unroutable.length) > NOTICES_SAID) {
        say("The rest are in the GeoJSON's summary, and in the workbook.");
      }
      await writeOutput(output, await planPieces(document, wanted));
    },
  };
}
