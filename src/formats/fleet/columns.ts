/** Works out which vehicle field each of a fleet's columns holds. */
import { errorFromFaults, type Fault } from '../../errors.ts';
import type { Notice } from '../../planning/describe/document.ts';
import { fold, nearMiss, quote } from '../spelling.ts';
import { FIELDS, type Field, isCoordinate, isTimeField } from './fields.ts';
import type { FleetTable } from './table.ts';

interface Meaning {
  field: Field;
  /** 0 for the field's own name, and more for looser ones. */
  rank: number;
  /** Undefined where the header names no unit. */
  unit?: string;
  /** Of a time that is split over two columns. */
  part?: 'date' | 'time';
}

export interface Column extends Meaning {
  header: string;
  /** The cells that make up the value: one, or a date and a time. */
  indexes: number[];
}

/** `Max. speed (km/h)` and `maxSpeedKmh` both become `maxspeedkmh`. */
export function squash(name: string): string {
  return fold(name.replace('%', 'pct')).replace(/[^\p{L}\p{N}]/gu, '');
}

const MEANINGS = new Map<string, Meaning>();
for (const field of Object.keys(FIELDS) as Field[]) {
  for (const [place, name] of FIELDS[field].names.split(' ').entries()) {
    const rank = field === 'id' ? place : Math.min(place, 1);
    MEANINGS.set(name, { field, rank });
    for (const unit of FIELDS[field].units?.keys() ?? []) {
      for (const joint of ['', 'in']) MEANINGS.set(name + joint + unit, { field, rank, unit });
    }
    if (!isTimeField(field)) continue;
    MEANINGS.set(`${name}datetime`, { field, rank });
    for (const part of ['date', 'time'] as const) MEANINGS.set(name + part, { field, rank, part });
  }
}

const OWN_NAMES = new Map((Object.keys(FIELDS) as Field[]).map((field) => [squash(field), field]));
/** Shapefiles cut names to this length. */
const DBF_NAME_LENGTH = 10;

export function fieldOf(header: string): Field | undefined {
  return MEANINGS.get(squash(header))?.field;
}

/** The field that a header which is not ours was probably meant to be. */
export function meantField(header: string): Field | undefined {
  const name = squash(header);
  // "Driver" is a column of names, not a slip for `drivers`.
  const slip = nearMiss(
    name,
    [...OWN_NAMES.keys()].filter((own) => own !== 'drivers'),
  );
  if (slip) return OWN_NAMES.get(slip);
  const inOtherUnit = MEANINGS.get(name.replace(/(tons?|mpg|kmperl|kml|utc|gmt)$/, ''));
  if (inOtherUnit && inOtherUnit.field !== 'id') return inOtherUnit.field;
  return [...OWN_NAMES.values()].find((field) => header.length === DBF_NAME_LENGTH && field.startsWith(fold(header)));
}

/** Of the columns that could be one field, those that are. More than one is a clash. */
function chooseAmong(rivals: Column[]): Column[] {
  const looseness = ({ field, rank, unit }: Column): number => rank + (FIELDS[field].units && !unit ? 0.5 : 0);
  const least = Math.min(...rivals.map(looseness));
  const best = rivals.filter((column) => looseness(column) === least);
  const [date, time] = (['date', 'time'] as const).map((part) => best.find((column) => column.part === part));
  if (best.length !== 2 || !date || !time) return best;
  return [{ ...date, header: `${date.header} + ${time.header}`, indexes: [...date.indexes, ...time.indexes] }];
}

export function matchColumns({ headers, words, rows }: FleetTable, warnings: Notice[]): Column[] {
  const filled = (index: number): boolean => rows.some(({ cells }) => (cells[index] ?? '') !== '');
  const candidates = headers.flatMap((header, index) => {
    const meaning = MEANINGS.get(squash(header));
    if (!meaning) return [];
    // Under a loose name, words where figures belong are someone's own: "Fuel" for diesel, "Departure" for a town.
    const loose = !OWN_NAMES.has(squash(header)) && !meaning.unit && !isCoordinate(meaning.field);
    const figures = FIELDS[meaning.field].units || isTimeField(meaning.field);
    if (loose && figures && filled(index) && !rows.some(({ cells }) => /\d/.test(String(cells[index])))) return [];
    return [{ ...meaning, header, indexes: [index] }];
  });
  const faults: Fault[] = [];
  const columns = [...new Set(candidates.map(({ field }) => field))].flatMap((field) => {
    const chosen = chooseAmong(candidates.filter((column) => column.field === field));
    const names = chosen.map(({ header }) => quote(header)).join(' and ');
    if (chosen.length > 1) faults.push({ field, message: `${names} both give ${field}. Remove or rename one.` });
    return chosen;
  });

  const used = new Set(columns.flatMap(({ indexes }) => indexes));
  const ignored: string[] = [];
  for (const [index, header] of headers.entries()) {
    if (used.has(index) || (header === '' && !filled(index))) continue;
    const meant = fieldOf(header) ? undefined : meantField(header);
    // The four coordinates are all there by now, so to_loc is a location, not a slip.
    if (meant && !isCoordinate(meant)) {
      const remedy = `Rename it to ${meant}, in that unit, or to something less like it if it is your own`;
      const advice = FIELDS[meant].units ? remedy : remedy.replace(', in that unit', '');
      faults.push({ field: header, message: `The ${words.column} ${quote(header)} is nearly ${meant}. ${advice}.` });
    } else ignored.push(header === '' ? `number ${index + 1}, which has no name` : quote(header));
  }
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);

  if (ignored.length > 0) {
    const message = `Taken for your own, and not read: ${words.column} ${ignored.join(', ')}.`;
    warnings.push({ code: 'ignored_columns', vehicle: null, message });
  }
  for (const { field, header, unit, indexes } of columns) {
    if (unit || !FIELDS[field].units || FIELDS[field].obvious) continue;
    // A cell that ends in a unit of its own leaves nothing to assume.
    if (!rows.some(({ cells }) => /\d$/.test(squash(String(cells[indexes[0]] ?? ''))))) continue;
    const message = `The ${words.column} ${quote(header)} names no unit, so it was read as ${field}.`;
    warnings.push({ code: 'assumed_unit', vehicle: null, message });
  }
  return columns;
}
