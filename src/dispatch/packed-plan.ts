/**
 * A plan as it is stored with a trip, under Brotli: the length of a JSON text, that text, and then the distinct lines,
 * each position as its difference from the one before, all little-endian. Legs repeat their routes, so they pack well.
 */
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { type Feature, LAYERS, type Layer, type PlanDocument, type Summary } from '../planning/document.ts';

interface Head {
  summary: Summary;
  /** `first` and `count` pick a feature's numbers among those of all the lines. */
  features: [layer: Layer, properties: Feature['properties'], first: number, count: number][];
}

const bytesOf = (points: Int32Array): Buffer => Buffer.from(points.buffer, points.byteOffset, points.byteLength);

function writeLine(view: DataView, at: number, points: Int32Array): void {
  for (let i = 0; i < points.length; i++) view.setInt32(at + 4 * i, points[i] - (i < 2 ? 0 : points[i - 2]), true);
}

function readLine(view: DataView, at: number, count: number): Int32Array {
  const points = new Int32Array(count);
  for (let i = 0; i < count; i++) points[i] = view.getInt32(at + 4 * i, true) + (i < 2 ? 0 : points[i - 2]);
  return points;
}

export function packPlan(document: PlanDocument): Uint8Array {
  const head: Head = { summary: document.summary, features: [] };
  const lines: { points: Int32Array; first: number }[] = [];
  let numbers = 0;
  for (const layer of LAYERS) {
    for (const { properties, points } of document[layer] ?? []) {
      const same = lines.find(
        (line) => line.points.length === points.length && bytesOf(line.points).equals(bytesOf(points)),
      );
      head.features.push([layer, properties, same?.first ?? numbers, points.length]);
      if (same) continue;
      lines.push({ points, first: numbers });
      numbers += points.length;
    }
  }
  const text = Buffer.from(JSON.stringify(head));
  const bytes = new Uint8Array(4 + text.length + 4 * numbers);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, text.length, true);
  bytes.set(text, 4);
  for (const { points, first } of lines) writeLine(view, 4 + text.length + 4 * first, points);
  const params = { [constants.BROTLI_PARAM_QUALITY]: 1, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length };
  return brotliCompressSync(bytes, { params });
}

export function unpackPlan(packed: Uint8Array, layers: readonly Layer[]): PlanDocument {
  const bytes = brotliDecompressSync(packed, { chunkSize: 1 << 17 });
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const linesAt = 4 + view.getUint32(0, true);
  const { summary, features }: Head = JSON.parse(bytes.toString('utf8', 4, linesAt));
  const wanted: Partial<Record<Layer, Feature[]>> = Object.fromEntries(layers.map((layer) => [layer, []]));
  for (const [layer, properties, first, count] of features) {
    wanted[layer]?.push({ properties, points: readLine(view, linesAt + 4 * first, count) });
  }
  return { summary, ...wanted } as PlanDocument;
}
