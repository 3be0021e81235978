/** Takes a cell apart into a date, a time of day and an offset, or into the two ends of a window. Any may be missing. */
import { fold, quote } from '../../text/spelling.ts';
import { dateReadings, EXAMPLE, two } from './read-date.ts';

export interface Moment {
  /** As it is spelled. */
  date?: string;
  /** `06:00` or `06:00:00`, perhaps with a fraction. The end of a day is `24:00:00`. */
  clock?: string;
  /** As in ISO 8601, or empty. */
  offset: string;
}

export interface Span {
  start: Moment;
  /** Of a window. */
  end?: Moment;
  /** The other reading of `2027-03-01 06:00-07:00`: one time, with an offset from UTC. */
  orOffset?: Moment;
}

const LONGEST_TIME = 80;
const ISO =
  /^(\d{4}-\d\d-\d\d)(?:T| (?!\d\d:\d\d-\d\d:\d\d$))((?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:[.,]\d{1,9})?)?)(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$/;
const CLOCK = String.raw`(\d{1,2})(?:[:.hu](\d\d)(?:[:.](\d\d)([.,]\d{1,9})?)?|(?= ?(?:[ap]\.? ?m|uhr|uur|h$))) ?(?:([ap])\.? ?m\.?|uhr|uur|hrs|h|u)? ?(z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?$`;
const DATED = new RegExp(String.raw`^(.*?\d.*?)(?:[\s,]+|t)${CLOCK}`);
const UNDATED = new RegExp(`^()${CLOCK}`);
/** 01.03.27 is a date, not a time with seconds. */
const DOTTED_DATE = /^\d+\.\d+\.\d+$/;

function readMoment(text: string): Moment | undefined {
  const undated = DOTTED_DATE.test(text) ? null : UNDATED.exec(text.replace(/^([01]\d|2[0-4])([0-5]\d)$/, '$1:$2'));
  const match = undated ?? DATED.exec(text);
  // What stands before a time must be a date and no more.
  if (!match || /\d:\d/.test(match[1]) || (match[1] && dateReadings(match[1]).size === 0)) {
    return !text.includes(':') && dateReadings(text).size > 0 ? { date: text, offset: '' } : undefined;
  }
  const [, date, hour, minute = '00', second = '00', fraction = '', half, utc, sign, zoneH, zoneMin = '00'] = match;
  const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : hour;
  const clock = `${two(hours)}:${minute}:${second}${fraction}`;
  const offset = sign ? `${sign}${two(zoneH)}:${zoneMin}` : utc ? 'Z' : '';
  const exists = /^(?:([01]\d|2[0-3]):[0-5]\d:[0-5]\d|24:00:00$)/.test(clock) && !(half && Number(hour) > 12);
  return exists && /^(|Z|.([01]\d|2[0-3]):[0-5]\d)$/.test(offset)
    ? { date: date || undefined, clock, offset }
    : undefined;
}

const BETWEEN = / ?[-–—/] ?| (?:bis|und|to|till|until|and|a|et|alle|y|tot|en|do) /g;
const BARE_HOURS = /(^|\s)(\d\d?)( ?[-–] ?| bis )(\d\d?)(?= ?(?:uhr|uur|h|[ap]m)?$)/;

function readWindow(cell: string): Span | undefined {
  const text = cell
    .replace(/^(?:von|zwischen|from|between|de|entre|dalle|van|od) /, '')
    .replace(BARE_HOURS, '$1$2:00$3$4:00');
  for (const { 0: between, index } of text.matchAll(BETWEEN)) {
    const [before, after] = [text.slice(0, index), text.slice(index + between.length)];
    const end = readMoment(after);
    if (!end?.clock) continue;
    // In "2:00-4:00 pm", the half of the day serves both.
    const shared = /p\.? ?m\.?$/.test(after) ? readMoment(`${before} pm`) : undefined;
    const start = shared?.clock && shared.clock <= end.clock ? shared : readMoment(before);
    if (start?.clock) return { start: { ...start, offset: start.offset || end.offset }, end };
  }
  return undefined;
}

/** A program wrote it: with a T, with seconds or PM before the offset and none in it, or with UTC named. */
const SURELY_OFFSET = /\dt\d[\d:.,]*-\d\d:\d\d$|:\d\d:\d\d[.,\d]* ?-\d\d:\d\d$|m ?-\d\d:\d\d$|(?:utc|gmt) ?-/;

export function readSpan(cell: string): Span | undefined {
  const iso = ISO.exec(cell);
  if (iso) return { start: { date: iso[1], clock: iso[2], offset: iso[3] ?? '' } };
  if (cell.length > LONGEST_TIME) return undefined;
  const text = fold(cell).replace(/\s+/g, ' ');
  const moment = readMoment(text);
  if (moment?.clock && (!moment.offset.startsWith('-') || SURELY_OFFSET.test(text))) return { start: moment };
  const window = readWindow(text);
  if (!window) return moment && { start: moment };
  if (!moment?.clock || !moment.date || /^\D*\d+\. ?\d+\./.test(text)) return window;
  if (!/-\d\d:\d\d$/.test(text)) return { start: moment };
  return /^-(?:(?:0\d|1[0-2]):00|0[239]:30)$/.test(moment.offset) ? { ...window, orOffset: moment } : window;
}

export function whyNotATime(cell: string): string {
  if (/^\d{5}([.,]\d+)?$/.test(cell))
    return `${quote(cell)} is a spreadsheet's day number. Format the column as a date and time`;
  if (/^0[.,]\d+$/.test(cell)) return `${quote(cell)} is a spreadsheet's part of a day. Format the column as a time`;
  if (readSpan(cell.replace(/ [A-Z]{2,4}$/, ''))?.start.clock) {
    return `${quote(cell)} names its zone by letters, which several zones share. Write an offset such as +01:00, or set timezone`;
  }
  return `${quote(cell)} is not a date and time that exists. ${EXAMPLE}`;
}
