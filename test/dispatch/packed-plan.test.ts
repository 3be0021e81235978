import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packPlan, unpackPlan } from '../../src/dispatch/packed-plan.ts';

const planOf = (lines) => ({
  summary: { map: 'Göteborg' },
  routes: lines.map((line, index) => ({
    properties: { vehicle: `é${index}` },
    points: Int32Array.from(line.flat()),
  })),
});

test('lines come back whole, however they overlap, repeat themselves or cross the antimeridian', () => {
  const position = fc.tuple(fc.constantFrom(-1.8e9, 0, 1, 1.8e9), fc.constantFrom(-9e8, 0, 9e8));
  fc.assert(
    fc.property(fc.array(fc.array(position, { minLength: 1, maxLength: 30 })), (lines) => {
      expect(unpackPlan(packPlan(planOf(lines)), ['routes'])).toEqual(planOf(lines));
    }),
    { seed: 1 },
  );
});

test('a road that many vehicles share is stored once', () => {
  const road = Array.from({ length: 2000 }, (_, index) => [9e7 + 7919 * index, 4.5e8 + ((index * index) % 100_003)]);
  const shares = Array.from({ length: 20 }, (_, index) => road.slice(10 * index, 2000 - 20 * index));
  expect(packPlan(planOf(shares)).length).toBeLessThan(1.1 * packPlan(planOf([road])).length);
});
