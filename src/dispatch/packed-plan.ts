/**
 * A plan as it is stored with a trip. A platoon's routes, legs and solo routes cover the same roads many times, so its
 * positions are kept once, in a pool, and a feature's line is runs of that pool.
 *
 * The bytes are Protocol Buffers values with no tags: a JSON text under Brotli, the count of the pool's numbers, and
 * each of those as its difference from the same axis of the position before.
 */
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { PbfReader, PbfWriter } from 'pbf';
import { type Feature, LAYERS, type Layer, type PlanDocument, type Summary } from '../planning/describe/document.ts';

/** Among the pool's numbers, of which a position has two. */
type Run = [first: number, count: number];

interface Head {
  summary: Summary;
  features: [layer: Layer, properties: Feature['properties'], runs: Run[]][];
}

const HINT_BITS = 14;

class Pool {
  readonly numbers: number[] = [];
  /** By a hash of a position, where it was last put. One that is forgotten is only stored twice. */
  private readonly hints = new Int32Array(2 ** HINT_BITS);

  runsOf(points: Int32Array): Run[] {
    const runs: Run[] = [];
    let next = this.numbers.length;
    for (let index = 0; index < points.length; index += 2) {
      const at = this.place(points[index], points[index + 1], next);
      if (at === next && index > 0) runs[runs.length - 1][1] += 2;
      else runs.push([at, 2]);
      next = at + 2;
    }
    return runs;
  }

  /** Where the position is, after adding it if need be. */
  private place(lon: number, lat: number, likely: number): number {
    if (this.holds(likely, lon, lat)) return likely;
    const slot = Math.imul(Math.imul(lon, 0x9e3779b1) ^ lat, 0x9e3779b1) >>> (32 - HINT_BITS);
    if (!this.holds(this.hints[slot], lon, lat)) this.hints[slot] = this.numbers.push(lon, lat) - 2;
    return this.hints[slot];
  }

  private holds(at: number, lon: number, lat: number): boolean {
    const { numbers } = this;
    return at < numbers.length && numbers[at] === lon && numbers[at + 1] === lat;
  }
}

export function packPlan(document: PlanDocument): Uint8Array {
  const pool = new Pool();
  const head: Head = { summary: document.summary, features: [] };
  for (const layer of LAYERS) {
    for (const { properties, points } of document[layer] ?? []) {
      head.features.push([layer, properties, pool.runsOf(points)]);
    }
  }
  const text = brotliCompressSync(JSON.stringify(head), { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } });
  const { numbers } = pool;
  const writer = new PbfWriter(new Uint8Array(text.length + 3 * numbers.length));
  writer.writeBytes(text);
  writer.writeVarint(numbers.length);
  for (let at = 0; at < numbers.length; at++) writer.writeSVarint(numbers[at] - (at < 2 ? 0 : numbers[at - 2]));
  return writer.finish();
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

export function unpackPlan(packed: Uint8Array, layers: readonly Layer[]): PlanDocument {
  const reader = new PbfReader(packed);
  const { summary, features }: Head = JSON.parse(brotliDecompressSync(reader.readBytes()).toString());
  const numbers = new Int32Array(reader.readVarint());
  for (let at = 0; at < numbers.length; at++) numbers[at] = reader.readSVarint() + (at < 2 ? 0 : numbers[at - 2]);
  const wanted: Partial<Record<Layer, Feature[]>> = Object.fromEntries(layers.map((layer) => [layer, []]));
  for (const [layer, properties, runs] of features) wanted[layer]?.push({ properties, points: lineOf(numbers, runs) });
  return { summary, ...wanted } as PlanDocument;
}
