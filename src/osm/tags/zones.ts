/**
 * The limits that a country's law sets for a kind of road, which tags name with a code such as `DE:rural`. The figures
 * follow the OSM wiki's "Default speed limits" and OSRM's car profile.
 */
import { ARTICULATED, type Profile, type Test } from '../rule.ts';
import { always, type Cases, combine } from './cases.ts';
import { parseSpeedKmh } from './quantities.ts';
import { type Direction, forDirection, type Reading } from './reading.ts';

export const WALK_KMH = 7;

/** The first match holds. A limit that is above the speed of the road's class needs no row of its own. */
const LIMITS: [code: RegExp, limit: string][] = [
  [/^(at|ba|de|no|se):living_street$|:(walk|pedestrian_zone)$/, `${WALK_KMH}`],
  [/:living_street$/, '20'],
  [/:(bicycle_road|cyclestreet)$/, '30'],
  [/^be-bru:urban$/, '30'],
  [/^gb-wls:(nsl_restricted|urban)$/, '20 mph'],
  [/^(gb|uk).*:(nsl_restricted|urban)$/, '30 mph'],
  [/^(gb|uk).*:(nsl_single|rural)$/, '60 mph'],
  [/^(gb|uk).*:(nsl_dual|motorway)$/, '70 mph'],
  [/^(az|by|ge|kg|kz|ru|za):urban$/, '60'],
  [/:urban$/, '50'],
  [/^cz:urban_(motorway|trunk)$/, '80'],
  [/^(jp|kr):rural$/, '60'],
  [/^(cn|in|se|be-vlg|be-bru):rural$/, '70'],
  [/^(ba|ca-bc|ca-on|ch|dk|fi|fr|ie|li|mt|nl|no|rs):rural$/, '80'],
  [/^(at|de):rural$/, '100'],
  [/:rural$/, '90'],
  [/^dk:trunk$/, '80'],
  [/:trunk$/, '100'],
  [/^(ca-qc|jp):motorway$/, '100'],
  [/^(az|by|ge|il|kg|no|ru|se):motorway$/, '110'],
  [/:motorway$/, '130'],
];

const overT = (value: number): Test => ({ size: 'weightT', is: '>', value });

/** Every row that matches holds. A limit has a row only where a truck might otherwise drive faster. */
const TRUCK_LIMITS: [code: RegExp, limit: string, only?: Test][] = [
  [/^fr:urban$/, '50', overT(3.5)],
  [/^pt:urban$/, '40', ARTICULATED],
  [/^de:rural$/, '60', overT(7.5)],
  [/^al:rural$/, '60', overT(12)],
  [/^ro:rural$/, '60', ARTICULATED],
  [/^(al|at|az|by|ge|hu|kg|kz|md|pl|ru):rural$|^(al|hu):trunk$/, '70'],
  [/^(ba|ro|rs):rural$|^(ba|rs):trunk$/, '70', overT(7.5)],
  [/^it:(rural|trunk)$/, '70', overT(12)],
  [/^(bg|gr|it|pt|si|tr):rural$|^(gr|it|pt|ro):trunk$/, '70', ARTICULATED],
  [/^lu:rural$/, '75', overT(7.5)],
  [/^(at|ba|ch|cz|de|dk|fi|ge|hu|jp|nl|no|pl):motorway$/, '80'],
  [/^it:motorway$/, '80', overT(12)],
  [/^(al|gr|it|pt|ro|se|si):motorway$/, '80', ARTICULATED],
  [/^gr:motorway$/, '85'],
  [/^(gb|uk).*:(nsl_single|rural)$/, '50 mph'],
  [/^(gb|uk).*:(nsl_dual|trunk|motorway)$/, '60 mph', overT(7.5)],
  [/^us-(ca|or):/, '55 mph', overT(4.5)],
  [/^us-wa:/, '60 mph', overT(4.5)],
  [/^us-(id|in|mi):/, '65 mph', overT(4.5)],
  [/^us-mt:/, '70 mph'],
];

/** Countries have their own words for the same kinds of road. */
const plainCode = (code: string): string =>
  code.replace(/:(expressway|motorroad)$/, ':trunk').replace(/:motorway_link$/, ':motorway');

/** Undefined for text that is no known code. */
export function parseZoneKmh(code: string): number | undefined {
  if (!/^[a-z]{2}(-[a-z]+)?:/.test(code)) return undefined;
  const zone = /^[a-z-]+:(?:(?:zone|urban)[:_]?)?(\d+)$/.exec(code);
  if (zone) return parseSpeedKmh(/^(gb|uk|us)/.test(code) ? `${zone[1]} mph` : zone[1]) || undefined;
  return parseSpeedKmh(LIMITS.find(([pattern]) => pattern.test(plainCode(code)))?.[1] ?? '');
}

/** The later wins. */
const ZONE_KEYS = ['zone:traffic', 'zone:maxspeed', 'maxspeed:source', 'source:maxspeed', 'maxspeed:type', 'maxspeed'];

/** The code of a road's zone, or empty text. */
export function zoneOf(reading: Reading, highway: string, direction: Direction): string {
  const codes = forDirection(ZONE_KEYS, direction).flatMap((key) => reading.text(key).split(/ *; */));
  const code = plainCode(codes.findLast((text) => text !== '' && parseZoneKmh(text)) ?? '');
  // In the Netherlands and France, "rural" means only "outside a town", and is tagged on motorways too.
  if (highway === 'motorway') return code.replace(/:rural$/, ':motorway');
  return reading.text('motorroad') === 'yes' ? code.replace(/:rural$/, ':trunk') : code;
}

/** The zone that a road with no such tag is taken to be in. Nothing tells a town, so that is never guessed. */
export function impliedZone(reading: Reading, profile: Profile, highway: string, country: string): string {
  if (country === '') return '';
  if (highway === 'motorway') return `${country}:motorway`;
  // A dual carriageway lifts the limit for cars in most countries, and that for trucks in few.
  const isDual = profile === 'car' && reading.text('oneway') === 'yes';
  return `${country}:${isDual || reading.text('motorroad') === 'yes' ? 'trunk' : 'rural'}`;
}

export function truckZoneKmh(zone: string): Cases<number> {
  return TRUCK_LIMITS.filter(([code]) => code.test(zone)).reduce((least, [, limit, only]) => {
    const value = parseSpeedKmh(limit) as number;
    return combine(least, only ? [...always(Infinity), { when: [only], value }] : always(value), Math.min);
  }, always(Infinity));
}
