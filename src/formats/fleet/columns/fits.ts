/** Whether a column's cells are of the kind that its header suggests: "Fuel" may hold "diesel", and "Departure" a town. */
import { readBoolean, Unreadable } from '../../text/spelling.ts';
import { isPosition } from '../cells/read-place.ts';
import { readSpan } from '../cells/read-time.ts';
import { isProfile, profileOf, readWord } from '../cells/read-word.ts';
import { zoneOf } from '../cells/zones.ts';
import type { Row } from '../tables/table.ts';
import { FIELDS, type Kind } from './fields.ts';
import type { Column } from './match-columns.ts';
import { isWhole, occursIn } from './patterns.ts';
import { TRUCK, VEHICLE } from './words.ts';

const SAMPLE = 200;
/** Under these, even a figure that is no time is meant as one, and is refused rather than passed over. */
const SURELY_TIME = /depart|abfahrt|partenza|salida|vertrek|wyjazd|earliest|latest|deadline/i;
/** A spreadsheet's day number, or part of a day. */
const UNFORMATTED = /^(?:4\d{4}|0)[.,]\d+$/;

function reads(read: () => unknown): boolean {
  try {
    read();
    return true;
  } catch (error) {
    if (error instanceof Unreadable) return false;
    throw error;
  }
}

const hasDigit = (text: string): boolean => /\d/.test(text);
const isWords = (text: string): boolean => /\D/.test(text) && !reads(() => readBoolean(text));
const isFigure = (text: string): boolean => /^\d[^\p{L}]*$|\d:\d/u.test(text) && !isPosition(text);
const isTime = (text: string): boolean => !isPosition(text) && !/^\d{4}$/.test(text) && readSpan(text) !== undefined;

function fitsId(sample: string[], { field, header, index, values }: Column, rows: readonly Row[]): boolean {
  // "Trip" or "Name" is an id only if no two rows share it.
  if (field === 'id')
    return values.size > 0 && values.size === rows.filter(({ cells }) => (cells[index] ?? '') !== '').length;
  // A plate or a unit's number has digits, which "Reg" for a region or "Unit" for pallets has not.
  const isPlain = occursIn(header, TRUCK) || occursIn(header, VEHICLE);
  return sample.some((text) => hasDigit(text) || (isPlain && (text.length === 1 || isWords(text))));
}

function fitsWord(sample: string[], { field, header }: Column): boolean {
  if (sample.length === 0) return false;
  if (field === 'drivers') return sample.every((text) => /^\d([.,]0+)?$/.test(text)) && !/^driver\W*n/i.test(header);
  // Under "Vehicle", "Truck 1" is an id.
  if (field === 'profile')
    return isWhole(header, VEHICLE) ? sample.every(isProfile) : 2 * sample.filter(profileOf).length >= sample.length;
  // It is short for an address too.
  return !/^adr\.?$/i.test(header) || sample.some((text) => reads(() => readWord(field, text)));
}

const CHECKS: Record<Kind, (sample: string[], column: Column, rows: readonly Row[]) => boolean> = {
  id: fitsId,
  word: fitsWord,
  degrees: () => true,
  qualifier: () => true,
  place: (sample, _, rows) => rows.length === 0 || sample.some((text) => isWords(text) && !isTime(text)),
  stops: (sample) => sample.some(isWords),
  quantity: (sample, { unit }) => unit !== undefined || sample.some(hasDigit),
  zone: (sample, { rank }) => sample.some((text) => rank === 0 || (zoneOf(text) && (rank < 2 || /\D\D/.test(text)))),
  date: (sample, { field }) =>
    sample.some((text) => readSpan(text)?.start.date || (field === 'date' ? /^4\d{4}$/ : /^\d[\d./-]{4}/).test(text)),
  time: (sample, { header }) =>
    sample.some((text) => isTime(text) && readSpan(text)?.start.clock) ||
    (SURELY_TIME.test(header) && sample.some((text) => isFigure(text) || UNFORMATTED.test(text))),
};

export function fits(column: Column, rows: readonly Row[]): boolean {
  const sample: string[] = [];
  for (const value of column.values) if (sample.push(String(value)) === SAMPLE) break;
  return CHECKS[FIELDS[column.field].kind](sample, column, rows);
}
