/** Who pays to drive a road or pass a node. */
import type { Clause, Profile, Rule, Terms } from '../rule.ts';
import { withClauses } from './permission.ts';
import { type Direction, forDirection, forModes, type Reading } from './reading.ts';

/** Category N2 ends here, and N3 begins. */
const N2_MOST_T = 12;

/** `otherwise` holds where no key says anything. */
export function withTolls(rule: Rule, reading: Reading, direction: Direction | undefined, otherwise = false): Rule {
  if (!otherwise && !reading.mentions('toll')) return rule;
  // Some mappers give the price in place of "yes".
  const says = (keys: string[]): boolean | undefined =>
    forDirection(keys, direction)
      .map((key) => reading.value(key, (text) => !/^no\b/.test(text)))
      .findLast((pays) => pays !== undefined);
  const pays = (profile: Profile): boolean => says(forModes('toll', profile)) ?? otherwise;
  const [car, n2, n3] = [pays('car'), says(['toll:N2']), says(['toll:N3'])];
  const heavy = n3 ?? (n2 || pays('truck'));
  const light = n2 ?? (n3 || pays('truck'));
  if (car && heavy && light) return { ...rule, toll: true };
  const paying = (terms: Terms, toll: boolean): Terms => (toll ? { ...terms, toll } : terms);
  const lighter: Clause = { when: [{ size: 'weightT', is: '<=', value: N2_MOST_T }], toll: light };
  const truck = withClauses(paying(rule.truck, heavy), light === heavy ? [] : [lighter]);
  return { ...rule, car: paying(rule.car, car), truck };
}
