/** Numbers and coordinates as spreadsheets and people write them. */
import { quote, Unreadable } from '../../text/spelling.ts';
import { squash } from '../columns/patterns.ts';
import type { Cell } from '../tables/table.ts';
import type { Units } from './units.ts';

export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;

/** Full-width digits, unbreakable spaces and typeset minus signs become plain ones. */
export function plain(text: string): string {
  return /^[ -~]*$/.test(text) ? text : text.replace(/º/g, '°').normalize('NFKC').replace(/[−–]/g, '-');
}

const decimal = (text: string): number => Number(text.replace(',', '.'));

/** What a number may mean, the likelier first: 16,200 has two readings, and the file's decimal mark orders them. */
function readings(text: string, mark: DecimalMark): number[] {
  const values = PLAIN.test(text) ? [decimal(text)] : [];
  const group = GROUPED.exec(text)?.[1];
  if (group) values.splice(group === mark ? 1 : 0, 0, decimal(text.replaceAll(group, '')));
  return values;
}

const FEET_AND_INCHES = /^(\d+) ?(?:['′’]|ft\.?|feet)(?:[ -]?(\d\d?(?:\.\d+)?) ?(?:"|”|''|′′|in\.?|inches)?)?$/i;
const HOURS_AND_MINUTES =
  /^(\d+)(?::([0-5]\d)(?::([0-5]\d))?(?: ?(?:h|std\.?))?| ?(?:h|hrs?|std\.?) ?([0-5]?\d) ?(?:m|min\.?)?)$/i;

/** A cell's number, in as many ways as it can be read, and the unit that the cell names. */
export interface Amount {
  values: number[];
  unit?: string;
}

export function readAmount(cell: Cell, units: Units, mark: DecimalMark): Amount {
  if (typeof cell === 'number') return { values: [cell] };
  const text = plain(String(cell));
  const length = units.has('ft') && FEET_AND_INCHES.exec(text);
  if (length && Number(length[2] ?? 0) < 12)
    return { values: [12 * Number(length[1]) + Number(length[2] ?? 0)], unit: 'in' };
  const span = units.has('min') && HOURS_AND_MINUTES.exec(text);
  if (span)
    return { values: [3600 * Number(span[1]) + 60 * Number(span[2] ?? span[4]) + Number(span[3] ?? 0)], unit: 's' };

  const [, digits, suffix] = /^([^\p{L}%°]*(?:e[+-]?\d+)?)(.*)$/isu.exec(text) as string[];
  const unit = squash(suffix) || undefined;
  if (units.has('t') && (unit === 'ton' || unit === 'tons')) {
    throw new Unreadable(`${quote(String(cell))} may be short, long or metric tons. Give the weight in t, kg or lb`);
  }
  const values = readings(digits.trim(), mark);
  if (values.length === 0 || (unit && !units.has(unit))) {
    throw new Unreadable(`${quote(String(cell))} is not a number in ${[...units.keys()][0]}. Write it like 12${mark}5`);
  }
  return { values, unit };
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
  if (PLAIN.test(cell)) return decimal(cell);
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

export function readCoordinate(cell: Cell, name: `${string}${'lon' | 'lat'}`): number {
  const [axis, hemispheres, most] = name.endsWith('lon') ? ['longitude', 'EW', 180] : ['latitude', 'NS', 90];
  const degrees = typeof cell === 'number' ? cell : spelledDegrees(String(cell), axis, hemispheres);
  const size = Math.abs(degrees);
  if (size <= most) return degrees;
  if (size <= 180) throw new Unreadable(`${degrees} is no latitude, which ends at 90. Swap longitude and latitude`);
  if (size < 1000) throw new Unreadable(`${degrees} is no ${axis}. Give degrees from -${most} to ${most}`);
  throw new Unreadable(
    `${degrees} is no ${axis}: it looks like a projected coordinate, in metres or feet. Convert it to degrees (EPSG:4326)`,
  );
}
