/** Writes a plan as an RFC 7946 FeatureCollection, one feature to a line, or as CSV. */
import { LAYERS, type PlanDocument } from '../planning/describe/document.ts';
import { ByteWriter } from './byte-writer.ts';
import { PLAN_COLUMNS, type Values } from './plan-columns.ts';
import { planCsv } from './plan-csv.ts';
import { spellReal } from './real.ts';

export const PLAN_FORMATS = ['geojson', 'csv'] as const;
export type PlanFormat = (typeof PLAN_FORMATS)[number];

const KEYED_LAYERS = LAYERS.map((layer) => ({
  layer,
  columns: PLAN_COLUMNS[layer].map((column, index) => ({ ...column, key: `${index ? ',' : ''}"${column.name}":` })),
  opening: layer === 'events' ? '"Point","coordinates":' : '"LineString","coordinates":[',
  closing: layer === 'events' ? '}}' : ']}}',
}));

const writer = new ByteWriter();

function planGeoJson(document: PlanDocument): Uint8Array {
  // A call that threw may have left something behind.
  writer.length = 0;
  let text = `{"type":"FeatureCollection","summary":${JSON.stringify(document.summary)},"features":[`;
  let id = 0;
  for (const { layer, columns, opening, closing } of KEYED_LAYERS) {
    for (const { properties, points } of document[layer] ?? []) {
      text += `${id ? ',' : ''}\n{"type":"Feature","id":${++id},"properties":{`;
      for (const { name, key, real } of columns) {
        const value = (properties as Values)[name];
        if (typeof value === 'string') text += key + JSON.stringify(value);
        else text += key + (value === null || !real ? value : spellReal(value));
      }
      writer.text(`${text}},"geometry":{"type":${opening}`);
      writer.positions(points);
      text = closing;
    }
  }
  writer.text(`${text}\n]}\n`);
  return writer.takeBytes();
}

/** The bytes fill an `ArrayBuffer` of their own, so a worker can transfer them. */
export function writePlan(document: PlanDocument, format: PlanFormat): Uint8Array {
  return format === 'csv' ? new TextEncoder().encode(planCsv(document)) : planGeoJson(document);
}
