/** How often a truck has no route, or a longer one than a car, and whether the answer says why: see docs/osm.md. */
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { PlatoonError } from '../src/errors.ts';
import { Random } from '../src/experiment/random.ts';
import { importRoads } from '../src/network/build/import-roads.ts';
import { UNITS_PER_DEGREE } from '../src/network/roads.ts';
import type { Notice } from '../src/planning/describe/document.ts';
import { planRoute } from '../src/planning/plan.ts';
import type { RouteRequest } from '../src/planning/problem/request.ts';
import { compileMap } from '../src/routing/compiled-map.ts';
import { Router } from '../src/routing/router.ts';

const { values, positionals } = parseArgs({
  options: {
    trips: { type: 'string', default: '1000' },
    seed: { type: 'string', default: '1' },
    open: { type: 'string', multiple: true, default: [] },
  },
  allowPositionals: true,
});
const [trips, seed] = [Number(values.trips), Number(values.seed)];
if (positionals.length === 0 || !(trips > 0) || !Number.isInteger(seed)) {
  console.error('Usage: npx tsx scripts/audit-detours.ts <file>... [--trips 1000] [--seed 1] [--open <way id>]...');
  process.exit(2);
}

/** The length is infinite for a refusal. */
function drive(router: Router, request: RouteRequest): { lengthM: number; notices: Pick<Notice, 'causes'>[] } {
  try {
    const { routes = [], summary } = planRoute(router, request, { mapName: 'audit', layers: ['routes'] });
    const notices = summary.warnings.filter(({ code }) => code === 'long_detour' || code === 'ends_short');
    return { lengthM: routes[0].properties.distance_m, notices };
  } catch (error) {
    if (!(error instanceof PlatoonError)) throw error;
    return { lengthM: Infinity, notices: [...error.faults] };
  }
}

console.log(
  '| Map | Car has no route | Truck alone has none | Truck over 5% farther | Long detours | Refusals and long detours with no cause |\n|---|---|---|---|---|---|',
);
for (const file of positionals) {
  const { roads } = await importRoads([file]);
  const router = new Router(await compileMap(roads)).overridden(
    values.open.map((way, at) => ({ id: at + 1, osm_way_id: Number(way), access: 'open' })),
  );
  const random = new Random(seed);
  const anywhere = (): [number, number] => {
    const node = random.below(roads.nodeRule.length);
    return [roads.nodePoint[2 * node] / UNITS_PER_DEGREE, roads.nodePoint[2 * node + 1] / UNITS_PER_DEGREE];
  };
  const counts = { noCar: 0, noTruck: 0, farther: 0, long: 0, unexplained: 0 };
  const blamed = new Map<string, number>();
  for (let trip = 0; trip < trips; trip++) {
    const ends = { from: anywhere(), to: anywhere(), driving_rules: 'none' } as const;
    const car = drive(router, ends);
    const truck = drive(router, { ...ends, vehicle: { profile: 'truck', weight_t: 36 } });
    const isLong = truck.lengthM < Infinity && truck.lengthM > Math.max(1.1 * car.lengthM, car.lengthM + 5000);
    if (car.lengthM === Infinity) counts.noCar++;
    else if (truck.lengthM === Infinity) counts.noTruck++;
    else if (truck.lengthM > 1.05 * car.lengthM) counts.farther++;
    if (isLong) counts.long++;
    const [cause] = truck.notices.flatMap(({ causes = [] }) => causes);
    if (!isLong && truck.lengthM < Infinity) continue;
    if (cause) blamed.set(cause.tag, 1 + (blamed.get(cause.tag) ?? 0));
    else {
      counts.unexplained++;
      console.error(`No cause: ${JSON.stringify(ends)}, ${truck.lengthM} m against ${car.lengthM} m`);
    }
  }
  console.log(`| ${basename(file)} | ${Object.values(counts).join(' | ')} |`);
  console.error(
    [...blamed]
      .sort((a, b) => b[1] - a[1])
      .map(([tag, count]) => `  ${count} ${tag}`)
      .join('\n'),
  );
}
