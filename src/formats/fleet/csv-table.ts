/** Finds the table in a CSV file. The separator is the one under which some early row names the coordinates. */
import { CsvError, parse } from 'csv-parse/sync';
import { errorFromFaults, type Fault, PlatoonError } from '../../errors.ts';
import { quote } from '../spelling.ts';
import { fieldOf, meantField } from './columns.ts';
import { COORDINATES } from './fields.ts';
import { checkSize, type FleetTable } from './table.ts';

const SEPARATORS = [',', ';', '\t', '|'];
/** How far down the header is looked for. */
const HEAD = { rows: 100, characters: 1 << 16 };

function eachRow(text: string, delimiter: string, visit: (cells: string[], number: number) => void, to = -1): void {
  let number = 0;
  try {
    parse(text, {
      delimiter,
      to,
      record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      on_record: (cells: string[]) => {
        visit(cells.map(clean), ++number);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const message = `Row ${number + 1} has a quotation mark that is never closed. Close it, or remove it.`;
    throw new PlatoonError('invalid_request', message);
  }
}

/** Drops padding and unseen marks, and the ="0012" with which exports keep Excel from dropping zeros. */
function clean(cell: string): string {
  const text = cell.replace(/[\u200b\u200e\u200f\ufeff]/g, '').trim();
  // Padding after a closing quotation mark makes the parser keep both marks.
  const padded = cell !== cell.trimEnd() && /^"(.*)"$/s.exec(text);
  return (padded || /^="(.*)"$/s.exec(text))?.[1] ?? text;
}

interface Header {
  delimiter: string;
  number: number;
  cells: string[];
  score: number;
}

function findHeader(text: string, separators: readonly string[]): Header {
  let best: Header = { delimiter: separators[0], number: 0, cells: [], score: -1 };
  for (const delimiter of separators) {
    const consider = (cells: string[], number: number): void => {
      const fields = new Set(cells.map(fieldOf).filter(Boolean));
      const score = 100 * COORDINATES.filter((field) => fields.has(field)).length + fields.size;
      if (score > best.score && cells.some(Boolean)) best = { delimiter, number, cells, score };
    };
    try {
      eachRow(text.slice(0, HEAD.characters), delimiter, consider, HEAD.rows);
    } catch (error) {
      // Quotes may well not pair up under the wrong separator, or where the text was cut.
      if (!(error instanceof PlatoonError)) throw error;
    }
  }
  return best;
}

function checkHeader({ cells, number }: Header): void {
  const missing = COORDINATES.filter((field) => !cells.some((cell) => fieldOf(cell) === field));
  if (missing.length === 0) return;
  if (missing.length === COORDINATES.length) {
    const message =
      `No header names the columns ${COORDINATES.join(', ')}: row ${number} holds ${quote(cells.join(', '))}. ` +
      'Put those names above the longitudes and latitudes; addresses are not looked up.';
    throw new PlatoonError('invalid_request', message);
  }
  const faults = missing.map((field): Fault => {
    const slip = cells.find((cell) => !fieldOf(cell) && meantField(cell) === field);
    const remedy = slip ? `Rename ${quote(slip)} to ${field}` : 'Add it, in decimal degrees';
    return { field, message: `The header in row ${number} has no column ${field}. ${remedy}.` };
  });
  throw errorFromFaults('invalid_request', faults);
}

export function csvTable(text: string): FleetTable {
  const declared = /^"?sep=(.)"?[,;\t ]*[\r\n]/i.exec(text)?.[1];
  const header = findHeader(text, declared ? [declared, ...SEPARATORS] : SEPARATORS);
  // This names an open quotation mark above the header, which would hide it.
  if (header.score <= 0) eachRow(text.slice(0, HEAD.characters), header.delimiter, () => {}, 1);
  checkHeader(header);
  const headers = header.cells;
  const rows: FleetTable['rows'] = [];
  eachRow(text, header.delimiter, (cells, number) => {
    const filled = cells.filter(Boolean).length;
    const comment = filled === 1 && cells[0].startsWith('#');
    if (number <= header.number || filled === 0 || comment) return;
    // Files that were joined end to end repeat their header.
    if (headers.every((name, index) => name === (cells[index] ?? ''))) return;
    if (cells.slice(headers.length).some(Boolean)) {
      const message =
        `Row ${number} has ${cells.length} cells, but the header has ${headers.length}. Put quotation marks round ` +
        `any value that holds ${quote(header.delimiter)}, such as a decimal comma or a list, or name the extra column.`;
      throw new PlatoonError('invalid_request', message);
    }
    checkSize(rows.push({ number, cells }), headers.length);
  });
  return { words: { row: 'Row', column: 'column' }, headers, rows };
}
