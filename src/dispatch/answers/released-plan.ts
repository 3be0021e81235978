/**
 * Reads a plan as release 1.0.0 stored it with a trip, an offer or a platoon. Its positions are kept once, in a pool,
 * and a feature's line is runs of that pool.
 *
 * The bytes are Protocol Buffers values with no tags: a JSON text under Brotli, and then the pool as `readLine` takes it.
 */
import { brotliDecompressSync } from 'node:zlib';
import { PbfReader } from 'pbf';
import type { Feature, Layer, PlanDocument, Summary } from '../../planning/describe/document.ts';
import { upgradePlan } from '../../store/plans/released-plans.ts';
import { readLine } from './line.ts';

/** Among the pool's numbers, of which a position has two. */
type Run = [first: number, count: number];

interface Head {
  summary: Summary;
  features: [layer: Layer, properties: Feature['properties'], runs: Run[]][];
}

function lineOf(numbers: Int32Array, runs: readonly Run[]): Int32Array {
  const points = new Int32Array(runs.reduce((sum, [, count]) => sum + count, 0));
  let at = 0;
  for (const [first, count] of runs) {
    points.set(numbers.subarray(first, first + count), at);
    at += count;
  }
  return points;
}

/** The fields that have been added since are worked out from the others. */
export function readReleasedPlan(packed: Uint8Array): Required<PlanDocument> {
  const reader = new PbfReader(packed);
  const { summary, features }: Head = JSON.parse(brotliDecompressSync(reader.readBytes()).toString());
  const numbers = readLine(reader);
  const layers: Record<Layer, Feature[]> = { routes: [], legs: [], events: [], solo: [] };
  for (const [layer, properties, runs] of features) layers[layer].push({ properties, points: lineOf(numbers, runs) });
  const plan = { summary, ...layers } as Required<PlanDocument>;
  upgradePlan(plan);
  return plan;
}
