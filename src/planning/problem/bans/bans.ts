/** Where and when heavy trucks may not drive. The table is read when it is first needed, and each day is worked out once. */
import { locate, type Point } from '../../../network/geometry.ts';
import type { Roads } from '../../../network/roads.ts';
import { type BanCountry, type BanTable, readBanTable } from './table.ts';

/** In seconds since 1970. Driving is lawful again at `endS`. */
export interface Ban {
  startS: number;
  endS: number;
  /** Such as "Sunday", or "weekend; night" where bans run into each other. */
  what: string;
}

const DAY_S = 86_400;
/** No zone is further than this from UTC. */
const WIDEST_OFFSET_S = 14 * 3600;
/** Bans that run into each other are followed this far past the time asked for, since a table might ban every day. */
const LONGEST_RUN_DAYS = 14;

let table: BanTable | undefined;
/** For each country and day, the bans that begin on it: on the wall clock, and then in real time. */
const known = new Map<BanCountry, Map<number, { wall: Ban[]; real?: Ban[] }>>();

export function banTable(): BanTable {
  table ??= readBanTable(process.env.PLATOON_BANS?.trim() || undefined);
  return table;
}

/** The code of the table's first country that holds a point, in `UNITS_PER_DEGREE`. Null where the table has no ban. */
export function banCountryAt(point: Readonly<Point>): string | null {
  for (const { code, outline, rules } of banTable().countries) {
    if (outline.holds(point[0], point[1])) return rules.length > 0 ? code : null;
  }
  return null;
}

/** A shorter edge with both ends in one country is taken to lie in it. Any other is looked at in steps. */
const WHOLE_EDGE_M = 3000;
const STEP_M = 100;

type Countries = readonly (string | null)[];

/** By edge: 1 more than the index in `wholeCountries` of the one that it lies in, once that is known. */
const edgeCountries = new WeakMap<Roads, Uint16Array>();
const wholeCountries: Countries[] = [];

/** `banCountryAt` for each of some equal parts of an edge, in order. */
export function banCountriesAlong(roads: Roads, edge: number): Countries {
  const known = edgeCountries.get(roads) ?? new Uint16Array(roads.edgeTo.length);
  if (known[edge] > 0) return wholeCountries[known[edge] - 1];
  edgeCountries.set(roads, known);
  const codes = lookAlong(roads, edge);
  if (codes.some((code) => code !== codes[0])) return codes;
  known[edge] = wholeCountries.findIndex(([code]) => code === codes[0]) + 1 || wholeCountries.push([codes[0]]);
  return wholeCountries[known[edge] - 1];
}

function lookAlong(roads: Roads, edge: number): Countries {
  const countryAt = (fraction: number): string | null => banCountryAt(locate(roads, edge, fraction).point);
  const lengthM = roads.segmentLengthM[roads.edgeSegment[edge]];
  const first = countryAt(0);
  if (lengthM <= WHOLE_EDGE_M && first === countryAt(1)) return [first];
  const steps = Math.ceil(lengthM / STEP_M) || 1;
  return Array.from({ length: steps }, (_, step) => countryAt((step + 0.5) / steps));
}

function beginningOn(country: BanCountry, day: number, onWallClock: boolean): Ban[] {
  const days = known.get(country) ?? new Map<number, { wall: Ban[]; real?: Ban[] }>();
  known.set(country, days);
  const bans = days.get(day) ?? {
    wall: country.rules
      .filter((rule) => rule.holdsOn(day))
      .map(({ fromS, toS, what }) => ({ startS: day * DAY_S + fromS, endS: day * DAY_S + toS, what })),
  };
  days.set(day, bans);
  if (onWallClock) return bans.wall;
  const real = (wallS: number): number => country.clock.seconds(new Date(1000 * wallS).toISOString().slice(0, 19));
  bans.real ??= bans.wall.map(({ startS, endS, what }) => ({ startS: real(startS), endS: real(endS), what }));
  return bans.real;
}

/** Each ban of the table that touches the time, unmerged. */
function touching(country: BanCountry, fromS: number, toS: number, onWallClock: boolean): Ban[] {
  const marginS = onWallClock ? 0 : WIDEST_OFFSET_S;
  const found: Ban[] = [];
  for (let day = Math.floor((fromS - marginS) / DAY_S) - 1; day * DAY_S <= toS + marginS; day++) {
    const isNear = beginningOn(country, day, true).some(
      ({ startS, endS }) => startS <= toS + marginS && endS >= fromS - marginS,
    );
    if (!isNear) continue;
    for (const ban of beginningOn(country, day, onWallClock))
      if (ban.startS <= toS && ban.endS >= fromS) found.push(ban);
  }
  return found;
}

function merged(bans: Ban[]): Ban[] {
  const runs: Ban[] = [];
  for (const ban of bans.sort((a, b) => a.startS - b.startS)) {
    const last = runs.at(-1);
    if (!last || ban.startS > last.endS) runs.push({ ...ban });
    else {
      last.endS = Math.max(last.endS, ban.endS);
      if (!last.what.split('; ').includes(ban.what)) last.what += `; ${ban.what}`;
    }
  }
  return runs;
}

/**
 * The bans on a truck of this weight that hold at some time from `fromS` to `toS`, both finite: whole, merged and in order.
 * `onWallClock` is for a plan whose times have no zone, and so are each country's own.
 */
export function bansIn(country: string, weightT: number, fromS: number, toS: number, onWallClock = false): Ban[] {
  const banning = banTable().countries.find(({ code }) => code === country);
  if (!banning || weightT <= banning.overT) return [];
  let [firstS, lastS] = [fromS, toS];
  for (let days = 0; ; days++) {
    const runs = merged(touching(banning, firstS, lastS, onWallClock));
    const [startS, endS] = [runs[0]?.startS ?? firstS, runs.at(-1)?.endS ?? lastS];
    if ((startS >= firstS && endS <= lastS) || days === LONGEST_RUN_DAYS) {
      return runs.filter((run) => run.startS <= toS && run.endS > fromS);
    }
    [firstS, lastS] = [Math.min(firstS, startS), Math.max(lastS, endS)];
  }
}
