/** Finds the table of trips in a workbook: on the sheet that is named, or else on the one whose header means the most. */
import { errorFromFaults, PlatoonError } from '../../../errors.ts';
import type { Notice } from '../../../planning/describe/document.ts';
import { fieldFault } from '../../../planning/problem/request.ts';
import { fold, quote } from '../../text/spelling.ts';
import { readSheets, type Sheet } from '../../workbook/read-sheets.ts';
import type { Mapping } from '../columns/mapping.ts';
import { findHeader, HEAD_ROWS } from './find-header.ts';
import { checkSize, type FleetTable, rowFilter } from './table.ts';

const list = (sheets: readonly Sheet[]): string => sheets.map(({ name }) => quote(name)).join(', ');

function named(sheets: readonly Sheet[], wanted: string): Sheet {
  const sheet =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name }) => fold(name.trim()) === fold(wanted)) ??
    sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const fault = fieldFault(['sheet'], `the workbook has no sheet ${quote(wanted)}. Its sheets are ${list(sheets)}`);
  throw errorFromFaults('invalid_request', [{ ...fault, setting: 'sheet' }]);
}

export function workbookTable(
  bytes: Uint8Array,
  wanted: string | undefined,
  mapping: Mapping,
  warnings: Notice[],
): FleetTable {
  const sheets = readSheets(bytes);
  const shown = sheets.filter(({ hidden, rows }) => !hidden && rows.length > 0);
  const found = (wanted ? [named(sheets, wanted)] : shown).map((sheet) => {
    checkSize(
      0,
      Math.max(0, ...sheet.rows.slice(0, HEAD_ROWS).map(({ cells }) => cells.findLastIndex((cell) => cell !== '') + 1)),
    );
    const header = findHeader(sheet.rows.slice(0, HEAD_ROWS), mapping);
    const below = sheet.rows.filter(({ number }) => number >= (header.first?.number ?? 0));
    return { sheet, header, rows: below.filter(rowFilter(header.rows)) };
  });
  if (found.length === 0)
    throw new PlatoonError('invalid_request', 'The workbook is empty, or all of its sheets are hidden.');

  const withTrips = found.filter(({ header, rows }) => header.complete && rows.length > 0);
  const [{ sheet, header, rows }, ...others] =
    withTrips.length > 0
      ? withTrips.toSorted((a, b) => b.header.score - a.header.score)
      : found.toSorted((a, b) => b.header.score - a.header.score || b.rows.length - a.rows.length);
  if (withTrips.length > 1) {
    const message = `Only the sheet ${quote(sheet.name)} was read. Trips are on ${list(others.map((other) => other.sheet))} too: set sheet to plan those.`;
    warnings.push({ code: 'assumed_sheet', vehicle: null, message });
  }
  const width = rows.reduce(
    (most, { cells }) => Math.max(most, cells.findLastIndex((cell) => cell !== '') + 1),
    header.names.findLastIndex(Boolean) + 1,
  );
  checkSize(rows.length, width);
  return {
    words: { row: 'Row', column: 'column' },
    headers: Array.from({ length: width }, (_, index) => header.names[index] ?? ''),
    headerRow: header.rows.at(-1)?.number ?? 0,
    rows,
    sheet: {
      name: sheet.name,
      among: sheets.filter((each) => each === sheet || shown.includes(each)).map(({ name }) => name),
    },
  };
}
