/** Who may use a road or pass a node: the access keys, the limits on size, and the rules for dangerous goods. */
import type { Access, Profile, Size, Test } from '../rule.ts';
import { always, type Cases, given } from './cases.ts';
import { laxer, type Permission, permission, strictest } from './permission.ts';
import { leastOf, parseSize } from './quantities.ts';
import { type Direction, forDirection, forModes, MODES, type Parser, type Reading } from './reading.ts';

const ACCESS_WORDS: [RegExp, Access][] = [
  [/^(yes|designated|permissive|official|public|open|discouraged)$/, 'yes'],
  [/^(destination|delivery|customers?|local|visitors)$/, 'destination'],
  [/^(no|private|permit|licen[cs]e|restricted|closed|locked|key|staff|employees|residents?|military)$/, 'no'],
  [/^(agricultural|forestry|emergency|disabled|psv|bus|minibus|taxi|share_taxi|tram|hov|use_sidepath)$/, 'no'],
];

/** A list names everyone who may pass, so its most open word holds. */
function parseAccess(text: string): Cases<Access> | undefined {
  const words = text.split(/[;,]/).flatMap((word) => ACCESS_WORDS.find(([is]) => is.test(word.trim()))?.[1] ?? []);
  return words.length > 0 ? always(words.reduce(laxer)) : undefined;
}

const LIMITS: [key: string, size: Size][] = [
  ['maxheight', 'heightM'],
  ['maxheight:physical', 'heightM'],
  ['maxwidth', 'widthM'],
  ['maxwidth:physical', 'widthM'],
  ['maxlength', 'lengthM'],
  ['maxlength:physical', 'lengthM'],
  ['maxweight', 'weightT'],
  ['maxweightrating', 'weightT'],
  ['maxgcweight', 'weightT'],
  ['maxgcweightrating', 'weightT'],
  ['maxaxleload', 'axleLoadT'],
];
/** A greater figure is in a unit that the mapper left out, as in `maxheight=190` or `maxweight=3500`. */
const MOST: Record<Size, number> = { heightM: 100, widthM: 100, lengthM: 500, weightT: 1000, axleLoadT: 1000 };

function limitParser(size: Size, profile: Profile): Parser<Cases<Access>> {
  return (text) => {
    if (/^(none|no|default|unsigned|no_sign|no_indications)$/.test(text)) return always('yes');
    if (text === 'below_default') return always(profile === 'truck' ? 'no' : 'yes');
    const value = leastOf(text, (part) => parseSize(size, part));
    if (value === undefined || value > MOST[size]) return undefined;
    return [...always<Access>('yes'), { when: [{ size, is: '>', value }], value: 'no' }];
  };
}

/** A request does not say what the load is, so a ban on any class of dangerous goods binds. */
const HAZMAT_KEYS = ['hazmat', 'hazmat:water', 'hazmat:explosive', ...[...'ABCDE'].map((code) => `hazmat:${code}`)];
export const HAZMAT: Test = { hazmat: true };
/** No rigid truck in Europe is longer. */
export const ARTICULATED: Test = { size: 'lengthM', is: '>', value: 12 };

/** `access:hgv` is the long way to write `hgv`. */
const accessKeys = (modes: string[]): string[] => modes.flatMap((mode) => [`access:${mode}`, mode]);

export interface Place {
  /** What holds where no access key says anything. */
  fallback: Access;
  /** True where `access=yes` speaks of people on foot, and only a key for vehicles lets them in. */
  needsVehicleKey?: boolean;
  /** What a ban that holds only sometimes comes to. */
  partTime: Access;
  direction?: Direction;
}

/** A pattern for every key that `mayPass` looks at. */
export const ACCESS_KEYS = '(access|vehicle|motor_vehicle|motorcar|hgv|hazmat|max).*';

export function mayPass(reading: Reading, profile: Profile, place: Place): Permission {
  const read = (keys: string[], parse: Parser<Cases<Access>>, fallback: Access = 'yes'): Permission =>
    permission(reading, { keys: forDirection(keys, place.direction), parse, fallback, partTime: place.partTime });
  const keys = [...(place.needsVehicleKey ? [] : ['access']), ...accessKeys(MODES[profile])];
  const all = [read(keys, parseAccess, place.fallback)];
  for (const [key, size] of LIMITS) {
    if (reading.mentions(key)) all.push(read(forModes(key, profile), limitParser(size, profile)));
  }
  const bindOnly = (test: Test, key: string, parse: Parser<Cases<Access>>): void => {
    if (reading.mentions(key)) all.push([...always({ access: 'yes' as const }), ...given([test], read([key], parse))]);
  };
  for (const key of HAZMAT_KEYS) bindOnly(HAZMAT, key, parseAccess);
  bindOnly(HAZMAT, 'hazmat:adr_tunnel_cat', (category) => always(category === 'a' ? 'yes' : 'no'));
  if (profile === 'truck') {
    bindOnly(ARTICULATED, 'hgv_articulated', parseAccess);
    bindOnly(ARTICULATED, 'maxlength:hgv_articulated', limitParser('lengthM', profile));
  }
  return strictest(all);
}
