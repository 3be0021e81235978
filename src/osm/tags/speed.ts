/** How fast a vehicle drives on a road: the speed of the road's class, capped by its limits and its surface. */
import type { Profile, Test } from '../rule.ts';
import { ARTICULATED, HAZMAT } from './access.ts';
import { always, type Cases, combine, given } from './cases.ts';
import { leastOf, parseSpeedKmh } from './quantities.ts';
import { type Direction, forDirection, type Reading } from './reading.ts';
import { parseZoneKmh, truckZoneKmh, WALK_KMH, zoneOf } from './zones.ts';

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
    for (const { value, tests, holds } of reading.conditionals(name, parseLimitKmh)) {
      if (holds === 'always') cases.push({ when: tests, value });
    }
  }
  return cases;
}

export function speedKmh(reading: Reading, profile: Profile, direction: Direction, highway: string): Cases<number> {
  const classKmh = CLASS_KMH.get(highway)?.[profile];
  if (!classKmh) return always(FERRY_KMH);
  const zone = zoneOf(reading, highway, direction);
  const limit = (key: string, fallback = always(Infinity)): Cases<number> =>
    limitKmh(reading, key, direction, fallback);
  const limitFor = (test: Test, key: string): Cases<number> => [...always(Infinity), ...given([test], limit(key))];
  const caps = [
    limit('maxspeed', always(parseZoneKmh(zone) ?? Infinity)),
    // A sign for all traffic does not lift the law's limit for trucks. One for trucks does.
    ...(profile === 'truck'
      ? [limit('maxspeed:hgv', truckZoneKmh(zone)), limitFor(ARTICULATED, 'maxspeed:hgv_articulated')]
      : [limit('maxspeed:motorcar')]),
    limitFor(HAZMAT, 'maxspeed:hazmat'),
    always(UNPAVED.test(reading.text('surface')) ? UNPAVED_KMH : Infinity),
    always(reading.text('junction') === 'roundabout' ? ROUNDABOUT_KMH : Infinity),
  ];
  return caps.reduce((least, cap) => combine(least, cap, Math.min), always(classKmh));
}
