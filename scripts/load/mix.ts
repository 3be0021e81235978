/** The requests of the load test, good and bad, each with the status that it must get. */
import type { Random } from '../../src/experiment/random.ts';
import { MAP_NAME } from '../bench/command.ts';
import { tileAt } from '../bench/tile-at.ts';
import type { Trip, Trips } from '../bench/trips.ts';

export interface Sample {
  kind: string;
  path: string;
  body?: string;
  status: number;
  /** Its client hangs up before the answer. */
  abandoned?: boolean;
  /** Its answer changes from one time to the next, so only the status is checked. */
  varies?: boolean;
  /** A digest of the answer that the server gave at rest. */
  expected?: string;
}

const VARIANTS = 60;
const FLEET = 100;

const ends = ({ from, to }: Trip): Pick<Trip, 'from' | 'to'> => ({ from, to });

const tilePath = ({ from }: Trip, z: number): string => `/v1/maps/${MAP_NAME}/tiles/${tileAt(from, z).join('/')}.mvt`;

/** A thousand requests in a random order. Repeats are the same object. */
export function drawMix(trips: Trips, random: Random): Sample[] {
  const mix: Sample[] = [];
  function add(count: number, kind: string, status: number, make: () => Omit<Sample, 'kind' | 'status'>): void {
    const variants = Array.from({ length: Math.min(count, VARIANTS) }, () => ({ kind, status, ...make() }));
    for (let i = 0; i < count; i++) mix.splice(random.below(mix.length + 1), 0, variants[i % variants.length]);
  }
  const post = (path: string, body: object): { path: string; body: string } => ({ path, body: JSON.stringify(body) });
  const route = (more = {}): { path: string; body: string } =>
    post('/v1/route', { ...ends(trips.anywhere()), ...more });
  const fleet = (): object[] => Array.from({ length: FLEET }, () => ends(trips.anywhere()));
  const csv = (): string =>
    ['from_lon,from_lat,to_lon,to_lat', ...trips.corridorFleet().map(({ from, to }) => [from, to])].join('\n');

  add(680, 'route', 200, route);
  add(10, 'route by Dijkstra', 200, () => route({ algorithm: 'dijkstra' }));
  add(80, 'tile', 200, () => ({ path: tilePath(trips.anywhere(), 10 + random.below(6)) }));
  // A search that its time limit cuts short would not repeat.
  add(20, 'plan of 10', 200, () => post('/v1/plan?time_limit_s=300', { vehicles: trips.corridorFleet().map(ends) }));
  add(20, 'plan of 10, CSV', 200, () => ({ path: '/v1/plan?master=1&format=csv', body: csv() }));
  add(1, `plan of ${FLEET}`, 200, () => post('/v1/plan?strategy=longest', { vehicles: fleet() }));
  add(1, 'job of 10', 202, () => ({
    ...post('/v1/jobs', { vehicles: trips.corridorFleet().map(ends) }),
    varies: true,
  }));
  add(9, 'list of plans', 200, () => ({ path: '/v1/plans?limit=20', varies: true }));
  add(5, 'bad', 400, () => post('/v1/jobs', { vehicles: fleet().slice(0, 3), master: 'nobody' }));
  add(5, 'bad', 404, () => ({ path: '/v1/jobs/00000000-0000-4000-8000-000000000000' }));
  add(2, 'client hangs up', 200, () => ({ ...post('/v1/plan', { vehicles: fleet() }), abandoned: true }));
  add(40, 'bad', 400, () => route({ vehicle: { hieght_m: 4 } }));
  add(40, 'bad', 400, () => ({ path: '/v1/plan', body: route().body.slice(0, -3) }));
  add(10, 'bad', 400, () => ({ path: '/v1/plan', body: '['.repeat(50_000) }));
  add(30, 'bad', 404, () => route({ map: 'nowhere' }));
  add(7, 'bad', 413, () => route({ padding: ' '.repeat(100_000) }));
  add(40, 'bad', 422, () => route({ to: [0, -89] }));
  return mix;
}
