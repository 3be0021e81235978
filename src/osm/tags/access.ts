/** Who may use a road or pass a node: the access keys, the limits on size, and the rules for dangerous goods. */
import { ARTICULATED, HAZMAT, type Profile, type Test } from '../rule.ts';
import { always, type Cases, given } from './cases.ts';
import { withLanes } from './lanes.ts';
import { sizeLimits } from './limits.ts';
import { binding, type Chain, laxer, OPEN, type Permission, permission, type Ruling, strictest } from './permission.ts';
import { MODES, type Parser, type Place, type Reading } from './reading.ts';

const ACCESS_WORDS: [RegExp, Ruling][] = [
  [/^(yes|designated|permissive|official|public|open|variable)$/, 'yes'],
  [/^(discouraged|unsuitable)$/, 'discouraged'],
  [/^(destination|delivery|customers?|local|visitors)$/, 'destination'],
  [/^private$/, 'private'],
  [/^(no|permit|licen[cs]e|restricted|closed|locked|key|staff|employees|residents?|military)$/, 'no'],
  [
    /^(agricultural|forestry|emergency(_access)?|disabled|psv|bus|minibus|taxi|share_taxi|tram|hov|use_sidepath)$/,
    'no',
  ],
];

/** A list names everyone who may pass, so its most open word holds. */
function parseAccess(text: string): Cases<Ruling> | undefined {
  const words = text.split(/[;,]/).flatMap((word) => ACCESS_WORDS.find(([is]) => is.test(word.trim()))?.[1] ?? []);
  return words.length > 0 ? always(words.reduce(laxer)) : undefined;
}

/** On what is no road for vehicles, such as a footpath or a bollard, `private` opens nothing. */
const parseStrictly: Parser<Cases<Ruling>> = (text) =>
  parseAccess(text)?.map(({ when, value }) => ({ when, value: value === 'private' ? 'no' : value }));

/** A request does not say what the load is, so a ban on any class of dangerous goods binds. */
const HAZMAT_KEYS = ['hazmat', 'hazmat:water', 'hazmat:explosive', ...[...'ABCDE'].map((code) => `hazmat:${code}`)];

const heavierThan = (value: number): Test => ({ size: 'weightT', is: '>', value });

/** The European categories of goods vehicle. What bars a lighter one bars the heavier too, unless they have a key. */
const CATEGORIES: [category: string, tests: Test[]][] = [
  ['N1', []],
  ['N2', [heavierThan(3.5)]],
  ['N3', [heavierThan(12)]],
];

/** `access:hgv` is the long way to write `hgv`. */
const spellings = (mode: string): string[] => [`access:${mode}`, mode];

/** A pattern for every key that `mayPass` looks at. */
export const ACCESS_KEYS = '(access|vehicle|motor_vehicle|motorcar|goods|hgv|hov|trailer|N[123]|hazmat|max).*';

/** A road for cars that carry several people. A car may pay its way onto one that is tolled for all but them. */
function carpoolOnly(reading: Reading, profile: Profile): Permission[] {
  if (profile === 'car' && reading.text('toll:hov') === 'no') return [];
  return ['hov', 'hov:lanes']
    .filter((key) => /^(designated|[2-4]\+?)(\|designated)*$/.test(reading.text(key)))
    .map((key) => always({ access: 'no', tag: reading.tag(key) }));
}

export function mayPass(reading: Reading, profile: Profile, place: Place): Permission {
  const { fallback, partTime, direction } = place;
  const common = { partTime, unreadable: always<Ruling>('doubtful'), shuns: place.rank !== 'through' };
  const parse = fallback.access === 'no' ? parseStrictly : parseAccess;
  const steps = (keys: string[]): Chain['keys'] => withLanes(reading, keys, direction, { ...common, parse });
  const alone = (keys: string[]): Permission[] =>
    keys.some((key) => reading.mentions(key)) ? [permission(reading, { ...common, parse, keys: steps(keys) })] : [];

  const [own, ...general] = MODES[profile].toReversed();
  const keys = [
    ...steps(place.needsVehicleKey ? [] : ['access']),
    ...(direction ? carpoolOnly(reading, profile) : []),
    ...steps(general.toReversed().flatMap(spellings)),
    // The sign that bars cars or vans bars trucks too, but one that admits them admits no truck.
    ...(profile === 'truck' ? [...alone(spellings('motorcar')), ...alone(spellings('goods'))] : []),
    ...steps(spellings(own)),
  ];
  const all = [permission(reading, { ...common, parse, keys, fallback }), ...sizeLimits(reading, profile, place)];
  const bind = (test: Test, keys: string[]): number => all.push(...alone(keys).map((ban) => binding([test], ban)));
  for (const key of HAZMAT_KEYS) bind(HAZMAT, [key]);
  if (!/^(a|)$/.test(reading.text('hazmat:adr_tunnel_cat'))) {
    all.push(binding([HAZMAT], always({ access: 'no', tag: reading.tag('hazmat:adr_tunnel_cat') })));
  }
  if (profile === 'car') return strictest(all);

  bind(ARTICULATED, [...spellings('trailer'), 'hgv:trailer', ...spellings('hgv_articulated')]);
  const byCategory = CATEGORIES.flatMap(([category, tests]) =>
    alone([...spellings(category), `hgv:${category}`]).flatMap((ban) => given(tests, ban)),
  );
  if (byCategory.length > 0) all.push([...always(OPEN), ...byCategory]);
  for (const key of reading.tags.keys()) {
    const overT = /^hgv:(\d+(?:\.\d)?)t$/.exec(key)?.[1];
    if (overT) bind(heavierThan(Number(overT)), [key]);
  }
  return strictest(all);
}
