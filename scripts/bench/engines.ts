/** The same questions, put to this project's server, to OSRM and to `ngraph.path`. */
import { distanceM } from '../../src/network/geometry.ts';
import type { Metric } from '../../src/routing/metric.ts';
import { GOAL, START, searchView } from '../../src/routing/paper-search.ts';
import { type Answer, call, parsed } from './call.ts';
import { type Engine, timed } from './race.ts';
import { MEMBERS, type Position, type Trip } from './trips.ts';

const SAMPLED_POINTS = 100;
/** What a client of OSRM reckons that following costs, as a share of driving alone. It only picks the points. */
const FOLLOWING_SHARE = 0.8;

export const ourRoute = (url: string, { from, to }: Trip): Promise<Answer> => call(`${url}/v1/route`, { from, to });

/** The first trip is the master's. */
export function ourPlan(url: string, fleet: Trip[], driving: object = {}): Promise<Answer> {
  const vehicles = fleet.map(({ from, to }) => ({ from, to, ...driving }));
  return call(`${url}/v1/plan`, { vehicles, master: '1', max_platoon_size: 1 + MEMBERS, skip_unroutable: true });
}

export function osrmRoute(url: string, { from, to }: Pick<Trip, 'from' | 'to'>): Promise<Answer> {
  return call(`${url}/route/v1/driving/${from};${to}?overview=full&geometries=geojson`);
}

export type OsrmRoutes = { routes: { duration: number; geometry: { coordinates: Position[] } }[] };

/** The indexes of the merge and the split that cost a member least. */
function bestJoin(approachS: (number | null)[], onwardS: (number | null)[], stepS: number): [number, number] {
  const toMerge = approachS.map((seconds, point) => (seconds ?? Infinity) - point * stepS);
  let best: [number, number] = [0, approachS.length - 1];
  let leastS = Infinity;
  for (let merge = 0, split = 1; split < approachS.length; split++) {
    if (toMerge[split - 1] < toMerge[merge]) merge = split - 1;
    const totalS = toMerge[merge] + split * stepS + (onwardS[split] ?? Infinity);
    if (totalS < leastS) [leastS, best] = [totalS, [merge, split]];
  }
  return best;
}

/**
 * What a client must ask OSRM to approximate a plan: the master's route, a table to points on it and one from them, and
 * two routes for each member. The client's own work between the calls is not counted.
 */
export async function osrmPlan(url: string, [master, ...members]: Trip[]): Promise<number> {
  const first = await osrmRoute(url, master);
  let { ms } = first;
  const [{ duration, geometry }] = parsed<OsrmRoutes>(first).routes;
  const step = (geometry.coordinates.length - 1) / (SAMPLED_POINTS - 1);
  const points = Array.from({ length: SAMPLED_POINTS }, (_, k) => geometry.coordinates[Math.round(k * step)]);
  const table = async (from: Position[], to: Position[]): Promise<(number | null)[][]> => {
    const [sources, destinations] = [from.map((_, k) => k), to.map((_, k) => from.length + k)];
    const query = `sources=${sources.join(';')}&destinations=${destinations.join(';')}`;
    const answer = await call(`${url}/table/v1/driving/${[...from, ...to].join(';')}?${query}`);
    ms += answer.ms;
    return parsed<{ durations: (number | null)[][] }>(answer).durations;
  };
  const [origins, ends] = [members.map(({ from }) => from), members.map(({ to }) => to)];
  const [approaches, onwards] = [await table(origins, points), await table(points, ends)];
  for (const [member, { from, to }] of members.entries()) {
    const onwardS = onwards.map((row) => row[member]);
    const [merge, split] = bestJoin(approaches[member], onwardS, (FOLLOWING_SHARE * duration) / SAMPLED_POINTS);
    ms += (await osrmRoute(url, { from, to: points[merge] })).ms;
    ms += (await osrmRoute(url, { from: points[split], to })).ms;
  }
  return ms;
}

/** A* from junction to junction in this process, with no turns, no snapping and no geometry. */
export function ngraphRoute(metric: Metric): Engine<Trip> {
  const { edgeFrom, edgeTo, nodePoint, nodeRule } = metric.network.roads;
  const firstEdge = new Uint32Array(nodeRule.length + 1);
  for (const node of edgeFrom) firstEdge[node + 1]++;
  for (let node = 0; node < nodeRule.length; node++) firstEdge[node + 1] += firstEdge[node];
  const leastPerM = metric.ruleCostPerM.reduce((least, cost) => Math.min(least, cost));
  const nodeOf = (state: number): number => edgeFrom[metric.network.turns.stateEdge[state]];
  return ({ states }) => {
    const [from, to] = [nodeOf(states[0]), nodeOf(states[states.length - 1])];
    const [lon, lat] = nodePoint.subarray(2 * to);
    return timed(() =>
      searchView({
        linksOf(node, link) {
          if (node === START) link(from, 0);
          else if (node === to) link(GOAL, 0);
          else for (let e = firstEdge[node]; e < firstEdge[node + 1]; e++) link(edgeTo[e], metric.edgeCost(e));
        },
        estimate: (node) =>
          node === GOAL ? 0 : leastPerM * distanceM(nodePoint[2 * node], nodePoint[2 * node + 1], lon, lat),
      }),
    );
  };
}
