/** Writes a plan in any format, a piece at a time, so that no answer has to be held whole. */
import type { PlanDocument } from '../../planning/describe/document.ts';
import { planCsv } from './plan-csv.ts';
import type { PlanFormat, Selection, Wanted } from './plan-formats.ts';
import { planGeoJson } from './plan-geojson.ts';

type Writer = (document: PlanDocument, selection: Selection) => Iterable<Uint8Array>;

const WRITERS: Record<PlanFormat, () => Promise<Writer>> = {
  geojson: async () => planGeoJson,
  csv: async () => planCsv,
  xlsx: async () => (await import('../workbook/plan-workbook.ts')).planWorkbook,
  gpkg: async () => (await import('../geopackage/plan-geopackage.ts')).planGeoPackage,
  gpx: async () => (await import('../drivers/plan-gpx.ts')).planGpx,
  html: async () => (await import('../drivers/plan-sheets.ts')).planSheets,
};

/** The work is done as the pieces are taken. A writer that has nothing to give yet gives empty ones, so it can be stopped. */
export async function planPieces(document: PlanDocument, wanted: Wanted): Promise<Iterable<Uint8Array>> {
  const layers = Object.fromEntries(wanted.layers.map((layer) => [layer, document[layer]]));
  return (await WRITERS[wanted.format]())({ summary: document.summary, ...layers }, wanted);
}

/** The bytes fill an `ArrayBuffer` of their own, so a worker can transfer them. */
export function joinPieces(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1 && pieces[0].length === pieces[0].buffer.byteLength) return pieces[0];
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** All at once, for a plan that is known to be small. */
export function writePlan(document: PlanDocument, format: 'geojson' | 'csv', selection: Selection = {}): Uint8Array {
  return joinPieces([...(format === 'csv' ? planCsv : planGeoJson)(document, selection)]);
}
