/** The limits on a driver's hours: Regulation (EC) 561/2006, and 49 CFR 395.3. docs/driving.md says what is left out. */

/** For the vehicle's whole crew. A limit that does not bind is infinite. */
export interface DrivingRules {
  /** Driving between two breaks. */
  intervalS: number;
  breakS: number;
  /** A halt this long is the first part of a break, and leaves the rest of it to be taken. */
  firstPartS: number;
  /** Whether any unbroken time away from the wheel makes a break, work included. */
  workIsBreak: boolean;
  /** Driving between two daily rests. */
  dailyS: number;
  /** From the end of one rest, the time in which the vehicle may drive. */
  dutyS: number;
  /** Whether the next rest must begin in that time too, so that nothing else may pass it either. */
  dutyEndsAll: boolean;
  restS: number;
}

const HOUR_S = 3600;
/** Driving that ends within this of a limit needs no halt. It absorbs rounding. */
export const LIMIT_TOLERANCE_S = 5e-4;

const NONE: DrivingRules = {
  intervalS: Infinity,
  breakS: 2700,
  firstPartS: Infinity,
  workIsBreak: false,
  dailyS: Infinity,
  dutyS: Infinity,
  dutyEndsAll: false,
  restS: Infinity,
};

/** For one driver, and for two. Two take their breaks on the move, and a US team sleeps in its berth. */
const RULES = {
  eu: [
    {
      ...NONE,
      intervalS: 4.5 * HOUR_S,
      firstPartS: 900,
      dailyS: 9 * HOUR_S,
      dutyS: (24 - 11) * HOUR_S,
      dutyEndsAll: true,
      restS: 11 * HOUR_S,
    },
    { ...NONE, dailyS: 2 * 9 * HOUR_S, dutyS: (30 - 9) * HOUR_S, dutyEndsAll: true, restS: 9 * HOUR_S },
  ],
  us: [
    {
      ...NONE,
      intervalS: 8 * HOUR_S,
      breakS: 1800,
      workIsBreak: true,
      dailyS: 11 * HOUR_S,
      dutyS: 14 * HOUR_S,
      restS: 10 * HOUR_S,
    },
    NONE,
  ],
  none: [NONE, NONE],
} satisfies Record<string, DrivingRules[]>;

export type RulesName = keyof typeof RULES;

/** For each driver: hours of driving under `eu`, and on duty under `us`. */
export const WEEKLY_S: Record<RulesName, number> = { eu: 56 * HOUR_S, us: 60 * HOUR_S, none: Infinity };

export function drivingRules(name: RulesName, maxDrivingS: number | null, drivers = 1): DrivingRules {
  const rules = RULES[name][drivers - 1];
  return drivers === 1 && maxDrivingS !== null && maxDrivingS < rules.intervalS
    ? { ...rules, intervalS: maxDrivingS }
    : rules;
}

/** What a crew has done since its last break and its last rest. */
export interface Hours {
  sinceBreakS: number;
  todayS: number;
  dutyS: number;
}

const RESTED: Hours = { sinceBreakS: 0, todayS: 0, dutyS: 0 };

function halts(timeS: number, everyS: number): number {
  return timeS <= everyS ? 0 : Math.ceil((timeS - LIMIT_TOLERANCE_S) / everyS) - 1;
}

/** The least standing that so much more driving requires, if each halt takes `pullOffS` more. */
export function requiredStandingS(rules: DrivingRules, drivingS: number, hours: Hours = RESTED, pullOffS = 0): number {
  const { intervalS, dailyS } = rules;
  const breakS = rules.breakS + pullOffS;
  const leftTodayS = Math.max(0, Math.min(dailyS - hours.todayS, rules.dutyS - hours.dutyS));
  const todayS = Math.min(drivingS, leftTodayS);
  const standingS = halts(todayS + Math.min(hours.sinceBreakS, intervalS), intervalS) * breakS;
  const laterS = drivingS - todayS;
  if (laterS <= LIMIT_TOLERANCE_S) return standingS;
  const fullDays = halts(laterS, dailyS);
  const breaks = fullDays * halts(dailyS, intervalS) + halts(laterS - fullDays * dailyS, intervalS);
  return standingS + (1 + fullDays) * (rules.restS + pullOffS) + breaks * breakS;
}
