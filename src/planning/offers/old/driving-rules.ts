/** When a driver must stop, and for how long. */

import type { DrivingRules } from '../../../cost/driving-rules.ts';

/** Driving that ends within this of a limit needs no stop. It absorbs rounding. */
export const LIMIT_TOLERANCE_S = 1e-4;

/** A driver's hours, from a rested start. */
export class Tachograph {
  private sinceBreakS = 0;
  private sinceRestS = 0;

  constructor(private readonly rules: DrivingRules) {}

  /** The driving that is left before a stop is due. */
  get leftS(): number {
    return Math.min(this.rules.intervalS - this.sinceBreakS, this.rules.dailyS - this.sinceRestS);
  }

  /** The length of the stop that is due now, or 0. */
  get dueS(): number {
    if (this.rules.dailyS - this.sinceRestS <= LIMIT_TOLERANCE_S) return this.rules.restS;
    return this.leftS <= LIMIT_TOLERANCE_S ? this.rules.breakS : 0;
  }

  drive(timeS: number): void {
    this.sinceBreakS += timeS;
    this.sinceRestS += timeS;
  }

  stand(timeS: number): void {
    if (timeS >= this.rules.breakS) this.sinceBreakS = 0;
    if (timeS >= this.rules.restS) this.sinceRestS = 0;
  }
}

function stops(timeS: number, everyS: number): number {
  return Math.max(0, Math.ceil((timeS - LIMIT_TOLERANCE_S) / everyS) - 1);
}

/** The standing that so much driving requires of a driver alone. */
export function requiredStandingS({ intervalS, breakS, dailyS, restS }: DrivingRules, drivingS: number): number {
  if (drivingS <= intervalS) return 0;
  const rests = stops(drivingS, dailyS);
  if (rests === 0) return stops(drivingS, intervalS) * breakS;
  return rests * (restS + stops(dailyS, intervalS) * breakS) + stops(drivingS - rests * dailyS, intervalS) * breakS;
}
