/** Turns local spellings of a date and time into ISO 8601. It never guesses between 3 April and March 4. */
import { Info } from 'luxon';
import { isTime } from '../../planning/problem/clock.ts';
import { fold, quote, Unreadable } from '../spelling.ts';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'da', 'nb', 'pl'];
const LONGEST_TIME = 80;
const EXAMPLE = 'Write it like 2027-03-01 06:00';
const CLOCK =
  /^(.*?\d.*?)(?:[\s,]+|t)(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d)([.,]\d{1,9})?)?|(?= ?[ap]\.? ?m)) ?(?:([ap])\.? ?m\.?|uhr|h)? ?(z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?$/;

let monthNames: string[][] | undefined;

/** The month whose name, in any of the languages, starts with this word. */
function monthOf(word: string): number | undefined {
  monthNames ??= LANGUAGES.flatMap((locale) =>
    (['long', 'short'] as const).map((length) => Info.monthsFormat(length, { locale }).map(fold)),
  );
  const found = new Set(monthNames.map((names) => names.findIndex((name) => name.startsWith(word))));
  found.delete(-1);
  return word.length >= 3 && found.size === 1 ? [...found][0] + 1 : undefined;
}

const two = (value: string | number): string => String(value).padStart(2, '0');

function isoDate(year: string, month: string | number, day: string): string {
  return `${year.length === 2 ? '20' : ''}${year}-${two(month)}-${two(day)}`;
}

/** The dates that a text may mean, under each order that it could be in. `any` is for one that shows its own order. */
function dateReadings(text: string): Partial<Record<DateOrder | 'any', string>> {
  const numbers = /^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1) ?? text.match(/\d+/g) ?? [];
  const [a, b, c] = numbers;
  if (numbers.length === 2) {
    // The last such word, since a weekday comes first and the French Tuesday is "mar".
    const month = (text.match(/\p{L}+/gu) ?? []).map(monthOf).findLast(Boolean);
    if (!month) return {};
    return { any: a.length === 4 ? isoDate(a, month, b) : isoDate(b, month, a) };
  }
  if (numbers.length !== 3) return {};
  if (a.length === 4) return { any: isoDate(a, b, c) };
  const readings = { dmy: isoDate(c, b, a), mdy: isoDate(c, a, b) };
  return c.length === 2 ? { ...readings, ymd: isoDate(a, b, c) } : readings;
}

/** The valid times that a cell may mean. */
function timeReadings(cell: string): [DateOrder | 'any', string][] {
  if (isTime(cell)) return [['any', cell.replace(' ', 'T')]];
  const text = cell.length > LONGEST_TIME ? '' : fold(cell).replace(/\s+/g, ' ');
  const match = CLOCK.exec(text);
  if (!match) return [];
  const [, date, hour, minute = '00', second = '00', fraction = '', half, utc, sign, zoneH, zoneMin = '00'] = match;
  if (half && Number(hour) > 12) return [];
  const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : hour;
  const offset = sign ? `${sign}${two(zoneH)}:${zoneMin}` : utc ? 'Z' : '';
  return Object.entries(dateReadings(date))
    .map(([order, day]): [DateOrder, string] => [
      order as DateOrder,
      `${day}T${two(hours)}:${minute}:${second}${fraction}${offset}`,
    ])
    .filter(([, time]) => isTime(time));
}

function whyNotATime(cell: string): string {
  if (/^\d{5}([.,]\d+)?$/.test(cell)) return "is a spreadsheet's day number. Format the column as a date and time";
  if (/^\d\d?[:.]\d\d(:\d\d)? ?([ap]m)?$/i.test(cell)) return `has no date. ${EXAMPLE}`;
  const days = new Set(timeReadings(`${cell} 00:00`).map(([, time]) => time.slice(0, 10)));
  if (days.size > 1) return `may be ${[...days].join(' or ')}, and has no time of day. ${EXAMPLE}`;
  if (days.size > 0) return `has no time of day. ${EXAMPLE}`;
  if (timeReadings(cell.replace(/ [A-Z]{3,4}$/, '')).length > 0) {
    return 'names its zone by letters, which several zones share. Write an offset such as +01:00, or set timezone';
  }
  return `is not a date and time that exists. ${EXAMPLE}`;
}

/**
 * A reader for one file's times. Without `given`, the order is the only one that fits every date in `cells`, so one
 * 25/03/2027 settles the rest. Dates with points are day first, and a year of two digits comes last.
 */
export function timeReader(cells: readonly string[], given: DateOrder | undefined): (cell: string) => string {
  const readings = new Map([...new Set(cells)].map((cell) => [cell, new Map(timeReadings(cell))]));
  const ordersOf = (cell: string): DateOrder[] => {
    const usual: DateOrder[] = /^\D*\d+\. ?\d+\./.test(cell) ? ['dmy'] : ['dmy', 'mdy'];
    // 27-03-01 is as likely to start with its year.
    if (/^\d\d-\d\d-\d\d\b/.test(cell)) usual.push('ymd');
    return (given ? [given] : usual).filter((order) => readings.get(cell)?.has(order));
  };
  const telling = [...readings.keys()].map(ordersOf).filter((orders) => orders.length > 0);
  const fitting = DATE_ORDERS.filter((order) => telling.every((orders) => orders.includes(order)));

  return (cell) => {
    const times = readings.get(cell) as Map<DateOrder | 'any', string>;
    if (times.size === 0) throw new Unreadable(`${quote(cell)} ${whyNotATime(cell)}`);
    if (times.has('any')) return times.get('any') as string;
    const own = ordersOf(cell);
    if (own.length === 0) {
      const remedy = `Set date_order to ${[...times.keys()].join(' or ')}, or write the year first`;
      throw new Unreadable(`${quote(cell)} is no date in the order ${given ?? 'that its form suggests'}. ${remedy}`);
    }
    if (fitting.length === 0) {
      throw new Unreadable(`${quote(cell)} is among dates with the day first and with the month first. ${EXAMPLE}`);
    }
    const meanings = [...new Set(fitting.map((order) => times.get(order) as string))];
    if (meanings.length === 1) return meanings[0];
    const days = meanings.map((time) => time.slice(0, 10)).join(' or ');
    throw new Unreadable(
      `${quote(cell)} may be ${days}. Set date_order to ${fitting.join(' or ')}, or write the year first`,
    );
  };
}
