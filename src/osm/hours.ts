/**
 * The dates and hours of a condition, in the common part of OSM's opening_hours syntax. Holidays and seasons are not
 * known to the day, so a condition is judged twice, with and without them, and has an answer only if both agree.
 */

const DAY_MIN = 1440;
const LONGEST_TRIP_DAYS = 400;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
/** From that of 1 January 1970. */
const WEEKDAYS = 'th fr sa su mo tu we'.split(' ');

interface Day {
  /** Since 1970. */
  number: number;
  /** As 20270301. */
  date: number;
  /** The month that has the same season in the northern hemisphere. */
  seasonMonth: number;
  /** Whether what may hold is taken to. */
  supposing: boolean;
}

type Selector = (day: Day) => boolean;
type Minutes = [from: number, to: number];

interface Part {
  /** All must hold. */
  selectors: Selector[];
  minutes: Minutes[];
  /** After a comma it adds to the parts before it. After a semicolon it replaces them on its days. */
  adds: boolean;
  off: boolean;
}

/** Its parts, or one unbroken stretch in minutes since 1970. */
export type Hours = { parts: Part[] } | { stretch: Minutes };

const MONTH = `(${MONTHS.join('|')})`;
const DAY_OF_MONTH = '(\\d\\d?)(?![\\d:.])';
const DATE = `(?:(\\d{4}) ?)?${MONTH}(?: ?${DAY_OF_MONTH})?`;
const CLOCK = '([01]?\\d|2[0-4])[:.]([0-5]\\d)(?::00)?';
const WEEKDAY = `(${WEEKDAYS.join('|')})`;
const DATES = new RegExp(`^${DATE}(?:-${DATE}|-${DAY_OF_MONTH}|(\\+))?`);
const STRETCH = new RegExp(`^${DATE} ${CLOCK}-${DATE} ${CLOCK}$`);
const DAYS = new RegExp(`^(?:${WEEKDAY}(?:-${WEEKDAY})?|ph|sh)\\b`);
const TIMES = new RegExp(`^${CLOCK}-${CLOCK}`);

const monthOf = (name: string): number => MONTHS.indexOf(name) + 1;
const minuteOf = (hour: string, minute: string): number => 60 * Number(hour) + Number(minute);
/** A range may wrap round. */
const inRange = (value: number, from: number, to: number): boolean =>
  from <= to ? value >= from && value <= to : value >= from || value <= to;

function dates([, year, month, day, toYear, toMonth, toDay, onlyDay, onwards]: string[]): Selector {
  const from = 100 * monthOf(month) + Number(day ?? 1);
  const to = 100 * monthOf(toMonth ?? month) + Number((toMonth ? toDay : (onlyDay ?? day)) ?? 31);
  if (!year && !toYear) return ({ date }) => inRange(date % 1e4, from, onwards ? 1231 : to);
  const wraps = Number(to < from);
  const first = 1e4 * (year ? Number(year) : Number(toYear) - wraps) + from;
  const last = onwards ? Infinity : 1e4 * (toYear ? Number(toYear) : Number(year) + wraps) + to;
  return ({ date }) => date >= first && date <= last;
}

function weekdays([, from, to = from]: string[]): Selector {
  if (!from) return ({ supposing }) => supposing;
  return ({ number }) => inRange(((number % 7) + 7) % 7, WEEKDAYS.indexOf(from), WEEKDAYS.indexOf(to));
}

/** A pass that closes for the winter may be shut from October to June. */
function season([name]: string[]): Selector {
  const [from, to] = name === 'winter' ? [10, 6] : [4, 10];
  return ({ seasonMonth, supposing }) => supposing && inRange(seasonMonth, from, to);
}

function times([, hour, minute, toHour, toMinute]: string[]): Minutes {
  const [from, to] = [minuteOf(hour, minute), minuteOf(toHour, toMinute)];
  // Mappers write the end of the day as 23:59.
  return [from, to === DAY_MIN - 1 ? DAY_MIN : to > from ? to : to + DAY_MIN];
}

function parseParts(text: string): Part[] | undefined {
  let rest = text;
  /** Takes items that commas part off the front of the text. */
  const list = <T>(pattern: RegExp, read: (match: string[]) => T): T[] => {
    const items: T[] = [];
    for (let match = pattern.exec(rest); match; ) {
      items.push(read(match));
      rest = rest.slice(match[0].length).replace(/^:? ?/, '');
      match = rest[0] === ',' ? pattern.exec(rest.slice(1)) : null;
      if (match) rest = rest.slice(1);
    }
    return items;
  };
  const parts: Part[] = [];
  for (let adds = false; rest !== ''; adds = rest[0] === ',', rest = rest.slice(1)) {
    const lists = [list(DATES, dates), list(/^(winter|summer)\b/, season), list(DAYS, weekdays)];
    const selectors = lists.filter(({ length }) => length > 0).map((any) => (day: Day) => any.some((is) => is(day)));
    const minutes = list(TIMES, times);
    const off = list(/^(off|closed)\b/, Boolean).length > 0;
    if (selectors.length + minutes.length === 0 || /^[^,;]/.test(rest) || (off && minutes.length > 0)) return undefined;
    parts.push({ selectors, minutes: minutes.length > 0 ? minutes : [[0, DAY_MIN]], adds, off });
  }
  return parts.some(({ off }) => !off) ? parts : undefined;
}

/** For text in lower case. Undefined if it says more than dates, days and hours. */
export function parseHours(condition: string): Hours | undefined {
  const text = condition
    .replace(/(\d{4})-(0[1-9]|1[0-2])(?:-(\d\d)(?!\d))?/g, (_, year, month, day = '') =>
      `${year} ${MONTHS[month - 1]} ${day}`.trim(),
    )
    .replace(/\s+/g, ' ')
    .replace(/ ?([-,;]) ?/g, '$1')
    .trim();
  const match = STRETCH.exec(text);
  if (!match) {
    const parts = parseParts(text);
    return parts && { parts };
  }
  const at = ([year = match[1], month, day, hour, minute]: string[]): number =>
    Date.UTC(Number(year), monthOf(month) - 1, Number(day)) / 60_000 + minuteOf(hour, minute);
  const stretch: Minutes = [at(match.slice(1)), at(match.slice(6))];
  return stretch[0] < stretch[1] ? { stretch } : undefined;
}

function minutesOn(parts: readonly Part[], day: Day): Minutes[] {
  let found: Minutes[] = [];
  for (const { selectors, minutes, adds, off } of parts) {
    // "07:00-09:00; 16:00-18:00" strictly means only the second, and is always meant as both.
    const keeps = adds || selectors.length === 0;
    if (selectors.every((is) => is(day))) found = off ? [] : keeps ? [...found, ...minutes] : minutes;
  }
  return found.map(([from, to]) => [from + DAY_MIN * day.number, to + DAY_MIN * day.number]);
}

function covering(stretches: Minutes[], [from, to]: Minutes): boolean | undefined {
  const touching = stretches.filter(([start, end]) => start <= to && end > from).sort((a, b) => a[0] - b[0]);
  if (touching.length === 0) return false;
  const reached = touching.reduce((until, [start, end]) => (start <= until ? Math.max(until, end) : until), from);
  return reached > from && reached >= to ? true : undefined;
}

/** A stretch of time on the wall clock, in seconds since 1970. */
export interface WallSpan {
  fromS: number;
  toS: number;
  isSouthern: boolean;
}

/** True if the hours hold throughout the span, false if at no time of it, and undefined if in part or perhaps. */
export function holdsDuring(hours: Hours, { fromS, toS, isSouthern }: WallSpan): boolean | undefined {
  const span: Minutes = [fromS / 60, toS / 60];
  if ('stretch' in hours) return covering([hours.stretch], span);
  const [first, last] = span.map((minute) => Math.floor(minute / DAY_MIN));
  if (!(last - first <= LONGEST_TRIP_DAYS)) return undefined;
  const [without, withThem] = [false, true].map((supposing) => {
    const stretches: Minutes[] = [];
    for (let number = first - 1; number <= last; number++) {
      const calendar = new Date(number * DAY_MIN * 60_000);
      const month = calendar.getUTCMonth() + 1;
      const date = 1e4 * calendar.getUTCFullYear() + 100 * month + calendar.getUTCDate();
      const seasonMonth = isSouthern ? ((month + 5) % 12) + 1 : month;
      stretches.push(...minutesOn(hours.parts, { number, date, seasonMonth, supposing }));
    }
    return covering(stretches, span);
  });
  return without === withThem ? without : undefined;
}
