/** What a way's tags come to: a rule for each direction, or the reason why it is no road. */
import { type Access, closedToAll, dependsOnTime, type Profile, type Rule, type Terms } from '../rule.ts';
import { ACCESS_KEYS, mayPass, type Place } from './access.ts';
import { always, type Cases } from './cases.ts';
import { type Permission, permission, strictest, toTerms } from './permission.ts';
import { parseDurationS } from './quantities.ts';
import { type Direction, forDirection, forModes, type Reading } from './reading.ts';
import { CLASS_KMH, speedKmh } from './speed.ts';

export interface Road {
  highway: string;
  /** Undefined where no vehicle may drive that way. */
  forward?: Rule;
  backward?: Rule;
  /** Of a ferry's whole crossing. */
  durationS?: number;
}

/** Matches every key that `readWay` looks at, so that ways which agree on these need only one reading. */
export const WAY_KEYS: RegExp = new RegExp(
  `^(highway|route|ferry|duration|area|construction|disused|abandoned|impassable|smoothness|surface|service|junction|motorroad|(source:maxspeed|zone:maxspeed|zone:traffic)(:forward|:backward)?|(oneway|toll).*|${ACCESS_KEYS})$`,
);

/** A ban of a few hours must not cut a country in two, so these roads stay open through it, with a warning. */
export function staysOpen(highway: string): boolean {
  return /^(motorway|trunk|ferry)/.test(highway);
}

function placeOf(reading: Reading, highway: string, direction: Direction): Place {
  const carFerry = /^(motorway|trunk|primary|secondary|tertiary|unclassified|residential|service)$/;
  const needsVehicleKey =
    highway === 'ferry' ? !carFerry.test(reading.text('ferry')) : highway === 'pedestrian' || highway === 'busway';
  const closed = needsVehicleKey || highway === 'track' || reading.text('service') === 'emergency_access';
  return {
    fallback: closed ? 'no' : 'yes',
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
  return permission(reading, { keys, parse, fallback: implied ? 'no' : 'yes', partTime: 'no' });
}

function paysToll(reading: Reading, profile: Profile, direction: Direction): boolean {
  if (!reading.mentions('toll')) return false;
  // N3 is the European class of trucks over 12 t.
  const keys = [...forModes('toll', profile), ...(profile === 'truck' ? ['toll:N3'] : [])];
  // Some mappers give the price in place of "yes".
  const values = forDirection(keys, direction).map((key) => reading.value(key, (text) => !/^no\b/.test(text)));
  return values.findLast((pays) => pays !== undefined) ?? false;
}

function ruleOf(reading: Reading, highway: string, direction: Direction): Rule {
  const place = placeOf(reading, highway, direction);
  const toll = paysToll(reading, 'car', direction) && paysToll(reading, 'truck', direction);
  const termsOf = (profile: Profile): Terms => {
    const terms = toTerms(
      strictest([mayPass(reading, profile, place), withTheFlow(reading, highway, profile, direction)]),
      speedKmh(reading, profile, direction, highway),
    );
    return !toll && paysToll(reading, profile, direction) ? { ...terms, toll: true } : terms;
  };
  const rule: Rule = { highway, car: termsOf('car'), truck: termsOf('truck') };
  if (toll) rule.toll = true;
  if (isRoundabout(reading)) rule.roundabout = true;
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

/** A road, or the name under which the report counts the way. */
export function readWay(reading: Reading): Road | string {
  const says = (key: string): boolean => reading.text(key) === 'yes';
  const highway = roadClass(reading);
  if (/^(construction|proposed)$/.test(reading.text('highway')) || says('construction')) return 'under_construction';
  if (!highway) return 'not_for_motor_vehicles';
  if (says('area')) return 'area';
  if (['disused', 'abandoned', 'impassable'].some(says) || reading.text('smoothness') === 'impassable') {
    return 'impassable';
  }
  const along = ruleOf(reading, highway, 'forward');
  // Most roads are plainly two-way or plainly one-way, and need no second reading.
  const directed = [...reading.tags.keys()].some((key) => /^oneway:|:(forward|backward)/.test(key));
  const flow = reading.text('oneway') || (isOneWayByDefault(reading, highway) ? 'yes' : 'no');
  const plain = !directed && (flow === 'yes' || flow === 'no');
  const against = plain ? (flow === 'no' ? along : undefined) : ruleOf(reading, highway, 'backward');
  const [forward, backward] = [ifOpen(along, against), ifOpen(against, along)];
  if (!forward && !backward) return reading.text('oneway') === 'reversible' ? 'reversible' : 'no_access';
  const durationS = highway === 'ferry' ? reading.value('duration', parseDurationS) : undefined;
  return { highway, forward, backward, durationS };
}
