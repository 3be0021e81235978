/**
 * The graph that searches run on. Its vertices are *states*: state `e` is edge `e`, and the states after the last edge
 * are the copies that via-way restrictions make. Its arcs are turns. It is the same for every vehicle: a turn that
 * only some may take is there, and a metric closes it to the others.
 */
import { closedToAll, closedToNone, dependsOnTime, isPublic } from '../../osm/rule.ts';
import { type Indexes, sharedArray, sharedCopy, sharedIndexes } from '../../threads.ts';
import { angleDeg, bearingDeg, edgePoints } from '../geometry.ts';
import type { Restriction, Roads, RoadsWithRestrictions } from '../roads.ts';
import { BanAutomaton } from './ban-automaton.ts';
import { type TightTurn, tightTurn } from './tight-turns.ts';
import { roadRank, turnDelayS } from './turn-delay.ts';

/** What decides whether a vehicle may take a turn, and how long it takes. Many turns share one kind. */
export interface TurnKind {
  delayS: number;
  nodeRule: number;
  /** Indexes into `Turns.bans`. */
  bans: readonly number[];
  /** For a U-turn, the rules of the node's other exits. It is open only if the node, or all of those, are closed. */
  otherExits?: number[];
  /** Why a long truck can hardly make it. */
  tight?: TightTurn;
}

export interface Turns {
  stateEdge: Uint32Array;
  /** The turns out of state `s` are `first[s]` up to `first[s + 1]`. */
  first: Uint32Array;
  to: Uint32Array;
  /** Index into `kinds`. */
  kind: Indexes;
  /** The turns into state `s` are those from `inFrom[k]`, for `k` from `firstIn[s]` up to `firstIn[s + 1]`. */
  firstIn: Uint32Array;
  inFrom: Uint32Array;
  kinds: TurnKind[];
  /** The restrictions that bind only some vehicles, or have times. What the others ban is no turn at all. */
  bans: Restriction[];
  /** The states, beside the edge itself, of each edge that has copies. */
  copies: Record<number, number[]>;
}

const NO_BANS: readonly number[] = [];
const BINDS_ALL = -1;
const TERTIARY_RANK = 4;

/** Offsets into a list sorted by key. */
function offsets(keys: Uint32Array, keyCount: number): Uint32Array {
  const first = sharedArray(Uint32Array, keyCount + 1);
  for (let index = 0; index < keys.length; index++) first[keys[index] + 1]++;
  for (let key = 0; key < keyCount; key++) first[key + 1] += first[key];
  return first;
}

/**
 * For each node, how many public roads meet there and the rank of the greatest. For each edge, its bearing at both ends.
 * For each segment, its number of directions.
 */
function surveyJunctions(roads: Roads, ranks: number[]) {
  const { edgeFrom, edgeTo, edgeSegment, edgeRule, points } = roads;
  const degree = new Uint16Array(roads.nodeRule.length);
  const topRank = new Uint8Array(roads.nodeRule.length).fill(255);
  const counts = roads.rules.map(isPublic);
  const directions = new Uint8Array(roads.segmentLengthM.length);
  const startDeg = new Float32Array(edgeTo.length);
  const endDeg = new Float32Array(edgeTo.length);
  for (let edge = 0; edge < edgeTo.length; edge++) {
    const { first, last, step } = edgePoints(roads, edge);
    startDeg[edge] = bearingDeg(points, first, first + step);
    endDeg[edge] = bearingDeg(points, last - step, last);
    if (directions[edgeSegment[edge]]++ || !counts[edgeRule[edge]]) continue;
    for (let end = 0; end < 2; end++) {
      const node = end ? edgeTo[edge] : edgeFrom[edge];
      degree[node]++;
      topRank[node] = Math.min(topRank[node], ranks[edgeRule[edge]]);
    }
  }
  return { degree, topRank, startDeg, endDeg, directions };
}

function reverse(first: Uint32Array, to: Uint32Array): Pick<Turns, 'firstIn' | 'inFrom'> {
  const firstIn = offsets(to, first.length - 1);
  const inFrom = sharedArray(Uint32Array, to.length);
  const filled = new Uint32Array(first.length - 1);
  for (let state = 0; state < filled.length; state++) {
    for (let turn = first[state]; turn < first[state + 1]; turn++)
      inFrom[firstIn[to[turn]] + filled[to[turn]]++] = state;
  }
  return { firstIn, inFrom };
}

export function buildTurns(roads: RoadsWithRestrictions): Turns {
  const { edgeTo, edgeSegment, edgeRule, nodeRule, rules } = roads;
  const firstEdge = offsets(roads.edgeFrom, nodeRule.length);
  const automaton = new BanAutomaton(roads, firstEdge);
  const stateEdge = sharedArray(Uint32Array, edgeTo.length + automaton.copies.length);
  const copies: Turns['copies'] = {};
  let capacity = 0;
  for (let state = 0; state < stateEdge.length; state++) {
    const edge = state < edgeTo.length ? state : automaton.copies[state - edgeTo.length];
    stateEdge[state] = edge;
    if (edge !== state) copies[edge] = [...(copies[edge] ?? []), state];
    capacity += firstEdge[edgeTo[edge] + 1] - firstEdge[edgeTo[edge]];
  }

  const ranks = rules.map(roadRank);
  const open = rules.map(closedToNone);
  const kept: Restriction[] = [];
  const banOf = roads.restrictions.map((restriction) => {
    const bindsAll = closedToAll(restriction.terms);
    if (!bindsAll || dependsOnTime(restriction.terms)) kept.push(restriction);
    return bindsAll ? BINDS_ALL : kept.length - 1;
  });
  const { degree, topRank, startDeg, endDeg, directions } = surveyJunctions(roads, ranks);
  const kinds: TurnKind[] = [];
  const kindIndex = new Map<number | string, number>();
  const first = sharedArray(Uint32Array, stateEdge.length + 1);
  const to = new Uint32Array(capacity);
  const kind = new Uint32Array(capacity);
  let count = 0;
  for (let state = 0; state < stateEdge.length; state++) {
    const edge = stateEdge[state];
    const node = edgeTo[edge];
    const rule = nodeRule[node];
    const rank = ranks[edgeRule[edge]];
    const isWatched = automaton.watches(state);
    for (let exit = firstEdge[node]; exit < firstEdge[node + 1]; exit++) {
      let otherExits: number[] | undefined;
      if (edgeSegment[exit] === edgeSegment[edge]) {
        otherExits = [];
        for (let other = firstEdge[node]; other < firstEdge[node + 1]; other++) {
          if (other !== exit) otherExits.push(edgeRule[other]);
        }
        if (open[rule] && otherExits.some((other) => open[other])) continue;
      }
      const step = isWatched ? automaton.step(state, exit) : undefined;
      const bans = step?.bans.map((restriction) => banOf[restriction]) ?? NO_BANS;
      if (step && bans.includes(BINDS_ALL)) continue;
      const turnDeg = angleDeg(endDeg[edge], startDeg[exit]);
      const tight = tightTurn(roads, { edge, exit, angleDeg: turnDeg, meeting: degree[node], directions });
      const delayS = turnDelayS({
        angleDeg: turnDeg,
        uTurn: otherExits !== undefined,
        signal: rules[rule].signal === true,
        junction: degree[node] > 2,
        givesWay: rank >= TERTIARY_RANK && topRank[node] < rank,
        flowing:
          rank + ranks[edgeRule[exit]] === 0 ||
          !!(rules[edgeRule[edge]].roundabout && rules[edgeRule[exit]].roundabout),
      });
      const key =
        otherExits || tight || bans.length ? `${delayS} ${rule} ${bans} ${otherExits} ${tight}` : rule * 256 + delayS;
      let known = kindIndex.get(key);
      if (known === undefined) {
        known = kinds.push({ delayS, nodeRule: rule, bans, otherExits, tight }) - 1;
        kindIndex.set(key, known);
      }
      to[count] = step?.state ?? exit;
      kind[count++] = known;
    }
    first[state + 1] = count;
  }
  const turns = {
    to: sharedCopy(Uint32Array, to.subarray(0, count)),
    kind: sharedIndexes(kind.subarray(0, count), kinds),
  };
  return { stateEdge, first, ...turns, ...reverse(first, turns.to), kinds, bans: kept, copies };
}

/** Every state that drives along `edge`. */
export function statesOf(turns: Turns, edge: number): number[] {
  const copies = turns.copies[edge];
  return copies ? [edge, ...copies] : [edge];
}

/** The turn from one state to another, which must exist. */
export function turnTo({ first, to }: Turns, from: number, state: number): number {
  let turn = first[from];
  while (to[turn] !== state) turn++;
  return turn;
}

/** The turn from `state` onto `edge`, or -1. */
export function turnOnto(turns: Turns, state: number, edge: number): number {
  for (let turn = turns.first[state]; turn < turns.first[state + 1]; turn++) {
    if (turns.stateEdge[turns.to[turn]] === edge) return turn;
  }
  return -1;
}
