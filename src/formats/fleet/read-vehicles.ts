/** Turns a fleet's table into the vehicles of a request, and names the row and column of every cell at fault. */
import { z } from 'zod';
import { errorFromFaults, type Fault, PlatoonError } from '../../errors.ts';
import type { Notice } from '../../planning/describe/document.ts';
import { drivingSchema, PROFILE_NAMES } from '../../planning/problem/request.ts';
import { AVOIDABLE } from '../../routing/metric.ts';
import { fold, quote, readBoolean, readChoice, readList, Unreadable } from '../spelling.ts';
import { type Column, matchColumns } from './columns.ts';
import { FIELDS, type Field, isCoordinate, isTimeField } from './fields.ts';
import { type DecimalMark, readCoordinate, readQuantity } from './read-number.ts';
import { type DateOrder, timeReader } from './read-time.ts';
import type { Cell, FleetTable } from './table.ts';

/** What databases, R and pandas write for a value that is missing. */
const NO_VALUE = /^(?:null|none|nan|nat|n\/?a|\\N|[-–—])$/i;

const SYNONYMS = new Map([
  ['lorry', 'truck'],
  ['hgv', 'truck'],
  ['tolls', 'toll'],
  ['ferries', 'ferry'],
  ['motorways', 'motorway'],
]);

function cellOf(cells: FleetTable['rows'][number]['cells'], { field, indexes }: Column): Cell {
  const parts = indexes.map((index) => cells[index] ?? '');
  const cell = parts.length === 1 ? parts[0] : parts.join(' ').trim();
  return field !== 'id' && NO_VALUE.test(String(cell)) ? '' : cell;
}

const readWord = (text: string, choices: readonly string[]): string =>
  readChoice(SYNONYMS.get(fold(text)) ?? text, choices);

/** What the file as a whole shows of how it spells things. */
interface Habits {
  mark: DecimalMark;
  readTime: (cell: string) => string;
}

/** The values that a cell may stand for, the likeliest first. */
function meanings(cell: Cell, { field, unit }: Column, { mark, readTime }: Habits): unknown[] {
  const text = String(cell);
  const { units } = FIELDS[field];
  if (units) return readQuantity(cell, units, unit, mark);
  if (isTimeField(field)) return [readTime(text)];
  if (field === 'profile') return [readWord(text, PROFILE_NAMES)];
  if (field === 'avoid') return [readList(text).map((item) => readWord(item, AVOIDABLE))];
  if (field !== 'id') return [readBoolean(text)];
  if (typeof cell === 'number' && Math.abs(cell) > Number.MAX_SAFE_INTEGER) {
    throw new Unreadable(`${text} has too many digits for a JSON number. Put quotation marks round it`);
  }
  return [text];
}

function readCell(cell: Cell, column: Column, habits: Habits): unknown {
  const { field } = column;
  if (cell === '') {
    if (isCoordinate(field)) throw new Unreadable('there is no value. Fill it in, in decimal degrees');
    return undefined;
  }
  if (isCoordinate(field)) return readCoordinate(cell, field);
  const results = meanings(cell, column, habits).map((value) => z.safeParse(drivingSchema.shape[field], value));
  const valid = results.find(({ success }) => success);
  if (valid) return valid.data;
  throw new Unreadable(`${quote(String(cell))} will not do as ${field}. ${results[0].error?.issues[0].message}`);
}

export function readVehicles(table: FleetTable, dateOrder: DateOrder | undefined, warnings: Notice[]): unknown[] {
  const { rows, words } = table;
  if (rows.length === 0) {
    throw new PlatoonError('invalid_request', `The fleet has no vehicles. Add a ${words.row.toLowerCase()} for each.`);
  }
  const columns = matchColumns(table, warnings);
  const textsOf = (wanted: (field: Field) => boolean): string[] =>
    columns.flatMap((column) => (wanted(column.field) ? rows.map(({ cells }) => String(cellOf(cells, column))) : []));
  const habits: Habits = {
    mark: textsOf(isCoordinate).some((text) => text.includes(',')) ? ',' : '.',
    readTime: timeReader(textsOf(isTimeField), dateOrder),
  };

  const faults: Fault[] = [];
  const rowOfId = new Map<string, number>();
  const idColumn = columns.find(({ field }) => field === 'id');
  const vehicles = rows.map(({ number, cells }, index) => {
    const vehicle = String(idColumn ? cellOf(cells, idColumn) : '') || String(index + 1);
    if (columns.every((column) => !isCoordinate(column.field) || cellOf(cells, column) === '')) {
      const held = quote(cells.filter(Boolean).join(', '));
      const message = `${words.row} ${number} holds ${held} but no coordinates. Fill them in, or remove it.`;
      faults.push({ field: `vehicles[${index}]`, vehicle, message });
      return null;
    }
    const complain = ({ field, header }: Column, problem: string): void => {
      const path = field.replace(/_lon$/, '[0]').replace(/_lat$/, '[1]');
      const message = `${words.row} ${number}, ${words.column} ${quote(header)}: ${problem}.`;
      faults.push({ field: `vehicles[${index}].${path}`, vehicle, message });
    };
    const values: Partial<Record<Field, unknown>> = {};
    for (const column of columns) {
      try {
        const value = readCell(cellOf(cells, column), column, habits);
        if (value !== undefined) values[column.field] = value;
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        complain(column, error.message);
      }
    }
    const earlier = rowOfId.get(vehicle);
    if (idColumn && earlier) {
      complain(idColumn, `${quote(vehicle)} is the id of ${words.row.toLowerCase()} ${earlier} too. Give each its own`);
    } else rowOfId.set(vehicle, number);
    const { from_lon, from_lat, to_lon, to_lat, ...driving } = values;
    return { ...driving, from: [from_lon, from_lat], to: [to_lon, to_lat] };
  });
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  return vehicles;
}
