/** Turns that no sign forbids, and that a long truck has no room for. */
import type { Roads } from '../roads.ts';

/** The least change of bearing for a hairpin: where the two sides of one road meet, and between any two roads. */
const CARRIAGEWAYS_DEG = 120;
const HAIRPIN_DEG = 160;
/** A greater road mostly ends only where the extract does. */
const NARROW = /^(service|track|living_street|pedestrian|residential|unclassified|road)$/;
/** Where two such roads meet, each with traffic both ways, the junction is built for trucks. */
const WIDE = /^(motorway|trunk|primary)$/;

/** Each with how long a way round it is worth, in metres of motorway. */
export const TIGHT_TURNS = {
  'a U-turn in a narrow road': 10_000,
  'a hairpin turn': 10_000,
  // An extract of motorways lacks the roundabout just beyond, where the truck would really turn.
  'a hairpin turn between slip roads': 3000,
};
export type TightTurn = keyof typeof TIGHT_TURNS;

export interface Corner {
  edge: number;
  exit: number;
  angleDeg: number;
  /** How many roads meet there. */
  meeting: number;
  /** By segment. */
  directions: Uint8Array;
}

/** Undefined for a turn that any vehicle can make. */
export function tightTurn(roads: Roads, { edge, exit, angleDeg, meeting, directions }: Corner): TightTurn | undefined {
  if (angleDeg < CARRIAGEWAYS_DEG) return undefined;
  const { edgeSegment, edgeRule, segmentName, rules } = roads;
  const [from, to] = [edgeSegment[edge], edgeSegment[exit]];
  const [before, after] = [rules[edgeRule[edge]], rules[edgeRule[exit]]];
  if (from === to) return NARROW.test(before.highway) ? 'a U-turn in a narrow road' : undefined;
  if (meeting < 3 || [before, after].some(({ roundabout, highway }) => roundabout || highway === 'ferry'))
    return undefined;
  const areCarriageways =
    meeting === 3 &&
    directions[from] + directions[to] === 2 &&
    before.highway === after.highway &&
    segmentName[from] === segmentName[to];
  const hasRoom = directions[from] + directions[to] === 4 && WIDE.test(before.highway) && WIDE.test(after.highway);
  if (hasRoom || (!areCarriageways && angleDeg < HAIRPIN_DEG)) return undefined;
  const areSlipRoads = before.highway === 'motorway_link' && after.highway === 'motorway_link';
  return areSlipRoads ? 'a hairpin turn between slip roads' : 'a hairpin turn';
}
