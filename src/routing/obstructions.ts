/** Finds the ways and nodes that keep a vehicle from where it would otherwise drive. */
import type { Cause } from '../errors.ts';
import { distinctCauses, nodeCause, wayCause } from '../network/causes.ts';
import { distanceM, type Point } from '../network/geometry.ts';
import { type Site, sitesNear } from '../network/snap.ts';
import { statesOf, turnOnto } from '../network/turns/turns.ts';
import { passage, whyBarred } from '../osm/rule.ts';
import { type Direction, dijkstraOn } from './dijkstra.ts';
import type { Metric } from './metric.ts';
import { STATES_PER_CHECK } from './plain-searcher.ts';
import type { Seed } from './searcher.ts';

/** A search that settles more states than this has left the neighbourhood. */
const NEARBY_STATES = 20_000;
/** A route is short of its point from this far, if a road comes at least twice as near, and within the other. */
const SHORT_M = 100;
const REACHED_M = 250;

interface Objection {
  tag: string;
  /** False for what it only goes round where it can. */
  bars: boolean;
}

function objection(metric: Metric, rule: number): Objection | undefined {
  const { rules } = metric.network.roads;
  const { access, shunned, doubt, private: isPrivate, tag } = metric.passages[rule];
  if (access !== 'yes') return { tag: whyBarred(rules[rule], metric.spec.body) as string, bars: true };
  if (metric.ruleAvoided[rule]) return { tag: `its avoid (${metric.ruleAvoided[rule]})`, bars: true };
  if (metric.rulePenalty[rule] === 0) return undefined;
  return { tag: (shunned ? doubt : isPrivate ? tag : rules[rule].yard) as string, bars: false };
}

function turnObjection(metric: Metric, turn: number): Objection | undefined {
  const { turns } = metric.network;
  const kind = turns.kind[turn];
  if (metric.kindCost[kind] < Infinity && metric.kindPenalty[kind] === 0) return undefined;
  const { nodeRule, bans, tight, otherExits } = turns.kinds[kind];
  const ban = bans
    .map((index) => turns.bans[index])
    .find(({ terms }) => passage(terms, metric.spec.body).access === 'no');
  if (ban) return { tag: `the turn restriction of relation ${ban.osmId}`, bars: true };
  const atNode = otherExits ? undefined : objection(metric, nodeRule);
  return atNode ?? (tight && metric.isLong ? { tag: tight, bars: false } : undefined);
}

export interface Obstructions {
  barring: Cause[];
  /** Doubts, private gates, car parks and tight turns. */
  hindering: Cause[];
}

/** What stands against the vehicle along edges in turn, but for the destination roads at their ends and `allowed`. */
export function obstructionsAlong(
  metric: Metric,
  edges: readonly number[],
  allowed?: ReadonlySet<number>,
): Obstructions {
  const { roads, turns } = metric.network;
  const isThrough = (edge: number): boolean => !metric.isEndsOnly(edge);
  const [first, last] = [edges.findIndex(isThrough), edges.findLastIndex(isThrough)];
  const [barring, hindering]: Cause[][] = [[], []];
  let state = edges[0];
  edges.forEach((edge, index) => {
    const isFine = allowed?.has(edge) || (metric.isEndsOnly(edge) && (index < first || index > last));
    const onRoad = isFine ? undefined : objection(metric, roads.edgeRule[edge]);
    if (onRoad) (onRoad.bars ? barring : hindering).push(wayCause(roads, edge, onRoad.tag));
    if (index + 1 === edges.length) return;
    const turn = turnOnto(turns, state, edges[index + 1]);
    state = turns.to[turn];
    const atNode = turnObjection(metric, turn);
    if (atNode) (atNode.bars ? barring : hindering).push(nodeCause(roads, roads.edgeTo[edge], edge, atNode.tag));
  });
  return { barring: distinctCauses(barring), hindering: distinctCauses(hindering) };
}

function seedsAt({ network }: Metric, sites: readonly Site[]): Seed[] {
  return sites.flatMap(({ spots }) =>
    spots.flatMap(({ edge }) => statesOf(network.turns, edge).map((state) => ({ state, cost: 0 }))),
  );
}

/** Why a route starts or ends at `site`, far from a point that a road reaches. Empty if it does not. */
export function whyShort(
  metric: Metric,
  point: Point,
  site: Site,
  route: readonly number[],
  end: 'start' | 'finish',
): Cause[] {
  if (site.snapM <= SHORT_M) return [];
  const { network } = metric;
  const [nearest] = sitesNear(network, point, Math.min(REACHED_M, site.snapM / 2), () => true);
  if (!nearest) return [];
  const search = dijkstraOn(network, end === 'start' ? 'forward' : 'backward');
  const driven = new Set(route);
  let [settled, met] = [0, -1];
  search.run(metric.trespassing, end === 'start' ? 'forward' : 'backward', seedsAt(metric, [nearest]), (state) => {
    if (driven.has(network.turns.stateEdge[state])) met = state;
    return met >= 0 || ++settled > NEARBY_STATES ? 'stop' : 'expand';
  });
  const [{ edge }] = nearest.spots;
  if (met < 0) {
    const tag = objection(metric, network.roads.edgeRule[edge])?.tag;
    if (settled > NEARBY_STATES && !tag) return [];
    return [wayCause(network.roads, edge, tag ?? "a gap in the map's roads")];
  }
  const edges = search.trace(met).map((state) => network.turns.stateEdge[state]);
  return obstructionsAlong(metric, end === 'start' ? edges.reverse() : edges, driven).barring;
}

/** Where the roads end, for sites that no road joins: on the side that has fewer, the node nearest to the other side. */
export function gapBetween(metric: Metric, from: readonly Site[], to: readonly Site[], checkStop: () => void): Cause[] {
  const { roads, turns } = metric.network;
  const flood = (direction: Direction, most: number): Cause[] | undefined => {
    const [sites, [goal], ends] = direction === 'forward' ? [from, to, roads.edgeTo] : [to, from, roads.edgeFrom];
    let [settled, leastM, nearest] = [0, Infinity, -1];
    dijkstraOn(metric.network, direction).run(metric.trespassing, direction, seedsAt(metric, sites), (state) => {
      const edge = turns.stateEdge[state];
      const awayM = distanceM(roads.nodePoint[2 * ends[edge]], roads.nodePoint[2 * ends[edge] + 1], ...goal.point);
      if (awayM < leastM) [leastM, nearest] = [awayM, edge];
      if (settled % STATES_PER_CHECK === 0) checkStop();
      return ++settled > most ? 'stop' : 'expand';
    });
    const tag = `the last road ${direction === 'forward' ? 'from the start' : 'to the destination'}`;
    return settled > most ? undefined : [nodeCause(roads, ends[nearest], nearest, tag)];
  };
  return flood('forward', NEARBY_STATES) ?? flood('backward', NEARBY_STATES) ?? flood('forward', Infinity) ?? [];
}
