/** What a way's tags come to: a rule for each direction, or the reason why it is no road. */
import { type Access, closedToAll, dependsOnTime, type Profile, type Rule } from '../rule.ts';
import { ACCESS_KEYS, mayPass } from './access.ts';
import { always, type Cases } from './cases.ts';
import { HAZARD_KEYS, hazards } from './hazards.ts';
import { OPEN, type Permission, permission, strictest, toTerms, verdictOf } from './permission.ts';
import { parseDurationS } from './quantities.ts';
import { type Direction, forModes, type Place, type Reading } from './reading.ts';
import { CLASS_KMH, SPEED_KEYS, speedKmh } from './speed.ts';
import { withTolls } from './toll.ts';

export interface Road {
  highway: string;
  /** Undefined where no vehicle may drive that way. A road that its tags close to all keeps its directions. */
  forward?: Rule;
  backward?: Rule;
  /** Of a ferry's whole crossing. */
  durationS?: number;
}

/** Common keys that begin as those of access do, and would only set ways apart. */
const UNREAD_KEYS = 'maxspeed:(lanes|variable|advisory|reason|bus|coach)|.*:(signed|note|network)$|hgv:.*_network';

/** Matches every key that `readWay` looks at, so that ways which agree on these need only one reading. */
export const WAY_KEYS: RegExp = new RegExp(
  `^(highway|route|ferry|duration|area|construction|disused|abandoned|impassable|tunnel|${HAZARD_KEYS}|service|junction|motorroad|(source:maxspeed|zone:maxspeed|zone:traffic)(:forward|:backward)?|(oneway|toll).*|(?!${UNREAD_KEYS})${ACCESS_KEYS})$`,
);

const NOT_OF_SPEED = /^(?!maxspeed|source:|zone:|motorroad|tunnel|duration|toll(?!:hov))/;
const PROFILES = ['car', 'truck'] as const;

/** A ban of a few hours must not cut a country in two, so these roads stay open through it, with a warning. */
export function staysOpen(highway: string): boolean {
  return /^(motorway|trunk|ferry)/.test(highway);
}

function placeOf(reading: Reading, highway: string, direction: Direction): Place {
  const carFerry = /^(motorway|trunk|primary|secondary|tertiary|unclassified|residential|service)$/;
  const needsVehicleKey =
    highway === 'ferry' ? !carFerry.test(reading.text('ferry')) : highway === 'pedestrian' || highway === 'busway';
  const closed = needsVehicleKey || highway === 'track' || reading.text('service') === 'emergency_access';
  const classKey = highway === 'ferry' ? 'route' : highway === 'service' ? 'service' : 'highway';
  return {
    fallback: closed ? verdictOf('no', reading.tag(classKey)) : OPEN,
    rank: staysOpen(highway) ? 'through' : highway.startsWith('primary') ? 'primary' : 'minor',
    needsVehicleKey,
    partTime: staysOpen(highway) ? 'yes' : 'destination',
    direction,
  };
}

const ONE_WAY: [value: RegExp, open: Direction[]][] = [
  [/^(yes|true|1)$/, ['forward']],
  [/^(-1|reverse)$/, ['backward']],
  [/^(no|false|0|alternating)$/, ['forward', 'backward']],
  [/^reversible$/, []],
];

function isRoundabout(reading: Reading): boolean {
  return /^(roundabout|circular)$/.test(reading.text('junction'));
}

function isOneWayByDefault(reading: Reading, highway: string): boolean {
  return highway === 'motorway' || isRoundabout(reading);
}

function withTheFlow(reading: Reading, highway: string, profile: Profile, direction: Direction): Permission {
  const parse = (text: string): Cases<Access> | undefined => {
    const open = ONE_WAY.find(([value]) => value.test(text))?.[1];
    return open && always(open.includes(direction) ? 'yes' : 'no');
  };
  const implied = direction === 'backward' && isOneWayByDefault(reading, highway);
  const keys = forModes('oneway', profile);
  const fallback = implied ? verdictOf('no', 'oneway=yes') : OPEN;
  return permission(reading, { keys, parse, fallback, partTime: 'no', unreadable: always('doubtful') });
}

function ruleOf(reading: Reading, highway: string, direction: Direction, country: string): Rule {
  const permissions = reading.part(NOT_OF_SPEED, `access ${direction} ${highway}`, (part) => {
    const place = placeOf(part, highway, direction);
    return PROFILES.map((profile) =>
      strictest([
        withTheFlow(part, highway, profile, direction),
        mayPass(part, profile, place),
        ...hazards(part, profile, place.rank !== 'through'),
      ]),
    );
  });
  const speeds = reading.part(SPEED_KEYS, `speed ${direction} ${highway} ${country}`, (part) =>
    PROFILES.map((profile) => speedKmh(part, profile, direction, { highway, country })),
  );
  const [car, truck] = permissions.map((each, profile) => toTerms(each, speeds[profile]));
  const rule = withTolls({ highway, car, truck }, reading, direction);
  if (isRoundabout(reading)) rule.roundabout = true;
  if (/^(yes|avalanche_protector)$/.test(reading.text('tunnel'))) rule.tunnel = true;
  if (/^(parking_aisle|driveway|drive-through)$/.test(reading.text('service'))) rule.yard = reading.tag('service');
  return rule;
}

/** Undefined if the direction is closed to all. Else it carries a part-time closure of the other, for warnings. */
function ifOpen(rule: Rule | undefined, other: Rule | undefined): Rule | undefined {
  if (!rule || closedToAll(rule)) return undefined;
  if (!other || !closedToAll(other) || !dependsOnTime(other)) return rule;
  return { ...rule, opposite: { car: other.car, truck: other.truck } };
}

/** The way's class, if it is one that cars or trucks can use. */
function roadClass(reading: Reading): string | undefined {
  if (/^(ferry|shuttle_train)$/.test(reading.text('route'))) return 'ferry';
  const highway = reading.text('highway').split(';')[0];
  return CLASS_KMH.has(highway) ? highway : undefined;
}

/** A road, or the name under which the report counts the way. For `country`, see `speedKmh`. */
export function readWay(reading: Reading, country = ''): Road | string {
  const says = (key: string): boolean => reading.text(key) === 'yes';
  const highway = roadClass(reading);
  if (/^(construction|proposed)$/.test(reading.text('highway')) || says('construction')) return 'under_construction';
  if (!highway) return 'not_for_motor_vehicles';
  if (says('area')) return 'area';
  if (['disused', 'abandoned', 'impassable'].some(says) || reading.text('smoothness') === 'impassable') {
    return 'impassable';
  }
  const along = ruleOf(reading, highway, 'forward', country);
  // Most roads are plainly two-way or plainly one-way, and need no second reading.
  const directed = [...reading.tags.keys()].some((key) => /^oneway:|:(forward|backward)/.test(key));
  const flow = reading.text('oneway') || (isOneWayByDefault(reading, highway) ? 'yes' : 'no');
  const plain = !directed && (flow === 'yes' || flow === 'no');
  const against = plain ? (flow === 'no' ? along : undefined) : ruleOf(reading, highway, 'backward', country);
  let [forward, backward] = [ifOpen(along, against), ifOpen(against, along)];
  // A closed road is kept, so that an answer can name it and an override can open it.
  if (!forward && !backward && placeOf(reading, highway, 'forward').fallback.access !== 'no') {
    const flows = (direction: Direction): boolean =>
      withTheFlow(reading, highway, 'car', direction)[0].value.access === 'yes';
    [forward, backward] = [flows('forward') ? along : undefined, flows('backward') ? against : undefined];
  }
  if (!forward && !backward) return reading.text('oneway') === 'reversible' ? 'reversible' : 'no_access';
  const durationS = highway === 'ferry' ? reading.value('duration', parseDurationS) : undefined;
  return { highway, forward, backward, durationS };
}
