/** Reads what people send to be planned: a JSON request, or a fleet as a workbook, CSV or GeoJSON, told apart by their content. */
import { PlatoonError } from '../../errors.ts';
import type { Notice } from '../../planning/describe/document.ts';
import { type PlanRequest, parseRequest, planRequestSchema } from '../../planning/problem/request.ts';
import { Mapping } from '../fleet/columns/mapping.ts';
import type { TablePreview } from '../fleet/columns/preview.ts';
import { readVehicles } from '../fleet/read-vehicles.ts';
import { csvTable } from '../fleet/tables/csv-table.ts';
import { geoJsonTable, isGeoJson } from '../fleet/tables/geojson-table.ts';
import type { FleetTable } from '../fleet/tables/table.ts';
import { workbookTable } from '../fleet/tables/workbook-table.ts';
import { warnOfHeavyCars } from '../fleet/truck-sized.ts';
import { decodeText } from '../text/decode-text.ts';
import { parseJson } from '../text/parse-json.ts';
import { isWorkbook } from '../workbook/read-sheets.ts';
import { applySettings, readSettings, type Settings } from './setting-params.ts';

export { SETTING_PARAMS } from './setting-params.ts';

/** A CSV file's title may start with a bracket too. JSON under a comment or a fence is refused as JSON, not as CSV. */
const JSON_START = /^\s*(?:\{|\[\s*[[\]{"]|(?:\/[/*]|```)[^{]*\{\s*")/;

export interface ReadRequest {
  request: PlanRequest;
  /** What was assumed in reading it. */
  warnings: Notice[];
  /** How a fleet's table was understood. A JSON request has none. */
  table?: TablePreview;
}

function open(
  bytes: Uint8Array,
  settings: Settings,
  mapping: Mapping,
  warnings: Notice[],
): FleetTable | { json: unknown } {
  if (isWorkbook(bytes)) return workbookTable(bytes, settings.sheet, mapping, warnings);
  const text = decodeText(bytes, settings.encoding, warnings);
  if (text.trim() === '') {
    throw new PlatoonError(
      'invalid_request',
      'The request is empty. Send JSON, or a fleet as a workbook, CSV or GeoJSON.',
    );
  }
  if (!JSON_START.test(text)) return csvTable(text, mapping);
  const json = parseJson(text);
  return isGeoJson(json) ? geoJsonTable(json, settings.via_points, warnings) : { json };
}

/** `params` are settings as text. They override those of a JSON request. */
export function readPlanRequest(bytes: Uint8Array, params: Record<string, string>): ReadRequest {
  const warnings: Notice[] = [];
  const settings = readSettings(params);
  const mapping = new Mapping(settings.columns);
  const content = open(bytes, settings, mapping, warnings);
  const { fleet, table } =
    'json' in content ? { fleet: content.json } : readVehicles(content, mapping, settings, warnings);
  applySettings(fleet, settings);
  const request = parseRequest(planRequestSchema, fleet);
  if (settings.profile) for (const vehicle of request.vehicles) vehicle.profile ??= settings.profile;
  warnings.push(...warnOfHeavyCars(request.vehicles));
  return table ? { request, warnings, table } : { request, warnings };
}
