/** How fast a vehicle drives on a road: the speed of the road's class, capped by its limits and its surface. */
import type { Profile } from '../rule.ts';
import { always, type Cases, combine, given } from './cases.ts';
import { leastOf, parseSpeedKmh } from './quantities.ts';
import { type Direction, forDirection, MODES, type Reading } from './reading.ts';

/** The classes that can be roads, with the km/h of a car and of a truck between junctions. */
export const CLASS_KMH: ReadonlyMap<string, Record<Profile, number>> = new Map(
  Object.entries({
    motorway: [120, 90],
    motorway_link: [60, 50],
    trunk: [90, 80],
    trunk_link: [50, 45],
    primary: [70, 60],
    primary_link: [40, 35],
    secondary: [60, 50],
    secondary_link: [35, 30],
    tertiary: [45, 40],
    tertiary_link: [30, 25],
    unclassified: [35, 30],
    residential: [25, 20],
    road: [25, 20],
    busway: [25, 20],
    service: [15, 12],
    track: [12, 10],
    living_street: [10, 8],
    pedestrian: [7, 7],
  }).map(([highway, [car, truck]]) => [highway, { car, truck }]),
);

const WALK_KMH = 7;
const ROUNDABOUT_KMH = 30;
const UNPAVED_KMH = 25;
const UNPAVED = /^(unpaved|compacted|(fine_)?gravel|pebblestone|dirt|earth|ground|grass|mud|sand)$/;

/** The first match holds. Limits above every class's speed need no row of their own. */
const ZONES: [code: RegExp, limit: string][] = [
  [/:(living_street|walk|pedestrian_zone)$/, `${WALK_KMH}`],
  [/:(bicycle_road|cyclestreet)$/, '30'],
  [/^be-bru:urban$/, '30'],
  [/^gb-wls:(nsl_restricted|urban)$/, '20 mph'],
  [/^(gb|uk).*:(nsl_restricted|urban)$/, '30 mph'],
  [/^(gb|uk).*:(nsl_single|rural)$/, '60 mph'],
  [/^(gb|uk).*:(nsl_dual|motorway)$/, '70 mph'],
  [/^(ru|by):urban$/, '60'],
  [/:urban$/, '50'],
  [/^(se|be-vlg|be-bru):rural$/, '70'],
  [/^(ch|dk|fi|fr|nl|no):rural$/, '80'],
  [/^(at|de):rural$/, '100'],
  [/:rural$/, '90'],
  [/:(trunk|expressway|motorroad)$/, '100'],
  [/^(by|no|ru|se):motorway$/, '110'],
  [/:motorway$/, '130'],
];

function parseZoneKmh(code: string): number | undefined {
  if (!/^[a-z]{2}(-[a-z]+)?:/.test(code)) return undefined;
  const zone = /^[a-z-]+:(?:zone:?)?(\d+)$/.exec(code);
  if (zone) return parseSpeedKmh(/^(gb|uk|us)/.test(code) ? `${zone[1]} mph` : zone[1]) || undefined;
  return parseSpeedKmh(ZONES.find(([pattern]) => pattern.test(code))?.[1] ?? '');
}

function parseLimitKmh(text: string): number | undefined {
  return leastOf(text, (part) => {
    if (/^(none|signals|variable)$/.test(part)) return Infinity;
    return part === 'walk' ? WALK_KMH : (parseSpeedKmh(part) ?? parseZoneKmh(part));
  });
}

/** Limits that hold only sometimes are left out: they close no road, and most hold at night or in the rain. */
function limitKmh(reading: Reading, key: string, direction: Direction, fallbackKmh = Infinity): Cases<number> {
  let cases = always(fallbackKmh);
  for (const name of reading.mentions(key) ? forDirection([key], direction) : []) {
    const plain = reading.value(name, parseLimitKmh);
    if (plain) cases = always(plain);
    for (const { value, tests, holds } of reading.conditionals(name, parseLimitKmh)) {
      if (holds === 'always') cases.push({ when: tests, value });
    }
  }
  return cases;
}

const ZONE_KEYS = ['maxspeed:type', 'source:maxspeed', 'zone:maxspeed', 'zone:traffic'];

export function speedKmh(reading: Reading, profile: Profile, direction: Direction, classKmh: number): Cases<number> {
  const zoneKmh = ZONE_KEYS.map((key) => parseZoneKmh(reading.text(key))).find(Boolean);
  const caps = [
    limitKmh(reading, 'maxspeed', direction, zoneKmh),
    limitKmh(reading, `maxspeed:${MODES[profile].at(-1)}`, direction),
    [...always(Infinity), ...given([{ hazmat: true }], limitKmh(reading, 'maxspeed:hazmat', direction))],
    always(UNPAVED.test(reading.text('surface')) ? UNPAVED_KMH : Infinity),
    always(reading.text('junction') === 'roundabout' ? ROUNDABOUT_KMH : Infinity),
  ];
  return caps.reduce((least, cap) => combine(least, cap, Math.min), always(classKmh));
}
