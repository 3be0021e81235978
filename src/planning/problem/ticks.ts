/**
 * A timetable's times are seconds since 1970, in whole ticks of 2^-16 s, rounded for each edge. Sums of such numbers
 * are exact in any order, so two vehicles that meet have equal times, and cutting links anew moves nothing. Whole
 * milliseconds would do that too, but their rounding adds up to hundredths of a second over a long leg.
 */
const TICKS_PER_S = 65_536;

export const TICK_S: number = 1 / TICKS_PER_S;

export function inTicks(timeS: number): number {
  return Math.floor(timeS * TICKS_PER_S + 0.5) * TICK_S;
}

/** A window or a deadline that is missed by less than this is kept. */
export const SAME_MOMENT_S: number = 26 * TICK_S;
