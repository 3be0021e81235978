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
}

export type Size = 'heightM' | 'widthM' | 'lengthM' | 'weightT' | 'axleLoadT';

/** `destination` serves only the ends of a trip. */
export type Access = 'yes' | 'destination' | 'no';

/** How one vehicle may use a road, a node or a turn. */
export interface Passage {
  access: Access;
  /** The road's speed for the vehicle's class, capped by the limit. A ferry's own speed. 0 on nodes and turns. */
  speedKmh: number;
  /** The conditional tag, as `key=value`, that makes this passage depend on the time of day. */
  timed?: string;
}

export type Test = { size: Size; is: '<' | '<=' | '=' | '>=' | '>'; value: number } | { hazmat: true };

/** A passage that differs for the vehicles that meet every test. */
export interface Clause extends Partial<Passage> {
  when: Test[];
}

/** One profile's passage. Its clauses apply in order, the later overriding the earlier. */
export interface Terms extends Passage {
  clauses?: Clause[];
  /** A toll that this profile alone pays, as trucks do on German motorways. */
  toll?: true;
}

export type ProfileTerms = Record<Profile, Terms>;

/** Plain JSON. On a node, `highway` is empty and access is never `destination`. */
export interface Rule extends ProfileTerms {
  /** The `highway` tag, such as `motorway_link`, or `ferry`. */
  highway: string;
  /** A toll that both profiles pay. */
  toll?: true;
  roundabout?: true;
  /** Traffic signals, on a node. */
  signal?: true;
  /** The terms of the other direction, where a part-time rule closes it to all, so that it has no edge. */
  opposite?: ProfileTerms;
}

function meets(body: Body, test: Test): boolean {
  if ('hazmat' in test) return body.hazmat;
  const size = body[test.size];
  if (size === test.value) return test.is.includes('=');
  return test.is.includes(size < test.value ? '<' : '>');
}

export function passage(rule: ProfileTerms, body: Body): Passage {
  const terms = rule[body.profile];
  let result: Passage = terms;
  for (const { when, ...change } of terms.clauses ?? []) {
    if (!when.every((test) => meets(body, test))) continue;
    // A clause that sets the access also says whether that depends on the time.
    result = { ...result, ...(change.access && { timed: undefined }), ...change };
  }
  return result;
}

function somePassage({ car, truck }: ProfileTerms, test: (passage: Partial<Passage>) => boolean): boolean {
  return [car, truck].some((terms) => test(terms) || terms.clauses?.some(test));
}

/** True if no vehicle at all is kept out. */
export function closedToNone(rule: ProfileTerms): boolean {
  return !somePassage(rule, ({ access }) => access === 'no');
}

/** True if some vehicle's passage depends on the time. */
export function dependsOnTime(rule: ProfileTerms): boolean {
  return somePassage(rule, ({ timed }) => Boolean(timed));
}

/** True if every vehicle is kept out. */
export function closedToAll(rule: ProfileTerms): boolean {
  return !somePassage(rule, ({ access = 'no' }) => access !== 'no');
}

export const ROAD_SETS = ['all', 'major', 'motorway'] as const;
export type RoadSet = (typeof ROAD_SETS)[number];

/** `major` is motorway, trunk and primary. Both it and `motorway` include their links. */
export function inRoadSet(highway: string, roads: RoadSet): boolean {
  if (roads === 'all') return true;
  return (roads === 'major' ? /^(motorway|trunk|primary)(_link)?$/ : /^motorway(_link)?$/).test(highway);
}
