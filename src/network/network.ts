import type { Override } from './overrides/override.ts';
import type { Roads, RoadsWithRestrictions } from './roads.ts';
import { buildSegmentIndex, type SegmentIndex } from './segment-index.ts';
import { buildTurns, type Turns } from './turns/turns.ts';

/** The roads, with all that searching and snapping derive from them. Plain data: shared typed arrays and JSON. */
export interface Network {
  roads: Roads;
  turns: Turns;
  segments: SegmentIndex;
  /** Where overrides have changed it: what tells it from other such networks, and those that have times. */
  overridden?: { key: string; timed: Override[] };
}

export function buildNetwork(roads: RoadsWithRestrictions): Network {
  return { roads, turns: buildTurns(roads), segments: buildSegmentIndex(roads) };
}

/** For storing and posting: a country's restrictions take seconds to copy, and the turns hold what is left of them. */
export function withoutRestrictions(network: Network): Network {
  const { restrictions: _, ...roads } = network.roads as Roads & { restrictions?: unknown };
  return { ...network, roads };
}
