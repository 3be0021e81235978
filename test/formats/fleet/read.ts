import { Mapping } from '../../../src/formats/fleet/columns/mapping.ts';
import { readVehicles } from '../../../src/formats/fleet/read-vehicles.ts';
import { csvTable } from '../../../src/formats/fleet/tables/csv-table.ts';
import { readPlanRequest } from '../../../src/formats/request/read-request.ts';

export function read(content: string | Buffer, params = {}) {
  const { request, warnings, table } = readPlanRequest(Buffer.from(content), params);
  const said = (code: string) => warnings.flatMap((each) => (each.code === code ? each.message : [])).join(' ');
  return { ...request, first: request.vehicles[0], codes: warnings.map(({ code }) => code), said, table };
}

export const vehiclesOf = (text: string) =>
  readVehicles(csvTable(text, new Mapping()), new Mapping(), {}, []).fleet.vehicles;

export const ENDS = { from: [9.1, 45.5], to: [11, 45.4] };

/** A table with the four coordinates, and these columns beside them. */
export const table = (header: string, ...rows: string[]) =>
  [`from_lon;from_lat;to_lon;to_lat;${header}`, ...rows.map((row) => `9.1;45.5;11;45.4;${row}`)].join('\n');

export function refusal(content: string | Buffer, params = {}) {
  try {
    read(content, params);
  } catch (error) {
    return error;
  }
  throw new Error('It was accepted.');
}
