/** Reads a fleet file, plans it once on a map file, and prints what each form of the plan takes to write. */
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { Command } from 'commander';
import { fillWanted, type Geometry, type PlanFormat } from '../src/formats/plan/plan-formats.ts';
import { planPieces } from '../src/formats/plan/write-plan.ts';
import { readPlanRequest } from '../src/formats/request/read-request.ts';
import { importRoads } from '../src/network/build/import-roads.ts';
import { LAYERS } from '../src/planning/describe/document.ts';
import { planFleet } from '../src/planning/plan.ts';
import { compileMap } from '../src/routing/compiled-map.ts';
import { Router } from '../src/routing/router.ts';

const command = new Command('bench-outputs')
  .argument('<map>', 'a file that `platoon import` reads')
  .argument('<fleet>', 'a file that `platoon plan` reads')
  .option(
    '--forms <list>',
    'each a format and a geometry',
    'geojson:full,geojson:simplified,geojson:none,csv:none,xlsx:full,gpkg:full,gpx:full,html:full',
  )
  .option('--time-limit-s <seconds>', 'for the planning', '3')
  .parse();
const [map, fleet] = command.args;
const { forms, timeLimitS } = command.opts<{ forms: string; timeLimitS: string }>();

/** Prints a row for some work, which gives the number of bytes that it handled. */
async function measure(name: string, work: () => Promise<number>): Promise<void> {
  const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
  const bytes = await work();
  const { user, system } = process.cpuUsage(startCpu);
  const figures = [bytes / 1e6, (performance.now() - startMs) / 1000, (user + system) / 1e6];
  const peakMb = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(`| ${name} | ${figures.map((figure) => figure.toFixed(2)).join(' | ')} | ${peakMb} |`);
}

console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}\n`);
console.log('| | MB | s | CPU s | Peak MB so far |\n|---|--:|--:|--:|--:|');
const body = readFileSync(fleet);
const read = (): ReturnType<typeof readPlanRequest> =>
  readPlanRequest(body, { time_limit_s: timeLimitS, skip_unroutable: 'true' });
await measure('Reading the fleet', async () => read() && body.length);
const router = new Router(await compileMap((await importRoads([map], {})).roads));
const document = await planFleet(router, read().request, { mapName: 'map', layers: LAYERS });
console.log(`| Planning | | | | ${Math.round(process.resourceUsage().maxRSS / 1024)} |`);
for (const [format, geometry] of forms.split(',').map((form) => form.split(':') as [PlanFormat, Geometry])) {
  await measure(`\`${format}\`, geometry \`${geometry}\``, async () => {
    let bytes = 0;
    for (const piece of await planPieces(document, fillWanted({ format, geometry }))) bytes += piece.length;
    return bytes;
  });
}
