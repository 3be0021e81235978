/**
 * A plan as it is stored with a trip, under Brotli: the length of a JSON text, that text, and then every position as
 * its difference from the one before, all little-endian. A platoon's lines mostly repeat each other, so they pack well.
 */
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { type Feature, LAYERS, type Layer, type PlanDocument, type Summary } from '../planning/document.ts';

interface Head {
  summary: Summary;
  features: [layer: Layer, properties: Feature['properties'], numbers: number][];
}

export function packPlan(document: PlanDocument): Uint8Array {
  const features = LAYERS.flatMap((layer) => (document[layer] ?? []).map((feature) => ({ layer, ...feature })));
  const head: Head = {
    summary: document.summary,
    features: features.map(({ layer, properties, points }) => [layer, properties, points.length]),
  };
  const text = Buffer.from(JSON.stringify(head));
  const bytes = new Uint8Array(features.reduce((sum, { points }) => sum + points.byteLength, 4 + text.length));
  const view = new DataView(bytes.buffer);
  view.setUint32(0, text.length, true);
  bytes.set(text, 4);
  let at = 4 + text.length;
  for (const { points } of features) {
    for (let i = 0; i < points.length; i++, at += 4) view.setInt32(at, points[i] - (i < 2 ? 0 : points[i - 2]), true);
  }
  const params = { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length };
  return brotliCompressSync(bytes, { params });
}

export function unpackPlan(packed: Uint8Array, layers: readonly Layer[]): PlanDocument {
  const bytes = brotliDecompressSync(packed, { chunkSize: 1 << 17 });
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 4 + view.getUint32(0, true);
  const { summary, features }: Head = JSON.parse(bytes.toString('utf8', 4, at));
  const wanted: Partial<Record<Layer, Feature[]>> = Object.fromEntries(layers.map((layer) => [layer, []]));
  for (const [layer, properties, numbers] of features) {
    const points = new Int32Array(wanted[layer] ? numbers : 0);
    for (let i = 0; i < points.length; i++) points[i] = view.getInt32(at + 4 * i, true) + (i < 2 ? 0 : points[i - 2]);
    wanted[layer]?.push({ properties, points });
    at += 4 * numbers;
  }
  return { summary, ...wanted } as PlanDocument;
}
