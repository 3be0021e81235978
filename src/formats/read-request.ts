/** Reads what people send to be planned: a JSON request, or a fleet as GeoJSON or CSV, told apart by their content. */
import { PlatoonError } from '../errors.ts';
import type { Notice } from '../planning/describe/document.ts';
import { type PlanRequest, parseRequest, planRequestSchema } from '../planning/problem/request.ts';
import { decodeText } from './decode-text.ts';
import { csvTable } from './fleet/csv-table.ts';
import { geoJsonTable, isGeoJson } from './fleet/geojson-table.ts';
import { readVehicles } from './fleet/read-vehicles.ts';
import { parseJson } from './parse-json.ts';
import { applySettings, readSettings } from './setting-params.ts';

export { SETTING_PARAMS } from './setting-params.ts';

/** A CSV file's title may start with a bracket too. JSON under a comment or a fence is refused as JSON, not as CSV. */
const JSON_START = /^\s*(?:\{|\[\s*[[\]{"]|(?:\/[/*]|```)[^{]*\{\s*")/;

/** `params` are settings as text. They override those of a JSON request. */
export function readPlanRequest(
  bytes: Uint8Array,
  params: Record<string, string>,
): { request: PlanRequest; warnings: Notice[] } {
  const warnings: Notice[] = [];
  const settings = readSettings(params);
  const text = decodeText(bytes, settings.encoding, warnings);
  if (text.trim() === '') {
    throw new PlatoonError('invalid_request', 'The request is empty. Send JSON, or a fleet as CSV or GeoJSON.');
  }
  let input = JSON_START.test(text) ? parseJson(text) : undefined;
  if (input === undefined || isGeoJson(input)) {
    const table = input === undefined ? csvTable(text) : geoJsonTable(input);
    input = { vehicles: readVehicles(table, settings.date_order, warnings) };
  }
  applySettings(input, settings);
  return { request: parseRequest(planRequestSchema, input), warnings };
}
