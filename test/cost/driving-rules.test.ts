import { expect, test } from 'vitest';
import { drivingRules, requiredStandingS, Tachograph } from '../../src/cost/driving-rules.ts';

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

    const tachograph = new Tachograph(rules);
    let stoodS = 0;
    for (let leftS = drivingH * HOUR_S; leftS > tachograph.leftS; ) {
      leftS -= tachograph.leftS;
      tachograph.drive(tachograph.leftS);
      stoodS += tachograph.dueS;
      tachograph.stand(tachograph.dueS);
    }
    expect(stoodS).toBe(stopsH * HOUR_S);
  },
);

test('a stop counts only if it is long enough, and a break is no daily rest', () => {
  const tachograph = new Tachograph(drivingRules('eu', null));
  const leftH = (drivingH: number, standingS: number) => {
    tachograph.drive(drivingH * HOUR_S);
    tachograph.stand(standingS);
    return tachograph.leftS / HOUR_S;
  };
  expect([leftH(3, 2699), leftH(1, 2700), leftH(3, 11 * HOUR_S - 1), leftH(0, 11 * HOUR_S)]).toEqual([
    1.5, 4.5, 2, 4.5,
  ]);
});
