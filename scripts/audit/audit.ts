/** Plans random fleets on a map, and walks every solo and joint route against the OSM file. */
import { Random } from '../../src/experiment/random.ts';
import { importRoads } from '../../src/network/build/import-roads.ts';
import type { Properties } from '../../src/planning/describe/document.ts';
import { planFleet } from '../../src/planning/plan.ts';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { type Driver, gradeStep, SHUT } from './law.ts';
import { type Step, survey } from './survey.ts';
import { Walker } from './walk.ts';

export interface Findings {
  solo: number;
  /** Routes that are driven partly in a platoon. */
  joint: number;
  steps: number;
  unroutable: number;
  faults: string[];
}

const SIZES: [Driver['profile'], ...number[]][] = [
  ['car', 1.5, 1.8, 4.4, 1.5, 0.9],
  ['car', 2.6, 2.1, 6, 3.5, 2],
  ['truck', 3.3, 2.4, 8, 7.5, 5],
  ['truck', 4, 2.55, 16.5, 40, 11.5],
  ['truck', 4.3, 2.6, 22, 36, 9],
];
const FLEET = 8;

export const DRIVERS: Driver[] = SIZES.map(([profile, height_m, width_m, length_m, weight_t, axle_load_t], index) => ({
  ...{ profile, height_m, width_m, length_m, weight_t, axle_load_t },
  hazmat: index === SIZES.length - 1,
}));

/** Goes on until it has walked `routes` solo routes and `joint` joint ones, or it is plain that it never will. */
export async function audit(file: string, routes: number, seed: number, joints = routes): Promise<Findings> {
  const map = await survey(file);
  const walker = new Walker(map);
  const router = new Router(await compileMap((await importRoads([file])).roads));
  const random = new Random(seed);
  const places = [...map.steps.values()].flat().filter((step) => step.along && gradeStep(step, DRIVERS[0]) !== SHUT);
  const positionOn = ({ from, to }: Step): [number, number] => {
    // A third of the ends lie right on a node.
    const share = Math.max(0, 1.5 * random.share() - 0.5);
    return [(from.x + share * (to.x - from.x)) / 1e7, (from.y + share * (to.y - from.y)) / 1e7];
  };
  /** The nearest of a few places, so that a fleet goes roughly one way and has roads to share. */
  const near = ({ from: centre }: Step): [number, number] => {
    const away = ({ from }: Step): number => Math.hypot(from.x - centre.x, from.y - centre.y);
    return positionOn(
      Array.from({ length: 8 }, () => random.pick(places)).reduce((a, b) => (away(b) < away(a) ? b : a)),
    );
  };

  const findings: Findings = { solo: 0, joint: 0, steps: 0, unroutable: 0, faults: [] };
  for (let fleet = 0; (findings.solo < routes || findings.joint < joints) && fleet < 4 * routes; fleet++) {
    const size = findings.joint < joints ? FLEET : 1;
    const [start, end] = [random.pick(places), random.pick(places)];
    const kinds = DRIVERS.filter(({ profile }) => profile === (fleet % 2 ? 'truck' : 'car'));
    const drivers = Array.from({ length: size }, () => random.pick(kinds));
    const leavesMs = Date.UTC(2027, 0, 1) + 60_000 * random.below(365 * 1440);
    const [depart_earliest, depart_latest] = [0, 900_000].map((ms) =>
      new Date(leavesMs + ms).toISOString().slice(0, 16),
    );
    const times = fleet % 3 === 0 ? { depart_earliest, depart_latest } : {};
    const request: PlanRequest = {
      vehicles: drivers.map((driver) => ({ ...driver, ...times, from: near(start), to: near(end) })),
      // The paper's large saving draws members far off their own routes, through many merges and splits.
      cost: { preset: fleet % 4 < 2 ? 'paper' : 'road' },
      strategy: fleet % 5 === 0 ? 'best' : 'longest',
      min_platoon_m: 0,
      time_limit_s: 0.3,
      skip_unroutable: true,
    };
    const plan = await planFleet(router, request, { mapName: 'audit', layers: ['routes', 'solo'], threads: 1 });
    const joint = plan.routes?.filter(({ properties }) => properties.platoon_distance_m > 0) ?? [];
    const driven = new Map(plan.routes?.map(({ properties }) => [properties.vehicle, properties]));
    for (const { properties, points } of [...joint, ...(plan.solo ?? [])]) {
      const index = Number(properties.vehicle) - 1;
      const trip = `fleet ${fleet}, ${properties.kind} of ${JSON.stringify(request.vehicles[index])}`;
      const has = (code: string): boolean =>
        plan.summary.warnings.some((warning) => warning.code === code && warning.vehicle === properties.vehicle);
      // Times and warnings are those of the route that is driven, which a solo route is only for a vehicle alone.
      const { depart_at, arrive_at, role } = driven.get(properties.vehicle) as Properties<'routes'>;
      const isDriven = properties.kind === 'route' || role === 'solo';
      const spanMs = [depart_at, arrive_at].map((time) => Date.parse(`${time}Z`)) as [number, number];
      const driver = {
        ...drivers[index],
        ...(depart_at && { trip: { spanMs, isWarned: !isDriven || has('time_conditional') } }),
      };
      const faults = walker.faults(points, driver, !isDriven || has('doubtful_tag'));
      findings.faults.push(...faults.map((fault) => `${fault}: ${trip}`));
      findings.steps += points.length / 2 - 1;
    }
    findings.joint += joint.length;
    findings.solo += plan.solo?.length ?? 0;
    findings.unroutable += plan.summary.unroutable.length;
  }
  return findings;
}
