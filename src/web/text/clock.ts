/** Tells the time within a plan or a day. Times on the page are seconds from the start of either. */
import { duration } from './words.ts';

export const DAY_S = 86_400;

export interface Span {
  endS: number;
  /** The start on the wall clock, in seconds since 1970. Null if the plan has no clock times. */
  wallS: number | null;
  /** The date of the start. */
  day: string | null;
  /** A clock time if there are any, else the time since the start. */
  moment(timeS: number): string;
}

export const BROWSER_ZONE: string = Intl.DateTimeFormat().resolvedOptions().timeZone;

/** Null for an offset, or a zone that this browser does not know: `start` then shows the wall clock. */
function namedZone(zone: unknown): string | null {
  if (typeof zone !== 'string' || !/^[a-z]/i.test(zone)) return null;
  try {
    return new Intl.DateTimeFormat('en', { timeZone: zone }).resolvedOptions().timeZone;
  } catch {
    return null;
  }
}

/** Times are in the named zone, whatever the browser's, so that they follow a change of the clocks. */
export function spanFrom(start: string | null, endS: number, zone: unknown): Span {
  if (start === null) return { endS, wallS: null, day: null, moment: duration };
  const named = namedZone(zone);
  const timeZone = named ?? 'UTC';
  const hasOffset = /(Z|[+-]\d\d:\d\d)$/.test(start);
  const startMs = Date.parse(named && hasOffset ? start : `${start.slice(0, 19)}Z`);
  // Swedish is written as ISO 8601 is.
  const wallS = Date.parse(`${new Date(startMs).toLocaleString('sv', { timeZone }).replace(' ', 'T')}Z`) / 1000;
  const date = { timeZone, weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' } as const;
  const dateOf = (timeS: number): string => new Date(startMs + 1000 * timeS).toLocaleDateString('en-GB', date);
  const time = new Intl.DateTimeFormat('en-GB', {
    timeZone,
    weekday: dateOf(0) !== dateOf(Math.max(0, endS - 1)) ? 'short' : undefined,
    day: endS > 6 * DAY_S ? 'numeric' : undefined,
    hour: '2-digit',
    minute: '2-digit',
  });
  return {
    endS,
    wallS,
    day: dateOf(0).replace(',', ''),
    moment: (timeS) => time.format(startMs + 1000 * Math.round(timeS)).replace(',', ''),
  };
}
