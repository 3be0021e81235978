/** Who may pass, from a chain of keys and their conditional forms. Access, limits, one-ways and turns all use it. */
import type { Access, Clause, Terms, Test, Verdict } from '../rule.ts';
import { always, type Cases, combine, given } from './cases.ts';
import type { Parser, Reading } from './reading.ts';

export type Permission = Cases<Verdict>;

/** What a value says, from the laxest to the strictest. */
const RULINGS = ['yes', 'doubtful', 'discouraged', 'destination', 'private', 'no'] as const;
export type Ruling = (typeof RULINGS)[number];

export const OPEN: Verdict = { access: 'yes' };

export function laxer<R extends Ruling>(a: R, b: R): R {
  return RULINGS.indexOf(a) < RULINGS.indexOf(b) ? a : b;
}

/** `shuns` says whether a doubt is worth a way round. */
export function verdictOf(ruling: Ruling, tag: string, shuns = false): Verdict {
  if (ruling === 'yes') return OPEN;
  if (ruling === 'private') return { access: 'destination', tag, private: true };
  if (ruling === 'destination' || ruling === 'no') return { access: ruling, tag };
  return { access: 'yes', doubt: tag, ...((shuns || ruling === 'discouraged') && { shunned: true }) };
}

function stricter(a: Verdict, b: Verdict): Verdict {
  const rank = (verdict: Verdict): number =>
    2 * RULINGS.indexOf(verdict.private ? 'private' : verdict.access) - Number(Boolean(verdict.timed));
  const { access, tag, private: isPrivate } = rank(b) > rank(a) ? b : a;
  const shutAllDay = [a, b].some((one) => one.access === 'no' && !one.timed);
  const timed = shutAllDay ? undefined : (a.timed ?? b.timed);
  const { doubt, shunned } = access === 'no' ? OPEN : a.doubt && (a.shunned || !b.shunned) ? a : b;
  return {
    access,
    ...(timed && { timed }),
    ...(tag && { tag }),
    ...(isPrivate && { private: isPrivate }),
    ...(doubt && { doubt }),
    ...(shunned && { shunned }),
  };
}

export function strictest(permissions: Permission[]): Permission {
  return permissions.reduce((all, next) => combine(all, next, stricter));
}

export function mapCases<A, B>(cases: Cases<A>, change: (value: A) => B): Cases<B> {
  return combine(cases, always(null), change);
}

/** For the vehicles that meet the tests. It leaves the others free. */
export function binding(tests: Test[], permission: Permission): Permission {
  return [...always(OPEN), ...given(tests, permission)];
}

export interface Chain {
  /**
   * From the general to the specific. A key overrides all before it, their conditional forms too. A permission among
   * them can only tighten what is before it.
   */
  keys: (string | Permission)[];
  parse: Parser<Cases<Ruling>>;
  /** What holds where no key says anything. */
  fallback?: Verdict;
  /** What a ban comes to that holds for part of a trip, or perhaps. Such a permission is never used. */
  partTime: Access;
  /** What a value comes to that cannot be read. By default it is ignored. */
  unreadable?: Cases<Ruling>;
  shuns?: boolean;
}

export function permission(reading: Reading, chain: Chain): Permission {
  const { keys, parse, fallback = OPEN, partTime, unreadable, shuns } = chain;
  const verdicts = (rulings: Cases<Ruling>, tag: string): Permission =>
    rulings.map(({ when, value }) => ({ when, value: verdictOf(value, tag, shuns) }));
  let through = always(fallback);
  let atEnds = through;
  let timed: Permission[] = [];
  let permits: Permission[] = [];
  const change = (edit: (permission: Permission) => Permission): void => {
    const edited = edit(through);
    atEnds = atEnds === through ? edited : edit(atEnds);
    through = edited;
  };
  const doubt = (key: string): void => {
    if (!unreadable || !reading.unreadable.has(key)) return;
    change((own) => strictest([own, verdicts(unreadable, reading.tag(key))]));
  };
  for (const key of keys) {
    if (typeof key !== 'string') change((own) => strictest([own, key]));
    if (typeof key !== 'string' || !reading.mentions(key)) continue;
    const plain = reading.value(key, parse);
    if (plain) {
      through = atEnds = verdicts(plain, reading.tag(key));
      [timed, permits] = [[], []];
    }
    for (const { value, tests, times, holds, tag } of reading.conditionals(key, parse)) {
      const throughout = times.map((time): Test => ({ time, holds: true }));
      const cases = given([...tests, ...throughout], verdicts(value, tag));
      if (holds === 'always') change((own) => [...own, ...cases]);
      if (holds === 'at_trip_ends') atEnds = [...atEnds, ...cases];
      if (holds !== 'sometimes' && times.length === 0) continue;
      const settled = [
        ...times.map((time): Test[] => [{ time, holds: false }]),
        ...(holds === 'sometimes' ? [] : [throughout]),
      ];
      const whileUnsettled = (otherwise: Verdict, of: (access: Access) => Verdict): Permission => [
        ...always(otherwise),
        ...given(tests, verdicts(value, tag)).map(({ when, value }) => ({ when, value: of(value.access) })),
        ...settled.map((when) => ({ when, value: otherwise })),
      ];
      permits.push(whileUnsettled({ access: 'no' }, (access) => ({ access, timed: tag })));
      timed.push(whileUnsettled(OPEN, (ban) => (ban === 'yes' ? OPEN : { access: laxer(ban, partTime), timed: tag })));
    }
    doubt(key);
    doubt(`${key}:conditional`);
  }
  const allDay =
    through === atEnds
      ? through
      : combine(
          through,
          atEnds,
          (own, end): Verdict => (own.access === 'no' && end.access !== 'no' ? { ...own, access: 'destination' } : own),
        );
  // A part-time permission opens nothing, but the ban that it would lift depends on the time.
  const noted = permits.reduce(
    (all, permit) =>
      combine(all, permit, (own, { access, timed }) =>
        laxer(own.access, access) === own.access ? own : { ...own, timed },
      ),
    allDay,
  );
  return strictest([noted, ...timed]);
}

export function toTerms([first, ...others]: Permission, speedsKmh: Cases<number> = always(0)): Terms {
  const clauses = [
    ...others.map(({ when, value }) => ({ when, ...value })),
    ...speedsKmh.slice(1).map(({ when, value }) => ({ when, speedKmh: value })),
  ];
  return { ...first.value, speedKmh: speedsKmh[0].value, ...(clauses.length > 0 && { clauses }) };
}

export function permissionOf({ clauses = [], speedKmh: _speed, toll: _toll, ...verdict }: Terms): Permission {
  const later = clauses.flatMap(({ when, access, ...rest }) => (access ? [{ when, value: { access, ...rest } }] : []));
  return [...always<Verdict>(verdict), ...later];
}

export function withClauses(terms: Terms, more: readonly Clause[]): Terms {
  return more.length > 0 ? { ...terms, clauses: [...(terms.clauses ?? []), ...more] } : terms;
}

/** The same speeds and tolls, for only the vehicles that `also` lets pass too. */
export function tightened(terms: Terms, also: Permission): Terms {
  const own = toTerms(strictest([permissionOf(terms), also]), always(terms.speedKmh));
  const others = terms.clauses?.filter(({ access }) => !access) ?? [];
  return withClauses({ ...own, ...(terms.toll && { toll: true }) }, others);
}
