/** Finds the table in a CSV file. The separator is the one under which some early row makes the best header. */
import { CsvError, parse } from 'csv-parse/sync';
import { PlatoonError } from '../../../errors.ts';
import { quote } from '../../text/spelling.ts';
import type { Mapping } from '../columns/mapping.ts';
import { findHeader, HEAD_ROWS, type Header } from './find-header.ts';
import { checkSize, type FleetTable, type Row, rowFilter } from './table.ts';

/** The comma is last, since it is the likeliest to be there for another reason. */
const SEPARATORS = [';', '\t', '|', ','];
const HEAD_BYTES = 1 << 16;

interface CsvRow extends Row {
  /** Where it starts in the file, with any empty lines before it, and how many rows lie before that. */
  start: { bytes: number; rows: number };
}

const TOP: CsvRow['start'] = { bytes: 0, rows: 0 };

const LINE_END = /\r\r\n|\r\n|\n|\r/;

/** With no quotation marks there is nothing to parse, and splitting is several times as fast. */
function eachPlainRow(text: string, delimiter: string, start: CsvRow['start'], visit: (row: CsvRow) => void): void {
  for (const [index, line] of text.split(LINE_END).entries()) {
    if (line !== '') visit({ cells: line.split(delimiter).map(clean), number: start.rows + index + 1, start });
  }
}

/** The parser is slow over each row that is not as long as its first, so a table is read from its header on. */
function eachRow(file: Buffer, delimiter: string, from: CsvRow['start'], visit: (row: CsvRow) => void, to = -1): void {
  if (to < 0 && !file.includes('"')) {
    eachPlainRow(file.toString('utf8', from.bytes), delimiter, from, visit);
    return;
  }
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
  if (!text.endsWith('"')) return text;
  // Padding after a closing quotation mark makes the parser keep both marks.
  const padded = cell !== cell.trimEnd() && /^"(.*)"$/s.exec(text);
  return (padded || /^="(.*)"$/s.exec(text))?.[1] ?? text;
}

interface Layout {
  delimiter: string;
  header: Header<CsvRow>;
  /** How many rows the separator cuts into as many cells as the header, if that is more than one. */
  regular: number;
}

function findLayout(head: Buffer, separators: readonly string[], mapping: Mapping): Layout {
  let openQuote: unknown;
  const layouts = separators.map((delimiter): Layout => {
    const rows: CsvRow[] = [];
    try {
      eachRow(head, delimiter, TOP, (row) => rows.push(row), HEAD_ROWS);
    } catch (error) {
      // Quotes may well not pair up under the wrong separator, or where the file was cut.
      openQuote ??= error;
    }
    const header = findHeader(rows, mapping);
    const regular = rows.filter(({ cells }) => cells.length > 1 && cells.length === header.names.length).length;
    return { delimiter, header, regular };
  });
  const [best] = layouts.sort((a, b) => b.header.score - a.header.score || b.regular - a.regular);
  if (openQuote && best.header.score === 0 && best.regular === 0) throw openQuote;
  return best;
}

export function csvTable(text: string, mapping: Mapping): FleetTable {
  const declared = /^"?sep=(.)"?[,;\t ]*[\r\n]/i.exec(text)?.[1];
  // A sheet may be saved with a million rows of bare separators. As empty lines they cost nothing to skip.
  const file = Buffer.from(text.replace(/^[,;\t| ]+$/gm, ''));
  const separators = declared ? [declared, ...SEPARATORS] : SEPARATORS;
  const { delimiter, header } = findLayout(file.subarray(0, HEAD_BYTES), separators, mapping);
  const headers = header.names;
  const holdsTrip = rowFilter(header.rows);
  const rows: Row[] = [];
  eachRow(file, delimiter, header.first?.start ?? TOP, ({ cells, number }) => {
    if (!holdsTrip({ cells, number })) return;
    if (cells.length > headers.length && cells.slice(headers.length).some(Boolean) && header.rows.length > 0) {
      const message =
        `Row ${number} has ${cells.length} cells, but the header has ${headers.length}. Put quotation marks round ` +
        `any value that holds ${quote(delimiter)}, such as a decimal comma or a list, or name the extra column.`;
      throw new PlatoonError('invalid_request', message);
    }
    checkSize(rows.push({ number, cells }), headers.length);
  });
  return { words: { row: 'Row', column: 'column' }, headers, headerRow: header.rows.at(-1)?.number ?? 0, rows };
}
