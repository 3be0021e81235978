/** A workbook's sheets as rows of cells. Dates and times become ISO 8601 text, so no locale or zone can change them. */
import { createRequire } from 'node:module';
import type * as SheetJs from '@e965/xlsx';
import { PlatoonError } from '../../errors.ts';
import { readyPart } from './ready-part.ts';
import { tooLarge, unpack } from './unpack.ts';

/** A number or a boolean was stored as one, so its spelling is not in doubt. An empty cell is ''. */
export type Cell = string | number | boolean;

export interface Row {
  /** As its author sees it. */
  number: number;
  /** A cell past the end is empty. */
  cells: Cell[];
}

export interface Sheet {
  name: string;
  hidden: boolean;
  /** Those that hold something. */
  rows: Row[];
}

const ZIP = 'PK\x03\x04';
const OLD_EXCEL = '\xd0\xcf\x11\xe0';
/** Of all cells together, with the empty ones between. One stored text can fill any number of cells. */
const MOST_CHARACTERS = 100_000_000;
const DAY_MS = 86_400_000;
const DAY_ZERO = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };

/** It takes as long to load as a small plan takes to make. */
const sheetJs = (): typeof SheetJs => createRequire(import.meta.url)('@e965/xlsx');

const signature = (bytes: Uint8Array): string => String.fromCharCode(...bytes.subarray(0, 4));

export function isWorkbook(bytes: Uint8Array): boolean {
  return [ZIP, OLD_EXCEL].includes(signature(bytes));
}

/** The same parts with no compression, so that SheetJS unpacks nothing that has not been measured. */
function repacked(zip: Buffer): Buffer {
  const parts = unpack(zip);
  if (!parts.has('content.xml') && !parts.has('[Content_Types].xml')) {
    const message = 'The file is a zip archive, not a workbook. Unpack it, and send the table that it holds.';
    throw new PlatoonError('invalid_request', message);
  }
  const { CFB } = sheetJs();
  const archive = CFB.utils.cfb_new();
  for (const [name, part] of parts) {
    CFB.utils.cfb_add(archive, name, readyPart(name, part), { unsafe: true });
  }
  return CFB.write(archive, { fileType: 'zip', type: 'buffer', compression: false });
}

function open(bytes: Uint8Array): SheetJs.WorkBook {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  try {
    const options = { type: 'buffer', dense: true, cellNF: true, cellText: false, cellHTML: false } as const;
    return sheetJs().read(signature(file) === ZIP ? repacked(file) : file, options);
  } catch (error) {
    if (error instanceof PlatoonError) throw error;
    const cause = error instanceof Error ? error.message.slice(0, 100) : 'it is damaged';
    const message = /password|encrypt/i.test(cause)
      ? 'The workbook has a password. Save a copy with none, and send that.'
      : `The file cannot be read as a workbook (${cause}). Save it again as .xlsx, .ods or "CSV UTF-8".`;
    throw new PlatoonError('invalid_request', message);
  }
}

const two = (value: number): string => String(value).padStart(2, '0');

function clockText(seconds: number): string {
  const text = `${two(Math.floor(seconds / 3600))}:${two(Math.floor(seconds / 60) % 60)}`;
  return seconds % 60 === 0 ? text : `${text}:${two(seconds % 60)}`;
}

/** A count of days, as a date, a date and time, or a time or duration. `codes` are its format's letters. */
function timeText(days: number, codes: string, dayZero: number): Cell {
  const seconds = Math.round(days * 86_400);
  if (seconds < 0 || days > 400_000) return days;
  // No timetable is of the calendar's first weeks: such a cell holds a time alone, whatever its format shows.
  if (days < 61) return clockText(seconds);
  const date = new Date(dayZero + Math.floor(seconds / 86_400) * DAY_MS).toISOString().slice(0, 10);
  return seconds % 86_400 === 0 && !/[hs]/i.test(codes) ? date : `${date} ${clockText(seconds % 86_400)}`;
}

const SHOWN_UNIT = /^[#0,.]+\\? ?" ?(kg|t|lbs?|m|cm|mm|ft|h|min|mph|km\/h)"$/i;

/** What a number format adds to a number's meaning: a date, a percentage, a unit, or the zeros of 0012. */
function numberReader(format: string, dayZero: number): (value: number) => Cell {
  const codes = format.replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]/gi, '');
  if (sheetJs().SSF.is_date(format)) return (days) => timeText(days, codes, dayZero);
  if (codes.includes('%')) return (share) => `${Number((100 * share).toPrecision(15))}%`;
  if (/^00+$/.test(format)) {
    return (value) => (Number.isInteger(value) && value >= 0 ? String(value).padStart(format.length, '0') : value);
  }
  const unit = SHOWN_UNIT.exec(format)?.[1];
  return unit ? (value) => `${value} ${unit}` : (value) => value;
}

function cellReader(dayZero: number): (cell: SheetJs.CellObject | undefined) => Cell {
  const readers = new Map<string, (value: number) => Cell>();
  return (cell) => {
    if (!cell) return '';
    if (cell.t === 'e')
      return cell.v === undefined && cell.f ? `=${cell.f}` : sheetJs().utils.format_cell(cell) || '#ERROR';
    if (cell.v === undefined || cell.v === null) return '';
    if (typeof cell.v === 'number' && !Number.isFinite(cell.v)) return '#NUM!';
    if (typeof cell.v === 'boolean') return cell.v;
    if (typeof cell.v !== 'number')
      return String(cell.v)
        .replace(/[\0\u200b\u200e\u200f\ufeff]/g, '')
        .trim()
        .toWellFormed();
    const format = String(cell.z ?? 'General').slice(0, 255);
    if (!readers.has(format)) readers.set(format, numberReader(format, dayZero));
    return (readers.get(format) as (value: number) => Cell)(cell.v);
  };
}

/** A cell that is merged over several rows holds for each of them that has anything else. */
function fillMerged(rows: Row[], merges: readonly SheetJs.Range[], spend: (cell: Cell) => void): void {
  const indexes = new Map(rows.map(({ number }, index) => [number - 1, index]));
  for (const { s: start, e: end } of merges) {
    const first = indexes.get(start.r) ?? rows.length;
    const value = rows[first]?.cells[start.c] ?? '';
    for (let index = first + 1; value !== '' && rows[index]?.number <= end.r + 1; index++) {
      const { cells } = rows[index];
      while (cells.length < start.c) spend(cells[cells.push('') - 1]);
      cells[start.c] = value;
      spend(value);
    }
  }
}

export function readSheets(bytes: Uint8Array): Sheet[] {
  const { SheetNames, Sheets, Workbook } = open(bytes);
  const read = cellReader(DAY_ZERO[Workbook?.WBProps?.date1904 ? 1904 : 1900]);
  let characters = 0;
  const spend = (cell: Cell): void => {
    characters += 4 + (typeof cell === 'string' ? cell.length : 0);
    if (characters > MOST_CHARACTERS) throw tooLarge();
  };
  return SheetNames.map((name, index) => {
    if (!Sheets[name]) {
      throw new PlatoonError('invalid_request', `The sheet "${name}" is damaged. Save the workbook again.`);
    }
    const rows: Row[] = [];
    // By its keys, since the list is sparse, and may be a million long.
    for (const [row, stored] of Object.entries<SheetJs.CellObject[]>(Sheets[name]['!data'] ?? [])) {
      const cells = Array.from(stored ?? [], (cell) => {
        const value = read(cell);
        spend(value);
        return value;
      });
      if (cells.some((cell) => cell !== '')) rows.push({ number: Number(row) + 1, cells });
    }
    fillMerged(rows, Sheets[name]['!merges'] ?? [], spend);
    return { name, hidden: Boolean(Workbook?.Sheets?.[index]?.Hidden), rows };
  });
}
