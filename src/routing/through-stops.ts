/**
 * One legal drive through several positions in turn. Each may stand for several spots, and the cheapest way to one may
 * lead on badly, so the costs of all of them are carried from each position to the next, and the choice is made last.
 */
import { distanceM } from '../network/geometry.ts';
import type { Site } from '../network/snap.ts';
import { statesOf } from '../network/turns/turns.ts';
import type { Option } from './ends.ts';
import type { Metric } from './metric.ts';
import { Path } from './path.ts';
import { type Terminal, WIDENINGS_M } from './point-to-point.ts';
import type { Found, Searcher, Seed } from './searcher.ts';

export interface Tour {
  path: Path;
  /** One for each terminal. */
  sites: Site[];
  /** The positions on the path of all but the first and the last. */
  stopsAt: number[];
}

/** Being at a fraction of a state's edge. */
interface Visit {
  site: Site;
  state: number;
  fraction: number;
  cost: number;
  /** Set where the visit before lies on the same edge, so that no search led here. */
  behind?: Visit;
}

type Exit = Seed & { visit: Visit };

function visitsOf(metric: Metric, options: readonly Option[], isStart: boolean): Visit[] {
  return options.flatMap(({ site, spots = site.spots, handicap }) =>
    spots.flatMap(({ edge, fraction }) => {
      const states = isStart ? (fraction < 1 ? [edge] : []) : statesOf(metric.network.turns, edge);
      return states.map((state) => ({ site, state, fraction, cost: handicap }));
    }),
  );
}

function exitsOf(metric: Metric, visits: readonly Visit[]): Exit[] {
  const { first, to, stateEdge } = metric.network.turns;
  const exits: Exit[] = [];
  for (const visit of visits) {
    const edge = stateEdge[visit.state];
    for (let turn = first[visit.state]; turn < first[visit.state + 1]; turn++) {
      const cost = visit.cost + (1 - visit.fraction) * metric.edgeCost(edge) + metric.turnCost(edge, turn);
      if (cost < Infinity) exits.push({ state: to[turn], cost, visit });
    }
  }
  return exits;
}

/** Those of `visits` that can be reached from `before`, with their costs counted from the least. */
function reach(metric: Metric, searcher: Searcher, before: readonly Visit[], visits: readonly Visit[]): Visit[] {
  const { entryFee } = metric;
  const exits = exitsOf(metric, before);
  const selection = searcher.select(Uint32Array.from(visits, ({ state }) => state));
  const costs = exits.length > 0 ? selection.costsFrom(exits, 2 * entryFee) : [];
  const onState = new Map<number, Visit[]>();
  for (const visit of before) onState.set(visit.state, [...(onState.get(visit.state) ?? []), visit]);
  const reached = visits.flatMap((visit, index): Visit[] => {
    const edge = metric.network.turns.stateEdge[visit.state];
    let cost = (costs[index] ?? Infinity) + visit.fraction * metric.edgeCost(edge);
    // A stop may lie on a road that serves only the ends of trips, but no other such road may be driven through.
    if (metric.isEndsOnly(edge) && cost >= entryFee) cost -= entryFee;
    let behind: Visit | undefined;
    for (const other of onState.get(visit.state) ?? []) {
      const along = other.cost + (visit.fraction - other.fraction) * metric.edgeCost(edge);
      if (other.fraction <= visit.fraction && along <= cost) [cost, behind] = [along, other];
    }
    return cost < entryFee ? [{ ...visit, cost: cost + visit.cost, behind }] : [];
  });
  const least = reached.reduce((sum, { cost }) => Math.min(sum, cost), Infinity);
  for (const visit of reached) visit.cost -= least;
  return reached;
}

function traceBack(metric: Metric, searcher: Searcher, layers: readonly Visit[][]): Tour {
  const { stateEdge } = metric.network.turns;
  const visits = [layers[layers.length - 1].find(({ cost }) => cost === 0) as Visit];
  const sections: number[][] = [];
  for (let layer = layers.length - 2; layer >= 0; layer--) {
    const { state, behind } = visits[0];
    const exits = behind ? [] : exitsOf(metric, layers[layer]);
    const states = behind ? [] : (searcher.path(exits, [{ state, cost: 0 }]) as Found).states;
    const taken = exits.filter((exit) => exit.state === states[0]).sort((a, b) => a.cost - b.cost);
    visits.unshift(behind ?? taken[0].visit);
    sections.unshift(states.map((each) => stateEdge[each]));
  }
  const edges = [visits[0].state, ...sections.flat()];
  let index = 0;
  const positions = sections.map(({ length }, section) => {
    index += length;
    return index + visits[section + 1].fraction;
  });
  const end = positions.pop() as number;
  if (end === edges.length - 1 && edges.length > 1) edges.pop();
  const path = new Path(metric, edges, visits[0].fraction, end - (edges.length - 1));
  return { path, sites: visits.map(({ site }) => site), stopsAt: positions };
}

/** Every terminal must have a road near it. As `connect` does, it looks farther only where those give no route. */
export function throughStops(
  metric: Metric,
  searcher: Searcher,
  terminals: readonly Terminal[],
  beforeWidening: () => void,
): Tour | null {
  const apartM = terminals.slice(1).reduce((sum, { point }, k) => sum + distanceM(...point, ...terminals[k].point), 0);
  for (const extraM of WIDENINGS_M) {
    if (extraM > 0) beforeWidening();
    const layers = [visitsOf(metric, terminals[0].options(extraM), true)];
    while (layers.length < terminals.length && layers[layers.length - 1].length > 0) {
      const visits = visitsOf(metric, terminals[layers.length].options(extraM), false);
      layers.push(reach(metric, searcher, layers[layers.length - 1], visits));
    }
    if (layers[layers.length - 1].length > 0) {
      const tour = traceBack(metric, searcher, layers);
      const movedM = terminals.reduce((sum, terminal, k) => sum + terminal.movedM(tour.sites[k]), 0);
      if (extraM === 0 || movedM < 0.99 * apartM) return tour;
    }
    if (extraM >= apartM || (extraM > 0 && terminals.every((each) => each.hasLookedEverywhere(extraM)))) break;
  }
  return null;
}
