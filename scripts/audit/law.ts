/**
 * What the tags allow one vehicle, after docs/osm.md. The importer compiles tags for all vehicles at once; this asks
 * the raw tags about one, and shares no code with it, so that a mistake must be made twice to go unseen.
 */
import type { Place, Step, Street, Thing } from './survey.ts';

export interface Driver {
  profile: 'car' | 'truck';
  height_m: number;
  width_m: number;
  length_m: number;
  weight_t: number;
  axle_load_t: number;
  hazmat: boolean;
}

/** 0 is open, 1 is open at the ends of a trip, and 2 is shut. */
export type Grade = 0 | 1 | 2;
export const [OPEN, ENDS, SHUT] = [0, 1, 2] as const;

const worst = (...grades: Grade[]): Grade => Math.max(...grades) as Grade;
const among = (word: string | undefined, words: string): boolean => words.split(' ').includes(word ?? '?');

export function classesOf({ profile }: Driver): string[] {
  return [profile === 'truck' ? 'hgv' : 'motorcar', 'motor_vehicle', 'vehicle'];
}

function amount(text: string): number {
  const feet = /^(\d+)'(\d*)"?$/.exec(text);
  if (feet) return (Number(feet[1]) * 12 + Number(feet[2])) * 0.0254;
  const [, digits, unit] = /^([\d.,]+) ?([a-z]*)$/.exec(text) ?? [];
  const scale = { '': 1, m: 1, t: 1, cm: 0.01, ft: 0.3048, kg: 0.001, st: 0.90718474, lbs: 0.00045359237 }[unit];
  return Number(digits?.replace(',', '.')) * (scale ?? Number.NaN);
}

function measureOf(driver: Driver, word: string): number | undefined {
  const { height_m: height, width_m: width, length_m: length, weight_t: weight, axle_load_t: axleload } = driver;
  return { height, width, length, weight, weightrating: weight, axleload }[word.replace(/^max|:physical$/g, '')];
}

/** Whether a condition holds for the driver: always, at the ends of its trip, at some times, or never. */
function holds(condition: string, driver: Driver): 'always' | 'ends' | 'times' | 'never' {
  const answers = condition.split(/ AND /i).map((term) => {
    const [, word, sign, figure] = /^(\w+) *([<>]=?) *(.+)$/.exec(term.trim()) ?? [];
    const own = word === undefined ? undefined : measureOf(driver, word);
    if (own !== undefined) {
      const limit = amount(figure);
      return { '<': own < limit, '<=': own <= limit, '>': own > limit, '>=': own >= limit }[sign] ? 'always' : 'never';
    }
    if (term.includes('hazmat')) return driver.hazmat ? 'always' : 'never';
    if (/destination|delivery/.test(term)) return 'ends';
    const years = term.match(/\b20\d\d\b/g)?.map(Number);
    if (years && !term.includes('+') && Math.max(...years) < new Date().getUTCFullYear()) return 'never';
    return /disabled|emergency|permit|agricultural/.test(term) ? 'never' : 'times';
  });
  return (['never', 'times', 'ends'] as const).find((answer) => answers.includes(answer)) ?? 'always';
}

/** Goes through keys from the most specific, and stops at the first that speaks. `atTimes` caps a part-time ban. */
export function ask(
  { tag }: Thing,
  driver: Driver,
  keys: string[],
  judge: (value: string) => Grade | undefined,
  { otherwise, atTimes }: { otherwise: Grade; atTimes: Grade },
): Grade {
  let floor: Grade = OPEN;
  let letInAtEnds = false;
  const settle = (grade: Grade): Grade => worst(floor, grade === SHUT && letInAtEnds ? ENDS : grade);
  for (const key of keys) {
    if (!(key in tag) && !(`${key}:conditional` in tag)) continue;
    const parts = [...(tag[`${key}:conditional`] ?? '').matchAll(/([^;@]+)@ *(?:\(([^)]*)\)|([^;]*))/g)];
    for (const [, value, bracketed, bare] of parts.reverse()) {
      const grade = judge(value.trim());
      const when = holds(bracketed ?? bare, driver);
      if (grade === undefined) continue;
      if (when === 'always') return settle(grade);
      if (when === 'ends' && grade !== SHUT) letInAtEnds = true;
      if (when === 'times') floor = worst(floor, Math.min(grade, atTimes) as Grade);
    }
    const grade = tag[key] === undefined ? undefined : judge(tag[key]);
    if (grade !== undefined) return settle(grade);
  }
  return settle(otherwise);
}

function judgeAccess(value: string): Grade | undefined {
  const says = (words: string): boolean => value.split(/ *; */).some((word) => among(word, words));
  if (says('yes designated permissive official public open discouraged')) return OPEN;
  if (says('destination delivery customers customer')) return ENDS;
  const shut = 'no private permit license restricted closed locked key staff employees agricultural forestry emergency';
  return says(`${shut} psv bus minibus taxi share_taxi tram`) ? SHUT : undefined;
}

const LIMITS = 'height height:physical width width:physical length weight weightrating axleload'.split(' ');

function admits(thing: Thing, driver: Driver, sides: string[], otherwise: Grade, atTimes: Grade): Grade {
  const sided = (keys: string[]): string[] => keys.flatMap((key) => sides.map((side) => key + side));
  const open = { otherwise: OPEN, atTimes };
  const written = Object.keys(thing.tag).join();
  const limits = LIMITS.filter((name) => written.includes(`max${name}`)).map((name) => {
    const keys = sided([...classesOf(driver).map((mode) => `max${name}:${mode}`), `max${name}`]);
    const judge = (value: string): Grade | undefined => {
      if (value === 'below_default') return driver.profile === 'truck' ? SHUT : OPEN;
      if (among(value, 'none no default')) return OPEN;
      const limit = amount(value);
      return limit > 0 ? ((measureOf(driver, name) as number) > limit + 1e-6 ? SHUT : OPEN) : undefined;
    };
    return ask(thing, driver, keys, judge, open);
  });
  const cargo = Object.keys(thing.tag).filter((key) => driver.hazmat && /^hazmat(:[A-E]|:water)?$/.test(key));
  const spelt = (modes: string[]): string[] => sided(modes.flatMap((mode) => [mode, `access:${mode}`]));
  return worst(
    ask(thing, driver, [...spelt(classesOf(driver)), ...sided(['access'])], judgeAccess, { otherwise, atTimes }),
    ...limits,
    ...cargo.map((key) => ask(thing, driver, sided([key]), judgeAccess, open)),
  );
}

const MAIN = 'motorway trunk primary secondary tertiary';
const MINOR = 'unclassified residential living_street service road';

function isThroughRoad({ tag }: Thing): boolean {
  return among(tag.highway?.replace('_link', ''), 'motorway trunk') || among(tag.route, 'ferry shuttle_train');
}

const graded = new WeakMap<Street, Map<Driver, Grade[]>>();

export function gradeStep({ street, along }: Pick<Step, 'street' | 'along'>, driver: Driver): Grade {
  const known = graded.get(street) ?? new Map<Driver, Grade[]>();
  const grades = known.get(driver) ?? [];
  grades[Number(along)] ??= gradeStreet(street, along, driver);
  graded.set(street, known.set(driver, grades));
  return grades[Number(along)];
}

function gradeStreet(street: Street, along: boolean, driver: Driver): Grade {
  const { tag } = street;
  const kind = among(tag.route, 'ferry shuttle_train') ? 'ferry' : tag.highway?.split(';')[0].replace('_link', '');
  const ordinary = among(kind === 'ferry' ? tag.ferry : kind, `${MAIN} ${MINOR}`);
  if (!ordinary && !among(kind, 'ferry track pedestrian busway')) return SHUT;
  if ([tag.area, tag.construction, tag.impassable, tag.disused].includes('yes')) return SHUT;
  if (tag.smoothness === 'impassable') return SHUT;

  const judgeFlow = (value: string): Grade | undefined => {
    if (among(value, `reversible ${along ? '-1' : 'yes true 1'}`)) return SHUT;
    return among(value, 'yes true 1 -1 no alternating') ? OPEN : undefined;
  };
  const implied = !along && (tag.highway === 'motorway' || among(tag.junction, 'roundabout circular'));
  const flowKeys = [...classesOf(driver).map((mode) => `oneway:${mode}`), 'oneway'];
  const flow = ask(street, driver, flowKeys, judgeFlow, { otherwise: implied ? SHUT : OPEN, atTimes: SHUT });
  const forWalkers = !ordinary && kind !== 'track';
  const signed = forWalkers
    ? { ...street, tag: { ...tag, access: undefined, 'access:conditional': undefined } }
    : street;
  const usual = ordinary && tag.service !== 'emergency_access' ? OPEN : SHUT;
  const sides = [along ? ':forward' : ':backward', ''];
  return worst(flow, admits(signed, driver, sides, usual, isThroughRoad(street) ? OPEN : ENDS));
}

const PASSABLE =
  'no entrance toll_booth toll_gantry border_control checkpoint cattle_grid sally_port height_restrictor chicane kerb gate lift_gate swing_gate sliding_gate bump_gate hampshire_gate';

export function gradePlace(place: Place, street: Thing, driver: Driver): Grade {
  if (Object.keys(place.tag).length === 0) return OPEN;
  const { barrier, highway, railway, locked, kerb, maxheight } = place.tag;
  const crossing = railway === 'crossing' || highway?.split(';').includes('crossing');
  if (crossing && (barrier ?? 'kerb') === 'kerb' && !maxheight) return OPEN;
  if (barrier === 'height_restrictor' && !maxheight && driver.profile === 'truck' && !isThroughRoad(street))
    return SHUT;
  const blocks =
    barrier && (!among(barrier, PASSABLE) || locked === 'yes' || (barrier === 'kerb' && kerb === 'raised'));
  return admits(place, driver, [''], blocks ? SHUT : OPEN, isThroughRoad(street) ? OPEN : ENDS);
}
