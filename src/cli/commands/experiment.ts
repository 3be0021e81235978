import { accessSync, constants, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { MASTER_RULES, NETWORK_DEFAULTS, PAPER_ROUTE_KM, PRUNINGS, STUDY_DEFAULTS } from '../../experiment/defaults.ts';
import { type Figures, withMargin } from '../../experiment/statistics.ts';
import type { Study } from '../../experiment/study.ts';
import type { CompiledMap } from '../../routing/compiled-map.ts';
import { useDatabase } from '../database.ts';
import { readNumbers } from '../numbers.ts';
import { fileError, writeOutput } from '../output.ts';
import { showProgress } from '../progress.ts';
import { canRedraw, counted, figure, say, table } from '../terminal.ts';

const DEFAULT_FOLDER = 'platoon-experiment';
const BAR_WIDTH = 30;
/** Beyond this many edges, a study by Dijkstra's search takes tens of minutes. */
const LARGE_MAP_EDGES = 10_000;

const number = (text: string): number => readNumbers(text, 1, 'Give a number.')[0];
const numbers = (text: string): number[] =>
  readNumbers(text, text.split(',').length, 'Give numbers from 0 to 1, such as 0,0.5,1.');

const DEFAULTS = { ...STUDY_DEFAULTS, ...NETWORK_DEFAULTS, min_route_km: `${PAPER_ROUTE_KM}, or what fits the map` };

const FLAGS: Record<keyof typeof DEFAULTS, [placeholder: string, help: string, read: (text: string) => unknown]> = {
  seed: ['n', 'one seed gives one result', number],
  iterations: ['n', 'how many networks, or fleets on a map', number],
  tau: ['list', 'the shares of the time cost that a follower pays', numbers],
  xi: ['list', 'the shares of the fuel cost that a follower pays', numbers],
  algorithms: ['list', 'of dijkstra, astar, astar-fatigue and auto', (text) => text.trim().split(/\s*,\s*/)],
  vehicles: ['n', 'in each fleet, the master included', number],
  spawn_diameter_m: ['n', 'of the circle in which they start', number],
  min_route_km: ['n', 'the shortest trip', number],
  master_rule: ['rule', `who is master: ${MASTER_RULES.join(', ')}`, String],
  area_km: ['n', "the side of a random network's square", number],
  nodes: ['n', 'in a random network', number],
  edges: ['n', 'that pruning leaves of the complete graph', number],
  dropout: ['n', 'the share of those edges that is then dropped', number],
  pruning: ['rule', `which edges are kept: ${PRUNINGS.join(', ')}`, String],
};

interface ExperimentFlags extends Record<string, unknown> {
  map?: string;
  out?: string;
  json?: boolean;
}

/** Fails now, and not after the study, if the folder cannot be written to. */
function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
  } catch (error) {
    throw fileError('write to the folder', path, error);
  }
}

function openMap(name: string): Promise<CompiledMap> {
  return useDatabase(async (db) => {
    const { findMap } = await import('../../service/maps/choose-map.ts');
    const { loadMap } = await import('../../store/maps/load-map.ts');
    const { listMaps } = await import('../../store/maps/maps.ts');
    return loadMap(db, findMap(await listMaps(db), name));
  });
}

function resultsTable({ results, overall }: Study): string {
  const cells = (row: Figures): string[] => [
    withMargin(row.saving_pct, row.saving_pct_ci95),
    withMargin(row.joined_pct, row.joined_pct_ci95),
    withMargin(row.detour_pct, row.detour_pct_ci95),
    figure(row.nodes_visited),
  ];
  const rows = overall.flatMap(({ algorithm, ...whole }) => [
    ...results
      .filter((row) => row.algorithm === algorithm)
      .map((row) => [algorithm, String(row.tau), String(row.xi), ...cells(row)]),
    [algorithm, 'all', 'all', ...cells(whole)],
  ]);
  return table(['Algorithm', '>τ', '>ξ', '>Saved %', '>Joined %', '>Detour %', '>Nodes visited'], rows);
}

function bar(done: number, total: number): string {
  return canRedraw() ? ` [${'#'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH)}]` : '';
}

async function experiment({ map: mapName, json, out, ...flags }: ExperimentFlags): Promise<void> {
  const { readStudyOptions } = await import('../../experiment/options.ts');
  const given = Object.entries(flags).map(([key, value]) => [key.replace(/[A-Z]/g, '_$&').toLowerCase(), value]);
  const options = readStudyOptions(Object.fromEntries(given), mapName !== undefined);
  const map = mapName === undefined ? undefined : await openMap(mapName);
  if (map && map.network.roads.edgeTo.length > LARGE_MAP_EDGES && options.algorithms.includes('dijkstra')) {
    say('On a map this large, dijkstra is slow. "--algorithms auto,astar-fatigue" gives the same costs far sooner.');
  }
  const folder = out ?? (json ? undefined : DEFAULT_FOLDER);
  if (folder !== undefined) makeFolder(folder);

  const { runStudy } = await import('../../experiment/study.ts');
  const study = await showProgress((show) =>
    runStudy(options, {
      map,
      onProgress: (done, total) => show({ stage: `planning${bar(done, total)}`, done, total }),
    }),
  );
  const { results, overall, design } = study;
  const used = Object.entries(design.options).filter(([name]) => !(map && name in NETWORK_DEFAULTS));
  const report = { settings: { map: mapName ?? null, ...Object.fromEntries(used) }, results, overall };
  await writeOutput(undefined, [json ? `${JSON.stringify(report)}\n` : resultsTable(study)]);
  if (!json) {
    const trips = `${design.options.min_route_km} km or more, ${figure(overall[0].solo_km, 1)} km on average`;
    const intervals = options.iterations > 1 ? ', with 95% intervals' : '';
    say(`Means over the members of ${counted(options.iterations, 'fleet')}${intervals}. Trips are ${trips}.`);
  }
  if (folder === undefined) return;

  const files = await (await import('../../experiment/study-files.ts')).studyFiles(study, mapName);
  files.set('study.json', `${JSON.stringify(report, null, 2)}\n`);
  for (const [name, text] of files) await writeOutput(join(folder, name), [text]);
  say(`Wrote ${[...files.keys()].join(', ')} to ${folder}.`);
}

export function addExperimentCommand(program: Command): void {
  const command = program
    .command('experiment')
    .description("run the paper's Monte Carlo study, on random networks or on a map")
    .option('--map <name>', 'an imported map, in place of random networks')
    .option('--out <folder>', `where the CSV and SVG files go (default: ${DEFAULT_FOLDER}; with --json, nowhere)`)
    .option('--json', 'print the results as JSON')
    .action(experiment);
  for (const [name, [placeholder, help, read]] of Object.entries(FLAGS)) {
    const fallback = DEFAULTS[name as keyof typeof DEFAULTS];
    command.option(`--${name.replaceAll('_', '-')} <${placeholder}>`, `${help} (default: ${fallback})`, read);
  }
}
