/** The syntax of `*:conditional` tags: `value @ (condition AND condition); value @ condition`. */
import { parseHours } from '../hours.ts';
import { ARTICULATED, HAZMAT, type Size, type Test } from '../rule.ts';
import { parseSize } from './quantities.ts';

export interface Conditional {
  value: string;
  tests: Test[];
  /** Dates and hours that `parseHours` reads, all of which must hold. */
  times: string[];
  /** When it holds, given the tests and times. `sometimes` covers the weather, or a sign that is switched on. */
  holds: 'always' | 'at_trip_ends' | 'sometimes';
}

const SIZES = new Map<string, Size>([
  ['height', 'heightM'],
  ['width', 'widthM'],
  ['length', 'lengthM'],
  ['weight', 'weightT'],
  ['weightrating', 'weightT'],
  ['gcweight', 'weightT'],
  ['axleload', 'axleLoadT'],
]);
const TRIP_ENDS = /^(destination|delivery|customers?)$/;
const OTHER_USERS =
  /^(agricultural|forestry|disabled|doctor|emergency|permit(_holders?)?|private|residents?|psv|bus|taxi)$/;
const ALL_HOURS = /^(24\/7|(mo-su )?00:00-24:00)$/;

/** Splits at each semicolon that is outside brackets. */
function parts(text: string): string[] {
  const found = [''];
  let depth = 0;
  for (const char of text) {
    depth += Number(char === '(') - Number(char === ')');
    if (char === ';' && depth === 0) found.push('');
    else found[found.length - 1] += char;
  }
  return found.filter((part) => part.trim() !== '');
}

/** True of dates that ended before this year, as those of road works that nobody has removed from the map. */
function isOver(condition: string): boolean {
  const years = [...condition.matchAll(/\b20\d\d(?=[ -]?(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)|-\d\d\b)/g)];
  const last = years.at(-1);
  if (!last || /[+;]/.test(condition)) return false;
  // "2023 Nov 10-Feb 2" ends in a year that it does not name.
  const mayRunOn = /- *[a-z]{3}/.test(condition.slice(last.index));
  return Math.max(...years.map(Number)) + Number(mayRunOn) < new Date().getUTCFullYear();
}

/** Null if it never holds for a car or a truck; undefined if it cannot be read. */
function parseCondition(value: string, condition: string): Conditional | null | undefined {
  const result: Conditional = { value, tests: [], times: [], holds: 'always' };
  for (const term of condition.split(/\band\b/).map((text) => text.trim())) {
    const comparison = /^(?:max)?([a-z]+) *(<=|>=|<|>|=) *(.*)$/.exec(term);
    const size = comparison && SIZES.get(comparison[1]);
    const users = term.split(/ *[;,] */);
    if (size) {
      const limit = parseSize(size, comparison[3]);
      if (limit === undefined) return undefined;
      result.tests.push({ size, is: comparison[2] as '<', value: limit });
    } else if (term === '') return undefined;
    else if (/^hazmat(:\w+)?$/.test(term)) result.tests.push(HAZMAT);
    else if (/^(trailer|articulated|hgv_articulated)$/.test(term)) result.tests.push(ARTICULATED);
    else if (users.some((user) => TRIP_ENDS.test(user))) {
      if (result.holds === 'always') result.holds = 'at_trip_ends';
    } else if (users.every((user) => OTHER_USERS.test(user)) || isOver(term)) return null;
    else if (ALL_HOURS.test(term)) continue;
    else if (parseHours(term)) result.times.push(term.replace(/\s+/g, ' '));
    else result.holds = 'sometimes';
  }
  return result;
}

/** The parts of a tag in lower case that may hold, in order. A part that cannot be read is undefined. */
export function parseConditionals(text: string): (Conditional | undefined)[] {
  let values: string[] = [];
  const found = parts(text).flatMap((part) => {
    const at = part.indexOf('@');
    // A list of values, as in "agricultural;delivery @ (06:00-11:00)".
    values.push((at < 0 ? part : part.slice(0, at)).trim());
    if (at < 0) return [];
    const value = values.join(';');
    values = [];
    const conditions = part.slice(at + 1).replace(/[()]/g, ' ');
    return conditions.split(/\bor\b/).map((condition) => parseCondition(value, condition));
  });
  return [...found.filter((part) => part !== null), ...values.map(() => undefined)];
}
