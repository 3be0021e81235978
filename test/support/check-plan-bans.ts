/** Weekend, night and holiday bans. It reads the table for itself, and takes its borders from country-coder. */
import { readFileSync } from 'node:fs';
import { iso1A2Code } from '@rapideditor/country-coder';
import { DateTime } from 'luxon';
import { locate } from '../../src/network/geometry.ts';
import { UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import { timedPieces } from './check-plan-hours.ts';
import { aloneTimeS, type Leg, type Trip } from './check-plan-trip.ts';

type Country = {
  name: string;
  timezone: string;
  over_t: number;
  holidays: string;
  bans: { days: string; hours: string }[];
};
const TABLE: Record<string, Country> = JSON.parse(
  readFileSync(new URL('../../data/truck-bans.json', import.meta.url), 'utf8'),
).countries;

const DAY_S = 86_400;
/** The roads are looked at this often, so a border is known no better. */
const STEP_M = 250;
/** The plan's start is written to the nearest second. */
const CLOCK_S = 0.6;

const countries = new Map<string, string | null>();

function countryAt([lon, lat]: number[]): string | null {
  if (lat < 35 * UNITS_PER_DEGREE || Math.abs(lon) > 30 * UNITS_PER_DEGREE) return null;
  const key = `${lon} ${lat}`;
  if (!countries.has(key)) countries.set(key, iso1A2Code([lon / UNITS_PER_DEGREE, lat / UNITS_PER_DEGREE]));
  return countries.get(key);
}

/** The Sunday after the paschal full moon, whose date goes by the year's golden number from 1900 to 2199. */
function easterOf(year: number) {
  const marchDay = [45, 34, 23, 42, 31, 49, 39, 28, 47, 36, 25, 44, 33, 22, 41, 30, 48, 38, 27][year % 19];
  const moon = DateTime.utc(year, 3, 1).plus({ days: marchDay - 1 });
  return moon.plus({ days: 7 - (moon.weekday % 7) });
}

function isListed(days: string, day: DateTime, country: Country): boolean {
  const fits = (word: string): boolean => {
    if (word.startsWith('not-')) return !fits(word.slice(4));
    if (word === 'holiday' || word === 'eve')
      return isListed(country.holidays, day.plus({ days: Number(word === 'eve') }), country);
    if (word.startsWith('easter')) return day.diff(easterOf(day.year), 'days').days === Number(word.slice(6));
    const [first, last = first] = word.split('..');
    const date = day.toFormat(first.length > 5 ? 'yyyy-MM-dd' : 'MM-dd');
    return word === 'daily' || word === day.setLocale('en').weekdayShort || (first <= date && date <= last);
  };
  return days.split(', ').some((words) => words.split(' ').every(fits));
}

const known = new Map<string, number[][]>();

/** The start and end of each ban that begins on a day, which is counted from 1970. */
function bansOn(code: string, dayNumber: number, hasZone: boolean) {
  const key = `${code} ${dayNumber} ${hasZone}`;
  if (!known.has(key)) {
    const country = TABLE[code];
    const day = DateTime.fromSeconds(dayNumber * DAY_S, { zone: 'UTC' });
    const bans = country.bans.filter(({ days }) => isListed(days, day, country));
    const spans = bans.map(({ hours }) => {
      const [from, to] = hours.split('-');
      const time = (on: DateTime, clock: string) =>
        DateTime.fromISO(`${on.toISODate()}T${clock}`, { zone: hasZone ? country.timezone : 'UTC' }).toSeconds();
      return [time(day, from), time(day.plus({ days: Number(to <= from) }), to)];
    });
    known.set(key, spans);
  }
  return known.get(key) as number[][];
}

/** `startS` is the plan's, in seconds since 1970. Times with no zone are each country's own. */
export function bansOf({ driver, legs }: Trip, startS: number | null, hasZone: boolean) {
  const isBanned = (code: string, fromS: number, toS: number) => {
    const [firstS, lastS] = [Number(startS) + fromS, Number(startS) + toS];
    for (let day = Math.floor(firstS / DAY_S) - 2; day * DAY_S <= lastS + DAY_S; day++) {
      if (bansOn(code, day, hasZone).some(([beginsS, endsS]) => beginsS < lastS && endsS > firstS)) return true;
    }
    return false;
  };
  const binds = (code: string | null): code is string =>
    code !== null && code in TABLE && Number(driver.vehicle.weight_t) > TABLE[code].over_t;
  const [surely, maybe, visited] = [new Map<string, number>(), new Set<string>(), new Set<string>()];

  for (const leg of startS !== null && driver.vehicle.profile === 'truck' ? legs : []) {
    // Where along a leg a vehicle eases off, the plan does not say.
    const doubtS = CLOCK_S + Math.max(0, leg.end_s - leg.start_s - aloneTimeS(leg.front.driver, leg.pieces));
    for (const { edge, fromM, metres, startS: fromS, endS: toS, delayS } of timedPieces(leg)) {
      if (driver.isFerry(edge)) continue;
      const edgeM = driver.roads.segmentLengthM[driver.roads.edgeSegment[edge]];
      const steps = Math.ceil(metres / STEP_M);
      const stepS = (toS - fromS) / steps;
      for (let step = 0; step <= steps; step++) {
        const code = countryAt(locate(driver.roads, edge, (fromM + (metres * step) / steps) / edgeM).point);
        if (!binds(code)) continue;
        const timeS = fromS + step * stepS;
        visited.add(code);
        if (!isBanned(code, timeS - stepS - doubtS, timeS + stepS + doubtS + delayS)) continue;
        maybe.add(TABLE[code].name);
        const isSure = [timeS - doubtS, timeS + doubtS].every((atS) => isBanned(code, atS, atS));
        if (isSure && !surely.has(TABLE[code].name)) surely.set(TABLE[code].name, timeS);
      }
    }
  }
  /** Whether it is planned round a ban that holds, somewhere on its route, at some of this time. */
  const heeds = (fromS: number, toS: number) =>
    driver.model.obeyBans && [...visited].some((code) => isBanned(code, fromS - CLOCK_S, toS + CLOCK_S));
  return {
    /** The countries in whose bans it drives, by name, each with the first such time; and those where it may. */
    surely,
    maybe,
    heeds,
    waitsAfter: (leg: Leg) => heeds(leg.end_s, leg.end_s + leg.stopS),
  };
}
