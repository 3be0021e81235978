import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Body, passage } from '../../../src/osm/rule.ts';
import { type Cases, combine } from '../../../src/osm/tags/cases.ts';
import { toTerms } from '../../../src/osm/tags/permission.ts';
import { TRUCK } from './tables.ts';

const figure = fc.integer({ min: 1, max: 3 });
const sizeTest = fc.record({
  size: fc.constantFrom('heightM', 'weightT'),
  is: fc.constantFrom('<', '>', '>='),
  value: figure,
});
const later = fc.array(fc.record({ when: fc.array(sizeTest, { maxLength: 2 }), value: figure }), { maxLength: 4 });
const cases = fc.tuple(figure, later).map(([value, rest]) => [{ when: [], value }, ...rest] as Cases<number>);

function valueFor(list: Cases<number>, body: Body) {
  const terms = toTerms([{ when: [], value: { access: 'yes' } }], list);
  return passage({ car: terms, truck: terms }, body).speedKmh;
}

test('combined cases give each vehicle what combining its own two values gives', () => {
  const agrees = fc.property(cases, cases, figure, figure, (a, b, heightM, weightT) => {
    const body = { ...TRUCK, heightM, weightT };
    expect(valueFor(combine(a, b, Math.min), body)).toBe(Math.min(valueFor(a, body), valueFor(b, body)));
  });
  fc.assert(agrees, { seed: 1, numRuns: 1000 });
});
