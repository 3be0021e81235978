/** The query that says what form a plan is wanted in, and the sending of it. */
import type { Response } from 'express';
import { errorFromFaults } from '../../errors.ts';
import {
  fillWanted,
  GEOMETRIES,
  isPlain,
  PLAN_FORMATS,
  type PlanFormat,
  type Wanted,
} from '../../formats/plan/plan-formats.ts';
import { DEFAULT_LAYERS, LAYERS } from '../../planning/describe/document.ts';
import { fieldFault } from '../../planning/problem/request.ts';
import type { Answer } from '../../service/plans/answer.ts';
import type { Endpoint, Parameter, Query } from '../endpoint.ts';
import { SHEET_POLICY } from '../requests/headers.ts';
import { planSchema } from '../schemas.ts';
import { sendBytes, sendCompressible, sendFile } from './send.ts';

const MEDIA_TYPES: Record<PlanFormat, string> = {
  geojson: 'application/geo+json',
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  gpkg: 'application/geopackage+sqlite3',
  gpx: 'application/gpx+xml',
  html: 'text/html; charset=utf-8',
};

const LAYER_PARAM: Parameter = {
  name: 'layer',
  type: 'list',
  choices: LAYERS,
  help: `the layers to send (default: ${DEFAULT_LAYERS})`,
};

export const WANTED_PARAMS: Parameter[] = [
  LAYER_PARAM,
  { name: 'format', type: 'text', choices: PLAN_FORMATS, help: 'the format to send (default: geojson)' },
  { name: 'geometry', type: 'text', choices: GEOMETRIES, help: 'how much of the lines to send (default: full)' },
  { name: 'vehicle', type: 'text', help: 'the id of the only vehicle to send' },
];

export const PLAN_RESPONSES: Endpoint['responses'] = {
  200: {
    description: 'The plan',
    content: Object.fromEntries(
      PLAN_FORMATS.map((format) => [MEDIA_TYPES[format].split(';')[0], format === 'geojson' ? planSchema : null]),
    ),
  },
};

function choose<T extends string>(name: string, text: string | undefined, choices: readonly T[]): T | undefined {
  const choice = choices.find((each) => each === text?.trim().toLowerCase());
  if (choice || text === undefined) return choice;
  throw errorFromFaults('invalid_request', [fieldFault([name], `"${text}" is not one of ${choices.join(', ')}`)]);
}

/** A browser accepts HTML first whatever it asks for, so that is no wish for the sheets. */
function acceptedFormat(accept: string): PlanFormat | undefined {
  return PLAN_FORMATS.find((format) => format !== 'html' && accept.startsWith(MEDIA_TYPES[format].split(';')[0]));
}

export function readWanted({ layer, format, geometry, vehicle }: Query, accept = ''): Wanted {
  return fillWanted({
    layers: layer?.split(',').flatMap((each) => choose('layer', each, LAYERS) ?? []),
    format: choose('format', format, PLAN_FORMATS) ?? acceptedFormat(accept),
    geometry: choose('geometry', geometry, GEOMETRIES),
    vehicle,
  });
}

/** What is left of a query without `WANTED_PARAMS`. */
export function settingsIn(query: Query): Query {
  return Object.fromEntries(Object.entries(query).filter(([key]) => !WANTED_PARAMS.some(({ name }) => name === key)));
}

export async function sendPlan(response: Response, { format, vehicle }: Wanted, answer: Answer): Promise<void> {
  response.vary('Accept');
  if (format === 'html') response.setHeader('Content-Security-Policy', SHEET_POLICY);
  else if (!isPlain(format)) {
    const name = vehicle === undefined ? 'plan' : `plan-${vehicle.replace(/[^\w.-]+/g, '_')}`;
    response.setHeader('Content-Disposition', `attachment; filename="${name}.${format}"`);
  }
  const type = MEDIA_TYPES[format];
  const compressible = format !== 'xlsx';
  if ('file' in answer) return sendFile(response, type, answer, compressible);
  return (compressible ? sendCompressible : sendBytes)(response, type, answer.bytes);
}
