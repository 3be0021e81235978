/** A town's name as tables have it: with a postcode, a state, a province or a country before or after it. */
import type { Town } from './gazetteer.ts';
import { nameKey } from './name-keys.ts';

/** One way to read a text. */
export interface NameReading {
  key: string;
  /** Keys, each of which must name the town's country or region. */
  areas: string[];
  postcode: boolean;
}

const LANGUAGES = ['en', 'de', 'fr', 'it', 'es', 'nl', 'pl'];
/** The codes on vehicles and old addresses, and everyday names. */
const OTHER_NAMES: Record<string, string> = {
  AT: 'a,aut',
  BE: 'b,bel',
  CH: 'che',
  CZ: 'cze,czech republic',
  DE: 'd,deu,ger',
  ES: 'e,esp',
  FR: 'f,fra',
  GB: 'uk,gbr,england,scotland,wales,great britain',
  HU: 'h,hun',
  IT: 'i,ita',
  LU: 'l,lux',
  NL: 'nld,holland,the netherlands',
  NO: 'n,nor',
  PL: 'pol',
  PT: 'p,prt',
  SE: 's,swe',
  SI: 'slo,svn',
  US: 'usa,united states of america',
};
const US_STATES =
  'AL alabama,AK alaska,AZ arizona,AR arkansas,CA california,CO colorado,CT connecticut,DE delaware,' +
  'DC district of columbia,FL florida,GA georgia,HI hawaii,ID idaho,IL illinois,IN indiana,IA iowa,KS kansas,' +
  'KY kentucky,LA louisiana,ME maine,MD maryland,MA massachusetts,MI michigan,MN minnesota,MS mississippi,' +
  'MO missouri,MT montana,NE nebraska,NV nevada,NH new hampshire,NJ new jersey,NM new mexico,NY new york,' +
  'NC north carolina,ND north dakota,OH ohio,OK oklahoma,OR oregon,PA pennsylvania,RI rhode island,' +
  'SC south carolina,SD south dakota,TN tennessee,TX texas,UT utah,VT vermont,VA virginia,WA washington,' +
  'WV west virginia,WI wisconsin,WY wyoming';

const countryKeys = new Map<string, string[]>();

function keysOfCountry(country: string): string[] {
  let keys = countryKeys.get(country);
  if (!keys) {
    const languages = [...LANGUAGES, new Intl.Locale(`und-${country}`).maximize().language];
    const names = languages.map((language) => new Intl.DisplayNames(language, { type: 'region' }).of(country) ?? '');
    keys = [country, ...names, ...(OTHER_NAMES[country]?.split(',') ?? [])].map(nameKey);
    countryKeys.set(country, keys);
  }
  return keys;
}

export function liesIn({ country, region }: Pick<Town, 'country' | 'region'>, area: string): boolean {
  if (!country) return false;
  if (area === region.toLowerCase() || keysOfCountry(country).includes(area)) return true;
  return country === 'US' && US_STATES.split(',').includes(`${region} ${area}`);
}

/** 80331, 28202-1234, 00-950, 110 00, 1012 AB and NP20 1AA. */
const POSTCODE = String.raw`(?:\d{4} ?[A-Z]{2}\b|\d{2}-\d{3}|\d{3} \d{2}|\d{4,6}(?:-\d{3,4})?|[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2})`;
const POSTCODE_FIRST = new RegExp(`^(?:([A-Z]{1,3})[- ]?)?${POSTCODE}(?: |$)`);
const POSTCODE_LAST = new RegExp(` ${POSTCODE}$`);

/** The likeliest first. A street's address has none that names a town, so it is never taken for the town's centre. */
export function readingsOf(text: string): NameReading[] {
  const prefixes: string[] = [];
  let postcode = false;
  const parts = text
    .split(/[,;()]/)
    .map((written) => {
      const part = written.trim().replace(/\s+/g, ' ');
      const prefix = POSTCODE_FIRST.exec(part)?.[1];
      if (prefix) prefixes.push(nameKey(prefix));
      const rest = part.replace(POSTCODE_FIRST, '').replace(POSTCODE_LAST, '');
      postcode ||= rest !== part;
      return rest;
    })
    .filter(Boolean);
  const readings: NameReading[] = [{ key: nameKey(text), areas: [], postcode: false }];
  const add = (name: string[], areas: string[]): unknown =>
    readings.push({ key: nameKey(name.join(' ')), areas: [...prefixes, ...areas.map(nameKey)], postcode });
  for (let count = parts.length; count > 0; count--) add(parts.slice(0, count), parts.slice(count));
  const coded = /^(.+) ([A-Za-z]{2})$/.exec(parts[0] ?? '');
  if (coded) add([coded[1]], [coded[2], ...parts.slice(1)]);
  return readings;
}
