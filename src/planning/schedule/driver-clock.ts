/** A crew's hours, as the driving rules count them. All that the planner knows of those rules is here. */
import { type DrivingRules, type Hours, LIMIT_TOLERANCE_S } from '../../cost/driving-rules.ts';

export class DriverClock implements Hours {
  sinceBreakS = 0;
  todayS = 0;
  dutyS = 0;
  /** The part of the next break that has been taken. */
  inHandS = 0;

  setTo(hours: Hours, inHandS = 0): void {
    this.sinceBreakS = hours.sinceBreakS;
    this.todayS = hours.todayS;
    this.dutyS = hours.dutyS;
    this.inHandS = inHandS;
  }

  /** The driving that is left before a halt is due. */
  leftS(rules: DrivingRules): number {
    return Math.min(rules.intervalS - this.sinceBreakS, rules.dailyS - this.todayS, rules.dutyS - this.dutyS);
  }

  mayDrive(rules: DrivingRules, timeS: number): boolean {
    return timeS <= Math.max(0, this.leftS(rules)) + LIMIT_TOLERANCE_S;
  }

  isDue(rules: DrivingRules): boolean {
    return this.leftS(rules) <= LIMIT_TOLERANCE_S;
  }

  /** The length of the halt that is due: a rest, if a break would leave no time to drive. */
  dueS(rules: DrivingRules): number {
    const breakS = rules.breakS - this.inHandS;
    const thenLeftS = Math.min(rules.dailyS - this.todayS, rules.dutyS - this.dutyS - breakS);
    return thenLeftS <= LIMIT_TOLERANCE_S ? rules.restS : breakS;
  }

  /** How long it could stand before that counts as some of a break, or, after `stoodS`, as more than it does. */
  uncountedS(rules: DrivingRules, stoodS: number): number {
    if (stoodS >= rules.restS) return Infinity;
    const restS = rules.restS - stoodS;
    if (rules.intervalS === Infinity || this.sinceBreakS === 0) return restS;
    const breakS = rules.breakS - (rules.workIsBreak ? this.inHandS : Math.max(this.inHandS, stoodS));
    return Math.min(restS, breakS, this.inHandS === 0 ? rules.firstPartS - stoodS : Infinity);
  }

  drive(rules: DrivingRules, timeS: number): void {
    this.sinceBreakS += timeS;
    this.todayS += timeS;
    this.ride(rules, timeS);
  }

  /** Time on the move that is no driving. */
  ride(rules: DrivingRules, timeS: number): void {
    this.dutyS += timeS;
    if (rules.workIsBreak) this.inHandS = 0;
  }

  /** Drives, halting on the road whenever that falls due. */
  driveThrough(rules: DrivingRules, timeS: number, onHalt: (drivenS: number, durationS: number) => void): void {
    let drivenS = 0;
    while (!this.mayDrive(rules, timeS - drivenS)) {
      const partS = Math.max(0, this.leftS(rules));
      this.drive(rules, partS);
      drivenS += partS;
      const durationS = this.dueS(rules);
      onHalt(drivenS, durationS);
      this.stand(rules, durationS, 0);
    }
    this.drive(rules, timeS - drivenS);
  }

  /** Off duty, after `pullOffS` on duty. False if that runs past the end of the day's duty. */
  stand(rules: DrivingRules, timeS: number, pullOffS: number): boolean {
    if (timeS >= rules.restS) {
      this.dutyS += pullOffS;
      const isLawful = pullOffS === 0 || this.isWithinDuty(rules);
      this.sinceBreakS = this.todayS = this.dutyS = this.inHandS = 0;
      return isLawful;
    }
    this.dutyS += pullOffS + timeS;
    this.countAsBreak(rules, timeS);
    return this.isWithinDuty(rules);
  }

  /** A crossing, whose last `turnS` are spent driving off the ship. False if the hours do not allow it. */
  sail(rules: DrivingRules, timeS: number, turnS: number): boolean {
    const isLawful = this.stand(rules, timeS - turnS, 0) && this.mayDrive(rules, turnS);
    if (turnS > 0) this.drive(rules, turnS);
    return isLawful;
  }

  /** Loading and unloading. False as for `stand`. */
  work(rules: DrivingRules, timeS: number, pullOffS: number): boolean {
    this.dutyS += pullOffS + timeS;
    if (rules.workIsBreak) this.countAsBreak(rules, timeS);
    return this.isWithinDuty(rules);
  }

  isWithinDuty(rules: DrivingRules): boolean {
    return !rules.dutyEndsAll || this.dutyS <= rules.dutyS + LIMIT_TOLERANCE_S;
  }

  /** Whether it can do all that the other can. */
  isAsFreshAs(other: DriverClock): boolean {
    return (
      this.sinceBreakS <= other.sinceBreakS &&
      this.todayS <= other.todayS &&
      this.dutyS <= other.dutyS &&
      this.inHandS >= other.inHandS
    );
  }

  private countAsBreak(rules: DrivingRules, timeS: number): void {
    if (timeS + this.inHandS >= rules.breakS) this.sinceBreakS = this.inHandS = 0;
    else if (rules.workIsBreak) this.inHandS += timeS;
    else if (timeS >= rules.firstPartS) this.inHandS = rules.firstPartS;
  }
}
