/** Reads the cells of one row, and names the row and column of each that is at fault. */
import type { Fault } from '../../errors.ts';
import { quote, Unreadable } from '../text/spelling.ts';
import { type Field, isOfStop } from './columns/fields.ts';
import { type Column, type Columns, cellOf } from './columns/match-columns.ts';
import type { Cell, FleetTable, Row } from './tables/table.ts';

/** Gives a cell's value, or why it has none. */
export type CellReader = (cell: Cell) => unknown;

export interface Reading {
  words: FleetTable['words'];
  columns: Columns;
  readers: Map<Column, CellReader>;
  faults: Fault[];
}

const IN_REQUEST: Partial<Record<Field, string>> = {
  truck: 'id',
  date: 'depart_earliest',
  timezone: 'depart_earliest',
  depart_date: 'depart_earliest',
  depart_latest_date: 'depart_latest',
  arrive_date: 'arrive_by',
  to_timezone: 'arrive_by',
  service_s: 'stops',
};

export class RowReader {
  readonly number: number;
  /** Some cell of it is at fault. */
  failed = false;

  constructor(
    private readonly reading: Reading,
    private readonly row: Row,
    private readonly index: number,
  ) {
    this.number = row.number;
  }

  cell(column: Column | undefined): Cell {
    return column ? cellOf(this.row, column) : '';
  }

  /** Undefined where the table has no such column, or the cell is empty or at fault. */
  read<Value>(field: Field, stop = 0): Value | undefined {
    const column = this.reading.columns.find(field, stop);
    const cell = this.cell(column);
    if (!column || cell === '') return undefined;
    const value = (this.reading.readers.get(column) as CellReader)(cell);
    if (!(value instanceof Unreadable)) return value as Value;
    this.complain(column, value);
    return undefined;
  }

  complain({ field, header }: Column, { message, setting }: Pick<Unreadable, 'message' | 'setting'>): void {
    const { words, columns, faults } = this.reading;
    const path = isOfStop(field)
      ? 'stops'
      : (IN_REQUEST[field] ?? field.replace(/_lon$/, '[0]').replace(/_lat$/, '[1]'));
    this.failed = true;
    faults.push({
      field: `vehicles[${this.index}].${path}`,
      vehicle: String(this.cell(columns.find('truck') ?? columns.find('id'))) || String(this.index + 1),
      message: `${words.row} ${this.number}, ${words.column} ${quote(header)}: ${message}.`,
      ...(setting && { setting }),
    });
  }
}
