/** Works out which field each of a fleet's columns holds, from its header and, where that has other uses, its cells. */
import type { Fault } from '../../../errors.ts';
import { quote } from '../../text/spelling.ts';
import { isPosition } from '../cells/read-place.ts';
import { readSpan } from '../cells/read-time.ts';
import type { Cell, FleetTable, Row } from '../tables/table.ts';
import { COORDINATES, FIELDS, type Field, fieldName, isOfStop } from './fields.ts';
import { fits } from './fits.ts';
import { bareAxis, EXACT, firstAxis, isCoordinate, MAPPED, type Meaning, meaningsOf, meantField } from './headers.ts';
import type { Mapping } from './mapping.ts';
import { isWhole } from './patterns.ts';
import { CLOCK } from './words.ts';

export interface Column extends Meaning {
  header: string;
  index: number;
  /** The different values that it holds. */
  values: Set<Cell>;
  /** In a position in one cell, if the header tells. */
  firstAxis?: 'lon' | 'lat';
}

export class Columns {
  /** The numbers of the stops that have columns, in order. */
  readonly stops: number[];
  private readonly byField = new Map<Field, Column[]>();

  constructor(
    readonly all: readonly Column[],
    /** Understood, but of no use beside the others. */
    readonly passedOver: readonly Column[] = [],
  ) {
    for (const column of all) {
      const byStop = this.byField.get(column.field) ?? [];
      byStop[column.stop] = column;
      this.byField.set(column.field, byStop);
    }
    this.stops = [...new Set(all.filter(({ field }) => isOfStop(field)).map(({ stop }) => stop))].sort((a, b) => a - b);
  }

  find(field: Field, stop = 0): Column | undefined {
    return this.byField.get(field)?.[stop];
  }
}

/** What databases, R and pandas write for a value that is missing. */
const NO_VALUE = /^(?:null|none|nan|nat|n\/?a|\\N|[-–—])$/i;
/** What planners write for a trip that has no truck yet. */
const NO_TRUCK = /^(?:\?+|tbd|tba|tbc|open|offen|unassigned|n\.? ?n\.?)$/i;

export function cellOf({ cells }: Row, { field, index }: Pick<Column, 'field' | 'index'>): Cell {
  const cell = cells[index] ?? '';
  if (typeof cell !== 'string' || field === 'id' || cell.length > 10) return cell;
  return NO_VALUE.test(cell) || (field === 'truck' && NO_TRUCK.test(cell)) ? '' : cell;
}

/** Where a bare "Lat" and "Lon" are repeated, each pair is of the end or stop that the last header before it names. */
function withContext(headers: readonly string[], mapping: Mapping): Meaning[][] {
  const axes = headers.map(bareAxis);
  const paired = axes.map(
    (axis, index) => axis && [axes[index - 1], axes[index + 1]].some((other) => other && other !== axis),
  );
  const isRepeated = paired.filter(Boolean).length >= 4;
  let last: Meaning | undefined;
  return headers.map((header, index) => {
    const meanings = mapping.meanings(header, index);
    const axis = isRepeated && paired[index] && !mapping.find(header, index) && axes[index];
    if (axis && last) return [{ field: `${last.field}_${axis}` as Field, stop: last.stop, rank: 9 }];
    last = meanings.find(({ field }) => FIELDS[field].kind === 'place') ?? last;
    return meanings;
  });
}

function candidates({ headers, rows }: FleetTable, mapping: Mapping): Column[] {
  return withContext(headers, mapping).flatMap((meanings, index) => {
    const header = headers[index];
    const mapped = mapping.find(header, index);
    const columns = meanings.map((meaning): Column => {
      const values = new Set<Cell>();
      // Coordinates are many, and nothing is learnt from them.
      for (const row of FIELDS[meaning.field].kind === 'degrees' ? [] : rows)
        values.add(cellOf(row, { field: meaning.field, index }));
      values.delete('');
      return { ...meaning, header, index, values, firstAxis: firstAxis(mapped?.name ?? '') ?? firstAxis(header) };
    });
    const sure = columns.find(({ rank }) => rank === EXACT || (rank === MAPPED && columns.length === 1));
    return sure ?? columns.find((column) => fits(column, rows)) ?? (mapped ? columns.slice(0, 1) : []);
  });
}

/** Of the columns that could be one field, those that are. More than one is a clash. */
function chooseAmong(all: Column[]): Column[] {
  const telling = all.filter(({ rank, values }) => rank < 0 || values.size > 0);
  const rivals = telling.length > 0 ? telling : all;
  const looseness = ({ field, rank, unit }: Column): number =>
    rank + (FIELDS[field].units && !unit && rank >= 0 ? 0.5 : 0);
  const least = Math.min(...rivals.map(looseness));
  return rivals.filter((column) => looseness(column) === least);
}

/** Whether a column has a part to play beside the others. */
function isNeeded({ field, header, stop, rank, values }: Column, columns: Columns, rows: readonly Row[]): boolean {
  const has = (other: string, number = stop): boolean => columns.find(other as Field, number) !== undefined;
  if (field === 'id') return !has('truck') || (rank <= EXACT && columns.find('truck')?.rank !== MAPPED);
  if (field === 'truck') return rank === MAPPED || (columns.find('id')?.rank ?? 0) > EXACT;
  if (field === 'from' || field === 'to') {
    const lon = columns.find(`${field}_lon`);
    // Beside coordinates, a name serves the rows that lack them.
    return (
      !lon ||
      !has(`${field}_lat`) ||
      rows.some((row) => cellOf(row, lon) === '' && cellOf(row, columns.find(field) as Column) !== '')
    );
  }
  if (FIELDS[field].kind === 'qualifier') {
    const town = columns.find(field.split('_')[0] as Field);
    return town !== undefined && isNeeded(town, columns, rows) && ![...town.values].every(isPosition);
  }
  if (isOfStop(field)) return has('stop') || has('stop_lon') || has('stop_lat');
  if (field === 'service_s')
    return (
      columns.stops.length > 0 ||
      has('stops') ||
      (has('truck') && (columns.find('truck') as Column).values.size < rows.length)
    );
  const times = columns.all.filter((column) => FIELDS[column.field].kind === 'time');
  if (FIELDS[field].kind === 'zone')
    return times.length > 0 || columns.all.some((column) => FIELDS[column.field].kind === 'date');
  // A bare "Time" with no date may be how long a trip takes.
  if (field === 'depart_earliest' && rank !== MAPPED && isWhole(header, CLOCK)) {
    return has('date') || has('depart_date') || [...values].some((cell) => readSpan(String(cell))?.start.date);
  }
  if (field !== 'date' || rank === MAPPED) return true;
  if (has('depart_date')) return false;
  // By itself a date matters only if it keeps trips apart.
  return times.length === 0
    ? values.size > 1
    : times.some((column) => [...column.values].some((cell) => !readSpan(String(cell))?.start.date));
}

function missingEnds({ headers, headerRow }: FleetTable, columns: Columns): Fault[] {
  const missing = COORDINATES.filter((field) => !columns.find(field) && !columns.find(field.slice(0, -4) as Field));
  const mapping = 'or say which column it is with the setting columns';
  if (missing.length === COORDINATES.length) {
    const held =
      headerRow === 0 ? 'the table seems to have no header' : `row ${headerRow} holds ${quote(headers.join(', '))}`;
    const message =
      `No header names the columns from and to, or ${COORDINATES.join(', ')}: ${held}. Put such names above them, ` +
      `or say which is which with the setting columns, like Lager=from,Kunde=to.`;
    return [{ message, setting: 'columns' }];
  }
  return missing.flatMap((field): Fault[] => {
    const end = field.slice(0, -4);
    const slip = headers.find((header) => meaningsOf(header).length === 0 && meantField(header) === field);
    const whole = missing.filter((other) => other.startsWith(end)).length === 2 && !slip;
    if (whole && field.endsWith('lat')) return [];
    const remedy = slip ? `Rename ${quote(slip)} to ${field}` : whole ? 'Add it' : 'Add it, in decimal degrees';
    const name = whole ? `${end}, nor ${end}_lon and ${end}_lat` : field;
    return [
      {
        field,
        message: `The header in row ${headerRow} has no column ${name}. ${remedy}, ${mapping}.`,
        setting: 'columns',
      },
    ];
  });
}

/** The columns are returned with any faults in them, so that a user can be shown how far the table was understood. */
export function matchColumns(table: FleetTable, mapping: Mapping): { columns: Columns; faults: Fault[] } {
  const faults: Fault[] = [];
  const rivals = new Map<string, Column[]>();
  for (const column of candidates(table, mapping)) {
    const name = fieldName(column.field, column.stop);
    rivals.set(name, [...(rivals.get(name) ?? []), column]);
  }
  const best = new Map([...rivals].map(([name, each]) => [name, chooseAmong(each)]));
  const all = new Columns([...best.values()].map(([first]) => first));
  const needed = all.all.filter((column) => isNeeded(column, all, table.rows));
  const columns = new Columns(
    needed,
    all.all.filter((column) => !needed.includes(column)),
  );

  for (const { field, stop } of columns.all) {
    const name = fieldName(field, stop);
    const clash = best.get(name) as Column[];
    const names = clash.map(({ header }) => quote(header)).join(' and ');
    if (clash.length > 1)
      faults.push({ field: name, message: `${names} both give ${name}. Remove or rename one.`, setting: 'columns' });
  }
  faults.push(...missingEnds(table, columns));
  for (const [index, header] of table.headers.entries()) {
    const meant = mapping.find(header, index) || meaningsOf(header).length > 0 ? undefined : meantField(header);
    // A slip in a coordinate's name shows as a missing column.
    if (!meant || isCoordinate(meant)) continue;
    const remedy = `Rename it to ${meant}${FIELDS[meant].units ? ', in that unit,' : ''} or to something less like it if it is your own`;
    faults.push({
      field: header,
      message: `The ${table.words.column} ${quote(header)} is nearly ${meant}. ${remedy}.`,
      setting: 'columns',
    });
  }
  return { columns, faults };
}
