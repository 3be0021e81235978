/**
 * What the tags of a road, a barrier or a turn restriction come to. A map has few distinct rules, so edges and nodes
 * point into one short list, and a vehicle is judged once against each rule, not once against each edge.
 */

export type Profile = 'car' | 'truck';

/** The facts about a vehicle that tags can ask for. A size of 0 is unknown, and passes every limit. */
export interface Body {
  profile: Profile;
  heightM: number;
  widthM: number;
  lengthM: number;
  weightT: number;
  axleLoadT: number;
  hazmat: boolean;
  /** The dates and hours that hold throughout its trip (true), or at no time of it (false). */
  times?: Readonly<Record<string, boolean>>;
  /** The ids of the overrides with times that are in force for its trip. */
  overrides?: readonly number[];
}

/** What a request that gives no sizes stands for. */
export const DEFAULT_BODIES: Readonly<Record<Profile, Body>> = {
  car: { profile: 'car', heightM: 0, widthM: 0, lengthM: 0, weightT: 0, axleLoadT: 0, hazmat: false },
  truck: { profile: 'truck', heightM: 4, widthM: 2.55, lengthM: 16.5, weightT: 40, axleLoadT: 11.5, hazmat: false },
};

export type Size = 'heightM' | 'widthM' | 'lengthM' | 'weightT' | 'axleLoadT';

/** `destination` serves only the ends of a trip. */
export type Access = 'yes' | 'destination' | 'no';

/** Whether one vehicle may use a road, a node or a turn, and why. Tags are written as `key=value`. */
export interface Verdict {
  access: Access;
  /** The conditional tag that makes this depend on the time of day. */
  timed?: string;
  /** The tag that makes the access other than `yes`. See `whyBarred`. */
  tag?: string;
  /** It is driven only where no public road will do. */
  private?: true;
  /** A tag that cannot be read or trusted, or that tells of a hazard. A route that passes is warned of it. */
  doubt?: string;
  /** The doubt is grave enough to be worth a way round. */
  shunned?: true;
}

export interface Passage extends Verdict {
  /** The road's speed for the vehicle's class, capped by the limit. A ferry's own speed. 0 on nodes and turns. */
  speedKmh: number;
  /** A toll that not all pay, as only trucks do on German motorways. */
  toll?: boolean;
}

export type Test =
  | { size: Size; is: '<' | '<=' | '=' | '>=' | '>'; value: number }
  | { hazmat: true }
  /** Met where `Body.times` says so of these dates and hours. A trip that lies partly within them meets neither. */
  | { time: string; holds: boolean }
  | { override: number };

export const HAZMAT: Test = { hazmat: true };
/** No rigid truck in Europe is longer. */
export const ARTICULATED: Test = { size: 'lengthM', is: '>', value: 12 };

/** A passage that differs for the vehicles that meet every test. */
export interface Clause extends Partial<Passage> {
  when: Test[];
}

/** One profile's passage. Its clauses apply in order, the later overriding the earlier. */
export interface Terms extends Passage {
  clauses?: Clause[];
}

export type ProfileTerms = Record<Profile, Terms>;

/** Plain JSON. On a node, `highway` is empty and access is never `destination`. */
export interface Rule extends ProfileTerms {
  /** The `highway` tag, such as `motorway_link`, or `ferry`. */
  highway: string;
  /** A toll that both profiles pay. */
  toll?: true;
  roundabout?: true;
  tunnel?: true;
  /** The tag of a car park's aisle or a driveway, which is no short cut for a truck. */
  yard?: string;
  /** Traffic signals, on a node. */
  signal?: true;
  /** The terms of the other direction, where a part-time rule closes it to all, so that it has no edge. */
  opposite?: ProfileTerms;
}

function meets(body: Body, test: Test): boolean {
  if ('hazmat' in test) return body.hazmat;
  if ('time' in test) return body.times?.[test.time] === test.holds;
  if ('override' in test) return body.overrides?.includes(test.override) ?? false;
  const size = body[test.size];
  if (size === test.value) return test.is.includes('=');
  return test.is.includes(size < test.value ? '<' : '>');
}

/** A clause that sets the access says all these anew. */
const UNSAID = { timed: undefined, tag: undefined, private: undefined, doubt: undefined, shunned: undefined };

export function passage(rule: ProfileTerms, body: Body): Passage {
  const terms = rule[body.profile];
  let result: Passage = terms;
  for (const { when, ...change } of terms.clauses ?? []) {
    if (!when.every((test) => meets(body, test))) continue;
    result = { ...result, ...(change.access && UNSAID), ...change };
  }
  return result;
}

const LIMIT_KEYS: Record<Size, string> = {
  heightM: 'maxheight',
  widthM: 'maxwidth',
  lengthM: 'maxlength',
  weightT: 'maxweight',
  axleLoadT: 'maxaxleload',
};

/**
 * The tag, as `key=value`, that keeps a vehicle out or lets it in only at the ends of its trip. Undefined if nothing
 * does. Maps from version 1.0.0 kept no tags, so for them it is worked out from the limit, or is a plain phrase.
 */
export function whyBarred(rule: ProfileTerms, body: Body): string | undefined {
  const { access, tag, timed } = passage(rule, body);
  if (access === 'yes') return undefined;
  if (tag ?? timed) return tag ?? timed;
  const clause = rule[body.profile].clauses?.findLast(
    (each) => each.access && each.when.every((test) => meets(body, test)),
  );
  const test = clause?.when.at(-1);
  if (test && 'size' in test && test.is.includes('>')) return `${LIMIT_KEYS[test.size]}=${test.value}`;
  if (test && 'hazmat' in test) return 'hazmat=no';
  return `a tag that ${access === 'no' ? 'closes it to' : 'keeps it for local'} ${body.profile}s`;
}

export function somePassage({ car, truck }: ProfileTerms, test: (passage: Partial<Passage>) => boolean): boolean {
  return [car, truck].some((terms) => test(terms) || terms.clauses?.some(test));
}

/** True if no vehicle at all is kept out. */
export function closedToNone(rule: ProfileTerms): boolean {
  return !somePassage(rule, ({ access }) => access === 'no');
}

/** True if some vehicle's passage depends on the time. */
export function dependsOnTime(rule: ProfileTerms): boolean {
  const hasTimedOverride = ({ clauses = [] }: Terms): boolean =>
    clauses.some(({ when }) => when.some((test) => 'override' in test));
  return somePassage(rule, ({ timed }) => Boolean(timed)) || hasTimedOverride(rule.car);
}

/** True if every vehicle is kept out. */
export function closedToAll(rule: ProfileTerms): boolean {
  return !somePassage(rule, ({ access = 'no' }) => access !== 'no');
}

/** True if some vehicle may use it without its owner's leave. */
export function isPublic(rule: ProfileTerms): boolean {
  return somePassage(rule, ({ access = 'no', private: isPrivate }) => access !== 'no' && !isPrivate);
}

export const ROAD_SETS = ['all', 'major', 'motorway'] as const;
export type RoadSet = (typeof ROAD_SETS)[number];

/** `major` is motorway, trunk and primary. Both it and `motorway` include their links. */
export function inRoadSet(highway: string, roads: RoadSet): boolean {
  if (roads === 'all') return true;
  return (roads === 'major' ? /^(motorway|trunk|primary)(_link)?$/ : /^motorway(_link)?$/).test(highway);
}
