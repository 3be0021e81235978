import { expect, test } from 'vitest';
import { drivingRules, requiredStandingS } from '../../src/cost/driving-rules.ts';
import { DriverClock } from '../../src/planning/schedule/driver-clock.ts';

const HOUR_S = 3600;

test.for([
  ['eu', null, 0, 0],
  ['eu', null, 4.5, 0],
  ['eu', null, 4.6, 0.75],
  ['eu', null, 9, 0.75],
  ['eu', null, 9.1, 11.75],
  ['eu', null, 20, 23.5],
  ['eu', 2, 9.1, 14],
  ['eu', 6, 4.6, 0.75],
  ['us', null, 8, 0],
  ['us', null, 11, 0.5],
  ['us', null, 20, 11],
  ['none', null, 100, 0],
  ['none', 2, 13, 4.5],
] as const)(
  'under %s with an own limit of %s h, %d h of driving need %d h of stops',
  ([name, ownH, drivingH, stopsH]) => {
    const rules = drivingRules(name, ownH && ownH * HOUR_S);
    expect(requiredStandingS(rules, drivingH * HOUR_S)).toBe(stopsH * HOUR_S);

    let stoodS = 0;
    new DriverClock().driveThrough(rules, drivingH * HOUR_S, (_, haltS) => {
      stoodS += haltS;
    });
    expect(stoodS).toBe(stopsH * HOUR_S);
  },
);

test('a stop counts only if it is long enough, and a break is no daily rest', () => {
  const [rules, clock] = [drivingRules('eu', null), new DriverClock()];
  const leftH = (drivingH: number, standingS: number) => {
    clock.drive(rules, drivingH * HOUR_S);
    clock.stand(rules, standingS, 0);
    return clock.leftS(rules) / HOUR_S;
  };
  expect([leftH(3, 2699), leftH(1, 2700), leftH(3, 2700)]).toEqual([1.5, 4.5, 2]);
  // A second short of a rest, the day's 13 hours are over too.
  expect(leftH(0, 11 * HOUR_S - 1)).toBeLessThan(0);
  expect(leftH(0, 11 * HOUR_S)).toBe(4.5);
});
