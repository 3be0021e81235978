/** Numbers and coordinates as spreadsheets and people write them. */
import { quote, Unreadable } from '../spelling.ts';
import { squash } from './columns.ts';
import type { Coordinate, Units } from './fields.ts';
import type { Cell } from './table.ts';

export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;

/** Full-width digits, unbreakable spaces and typeset minus signs become plain ones. */
function plain(text: string): string {
  return text.replace(/º/g, '°').normalize('NFKC').replace(/[−–]/g, '-');
}

const decimal = (text: string): number => Number(text.replace(',', '.'));

/** What a number may mean, the likelier first: 16,200 has two readings, and the file's decimal mark orders them. */
function readings(text: string, mark: DecimalMark): number[] {
  const values = PLAIN.test(text) ? [decimal(text)] : [];
  const group = GROUPED.exec(text)?.[1];
  if (group) values.splice(group === mark ? 1 : 0, 0, decimal(text.replaceAll(group, '')));
  return values;
}

/** The values that a cell may stand for, in the field's own unit. A unit in the cell overrides the header's. */
export function readQuantity(cell: Cell, units: Units, headerUnit: string | undefined, mark: DecimalMark): number[] {
  const [, digits, suffix] = /^([^\p{L}%°]*(?:e[+-]?\d+)?)(.*)$/isu.exec(plain(String(cell))) as string[];
  const unit = squash(suffix) || headerUnit;
  if (units.has('t') && (unit === 'ton' || unit === 'tons')) {
    throw new Unreadable(`${quote(String(cell))} may be short, long or metric tons. Give the weight in t, kg or lb`);
  }
  const factor = unit === undefined ? 1 : units.get(unit);
  const values = typeof cell === 'number' ? [cell] : readings(digits.trim(), mark);
  if (values.length === 0 || factor === undefined) {
    throw new Unreadable(`${quote(String(cell))} is not a number in ${[...units.keys()][0]}. Write it like 12${mark}5`);
  }
  return values.map((value) => (factor === 1 ? value : Number((value * factor).toPrecision(12))));
}

const PART = String.raw`(\d+(?:[.,]\d+)?)`;
const SEXAGESIMAL = new RegExp(`^(-?)${PART} ?°(?: ?${PART} ?['′’](?: ?${PART} ?(?:"|”|''|′′))?)?$`);

function degreesOf(text: string): number {
  if (PLAIN.test(text)) return decimal(text);
  const [matched, sign, degrees, minutes = '0', seconds = '0'] = SEXAGESIMAL.exec(text) ?? [];
  if (!matched || decimal(minutes) >= 60 || decimal(seconds) >= 60) return Number.NaN;
  return (sign ? -1 : 1) * (decimal(degrees) + decimal(minutes) / 60 + decimal(seconds) / 3600);
}

function spelledDegrees(cell: string, axis: string, hemispheres: string): number {
  const text = plain(cell).toUpperCase();
  const letter = /^[NSEW]|[NSEW]$/.exec(text)?.[0] ?? '';
  const degrees = degreesOf(letter ? text.replace(letter, '').trim() : text);
  if (GROUPED.test(text) && Number.isNaN(degrees)) {
    const remedy = 'Give degrees (EPSG:4326), and import the column as text if a spreadsheet changed it';
    throw new Unreadable(
      `${quote(cell)} has thousands separators, so it is projected or has lost its point. ${remedy}`,
    );
  }
  if (Number.isNaN(degrees) || (letter && degrees < 0)) {
    throw new Unreadable(`${quote(cell)} is not a ${axis}. Write decimal degrees, like 11.9746`);
  }
  if (!hemispheres.includes(letter)) throw new Unreadable(`${quote(cell)} is not a ${axis}. Swap the two columns`);
  return letter === hemispheres[1] ? -degrees : degrees;
}

export function readCoordinate(cell: Cell, field: Coordinate): number {
  const [axis, hemispheres, most] = field.endsWith('lon') ? ['longitude', 'EW', 180] : ['latitude', 'NS', 90];
  const degrees = typeof cell === 'number' ? cell : spelledDegrees(cell, axis, hemispheres);
  const size = Math.abs(degrees);
  if (size <= most) return degrees;
  if (size <= 180) throw new Unreadable(`${degrees} is no latitude, which ends at 90. Swap longitude and latitude`);
  if (size < 1000) throw new Unreadable(`${degrees} is no ${axis}. Give degrees from -${most} to ${most}`);
  throw new Unreadable(
    `${degrees} is no ${axis}: it looks like a projected coordinate, in metres or feet. Convert it to degrees (EPSG:4326)`,
  );
}
