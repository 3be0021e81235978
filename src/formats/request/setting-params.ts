/** A request's settings as flat text, the way flags and query strings give them. */
import { z } from 'zod';
import { errorFromFaults, type Fault } from '../../errors.ts';
import { costSchema, fieldFault, PROFILE_NAMES, planRequestSchema } from '../../planning/problem/request.ts';
import { DATE_ORDERS } from '../fleet/cells/read-date.ts';
import { isObject } from '../text/parse-json.ts';
import { nearMiss, quote, readBoolean, readChoice, readList, Unreadable } from '../text/spelling.ts';

const { weights, prices, ...costFields } = costSchema.shape;
const { vehicles: _vehicles, places: _places, cost: _cost, delays, ...planFields } = planRequestSchema.shape;

type Prefixed<Prefix extends string, Shape> = { [Key in keyof Shape & string as `${Prefix}${Key}`]: Shape[Key] };

function prefixed<Prefix extends string, Shape extends object>(prefix: Prefix, shape: Shape): Prefixed<Prefix, Shape> {
  const entries = Object.entries(shape).map(([key, schema]) => [prefix + key, schema]);
  return Object.fromEntries(entries);
}

const { currency, ...amounts } = prices.unwrap().shape;
const fileFields = {
  sheet: z.string().max(200).optional(),
  columns: z.string().max(100_000).optional(),
  profile: z.enum(PROFILE_NAMES).optional(),
  date: z.iso.date('Write it like 2027-03-01').optional(),
  date_order: z.enum(DATE_ORDERS).optional(),
  via_points: z.boolean().optional(),
  encoding: z.string().max(40).optional(),
};
const FIELDS = {
  ...planFields,
  ...costFields,
  ...prefixed('weight_', weights.unwrap().shape),
  currency,
  ...prefixed('price_', amounts),
  delays: z.boolean().optional(),
  ...prefixed('delay_', delays.unwrap().unwrap().shape),
  ...fileFields,
};

/** Where in a request the settings lie whose names begin so. */
const GROUPS = Object.entries({ weight_: ['cost', 'weights'], price_: ['cost', 'prices'], delay_: ['delays'] });

const HELP: Record<keyof typeof FIELDS, string> = {
  map: 'the map to plan on (default: the smallest that covers the fleet)',
  preset: 'the cost model: road-tested savings, those of the paper, or road-tested savings in money',
  currency: 'the label of amounts of money, such as EUR',
  price_fuel_l: 'the price of a litre of fuel, under the preset "money"',
  price_hour: 'the price of an hour on the way',
  price_km: 'the price of a kilometre',
  price_late_start_hour: 'the price of leaving an hour after depart_earliest',
  tau: 'the share of the time cost that a follower still pays, 0 to 1',
  xi: 'the share of the fuel cost that a follower still pays, 0 to 1',
  weight_distance: 'the weight of distance in the cost',
  weight_time: 'the weight of time in the cost',
  weight_fuel: 'the weight of fuel in the cost',
  constant_speed_kmh: 'one speed for every road and vehicle, or none',
  follower_fuel_saving: 'the share of its fuel that a follower saves, 0 to 1',
  leader_fuel_saving: 'the share of its fuel that a leader saves, 0 to 1',
  full_saving_kmh: 'the speed from which a platoon saves in full',
  followers_rest: 'time spent following is not driving time',
  strategy: "the least total cost, or the paper's rule that the longest route leads",
  master: 'the id of the only vehicle that may be master',
  cases: 'the freedoms that members have, such as A,B,C',
  algorithm: 'the search',
  max_platoon_size: 'the most vehicles in a platoon, or none',
  max_platoons_per_trip: 'the most platoons that one vehicle joins, or none',
  min_platoon_m: 'the shortest stretch worth sharing',
  platoon_roads: 'the roads on which platoons may drive',
  driving_rules: "the rules for truck drivers' breaks",
  obey_bans: 'plan round weekend, night and holiday bans',
  use_places: 'take breaks at rest areas, truck parks and depots (default: true)',
  pull_off_s: 'what each halt takes for slowing, parking and pulling out',
  meet: 'where a vehicle may gain company',
  avoid_areas: 'a GeoJSON Polygon or MultiPolygon that no route may enter',
  delays: 'also say what the plan would save once vehicles run late',
  delay_departure_s: 'how late a departure is on average; turns delays on',
  delay_travel_pct: 'how much the time of a leg varies; turns delays on',
  delay_max_wait_s: 'the longest wait for a late partner; turns delays on',
  rotate_every_s: 'how often the lead should change, or none',
  timezone: 'the zone of times that have no offset, such as Europe/Rome',
  snap_radius_m: 'how far a point may be from a road',
  together_radius_m: 'how near its end a merge or split counts as at that end',
  skip_unroutable: 'plan the rest when some vehicles have no route',
  time_limit_s: 'the time allowed for the search under "best"',
  save: 'keep the plan in the database',
  sheet: "the name or number of a workbook's sheet (default: the one that holds trips)",
  columns: "what a fleet's headers mean, such as Depot=from,Customer=to,Weight=own",
  profile: 'the profile of the vehicles that name none',
  date: "the day of a fleet's times that have no date, such as 2027-03-01",
  via_points: 'drive through the positions between the ends of a GeoJSON line',
  date_order: "the order of day, month and year in a fleet's dates, such as 03/04/2027",
  encoding: 'the code page of a file that is not Unicode (default: windows-1252)',
};

export interface SettingParam {
  name: string;
  help: string;
  /** A list is separated by commas. A boolean with no value is true. */
  type: 'number' | 'boolean' | 'text' | 'list';
  choices?: readonly string[];
}

/** A field's schema without its `optional` and `nullable`. */
function bareSchema(schema: z.core.$ZodType): z.core.$ZodType {
  return schema instanceof z.ZodOptional || schema instanceof z.ZodNullable ? bareSchema(schema.unwrap()) : schema;
}

function describe(schema: z.core.$ZodType): Pick<SettingParam, 'type' | 'choices'> {
  const bare = bareSchema(schema);
  if (bare instanceof z.ZodArray) return { ...describe(bare.element), type: 'list' };
  if (bare instanceof z.ZodEnum) return { type: 'text', choices: bare.options.map(String) };
  if (bare instanceof z.ZodNumber) return { type: 'number' };
  return { type: bare instanceof z.ZodBoolean ? 'boolean' : 'text' };
}

type Name = keyof typeof FIELDS;
const NAMES = Object.keys(HELP) as Name[];

export const SETTING_PARAMS: readonly SettingParam[] = NAMES.map((name) => ({
  name,
  help: HELP[name],
  ...describe(FIELDS[name]),
}));

export type Settings = { [N in Name]?: z.infer<(typeof FIELDS)[N]> };

function readGeometry(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Unreadable(`${quote(text)} is not JSON. Write it like {"type":"Polygon","coordinates":[[[9,45],…]]}`);
  }
}

function readValue({ name, type, choices }: SettingParam, text: string): unknown {
  const nullable = FIELDS[name as Name].safeParse(null).success;
  // A vehicle may be called "none".
  if (nullable && (text === '' || (name !== 'master' && /^(none|null)$/i.test(text)))) return null;
  if (name === 'avoid_areas') return readGeometry(text);
  if (type === 'boolean') return text === '' || readBoolean(text);
  if (type === 'list') return readList(text).map((item) => readChoice(item, choices ?? []));
  if (choices) return readChoice(text, choices);
  // An unescaped plus in a query string arrives as a space.
  if (type === 'text') return name === 'timezone' ? text.replace(/^(UTC)? ?(?=\d\d)/i, '$1+') : text;
  // 1,000 might be one or a thousand.
  const value = /^[1-9]\d*,\d{3}$/.test(text) || text === '' ? Number.NaN : Number(text.replace(',', '.'));
  if (Number.isNaN(value)) throw new Unreadable(`${quote(text)} is not a plain number. Write it like 0.5 or 1500`);
  return value;
}

/** Names may also be written as in the request (`cost.tau`, `cost.weights.time`) or with dashes. */
export function readSettings(params: Record<string, string>): Settings {
  const settings: Record<string, unknown> = {};
  const faults: Fault[] = [];
  for (const [given, text] of Object.entries(params)) {
    const name = given
      .replace(/^cost\./, '')
      .replace(/^weights\./, 'weight_')
      .replace(/^prices\.(?=currency)/, '')
      .replace(/^prices\./, 'price_')
      .replace(/^delays\./, 'delay_')
      .replaceAll('-', '_');
    const param = SETTING_PARAMS.find((each) => each.name === name);
    try {
      if (!param) {
        const meant = nearMiss(name, NAMES);
        throw new Unreadable(`unknown setting. ${meant ? `Write ${meant}` : `The settings are ${NAMES.join(', ')}`}`);
      }
      const checked = FIELDS[name as Name].safeParse(readValue(param, text.trim()));
      if (!checked.success) throw new Unreadable(`${quote(text)} will not do. ${checked.error.issues[0].message}`);
      settings[name] = checked.data;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      faults.push(fieldFault([given], error.message));
    }
  }
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  return settings;
}

/** A part of the request that has the wrong shape is left as it is, for the schema to name. */
function put(target: unknown, [key, ...deeper]: string[], value: unknown): void {
  if (!isObject(target)) return;
  if (deeper.length === 0) target[key] = value;
  else {
    if (target[key] === undefined || (key === 'delays' && target[key] === null)) target[key] = {};
    put(target[key], deeper, value);
  }
}

/** Writes the settings over those of a request that has not been checked yet. */
export function applySettings(request: unknown, settings: Settings): void {
  for (const [name, value] of Object.entries(settings)) {
    const group = GROUPS.find(([prefix]) => name.startsWith(prefix));
    if (group) put(request, [...group[1], name.slice(group[0].length)], value);
    else if (name === 'currency') put(request, ['cost', 'prices', name], value);
    else if (name in planFields) put(request, [name], value);
    else if (name in costFields) put(request, ['cost', name], value);
  }
  if (settings.delays !== undefined && isObject(request))
    request.delays = settings.delays ? (request.delays ?? {}) : null;
}
