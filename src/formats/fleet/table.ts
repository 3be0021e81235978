import { PlatoonError } from '../../errors.ts';
import { MAX_VEHICLES } from '../../planning/problem/request.ts';

/** A number comes from JSON, so its spelling is not in doubt. */
export type Cell = string | number;

/** A fleet as rows of cells, whichever kind of file it came from. */
export interface FleetTable {
  /** What the file's rows and columns are called in messages. */
  words: { row: string; column: string };
  headers: string[];
  /** A row's number is the one that its author sees. A cell that a row lacks is empty. */
  rows: { number: number; cells: (Cell | undefined)[] }[];
}

const MOST_COLUMNS = 1000;

export function checkSize(rows: number, columns: number): void {
  if (rows > MAX_VEHICLES) {
    throw new PlatoonError('too_large', `The fleet has more than ${MAX_VEHICLES} vehicles. Plan it in parts.`);
  }
  if (columns > MOST_COLUMNS) {
    throw new PlatoonError('too_large', `The fleet has more than ${MOST_COLUMNS} columns. Remove those of your own.`);
  }
}
