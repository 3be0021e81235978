import { PlatoonError } from '../../../errors.ts';
import { MAX_VEHICLES } from '../../../planning/problem/request.ts';
import type { Cell, Row } from '../../workbook/read-sheets.ts';

export type { Cell, Row };

/** A fleet as rows of cells, whichever kind of file it came from. */
export interface FleetTable {
  /** What the file's rows and columns are called in messages. */
  words: { row: string; column: string };
  headers: string[];
  /** The number of the header's row, or 0 if there is none. */
  headerRow: number;
  rows: Row[];
  /** Of a workbook: the sheet that was read, and the names of all. */
  sheet?: { name: string; among: string[] };
}

const MOST_COLUMNS = 1000;
const MOST_PASSED_OVER = 20_000;

export function checkSize(rows: number, columns: number): void {
  if (rows > MAX_VEHICLES) {
    throw new PlatoonError('too_large', `The fleet has more than ${MAX_VEHICLES} vehicles. Plan it in parts.`);
  }
  if (columns > MOST_COLUMNS) {
    throw new PlatoonError('too_large', `The fleet has more than ${MOST_COLUMNS} columns. Remove those of your own.`);
  }
}

/** A test for the rows that may hold a trip: not empty, a comment, or the header again, as joined files repeat it. */
export function rowFilter(headerRows: readonly Row[]): (row: Row) => boolean {
  let passedOver = 0;
  return ({ cells, number }) => {
    const first = cells.findIndex((cell) => cell !== '');
    const comment = first === 0 && String(cells[0]).startsWith('#') && cells.findLastIndex((cell) => cell !== '') === 0;
    const repeats = (header: Row): boolean => header.cells.every((name, index) => name === (cells[index] ?? ''));
    if (first >= 0 && !comment && !headerRows.some(repeats)) return true;
    if (++passedOver <= MOST_PASSED_OVER) return false;
    throw new PlatoonError(
      'too_large',
      `By row ${number}, more than ${MOST_PASSED_OVER} rows hold no vehicle. Remove them.`,
    );
  };
}
