import { expect, test } from 'vitest';
import { figuresOf, ratio } from '../../src/experiment/statistics.ts';

const ones = (values: number[]) => values.map((value) => [value, 1] as const);

test.each([
  [2, 12.706],
  [6, 2.571],
  [11, 2.228],
  [101, 1.984],
])("the interval of a mean of %i values is Student's", (count, t) => {
  // The values 0, 1, … have the variance n(n + 1)/12.
  const { value, margin } = ratio(ones([...Array(count).keys()]));
  expect(value).toBe((count - 1) / 2);
  expect((margin as number) / Math.sqrt((count + 1) / 12)).toBeCloseTo(t, 2);
});

test('a ratio weighs each pair by its size, and one pair has no interval', () => {
  const { value, margin } = ratio([
    [1, 10],
    [9, 30],
  ]);
  expect([value, margin]).toEqual([0.25, expect.closeTo((12.706 * 3) / 40, 9)]);
  expect(ratio([[1, 4]])).toEqual({ value: 0.25, margin: null });
});

test('more points of the grid are no more evidence: the iteration is the unit', () => {
  const samples = [3, 5, 9].map((joined, iteration) => ({ iteration, joined, members: 9 })) as never[];
  const [once, twice] = [samples, [...samples, ...samples]].map(figuresOf);
  expect(once.joined_pct).toBe(62.96);
  expect(twice.joined_pct_ci95).toBe(once.joined_pct_ci95);
});
