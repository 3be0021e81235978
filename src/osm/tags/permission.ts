/** Who may pass, from a chain of keys and their conditional forms. Access, limits, one-ways and turns all use it. */
import type { Access, Terms } from '../rule.ts';
import { always, type Cases, combine, given } from './cases.ts';
import type { Parser, Reading } from './reading.ts';

export type Permission = Cases<{ access: Access; timed?: string }>;

const STRICTNESS: Access[] = ['yes', 'destination', 'no'];

export function laxer(a: Access, b: Access): Access {
  return STRICTNESS.indexOf(a) < STRICTNESS.indexOf(b) ? a : b;
}

export function strictest(permissions: Permission[]): Permission {
  return permissions.reduce((all, next) =>
    combine(all, next, (a, b) => {
      const access = laxer(a.access, b.access) === a.access ? b.access : a.access;
      const timed = a.timed ?? b.timed;
      const shutAllDay = [a, b].some((one) => one.access === 'no' && !one.timed);
      return timed && !shutAllDay ? { access, timed } : { access };
    }),
  );
}

interface Chain {
  /** From the general to the specific. A key overrides all before it, their conditional forms too. */
  keys: string[];
  parse: Parser<Cases<Access>>;
  /** What holds where no key says anything. */
  fallback: Access;
  /** What a ban that holds only sometimes comes to. A permission that holds only sometimes is never used. */
  partTime: Access;
}

export function permission(reading: Reading, { keys, parse, fallback, partTime }: Chain): Permission {
  let through = always(fallback);
  let atEnds = through;
  let timed: Permission[] = [];
  let permits: Permission[] = [];
  for (const key of keys) {
    if (!reading.mentions(key)) continue;
    const plain = reading.value(key, parse);
    if (plain) [through, atEnds, timed, permits] = [plain, plain, [], []];
    for (const { value, tests, holds, tag } of reading.conditionals(key, parse)) {
      const cases = given(tests, value);
      if (holds === 'always') through = [...through, ...cases];
      if (holds !== 'sometimes') atEnds = [...atEnds, ...cases];
      else {
        permits.push(combine([...always<Access>('no'), ...cases], always(tag), (access, timed) => ({ access, timed })));
        const bans = [...always<Access>('yes'), ...cases];
        timed.push(
          combine(bans, always(partTime), (access, most) =>
            access === 'yes' ? { access } : { access: laxer(access, most), timed: tag },
          ),
        );
      }
    }
  }
  const allDay: Permission = combine(through, atEnds, (access, end) => ({
    access: access === 'no' && end !== 'no' ? 'destination' : access,
  }));
  // A part-time permission opens nothing, but the ban that it would lift depends on the time.
  const noted = permits.reduce(
    (all, permit) =>
      combine(all, permit, (own, { access, timed }) =>
        laxer(own.access, access) === own.access ? own : { access: own.access, timed },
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
