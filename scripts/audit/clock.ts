/** Whether a condition's dates and hours hold at one moment, asked minute by minute and not worked out as spans. */

const DAYS = ['Su', 'Mo', 'Tu', 'We', 'Th', 'Fr', 'Sa'];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const HOURS = /(\d+)[:.](\d\d)(?::00)? ?- ?(\d+)[:.](\d\d)(?::00)?/g;
const WEEK = new RegExp(`\\b(${DAYS.join('|')})(?:-(${DAYS.join('|')}))?\\b`, 'g');
const YEAR = new RegExp(`(${MONTHS.join('|')})(?: (\\d+))? ?- ?(${MONTHS.join('|')})(?: (\\d+))?`, 'g');

const between = (value: number, from: number, to: number): boolean =>
  from <= to ? from <= value && value <= to : from <= value || value <= to;

function namesDay(rule: string, day: Date): boolean {
  const [week, year] = [[...rule.matchAll(WEEK)], [...rule.matchAll(YEAR)]];
  const dayOfYear = (month: string, date: string | number): number => 32 * MONTHS.indexOf(month) + Number(date);
  const today = dayOfYear(MONTHS[day.getUTCMonth()], day.getUTCDate());
  return (
    (week.length === 0 ||
      week.some(([, from, to]) => between(day.getUTCDay(), DAYS.indexOf(from), DAYS.indexOf(to ?? from)))) &&
    year.every(([, from, first = 1, to, last = 31]) => between(today, dayOfYear(from, first), dayOfYear(to, last)))
  );
}

/** For wall-clock times in milliseconds, on days that are no holidays. Undefined where the term says anything else. */
export function shareInForce(term: string, [fromMs, toMs]: [number, number]): 'all' | 'some' | 'none' | undefined {
  const rules = term.split(';').filter((rule) => !/^ *PH\b/.test(rule));
  if (/[^ ,;]/.test(rules.join().replace(HOURS, '').replace(YEAR, '').replace(WEEK, ''))) return undefined;
  const seen = new Set<boolean>();
  for (let ms = fromMs; ms <= toMs && seen.size < 2; ms += 60_000) {
    const minute = (ms / 60_000) % 1440;
    const holds = (rule: string): boolean => {
      const spans = [...rule.matchAll(HOURS)].map(([, a, b, c, d]) => [60 * +a + +b, 60 * +c + +d]);
      return (spans.length > 0 ? spans : [[0, 1440]]).some(([from, to]) =>
        minute >= from
          ? (minute < to || to <= from) && namesDay(rule, new Date(ms))
          : minute < to && to <= from && namesDay(rule, new Date(ms - 86_400_000)),
      );
    };
    seen.add(rules.some(holds));
  }
  return seen.size > 1 ? 'some' : seen.has(true) ? 'all' : 'none';
}
