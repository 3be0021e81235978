import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Bounds } from '../../network/roads.ts';
import { ROAD_SETS } from '../../osm/rule.ts';
import type { ImportOptions, ImportReport } from '../../service/maps/import-map.ts';
import type { Database } from '../../store/database.ts';
import { useDatabase } from '../database.ts';
import { readNumbers } from '../numbers.ts';
import { showProgress } from '../progress.ts';
import { dieOf, onInterrupt } from '../signals.ts';
import { counted, figure, say, table } from '../terminal.ts';

export type ImportFlags = Pick<ImportOptions, 'name' | 'bbox' | 'roads'>;

function readBounds(text: string): Bounds {
  const expected = 'Give west,south,east,north in degrees, such as 9.04,45.38,9.28,45.54.';
  const [west, south, east, north] = readNumbers(text, 4, expected);
  if (!(-180 <= west && west < east && east <= 180 && -90 <= south && south < north && north <= 90)) {
    throw new InvalidArgumentError(`${expected} West must be less than east, and south less than north.`);
  }
  return [west, south, east, north];
}

export function addImportFlags(command: Command): Command {
  return command
    .option('--name <name>', "the map's name; a map of that name is replaced (default: the file's name)")
    .option('--bbox <w,s,e,n>', 'keep only the roads in this box', readBounds)
    .addOption(new Option('--roads <set>', 'major is motorway, trunk and primary (default: all)').choices(ROAD_SETS));
}

/** Imports with progress, and says what came of it. An interrupt clears away what has been stored. */
export async function runImport(db: Database, sources: string[], flags: ImportFlags): Promise<ImportReport> {
  const { importMap } = await import('../../service/maps/import-map.ts');
  const startedMs = performance.now();
  const stop = new AbortController();
  let stopListening: (() => void) | undefined;
  try {
    const report = await showProgress(
      (show) =>
        importMap(db, sources, {
          ...flags,
          signal: stop.signal,
          onProgress(progress) {
            if (progress.stage === 'storing') stopListening ??= onInterrupt((signal) => stop.abort(signal));
            show(progress);
          },
        }),
      { logStages: true },
    );
    for (const warning of report.warnings) say(`Warning: ${warning}`);
    const counts = [counted(report.nodes, 'node'), counted(report.edges, 'directed edge')];
    say(
      `Imported "${report.name}" in ${figure((performance.now() - startedMs) / 1000, 1)} s: ` +
        `${figure(report.length_km, 1)} km of road, ${counts.join(', ')}, ${counted(report.restrictions, 'turn restriction')}, ` +
        `${counted(report.places ?? 0, 'place')} to park, ${counted(report.towns ?? 0, 'town')}.`,
    );
    return report;
  } catch (error) {
    if (!stop.signal.aborted) throw error;
    say('The import was stopped, and no map has changed.');
    await db.close();
    return dieOf(stop.signal.reason);
  } finally {
    stopListening?.();
  }
}

function cutsTable({ cuts }: ImportReport): string {
  const rows = cuts.map(({ tag, osm_node_id, osm_way_id, road, at, cut_off_km, detour_km }) => [
    tag,
    osm_node_id ? `node ${osm_node_id}` : osm_way_id ? `way ${osm_way_id}` : '',
    figure(cut_off_km, 1),
    detour_km === null ? 'none' : figure(detour_km, 1),
    at.map((degrees) => degrees.toFixed(5)).join(),
    road ?? '',
  ]);
  const headings = ['Bars a 40 t truck', 'On', '>Cuts off, km', '>Way round, km', 'At', 'Road'];
  return `${table(headings, rows)}Where the map is wrong: platoon overrides add --way <id> --access open\n`;
}

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('import OpenStreetMap extracts as one map')
    .argument('<file|url...>', '.osm.pbf, .osm, Overpass JSON or GeoJSON');
  addImportFlags(command)
    .option('--json', 'print the report as JSON')
    .action(async (sources: string[], { json, ...flags }: ImportFlags & { json?: true }) => {
      const report = await useDatabase((db) => runImport(db, sources, flags));
      const skipped = Object.entries(report.skipped).map(([reason, count]) => [reason, figure(count)]);
      if (json) return void process.stdout.write(`${JSON.stringify(report)}\n`);
      if (skipped.length > 0) process.stderr.write(`\n${table(['Left out', '>Count'], skipped)}`);
      if (report.cuts.length > 0) process.stderr.write(`\n${cutsTable(report)}`);
    });
}
