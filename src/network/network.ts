import type { Override } from './overrides/override.ts';
import type { Roads } from './roads.ts';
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

export function buildNetwork(roads: Roads): Network {
  return { roads, turns: buildTurns(roads), segments: buildSegmentIndex(roads) };
}
