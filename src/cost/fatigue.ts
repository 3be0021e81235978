/** Driver fatigue (eq. 6-10). */

/** Seconds at the wheel in the morning, the afternoon and the night. */
export type WheelTimes = [number, number, number];

type Term = [alpha: number, beta: number, epsilon: number];

const TERMS: [Term[], Term[], Term[]] = [
  [[60.83, 8834, 4760]],
  [
    [22.1, 9675, 6142],
    [92.1, 13820, 6358],
  ],
  [
    [2.599, 5046, 1257],
    [92.1, 13820, 6358],
    [22.1, 9675, 6142],
  ],
];
const PEAK_S: WheelTimes = [8834, 13163, 13163];
const HOUR_S = 3600;
const DAY_S = 24 * HOUR_S;
/** The paper's factor in eq. 10. */
const INFLATION = 96.06;

/** Eq. 6-9 as the paper writes them. Each curve falls again past its peak. */
export function fatigueAsWritten(times: WheelTimes): number {
  let sum = 0;
  TERMS.forEach((terms, part) => {
    for (const [alpha, beta, epsilon] of terms) sum += alpha * Math.exp(-(((times[part] - beta) / epsilon) ** 2));
  });
  return sum;
}

/** Each part of the day held at its peak, so that more driving never scores less. */
export function fatigueHeld(times: WheelTimes): number {
  return fatigueAsWritten(times.map((timeS, part) => Math.min(timeS, PEAK_S[part])) as WheelTimes);
}

/** Adds a spell at the wheel to `times`. `localS` turns a time into seconds on the wall clock. */
export function addWheelTime(times: WheelTimes, startS: number, endS: number, localS: (timeS: number) => number): void {
  for (let nowS = startS; nowS < endS; ) {
    const ofDayS = ((localS(nowS) % DAY_S) + DAY_S) % DAY_S;
    const hour = Math.floor(ofDayS / HOUR_S);
    // Hour by hour, so that a change to summer time is noticed. The floor keeps rounding from stalling the loop.
    const stepS = Math.min(endS - nowS, Math.max(1e-3, (hour + 1) * HOUR_S - ofDayS));
    times[hour >= 6 && hour < 18 ? Math.floor(hour / 6) - 1 : 2] += stepS;
    nowS += stepS;
  }
}

/** Eq. 10, for a place `timeS` from the goal on a trip that leaves at `departLocalS` on the wall clock. */
export function fatigueHeuristic(masterSoloCost: number, departLocalS: number, timeS: number): number {
  const times: WheelTimes = [0, 0, 0];
  addWheelTime(times, departLocalS, departLocalS + timeS, (nowS) => nowS);
  return INFLATION * masterSoloCost * fatigueHeld(times);
}
