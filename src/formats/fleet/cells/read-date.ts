/** Turns local spellings of a date into ISO 8601. It never guesses between 3 April and March 4. */
import { Info } from 'luxon';
import { fold, quote, Unreadable } from '../../text/spelling.ts';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'da', 'nb', 'pl'];
export const EXAMPLE = 'Write it like 2027-03-01 06:00';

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

export const two = (value: string | number): string => String(value).padStart(2, '0');

function isoDate(year: string, month: string | number, day: string): string {
  return `${year.length === 2 ? '20' : ''}${year}-${two(month)}-${two(day)}`;
}

/** The dates that a text may mean, under each order that it could be in. `any` is for one that shows its own order. */
function spelledDates(text: string): Partial<Record<DateOrder | 'any', string>> {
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

function exists(day: string): boolean {
  const time = Date.parse(day);
  return /^(19|2\d)\d\d-\d\d-\d\d$/.test(day) && !Number.isNaN(time) && new Date(time).toISOString().startsWith(day);
}

/** Those of a text's readings that are days of the calendar. */
export function dateReadings(text: string): Map<DateOrder | 'any', string> {
  return new Map(Object.entries(spelledDates(text)).filter(([, day]) => exists(day)) as [DateOrder, string][]);
}

export const addDays = (day: string, days: number): string =>
  new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);

/**
 * A reader for one file's dates. Without `given`, the order is the only one that fits all of `dates`, so one 25/03/2027
 * settles the rest. Dates with points are day first, and a year of two digits comes last. `cell` is for messages.
 */
export function dateReader(
  dates: Iterable<string>,
  given: DateOrder | undefined,
): (date: string, cell: string) => string {
  const readings = new Map([...new Set(dates)].map((date) => [date, dateReadings(date)]));
  const ordersOf = (date: string): DateOrder[] => {
    const usual: DateOrder[] = /^\D*\d+\. ?\d+\./.test(date) ? ['dmy'] : ['dmy', 'mdy'];
    // 27-03-01 is as likely to start with its year.
    if (/^\d\d-\d\d-\d\d\b/.test(date)) usual.push('ymd');
    return (given ? [given] : usual).filter((order) => readings.get(date)?.has(order));
  };
  const telling = [...readings.keys()].map(ordersOf).filter((orders) => orders.length > 0);
  const fitting = DATE_ORDERS.filter((order) => telling.every((orders) => orders.includes(order)));

  return (date, cell) => {
    const days = readings.get(date) as Map<DateOrder | 'any', string>;
    if (days.size === 0) throw new Unreadable(`${quote(cell)} is not a date and time that exists. ${EXAMPLE}`);
    if (days.has('any')) return days.get('any') as string;
    if (ordersOf(date).length === 0) {
      const remedy = `Set date_order to ${[...days.keys()].join(' or ')}, or write the year first`;
      throw new Unreadable(
        `${quote(cell)} is no date in the order ${given ?? 'that its form suggests'}. ${remedy}`,
        'date_order',
      );
    }
    if (fitting.length === 0) {
      throw new Unreadable(`${quote(cell)} is among dates with the day first and with the month first. ${EXAMPLE}`);
    }
    const meanings = [...new Set(fitting.map((order) => days.get(order) as string))];
    if (meanings.length === 1) return meanings[0];
    const remedy = `Set date_order to ${fitting.join(' or ')}, or write the year first`;
    throw new Unreadable(`${quote(cell)} may be ${meanings.join(' or ')}. ${remedy}`, 'date_order');
  };
}
