/** Finds the table in a CSV file. The separator is the one under which some early row names the coordinates. */
import { CsvError, parse } from 'csv-parse/sync';
import { errorFromFaults, type Fault, PlatoonError } from '../../errors.ts';
import { quote } from '../spelling.ts';
import { fieldOf, meantField } from './columns.ts';
import { COORDINATES } from './fields.ts';
import { checkSize, type FleetTable } from './table.ts';

const SEPARATORS = [',', ';', '\t', '|'];
/** How far down the header is looked for. */
const HEAD = { rows: 100, bytes: 1 << 16 };
const MOST_PASSED_OVER = 20_000;

interface Row {
  cells: string[];
  number: number;
  /** Where it starts in the file, with any empty lines before it, and how many rows lie before that. */
  start: { bytes: number; rows: number };
}

const TOP: Row['start'] = { bytes: 0, rows: 0 };

/** The parser is slow over each row that is not as long as its first, so a table is read from its header on. */
function eachRow(file: Buffer, delimiter: string, from: Row['start'], visit: (row: Row) => void, to = -1): void {
  let start = from;
  let records = 0;
  try {
    parse(file.subarray(from.bytes), {
      delimiter,
      to,
      record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      ltrim: true,
      on_record: (cells: string[], { bytes, empty_lines }) => {
        const number = from.rows + empty_lines + ++records;
        visit({ cells: cells.map(clean), number, start });
        start = { bytes: from.bytes + bytes, rows: number };
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const number = from.rows + Number(error.empty_lines) + records + 1;
    const message = `Row ${number} has a quotation mark that is never closed. Close it, or remove it.`;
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

interface Header extends Row {
  delimiter: string;
  score: number;
}

function findHeader(head: Buffer, separators: readonly string[]): Header {
  let best: Header = { delimiter: separators[0], number: 1, cells: [], start: TOP, score: -1 };
  let openQuote: unknown;
  for (const delimiter of separators) {
    const consider = (row: Row): void => {
      const fields = new Set(row.cells.map(fieldOf).filter(Boolean));
      const score = 100 * COORDINATES.filter((field) => fields.has(field)).length + fields.size;
      if (score > best.score && row.cells.some(Boolean)) best = { ...row, delimiter, score };
    };
    try {
      eachRow(head, delimiter, TOP, consider, HEAD.rows);
    } catch (error) {
      // Quotes may well not pair up under the wrong separator, or where the file was cut.
      openQuote ??= error;
    }
  }
  if (openQuote && best.score <= 0) throw openQuote;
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
  // A sheet may be saved with a million rows of bare separators. As empty lines they cost nothing to skip.
  const file = Buffer.from(text.replace(/^[,;\t| ]+$/gm, ''));
  const header = findHeader(file.subarray(0, HEAD.bytes), declared ? [declared, ...SEPARATORS] : SEPARATORS);
  checkHeader(header);
  const headers = header.cells;
  const rows: FleetTable['rows'] = [];
  let passedOver = 0;
  eachRow(file, header.delimiter, header.start, ({ cells, number }) => {
    const filled = cells.filter(Boolean).length;
    const comment = filled === 1 && cells[0].startsWith('#');
    // The header itself, which files that were joined end to end repeat.
    if (filled === 0 || comment || headers.every((name, index) => name === (cells[index] ?? ''))) {
      if (++passedOver <= MOST_PASSED_OVER) return;
      const message = `By row ${number}, more than ${MOST_PASSED_OVER} rows hold no vehicle. Remove them.`;
      throw new PlatoonError('too_large', message);
    }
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
