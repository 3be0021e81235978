import { describe, expect, test } from 'vitest';
import {
  addWheelTime,
  fatigueAsWritten,
  fatigueHeld,
  fatigueHeuristic,
  type WheelTimes,
} from '../../src/cost/fatigue.ts';

const HOUR_S = 3600;

test.for<[WheelTimes, number, number]>([
  [[0, 0, 0], 7.2732, 7.2732],
  [[3600, 0, 0], 23.4872, 23.4872],
  [[8834, 0, 0], 66.161, 66.161],
  [[0, 7200, 0], 54.5436, 54.5436],
  [[0, 0, 5046], 33.4447, 33.4447],
  [[7200, 7200, 3600], 119.9567, 119.9567],
  [[18000, 0, 0], 6.8229, 66.161],
])('%j seconds at the wheel score %d as written, and %d held', ([times, written, held]) => {
  expect(fatigueAsWritten(times)).toBeCloseTo(written, 4);
  expect(fatigueHeld(times)).toBeCloseTo(held, 4);
});

test.for([0, 1, 2])('held, part %d of the day never falls, and ends at the peak of the written curve', (part) => {
  const curve = (of: typeof fatigueHeld) =>
    Array.from({ length: 3000 }, (_, step) => of([0, 0, 0].with(part, 10 * step) as WheelTimes));
  const held = curve(fatigueHeld);
  expect(held).toEqual(held.toSorted((a, b) => a - b));
  expect(held.at(-1)).toBeCloseTo(Math.max(...curve(fatigueAsWritten)), 3);
});

describe('time at the wheel', () => {
  const hoursOf = (fromH: number, toH: number, localS = (timeS: number) => timeS) => {
    const times: WheelTimes = [0, 0, 0];
    addWheelTime(times, fromH * HOUR_S, toH * HOUR_S, localS);
    return times.map((timeS) => timeS / HOUR_S);
  };

  test('is cut at 06:00, 12:00 and 18:00', () => {
    expect(hoursOf(5.5, 19)).toEqual([6, 6, 1.5]);
    expect(hoursOf(-3, 45)).toEqual([12, 12, 24]);
  });

  test('follows a clock that is put forward', () => {
    expect(hoursOf(0, 7, (timeS) => timeS + (timeS >= 2 * HOUR_S ? HOUR_S : 0))).toEqual([2, 0, 5]);
  });
});

test("the heuristic of eq. 10 is 96.06 times the master's cost times the fatigue", () => {
  expect(fatigueHeuristic(1000, 8 * HOUR_S, HOUR_S) / 96_060).toBeCloseTo(23.4872, 4);
  expect(fatigueHeuristic(1000, 13 * HOUR_S, 2 * HOUR_S) / 96_060).toBeCloseTo(54.5436, 4);
});
