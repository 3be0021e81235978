/** A reader for each column, which knows what the table as a whole shows of how it spells things. */
import { quote, Unreadable } from '../../text/spelling.ts';
import { FIELDS, fieldName, schemaOf } from '../columns/fields.ts';
import { EXACT } from '../columns/headers.ts';
import { type Column, type Columns, cellOf } from '../columns/match-columns.ts';
import type { Notes } from '../notes.ts';
import type { CellReader } from '../row-reader.ts';
import { spanReader } from '../row-times.ts';
import type { Cell, Row } from '../tables/table.ts';
import type { DateOrder } from './read-date.ts';
import { readCoordinate } from './read-number.ts';
import { placeReader, readStops, splitPlaces } from './read-place.ts';
import { quantityReader } from './read-quantity.ts';
import { profileOf, readWord } from './read-word.ts';
import { readZone } from './zones.ts';

/** The first of the values that a request takes for the field. */
function firstValid({ field, stop }: Column, cell: Cell, values: unknown[]): unknown {
  const results = values.map((value) => schemaOf(field).safeParse(value));
  const valid = results.find(({ success }) => success);
  if (valid) return valid.data;
  throw new Unreadable(
    `${quote(String(cell))} will not do as ${fieldName(field, stop)}. ${results[0].error?.issues[0].message}`,
  );
}

/** Turns a refusal into a value. Where a column's values repeat, each is read once. */
function guarded(read: CellReader, remember: boolean): CellReader {
  const known = new Map<Cell, unknown>();
  return (cell) => {
    let value = known.get(cell);
    if (value !== undefined) return value;
    try {
      value = read(cell);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      value = error;
    }
    if (remember) known.set(cell, value);
    return value;
  };
}

export function cellReaders(
  columns: Columns,
  rows: readonly Row[],
  order: DateOrder | undefined,
  notes: Notes,
): Map<Column, CellReader> {
  const coordinates = columns.all.filter(({ field }) => FIELDS[field].kind === 'degrees');
  const mark = rows.some((row) => coordinates.some((column) => String(cellOf(row, column)).includes(','))) ? ',' : '.';
  const readTimes = spanReader(columns, order, notes);

  function readerOf(column: Column): CellReader {
    const { field, header, firstAxis, values, rank } = column;
    switch (FIELDS[field].kind) {
      case 'id':
        return (cell) =>
          typeof cell === 'string' && cell.length < 100
            ? cell
            : firstValid(column, cell, [typeof cell === 'boolean' ? String(cell) : cell]);
      case 'qualifier':
        return String;
      case 'degrees':
        return (cell) => readCoordinate(cell, field.endsWith('lon') ? 'lon' : 'lat');
      case 'place':
        return placeReader(header, firstAxis, values, notes);
      case 'stops': {
        const places = [...values].flatMap((cell) => (String(cell).startsWith('[') ? [] : splitPlaces(String(cell))));
        const readPlace = placeReader(header, firstAxis, places, notes);
        return (cell) => readStops(cell, readPlace);
      }
      case 'time':
      case 'date':
        return (cell) => readTimes(String(cell), column);
      case 'zone':
        return (cell) => readZone(String(cell));
      case 'quantity': {
        const read = quantityReader(column, values, mark, notes);
        return (cell) => firstValid(column, cell, read(cell));
      }
      case 'word':
        // "Type" may hold a make or a body, which leaves the profile open.
        if (field === 'profile' && rank !== EXACT) return (cell) => profileOf(String(cell));
        return (cell) => readWord(field, String(cell));
    }
  }
  return new Map(
    columns.all.map((column) => [
      column,
      guarded(readerOf(column), column.values.size > 0 && column.values.size < rows.length / 2),
    ]),
  );
}
