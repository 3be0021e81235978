/** The times at which a truck may not drive in a zone, as a sorted list of each ban's start and end in turn. */
import { bansIn } from '../problem/bans/bans.ts';

export interface Span {
  fromS: number;
  toS: number;
  /** Times with no zone are each country's own. */
  onWallClock: boolean;
}

export function banTimes(countries: readonly string[], weightT: number, span: Span): number[] {
  const bans = countries.flatMap((country) => bansIn(country, weightT, span.fromS, span.toS, span.onWallClock));
  const times: number[] = [];
  for (const { startS, endS } of bans.sort((a, b) => a.startS - b.startS)) {
    const last = times.length - 1;
    if (last > 0 && startS <= times[last]) times[last] = Math.max(times[last], endS);
    else times.push(startS, endS);
  }
  return times;
}

/** The index of the start of the first ban that ends after a time, or the list's length. */
export function nextBan(times: readonly number[], timeS: number): number {
  let index = 0;
  while (index < times.length && times[index + 1] <= timeS) index += 2;
  return index;
}

/** How much later a drive could be before it meets a ban. Negative if it meets one as it is. */
export function roomBeforeBan(times: readonly number[], enterS: number, leaveS: number): number {
  const index = nextBan(times, enterS);
  return index < times.length ? times[index] - leaveS : Infinity;
}
