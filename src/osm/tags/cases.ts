/**
 * A value that depends on the vehicle: a list of cases, of which the last that the vehicle meets holds. The first case
 * has no tests. Tags are read one concern at a time (access, height, one-way), and the lists are then combined.
 */
import type { Test } from '../rule.ts';

export interface Case<T> {
  when: Test[];
  value: T;
}

export type Cases<T> = Case<T>[];

export function always<T>(value: T): Cases<T> {
  return [{ when: [], value }];
}

const same = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);
const within = (some: Test[], all: Test[]): boolean => some.every((test) => all.some((other) => same(test, other)));

/** The same cases, for only the vehicles that also meet `tests`. They go after others, which hold for the rest. */
export function given<T>(tests: Test[], cases: Cases<T>): Cases<T> {
  return cases.map(({ when, value }) => ({
    when: [...tests, ...when.filter((test) => !within([test], tests))],
    value,
  }));
}

const isImpossible = (tests: Test[]): boolean =>
  tests.some((test) => 'time' in test && within([{ ...test, holds: !test.holds }], tests));

/** Drops each case that no vehicle meets, that a later one hides, or that repeats what holds without it. */
function simplify<T>(cases: Cases<T>): Cases<T> {
  const kept: Cases<T> = [];
  cases.forEach((next, index) => {
    if (isImpossible(next.when)) return;
    if (cases.some((later, at) => at > index && within(later.when, next.when))) return;
    const differing = kept.findLastIndex(({ value }) => !same(value, next.value));
    if (!kept.slice(differing + 1).some(({ when }) => within(when, next.when))) kept.push(next);
  });
  return kept;
}

/** Real roads need a dozen cases at most, but each tag can multiply their number. */
const MAX_CASES = 400;

export class TooManyCases extends Error {}

/** For each vehicle, `merge` of its value in `a` and its value in `b`. */
export function combine<A, B, T>(a: Cases<A>, b: Cases<B>, merge: (a: A, b: B) => T): Cases<T> {
  if (a.length * b.length === 1) return always(merge(a[0].value, b[0].value));
  if (a.length * b.length > MAX_CASES) throw new TooManyCases();
  return simplify(
    a.flatMap((first) => given(first.when, b).map(({ when, value }) => ({ when, value: merge(first.value, value) }))),
  );
}
