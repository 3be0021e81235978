/** Where a map's rules depend on the time of day, for any vehicle. */
import { dependsOnTime, type ProfileTerms } from '../osm/rule.ts';
import type { Network } from './network.ts';
import { statesOf } from './turns/turns.ts';

/** Ends the walk along a side road that is a ring. */
export const MAX_SIDE_EDGES = 50;

interface TimedPlaces {
  /** By rule. */
  isTimed: boolean[];
  /** By the edge that they begin on. */
  turnBans: Map<number, ProfileTerms[]>;
  /** By node: the edges into it whose other direction a part-time rule closes. */
  oneWays: Map<number, number[]>;
  /** By node: 1 if any of these is at it, or along a road from it before that road's first branch. */
  isNear: Uint8Array;
}

/** The one edge that leads on from `edge`, or -1 at a junction or a dead end. */
export function onward({ roads, turns }: Network, edge: number): number {
  let found = -1;
  for (let turn = turns.first[edge]; turn < turns.first[edge + 1]; turn++) {
    const next = turns.stateEdge[turns.to[turn]];
    if (roads.edgeSegment[next] === roads.edgeSegment[edge]) continue;
    if (found >= 0) return -1;
    found = next;
  }
  return found;
}

function findPlaces(network: Network): TimedPlaces {
  const { roads, turns } = network;
  const { rules, edgeRule, edgeFrom, edgeTo, nodeRule } = roads;
  const isTimed = rules.map(dependsOnTime);
  const places: TimedPlaces = {
    isTimed,
    turnBans: new Map(),
    oneWays: new Map(),
    isNear: new Uint8Array(nodeRule.length),
  };
  const { turnBans, oneWays, isNear } = places;
  for (const { edges, terms } of turns.bans) {
    if (!dependsOnTime(terms)) continue;
    turnBans.set(edges[0], [...(turnBans.get(edges[0]) ?? []), terms]);
    isNear[edgeTo[edges[0]]] = 1;
  }
  const hasOpposite = rules.map(({ opposite }) => opposite !== undefined);
  for (let edge = 0; edge < edgeTo.length; edge++) {
    const node = edgeTo[edge];
    if (hasOpposite[edgeRule[edge]]) oneWays.set(node, [...(oneWays.get(node) ?? []), edge]);
    if (hasOpposite[edgeRule[edge]] || isTimed[nodeRule[node]]) isNear[node] = 1;
  }
  const leading = new Set<number>();
  for (let edge = 0; edge < edgeTo.length; edge++)
    if (isTimed[edgeRule[edge]] || isNear[edgeTo[edge]]) leading.add(edge);
  for (const edge of leading) {
    isNear[edgeFrom[edge]] = 1;
    for (const state of statesOf(turns, edge)) {
      for (let k = turns.firstIn[state]; k < turns.firstIn[state + 1]; k++) {
        const before = turns.stateEdge[turns.inFrom[k]];
        if (onward(network, before) === edge) leading.add(before);
      }
    }
  }
  return places;
}

const known = new WeakMap<Network, TimedPlaces>();

export function timedPlaces(network: Network): TimedPlaces {
  const places = known.get(network) ?? findPlaces(network);
  known.set(network, places);
  return places;
}
