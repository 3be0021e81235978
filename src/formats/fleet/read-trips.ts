/** Turns each row of a fleet's table into a trip. */
import { errorFromFaults } from '../../errors.ts';
import { drivingSchema, type StopRequest, type VehicleRequest } from '../../planning/problem/request.ts';
import { quote, Unreadable } from '../text/spelling.ts';
import { cellReaders } from './cells/cell-readers.ts';
import type { Place } from './cells/read-place.ts';
import { FIELDS, type Field, QUALIFIERS } from './columns/fields.ts';
import type { Columns } from './columns/match-columns.ts';
import { ownReader } from './columns/own-columns.ts';
import type { Notes } from './notes.ts';
import { type Reading, RowReader } from './row-reader.ts';
import { type RowTimes, type TimeSettings, timesReader } from './row-times.ts';
import type { FleetTable } from './tables/table.ts';
import { rowsWithTrips } from './trip-rows.ts';

export interface Trip {
  row: number;
  vehicle: VehicleRequest;
  /** At its destination, which counts only if another trip follows. */
  serviceS?: number;
}

/** From its two coordinates if the row has either, and else from its one cell. */
function readPlace(row: RowReader, columns: Columns, field: 'from' | 'to' | 'stop', stop = 0): Place | undefined {
  const [lon, lat] = [columns.find(`${field}_lon`, stop), columns.find(`${field}_lat`, stop)];
  const named = columns.find(field, stop);
  const isPair = row.cell(lon) !== '' || row.cell(lat) !== '';
  if (!isPair && (row.cell(named) !== '' || field === 'stop')) {
    const place = row.read<Place>(field, stop);
    if (typeof place !== 'string' || field === 'stop') return place;
    const [postcode, ...wider] = QUALIFIERS.map((qualifier) => row.read<string>(`${field}_${qualifier}`));
    return [postcode ? `${postcode} ${place}` : place, ...wider].filter(Boolean).join(', ');
  }
  const pair = lon && lat ? [lon, lat] : [];
  for (const column of pair) {
    if (row.cell(column) === '')
      row.complain(column, new Unreadable('there is no value. Fill it in, in decimal degrees'));
  }
  if (lon && lat) return [row.read(lon.field, stop), row.read(lat.field, stop)] as Place;
  const problem = isPair
    ? `a position needs both a longitude and a latitude. Add the other column`
    : 'there is no value. Fill in a place';
  row.complain((isPair ? (lon ?? lat) : named) as NonNullable<typeof named>, new Unreadable(problem));
  return undefined;
}

/** The object without its undefined values. */
export function defined<T extends object>(fields: T): T {
  const kept = {} as T;
  for (const name in fields) if (fields[name] !== undefined) kept[name] = fields[name];
  return kept;
}

function readStops(row: RowReader, columns: Columns, times: RowTimes, serviceS: number | undefined): StopRequest[] {
  const listed = (row.read<StopRequest[]>('stops') ?? []).map((stop) =>
    serviceS === undefined ? stop : { service_s: serviceS, ...stop },
  );
  const numbered = columns.stops.flatMap((stop) => {
    const at = readPlace(row, columns, 'stop', stop);
    const label = row.read<Place>('stop', stop);
    const fields = defined({ service_s: row.read<number>('stop_service_s', stop), ...times.stops.get(stop) });
    const stray = at === undefined && !row.failed && Boolean(fields.service_s || fields.earliest || fields.latest);
    if (stray) {
      const column = columns.find('stop', stop) ?? columns.find('stop_lon', stop) ?? columns.find('stop_lat', stop);
      if (column)
        row.complain(column, new Unreadable('this stop has a time but no place. Fill it in, or remove the time'));
    }
    if (at === undefined) return [];
    return defined({
      at,
      name: typeof label === 'string' ? label : undefined,
      ...fields,
      service_s: fields.service_s ?? serviceS,
    }) as StopRequest;
  });
  return [...listed, ...numbered];
}

export function readTrips(
  table: FleetTable,
  columns: Columns,
  settings: TimeSettings,
  zoned: boolean,
  notes: Notes,
): Trip[] {
  const rows = rowsWithTrips(table, columns, notes);
  const readOwn = ownReader(table, columns, notes);
  const reading: Reading = {
    words: table.words,
    columns,
    readers: cellReaders(columns, rows, settings.date_order, notes),
    faults: [],
  };
  const readTimes = timesReader(columns, settings, zoned, notes);
  const plainFields = columns.all
    .map(({ field }) => field)
    .filter((field) => field in drivingSchema.shape && ['quantity', 'word'].includes(FIELDS[field].kind));
  const idColumn = columns.find('truck') ?? columns.find('id');
  const rowOfId = new Map<string, number>();

  const trips = rows.map((each, index): Trip => {
    const row = new RowReader(reading, each, index);
    const vehicle: Partial<Record<Field | 'properties', unknown>> = {};
    const put = (field: Field | 'properties', value: unknown): void => {
      if (value !== undefined) vehicle[field] = value;
    };
    const id = idColumn && row.read<string>(idColumn.field);
    put('id', id);
    put('from', readPlace(row, columns, 'from'));
    put('to', readPlace(row, columns, 'to'));
    for (const field of plainFields) put(field, row.read(field));
    const times = readTimes(row);
    for (const field of ['depart_earliest', 'depart_latest', 'arrive_by'] as const) put(field, times[field]);
    const serviceS = row.read<number>('service_s');
    const stops = readStops(row, columns, times, serviceS);
    if (stops.length > 0) put('stops', stops);
    put('properties', readOwn(each));

    if (idColumn?.field === 'id') {
      const name = id ?? String(index + 1);
      const earlier = rowOfId.get(name);
      const remedy = `Give each its own, or name the ${table.words.column} truck if these are one truck's trips`;
      if (earlier)
        row.complain(
          idColumn,
          new Unreadable(
            `${quote(name)} is the id of ${table.words.row.toLowerCase()} ${earlier} too. ${remedy}`,
            'columns',
          ),
        );
      else rowOfId.set(name, row.number);
    }
    return { row: row.number, vehicle: vehicle as VehicleRequest, serviceS };
  });
  if (reading.faults.length > 0) throw errorFromFaults('invalid_request', reading.faults);
  return trips;
}
