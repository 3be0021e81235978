/** What a header may mean, by its words alone. */
import { LRUCache } from 'lru-cache';
import { fold, nearMiss } from '../../text/spelling.ts';
import { COORDINATES, FIELD_NAMES, FIELDS, type Field, type FieldSpelling, isOfStop } from './fields.ts';
import { any, isWhole, type Pattern, squash } from './patterns.ts';
import { LAT, LON } from './words.ts';

export interface Meaning {
  field: Field;
  /** The number of the stop that it is of. 0 for a stop with no number, and for other fields. */
  stop: number;
  /** Of two columns for one field, that of the lower rank is read. */
  rank: number;
  /** Undefined where the header names no unit. */
  unit?: string;
}

/** The ranks of a meaning that the user gave, and of a field's own name. Looser names count from 0. */
export const MAPPED = -2;
export const EXACT = -1;

const LONGEST_HEADER = 80;
const STOP_NUMBER = /(\d{1,3})(?:st(?=stop)|nd|rd|th)?/;

/** Each field's names, and last its own, which serves with any unit. */
const PATTERNS = FIELD_NAMES.map((field): [Field, Pattern[]] => {
  const stem = FIELDS[field].units ? field.replace(/_(m|t|s|kmh|deg|pct|l_per_100km)$/, '') : field;
  return [field, [...FIELDS[field].names, any(stem)]];
});

/** What follows a name must be nothing, or one of the field's units. */
function unitOf(rest: string, { units }: FieldSpelling): { unit?: string } | undefined {
  if (rest === '') return {};
  const unit = [rest, rest.replace(/^(in|en|w)/, '')].find((each) => units?.has(each));
  return unit === undefined ? undefined : { unit };
}

function find(name: string): Meaning[] {
  const number = Number(STOP_NUMBER.exec(name)?.[1] ?? 0);
  const unnumbered = name.replace(STOP_NUMBER, '');
  return PATTERNS.flatMap(([field, patterns]) => {
    const [text, stop] = isOfStop(field) ? [unnumbered, number] : [name, 0];
    for (const [rank, pattern] of patterns.entries()) {
      const match = pattern(text, 0).flatMap((end) => unitOf(text.slice(end), FIELDS[field]) ?? [])[0];
      if (!match) continue;
      const exact = text === squash(field) && !FIELDS[field].everyday && field !== 'truck';
      return { field, stop, rank: exact ? EXACT : rank, ...match };
    }
    return [];
  });
}

const known = new LRUCache<string, Meaning[]>({ max: 5000, memoMethod: find });

/** The likeliest first. */
export function meaningsOf(header: string): Meaning[] {
  if (header.length > LONGEST_HEADER || !/\p{L}/u.test(header)) return [];
  // Squashed, "date déchargement" would be "date de chargement".
  return known.memo(squash(header.replace(/d[eé]chargement/i, 'livraison')));
}

/** Of a header that is only "Lat" or "Longitude", and leaves its end to the columns before it. */
export function bareAxis(header: string): 'lon' | 'lat' | undefined {
  if (/^[xy]$/i.test(header)) return /x/i.test(header) ? 'lon' : 'lat';
  return isWhole(header, LON) ? 'lon' : isWhole(header, LAT) ? 'lat' : undefined;
}

const LON_FIRST = /(?:lon|lng|long|longitude|lange)(?:lat|breite)|xy$/;
const LAT_FIRST = /(?:lat|latitude|breite)(?:lon|lng|lange)|yx$/;

/** Which comes first in a position in one cell, if the header tells. */
export function firstAxis(header: string): 'lon' | 'lat' | undefined {
  const name = squash(header);
  return LON_FIRST.test(name) ? 'lon' : LAT_FIRST.test(name) ? 'lat' : undefined;
}

/** The fields in whose name a slip would go unseen. */
const GUARDED = new Map(
  FIELD_NAMES.filter((field) => !FIELDS[field].everyday && !isOfStop(field))
    .filter((field) => !['truck', 'service_s', 'to_timezone'].includes(field))
    .map((field) => [squash(field), field]),
);
/** Shapefiles cut names to this length. */
const DBF_NAME_LENGTH = 10;

/** The field that a header which is not ours was probably meant to be. */
export function meantField(header: string): Field | undefined {
  const name = squash(header);
  const slip = nearMiss(name, [...GUARDED.keys()]);
  if (slip) return GUARDED.get(slip);
  const inOtherUnit = meaningsOf(name.replace(/(tons?|mpg|kmperl|kml|utc|gmt)$/, ''));
  const measure = inOtherUnit.find(({ field }) => ['quantity', 'time'].includes(FIELDS[field].kind));
  if (measure) return measure.field;
  return [...GUARDED.values()].find((field) => header.length === DBF_NAME_LENGTH && field.startsWith(fold(header)));
}

export function isCoordinate(field: Field): boolean {
  return (COORDINATES as readonly Field[]).includes(field);
}
