import { type Command, Option } from 'commander';
import { useDatabase } from '../database.ts';
import { checkOutput, formatOf, isFile, writeOutput } from '../output.ts';
import { counted, say } from '../terminal.ts';

const FORMATS = ['geojson', 'geojsonseq'] as const;
const SEQUENCE_ENDINGS = ['.geojsonl', '.geojsons', '.geojsonseq', '.jsonl', '.ndjson'];

interface ExportFlags {
  map?: string;
  format?: (typeof FORMATS)[number];
  output?: string;
}

async function exportRoads({ map, output, ...flags }: ExportFlags): Promise<void> {
  const endings = Object.fromEntries(SEQUENCE_ENDINGS.map((ending) => [ending, 'geojsonseq' as const]));
  const format = flags.format ?? formatOf(output, endings) ?? 'geojson';
  checkOutput(output);
  const { info, router } = await useDatabase(async (db) => {
    const { Planner } = await import('../../service/plans/planner.ts');
    return new Planner(db).router(map);
  });
  const { writeNetwork } = await import('../../formats/roads/write-network.ts');
  await writeOutput(output, writeNetwork(router.network.roads, format));
  if (isFile(output)) say(`Wrote ${counted(info.edges, 'directed edge')} of "${info.name}" to ${output}.`);
}

export function addExportCommand(program: Command): void {
  program
    .command('export')
    .description('write the road network as GeoJSON')
    .option('--map <name>', 'the map to write (default: the newest)')
    .addOption(new Option('--format <format>', "(default: by the file's ending, else geojson)").choices(FORMATS))
    .option('-o, --output <file>', 'write to a file, not to standard output')
    .action(exportRoads);
}
