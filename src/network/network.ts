import type { Roads } from './roads.ts';
import { buildSegmentIndex, type SegmentIndex } from './segment-index.ts';
import { buildTurns, type Turns } from './turns.ts';

/** The roads, with all that searching and snapping derive from them. Plain data: shared typed arrays and JSON. */
export interface Network {
  roads: Roads;
  turns: Turns;
  segments: SegmentIndex;
}

export function buildNetwork(roads: Roads): Network {
  return { roads, turns: buildTurns(roads), segments: buildSegmentIndex(roads) };
}
