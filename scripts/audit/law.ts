/**
 * What the tags allow one vehicle, after docs/osm.md. The importer compiles tags for all vehicles at once; this asks
 * the raw tags about one, and shares no code with it, so that a mistake must be made twice to go unseen.
 */
import { shareInForce } from './clock.ts';
import type { Place, Step, Street, Thing } from './survey.ts';

export interface Driver {
  profile: 'car' | 'truck';
  height_m: number;
  width_m: number;
  length_m: number;
  weight_t: number;
  axle_load_t: number;
  hazmat: boolean;
  /** Of a trip with times: when it drives, on the wall clock, and whether its answer warns of part-time rules. */
  trip?: { spanMs: [number, number]; isWarned: boolean };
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
  const scale = { '': 1, m: 1, mt: 1, t: 1, cm: 0.01, ft: 0.3048, kg: 0.001, st: 0.90718474, lbs: 0.00045359237 }[unit];
  return Number(digits?.replace(',', '.')) * (scale ?? Number.NaN);
}

function measureOf(driver: Driver, word: string): number | undefined {
  const { height_m: height, width_m: width, length_m: length, weight_t: weight, axle_load_t: axleload } = driver;
  return { height, width, length, weight, axleload }[word.replace(/^max|g[cv]|rating|:.*/g, '')];
}

/** Whether a condition holds for the driver: always, at the ends of its trip, throughout it, at some times, or never. */
function holds(condition: string, driver: Driver): 'always' | 'ends' | 'throughout' | 'times' | 'never' {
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
    if (/disabled|emergency|permit|agricultural/.test(term)) return 'never';
    const share = driver.trip && shareInForce(term, driver.trip.spanMs);
    return share === 'all' ? 'throughout' : share === 'none' ? 'never' : 'times';
  });
  return (['never', 'times', 'ends', 'throughout'] as const).find((answer) => answers.includes(answer)) ?? 'always';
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
      // A ban may outlast the trip as driven, and not the longer one that was allowed for. The answer must then warn.
      const isExcused = when === 'throughout' && grade === SHUT && driver.trip?.isWarned;
      if (when === 'always' || (when === 'throughout' && !isExcused)) return settle(grade);
      if (when === 'ends' && grade !== SHUT) letInAtEnds = true;
      if (when === 'times' || isExcused) floor = worst(floor, Math.min(grade, atTimes) as Grade);
    }
    const grade = tag[key] === undefined ? undefined : judge(tag[key]);
    if (grade !== undefined) return settle(grade);
  }
  return settle(otherwise);
}

function judgeAccess(value: string, privateIs: Grade = ENDS): Grade | undefined {
  if (value === '') return undefined;
  const says = (words: string): boolean => value.split(/ *; */).some((word) => among(word, words));
  if (says('yes designated permissive official public open discouraged unsuitable variable')) return OPEN;
  if (says('destination delivery customers customer local visitors')) return ENDS;
  if (says('private')) return privateIs;
  const shut = 'no permit license restricted closed locked key staff employees agricultural forestry emergency';
  return says(`${shut} emergency_access residents military psv bus minibus taxi share_taxi tram`) ? SHUT : undefined;
}

const LIMITS = [
  ...['height', 'width', 'weight'].flatMap((name) => [name, `${name}:physical`]),
  ...['height:legal', 'length', 'weightrating', 'gcweightrating', 'gvweightrating', 'axleload'],
];

interface Setting {
  sides: string[];
  otherwise: Grade;
  atTimes: Grade;
  /** On these a guess at a height closes nothing. */
  isMain: boolean;
}

function limitJudge(
  { tag }: Thing,
  driver: Driver,
  name: string,
  isMain: boolean,
): (value: string) => Grade | undefined {
  return (value) => {
    if (value === 'below_default') return driver.profile === 'truck' && !isMain ? SHUT : OPEN;
    if (among(value, 'none no default')) return OPEN;
    const written = amount(value);
    const limit = written / (/^(height|width)/.test(name) && written >= 100 ? 100 : written >= 1000 ? 1000 : 1);
    if (!(limit > 0)) return undefined;
    if ((measureOf(driver, name) as number) <= limit + 1e-6 || (isMain && limit !== written)) return OPEN;
    const sameSign = tag[`hgv:${limit}t`] ?? tag['hgv:conditional']?.match(`^(\\w+) @ \\(weight ?> ?${limit}\\)$`)?.[1];
    return name.startsWith('weight') && among(sameSign, 'destination delivery') ? ENDS : SHUT;
  };
}

function admits(thing: Thing, driver: Driver, { sides, otherwise, atTimes, isMain }: Setting): Grade {
  const { tag } = thing;
  if (!/access|vehicle|motorcar|goods|hgv|hov|trailer|hazmat|N[23]|max(?!speed)/.test(Object.keys(tag).join()))
    return otherwise;
  const sided = (keys: string[]): string[] => keys.flatMap((key) => sides.map((side) => key + side));
  const spelt = (modes: string[]): string[] => sided(modes.flatMap((mode) => [mode, `access:${mode}`]));
  const open = { otherwise: OPEN, atTimes };
  const judge = (value: string): Grade | undefined => judgeAccess(value, otherwise === SHUT ? SHUT : ENDS);
  const byLanes = (key: string, judgeLane: typeof judge): Grade => {
    const best = (value: string): Grade =>
      Math.min(...value.split('|').map((lane) => judgeLane(lane) ?? OPEN)) as Grade;
    const isEachApart = /@.*\|/.test(tag[`${key}:lanes:conditional`] ?? '');
    return isEachApart ? OPEN : ask(thing, driver, sided([`${key}:lanes`]), best, open);
  };
  const written = Object.keys(tag).join();
  const isTruck = driver.profile === 'truck';
  const isTowing = isTruck && driver.length_m > 12;
  const grades = LIMITS.filter((name) => written.includes(`max${name}`)).flatMap((name) => {
    const keys = [
      ...(isTruck ? [`hgv:max${name}`] : []),
      ...classesOf(driver).map((mode) => `max${name}:${mode}`),
      `max${name}`,
    ];
    const judgeLimit = limitJudge(thing, driver, name, isMain);
    const towing = isTowing ? [ask(thing, driver, sided([`max${name}:hgv_articulated`]), judgeLimit, open)] : [];
    return [
      ask(thing, driver, sided(keys), judgeLimit, open),
      ...keys.map((key) => byLanes(key, judgeLimit)),
      ...towing,
    ];
  });

  const classes = classesOf(driver);
  grades.push(ask(thing, driver, [...spelt(classes), ...sided(['access'])], judge, { otherwise, atTimes }));
  const isNamed = (modes: string[]): boolean => spelt(modes).some((key) => judge(tag[key] ?? '') !== undefined);
  [...classes, 'access'].forEach((key, at) => {
    if (!isNamed(classes.slice(0, at))) grades.push(byLanes(key, judge));
  });
  if (tag.hov === 'designated' && 'refs' in thing && !isNamed(classes) && (isTruck || tag['toll:hov'] !== 'no'))
    return SHUT;
  const bans = Object.keys(tag).filter((key) => driver.hazmat && /^hazmat(:[A-E]|:water)?$/.test(key));
  if (isTruck && !isNamed(['hgv'])) bans.push('motorcar', 'goods');
  if (isTowing) bans.push('trailer', 'hgv_articulated');
  if (isTruck && driver.weight_t > 3.5) bans.push('N2');
  if (isTruck && driver.weight_t > 12) bans.push('N3', 'hgv:12t');
  if (driver.hazmat && (tag['hazmat:adr_tunnel_cat'] ?? 'A') !== 'A') return SHUT;
  return worst(...grades, ...bans.map((key) => ask(thing, driver, spelt([key]), judge, open)));
}

/** Whether a truck that drives here must be told of a doubt. */
export function isHazard({ tag }: Thing, { profile, width_m }: Driver): boolean {
  const says = [tag.ford, tag['4wd_only'], tag.ice_road].includes('yes') || tag.hgv === 'discouraged';
  return (
    profile === 'truck' &&
    (says || tag.maxheight === 'below_default' || (amount(tag.width ?? '') < width_m && amount(tag.width ?? '') > 0))
  );
}

const MAIN = 'motorway trunk primary secondary tertiary';
const MINOR = 'unclassified residential living_street service road';

function isThroughRoad({ tag }: Thing): boolean {
  return among(tag.highway?.replace('_link', ''), 'motorway trunk') || among(tag.route, 'ferry shuttle_train');
}

const graded = new WeakMap<Thing, Map<number, Grade> | null>();

/** Keeps the grade of a thing that has no conditions, for a kind of vehicle and one yes or no of its setting. */
function remembered(thing: Thing, driver: Driver, flag: boolean, judge: () => Grade): Grade {
  let known = graded.get(thing);
  if (known === undefined) {
    known = Object.keys(thing.tag).some((key) => key.endsWith(':conditional')) ? null : new Map();
    graded.set(thing, known);
  }
  // No two of the audit's kinds of vehicle have one height.
  const key = (driver.height_m + (driver.profile === 'truck' ? 10 : 1)) * (flag ? 1 : -1);
  const grade = known?.get(key) ?? judge();
  known?.set(key, grade);
  return grade;
}

export function gradeStep({ street, along }: Pick<Step, 'street' | 'along'>, driver: Driver): Grade {
  return remembered(street, driver, along, () => gradeStreet(street, along, driver));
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
  const isMain = isThroughRoad(street) || kind === 'primary';
  return worst(
    flow,
    admits(signed, driver, { sides, otherwise: usual, atTimes: isThroughRoad(street) ? OPEN : ENDS, isMain }),
  );
}

const PASSABLE =
  'no entrance toll_booth toll_gantry border_control checkpoint cattle_grid sally_port height_restrictor chicane kerb gate lift_gate swing_gate sliding_gate bump_gate hampshire_gate';

export function gradePlace(place: Place, street: Thing, driver: Driver): Grade {
  if (Object.keys(place.tag).length === 0) return OPEN;
  return remembered(place, driver, isThroughRoad(street), () => gradeTaggedPlace(place, street, driver));
}

function gradeTaggedPlace(place: Place, street: Thing, driver: Driver): Grade {
  const { barrier, highway, railway, locked, kerb, maxheight } = place.tag;
  const crossing = railway === 'crossing' || highway?.split(';').includes('crossing');
  if (crossing && (barrier ?? 'kerb') === 'kerb' && !maxheight) return OPEN;
  if (barrier === 'height_restrictor' && !maxheight && driver.profile === 'truck' && !isThroughRoad(street))
    return SHUT;
  const blocks =
    barrier && (!among(barrier, PASSABLE) || locked === 'yes' || (barrier === 'kerb' && kerb === 'raised'));
  if (!barrier && among(highway, 'motorway_junction emergency_bay passing_place bus_stop milestone speed_camera'))
    return OPEN;
  const isMain = isThroughRoad(street);
  const grade = admits(place, driver, {
    sides: [''],
    otherwise: blocks ? SHUT : OPEN,
    atTimes: isMain ? OPEN : ENDS,
    isMain,
  });
  return grade === ENDS && isMain && among(barrier ?? 'toll_booth', 'toll_booth') ? OPEN : grade;
}
