/** Reads the table of bans on heavy trucks: data/truck-bans.json, or the file that PLATOON_BANS names. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { PlatoonError } from '../../../errors.ts';
import { europeanOutlines } from '../../../network/countries.ts';
import { Outline } from '../../../network/outline.ts';
import { Clock, isTimezone } from '../clock.ts';
import { type DayTest, readDays } from './days.ts';

const DATA = new URL('../../../../data/', import.meta.url);
const HOURS = /^([01]\d|2[0-3]):([0-5]\d)-(?:([01]\d|2[0-3]):([0-5]\d)|24:00)$/;

export interface BanRule {
  holdsOn: DayTest;
  /** From that day's midnight, on the wall clock. The end may lie in the next day. */
  fromS: number;
  toS: number;
  what: string;
}

export interface BanCountry {
  code: string;
  name: string;
  overT: number;
  clock: Clock;
  outline: Outline;
  rules: BanRule[];
}

export interface BanTable {
  /** The date on which it was last held against its sources. */
  checked: string;
  countries: BanCountry[];
}

const words = z.string().min(1);
const position = z.tuple([z.number().min(-180).max(180), z.number().min(-90).max(90)]);
const tableSchema = z.strictObject({
  about: z.string().optional(),
  checked: words,
  countries: z.record(
    words,
    z.strictObject({
      name: words,
      timezone: words,
      over_t: z.number().min(0),
      outline: z.array(z.array(position).min(3)).min(1).optional(),
      holidays: z.string().optional(),
      bans: z.array(
        z.strictObject({
          days: words,
          hours: z.string().regex(HOURS, 'expected hours such as 22:00-05:00'),
          what: words,
        }),
      ),
    }),
  ),
});

function readHours(hours: string): { fromS: number; toS: number } {
  const [fromS, toS] = hours.split('-').map((time) => 3600 * Number(time.slice(0, 2)) + 60 * Number(time.slice(3)));
  return { fromS, toS: toS > fromS ? toS : toS + 86_400 };
}

export function readBanTable(ownFile: string | undefined): BanTable {
  const file = ownFile ?? fileURLToPath(new URL('truck-bans.json', DATA));
  const refuse = (problem: string): never => {
    const remedy = ownFile ? 'Correct it, or unset PLATOON_BANS' : 'Correct it';
    throw new PlatoonError('unavailable', `The table of truck bans, ${file}, cannot be used: ${problem}. ${remedy}.`);
  };
  let json: unknown;
  try {
    json = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    refuse((error as Error).message);
  }
  const { data, error } = tableSchema.safeParse(json, { jitless: true });
  if (!data) return refuse(`${z.core.toDotPath(error.issues[0].path) || 'at the top'}: ${error.issues[0].message}`);

  const countries = Object.entries(data.countries).map(([code, country]): BanCountry => {
    const days = (text: string, isHoliday: DayTest | null): DayTest =>
      readDays(text, isHoliday, (word) =>
        refuse(
          `${code} has "${word}" among its days. Write them like Sun, 12-25, 2027-03-26, 07-01..08-31 or easter+1`,
        ),
      );
    const isHoliday = days(country.holidays ?? '', null);
    const outline = country.outline ? new Outline(country.outline) : europeanOutlines().get(code);
    let clock: Clock | undefined;
    return {
      code,
      name: country.name,
      overT: country.over_t,
      outline: outline ?? refuse(`${code} is not the code of a European country, so it needs an outline`),
      rules: country.bans.map((ban) => ({
        holdsOn: days(ban.days, isHoliday),
        ...readHours(ban.hours),
        what: ban.what,
      })),
      // Looking a zone up loads the system's data on zones, which most plans can do without.
      get clock(): Clock {
        if (!clock && !isTimezone(country.timezone)) refuse(`${code} has the unknown timezone "${country.timezone}"`);
        clock ??= new Clock(country.timezone, []);
        return clock;
      },
    };
  });
  return { checked: data.checked, countries };
}
