/** The part of the benchmark that asks a running server. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { counted, say } from '../../src/cli/terminal.ts';
import { PlatoonError } from '../../src/errors.ts';
import type { Summary } from '../../src/planning/describe/document.ts';
import { call, parsed } from './call.ts';
import { ngraphRoute, type OsrmRoutes, osrmPlan, osrmRoute, ourPlan, ourRoute } from './engines.ts';
import { type Engine, jobsPerSecond, median, quantile, race } from './race.ts';
import type { Trip, Trips } from './trips.ts';

/** This project's figure, then the other engine's if there is one. */
export interface Row {
  what: string;
  figures: number[];
  beside?: string;
}

export interface Field {
  url: string;
  osrmUrl: string | undefined;
  trips: Trips;
}

/** Requests that are not timed, for each one that is: both servers' caches fill, and V8 compiles ours. */
const WARM_UPS = 3;
const CLIENTS = 8;
const NGRAPH_TRIPS = 15;
const DRAWS_FOR_A_JOB = 10;

const beside = (what: string, figures: number[]): Row => ({ what, figures, beside: 'OSRM' });

/** Other engines read access tags in their own way. A job that OSRM cannot do is left out for both. */
async function raceOn<Job>(engines: Engine<Job>[], draw: () => Job, count: number): Promise<[number[][], Job[]]> {
  const times = engines.map((): number[] => []);
  const jobs: Job[] = [];
  for (let drawn = 0; jobs.length < count * (WARM_UPS + 1); drawn++) {
    const job = draw();
    const order = drawn % 2 ? engines : engines.toReversed();
    try {
      const taken = await race(order, [job]);
      for (const [k, engine] of engines.entries()) times[k].push(taken[order.indexOf(engine)][0]);
      jobs.push(job);
    } catch (error) {
      const { message } = error as Error;
      if (!/"No(Route|Segment)"/.test(message)) throw error;
      if (drawn < DRAWS_FOR_A_JOB * (jobs.length + 1)) continue;
      throw new PlatoonError('no_route', `OSRM finds few of the routes. Has it the same map? ${message}`);
    }
  }
  return [times.map((all) => all.slice(-count)), jobs.slice(-count)];
}

async function positionsOf({ url, osrmUrl }: Field, trips: Trip[]): Promise<number[]> {
  type Routes = { features: OsrmRoutes['routes'] };
  const count = ([route]: OsrmRoutes['routes']): number => route.geometry.coordinates.length;
  const engines: Engine<Trip>[] = [async (trip) => count(parsed<Routes>(await ourRoute(url, trip)).features)];
  if (osrmUrl) engines.push(async (trip) => count(parsed<OsrmRoutes>(await osrmRoute(osrmUrl, trip)).routes));
  return (await race(engines, trips)).map(median);
}

export async function measureRoutes(field: Field, count: number): Promise<Row[]> {
  const { url, osrmUrl, trips } = field;
  say(`Timing ${counted(count, 'route')}.`);
  const engines: Engine<Trip>[] = [async (trip) => (await ourRoute(url, trip)).ms];
  if (osrmUrl) engines.push(async (trip) => (await osrmRoute(osrmUrl, trip)).ms);
  const [times, jobs] = await raceOn(engines, () => trips.anywhere(), count);
  const slow = times.map((all) => quantile(all, 0.95));
  return [
    beside('Route, ms', times.map(median)),
    beside('Route, 95th percentile, ms', slow),
    beside('Positions in a route', await positionsOf(field, jobs.slice(0, 100))),
    beside(`Routes a second, ${CLIENTS} clients`, await jobsPerSecond(engines, jobs, CLIENTS)),
  ];
}

export async function measureEmptyRoute({ url, trips }: Field, count: number): Promise<Row> {
  const child = fork(new URL('./empty-server.ts', import.meta.url));
  try {
    const [port] = await once(child, 'message');
    const engines = [url, `http://127.0.0.1:${port}`].map((at) => async (trip: Trip) => (await ourRoute(at, trip)).ms);
    const [times] = await raceOn(engines, () => trips.anywhere(), count);
    return { what: 'Route, on as many more trips, ms', figures: times.map(median), beside: 'an empty Express route' };
  } finally {
    child.kill();
  }
}

export async function measurePlans({ url, osrmUrl, trips }: Field, count: number): Promise<Row[]> {
  const rows: Row[] = [];
  const fleets = { 'along one corridor': () => trips.corridorFleet(), scattered: () => trips.scatteredFleet() };
  for (const [name, draw] of Object.entries(fleets)) {
    say(`Timing ${counted(count, 'plan')} of ten vehicles ${name}.`);
    const engines: Engine<Trip[]>[] = [async (fleet) => (await ourPlan(url, fleet)).ms];
    if (osrmUrl) engines.push((fleet) => osrmPlan(osrmUrl, fleet));
    const [times, jobs] = await raceOn(engines, draw, count);
    const joined = async (fleet: Trip[]): Promise<number> =>
      parsed<{ summary: Summary }>(await ourPlan(url, fleet)).summary.in_platoon;
    rows.push(beside(`Ten vehicles ${name}, ms`, times.map(median)));
    rows.push({ what: '  of them in the platoon', figures: (await race([joined], jobs)).map(median) });
  }
  return rows;
}

/** Last of all, since its garbage would be collected on the other engines' time. */
export async function measureNgraph({ url, trips }: Field): Promise<Row> {
  const jobs = Array.from({ length: NGRAPH_TRIPS }, () => trips.anywhere());
  const times = await race([async (trip) => (await ourRoute(url, trip)).ms, ngraphRoute(trips.metric)], jobs);
  return {
    what: `Route, on ${NGRAPH_TRIPS} more trips, ms`,
    figures: times.map(median),
    beside: 'ngraph.path A*, in process',
  };
}

/** Ten trucks at a speed that the server has not met, which is enough searching to have it customize. */
export async function measureNewMetric({ url, trips }: Field): Promise<Row[]> {
  let planning = true;
  const plan = ourPlan(url, trips.corridorFleet(), { profile: 'truck', average_speed_kmh: 67 });
  const ended = Promise.allSettled([plan]).then(() => {
    planning = false;
  });
  let slowestMs = 0;
  for (; planning; await sleep(10)) slowestMs = Math.max(slowestMs, (await call(`${url}/health`)).ms);
  await ended;
  return [
    { what: 'First plan with a new truck metric, s', figures: [(await plan).ms / 1000] },
    { what: '  slowest /health meanwhile, ms', figures: [slowestMs] },
  ];
}
