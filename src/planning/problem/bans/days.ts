/** The days on which a ban holds, as the table writes them: "Sun, holiday, Sat 07-01..08-31". A day is counted from 1970. */

export type DayTest = (day: number) => boolean;

const DAY_MS = 86_400_000;
/** The first day of 1970 was a Thursday. */
const WEEKDAYS = ['thu', 'fri', 'sat', 'sun', 'mon', 'tue', 'wed'];
const DATE = /^(\d{4}-)?\d\d-\d\d$/;

const dateOf = (day: number): string => new Date(day * DAY_MS).toISOString().slice(0, 10);

/** Western Easter Sunday, by Gauss's rule in Lichtenberg's form. */
function easter(year: number): number {
  const century = Math.floor(year / 100);
  const leaps = Math.floor((3 * century + 3) / 4);
  const golden = year % 19;
  const seed = (19 * golden + 15 + leaps - Math.floor((8 * century + 13) / 25)) % 30;
  const fullMoon = 21 + seed - Math.floor((seed + Math.floor(golden / 11)) / 29);
  const firstSunday = 7 - ((year + Math.floor(year / 4) + 2 - leaps) % 7);
  return Date.UTC(year, 2, fullMoon + 7 - ((fullMoon - firstSunday) % 7)) / DAY_MS;
}

function isDate(text: string): boolean {
  const full = text.length === 5 ? `2000-${text}` : text;
  const ms = Date.parse(full);
  return DATE.test(text) && !Number.isNaN(ms) && dateOf(ms / DAY_MS) === full;
}

function readDates(word: string): DayTest | null {
  const [first, last = first, more] = word.split('..');
  if (more !== undefined || !isDate(first) || !isDate(last) || first.length !== last.length) return null;
  if (first > last && first.length > 5) return null;
  return (day) => {
    const date = dateOf(day).slice(-first.length);
    return first <= last ? date >= first && date <= last : date >= first || date <= last;
  };
}

function readWord(word: string, isHoliday: DayTest | null): DayTest | null {
  if (word.startsWith('not-')) {
    const test = readWord(word.slice(4), isHoliday);
    return test && ((day) => !test(day));
  }
  if (word === 'daily') return () => true;
  if (word === 'holiday') return isHoliday;
  if (word === 'eve') return isHoliday && ((day) => isHoliday(day + 1));
  const weekday = WEEKDAYS.indexOf(word);
  if (weekday >= 0) return (day) => ((day % 7) + 7) % 7 === weekday;
  const feast = /^easter([+-]\d{1,2})?$/.exec(word);
  if (feast) return (day) => day - Number(feast[1] ?? 0) === easter(new Date(day * DAY_MS).getUTCFullYear());
  return readDates(word);
}

/** Commas part alternatives, and all the words of one must hold. `refuse` is told of each word that means nothing. */
export function readDays(text: string, isHoliday: DayTest | null, refuse: (word: string) => never): DayTest {
  const alternatives = text
    .split(',')
    .map((words) => words.trim())
    .filter((words) => words !== '')
    .map((words) => words.split(/\s+/).map((word) => readWord(word.toLowerCase(), isHoliday) ?? refuse(word)));
  return (day) => alternatives.some((tests) => tests.every((test) => test(day)));
}
