/** The seconds that a driver loses at a node. Round figures, documented in docs/osm.md. */
import type { Rule } from '../../osm/rule.ts';

const SIGNAL_S = 8;
const U_TURN_S = 30;
const GIVE_WAY_S = 2;
/** The least change of bearing for each delay. A gentler bend costs nothing. */
const BENDS: [angleDeg: number, delayS: number][] = [
  [135, 10],
  [65, 5],
  [35, 2],
];
const RANKS = ['motorway', 'trunk', 'primary', 'secondary', 'tertiary'];

/** 0 for a motorway or its link, rising to the minor roads. */
export function roadRank({ highway }: Rule): number {
  const rank = RANKS.indexOf(highway.replace(/_link$/, ''));
  return rank < 0 ? RANKS.length : rank;
}

export interface Manoeuvre {
  angleDeg: number;
  uTurn: boolean;
  signal: boolean;
  /** Three or more roads meet. */
  junction: boolean;
  /** From a road of tertiary rank or below onto, or across, a greater one. */
  givesWay: boolean;
  /** Between motorways and their links, or along a roundabout. */
  flowing: boolean;
}

export function turnDelayS(turn: Manoeuvre): number {
  const signalS = turn.signal ? SIGNAL_S : 0;
  if (turn.uTurn) return signalS + U_TURN_S;
  if (!turn.junction || (turn.flowing && turn.angleDeg < BENDS[0][0])) return signalS;
  const bendS = BENDS.find(([least]) => turn.angleDeg >= least)?.[1] ?? 0;
  return signalS + bendS + (turn.givesWay && !turn.signal ? GIVE_WAY_S : 0);
}
