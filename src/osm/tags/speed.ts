/** How fast a vehicle drives on a road: the speed of the road's class, capped by its limits and its surface. */
import { ARTICULATED, HAZMAT, type Profile, type Test } from '../rule.ts';
import { always, type Cases, combine, given } from './cases.ts';
import { leastOf, parseSpeedKmh } from './quantities.ts';
import { type Direction, forDirection, type Reading } from './reading.ts';
import { impliedZone, parseZoneKmh, truckZoneKmh, WALK_KMH, zoneOf } from './zones.ts';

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

/** Matches every key that `speedKmh` looks at. */
export const SPEED_KEYS: RegExp = /^(maxspeed|source:maxspeed|zone:|(surface|junction|motorroad|oneway)$)/;

const TOWING_KEYS = ['maxspeed:hgv_articulated', 'maxspeed:trailer'];
const FERRY_KMH = 20;
const ROUNDABOUT_KMH = 30;
const UNPAVED_KMH = 25;
const UNPAVED = /^(unpaved|compacted|(fine_)?gravel|pebblestone|dirt|earth|ground|grass|mud|sand)$/;

function parseLimitKmh(text: string): number | undefined {
  return leastOf(text, (part) => {
    if (/^(none|signals|variable)$/.test(part)) return Infinity;
    return part === 'walk' ? WALK_KMH : (parseSpeedKmh(part) ?? parseZoneKmh(part));
  });
}

/** Limits that hold only sometimes are left out: they close no road, and most hold at night or in the rain. */
function limitKmh(reading: Reading, key: string, direction: Direction, fallback: Cases<number>): Cases<number> {
  let cases = [...fallback];
  for (const name of reading.mentions(key) ? forDirection([key], direction) : []) {
    const plain = reading.value(name, parseLimitKmh);
    if (plain) cases = always(plain);
    for (const { value, tests, times, holds } of reading.conditionals(name, parseLimitKmh)) {
      if (holds === 'always' && times.length === 0) cases.push({ when: tests, value });
    }
  }
  return cases;
}

/** The classes on which a country's law can matter. The others are slower than any of its limits. */
export const FAST_ROAD: RegExp = /^(motorway|trunk|primary)$/;
/** Where trucks have no limiter at 90 km/h. */
const FAST_TRUCKS = /^(us|ca|au)\b/;
const IN_MILES = /^(us|gb|uk)\b/;

/** `country` is where the road lies, such as `de` or `us-ca`, or empty. A road's own tags are believed before it. */
export function speedKmh(
  reading: Reading,
  profile: Profile,
  direction: Direction,
  { highway, country }: { highway: string; country: string },
): Cases<number> {
  const speeds = CLASS_KMH.get(highway);
  if (!speeds) return always(FERRY_KMH);
  const inMiles = forDirection(['maxspeed'], direction).some((key) => reading.text(key).endsWith('mph'));
  const land = inMiles && !IN_MILES.test(country) ? '' : country;
  const zone = zoneOf(reading, highway, direction) || impliedZone(reading, profile, highway, land);
  const posted = forDirection(['maxspeed:hgv'], direction).some((key) => parseSpeedKmh(reading.text(key)));
  const keepsUp = /^(motorway|trunk)$/.test(highway) && (posted || inMiles || FAST_TRUCKS.test(zone));
  const classKmh = speeds[keepsUp ? 'car' : profile];
  const limit = (key: string, fallback = always(Infinity)): Cases<number> =>
    limitKmh(reading, key, direction, fallback);
  const limitFor = (test: Test, key: string): Cases<number> => [...always(Infinity), ...given([test], limit(key))];
  const caps = [
    limit('maxspeed', always(parseZoneKmh(zone) ?? Infinity)),
    // A sign for all traffic does not lift the law's limit for trucks. One for trucks does.
    ...(profile === 'truck'
      ? [limit('maxspeed:hgv', truckZoneKmh(zone)), ...TOWING_KEYS.map((key) => limitFor(ARTICULATED, key))]
      : [limit('maxspeed:motorcar')]),
    limitFor(HAZMAT, 'maxspeed:hazmat'),
    always(UNPAVED.test(reading.text('surface')) ? UNPAVED_KMH : Infinity),
    always(reading.text('junction') === 'roundabout' ? ROUNDABOUT_KMH : Infinity),
  ];
  return caps.reduce((least, cap) => combine(least, cap, Math.min), always(classKmh));
}
