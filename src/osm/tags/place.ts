/** What tags say of somewhere to stand, of an exit that leads to it, and of a town. */
import { storable, type Tags } from '../elements.ts';
import { type Body, type Profile, passage } from '../rule.ts';
import { mayPass } from './access.ts';
import { TooManyCases } from './cases.ts';
import { OPEN, toTerms } from './permission.ts';
import { Reading } from './reading.ts';

type Settlement = 'city' | 'town' | 'village';

const unsized = { heightM: 0, widthM: 0, lengthM: 0, weightT: 0, axleLoadT: 0, hazmat: false };
/** A place counts as open to trucks only if it takes a full-sized one. */
const BODIES: Body[] = [
  { ...unsized, profile: 'car' },
  { ...unsized, profile: 'truck', heightM: 4, widthM: 2.55, lengthM: 16.5, weightT: 40 },
];

/** A rest area, services, or a car park that is marked for trucks. */
export function isParking(tags: Tags): boolean {
  const highway = tags.get('highway');
  if (highway === 'rest_area' || highway === 'services') return true;
  if (tags.get('amenity') !== 'parking') return false;
  const spaces = tags.get('capacity:hgv') ?? '';
  return (
    /^(yes|designated|only)$/.test(tags.get('hgv') ?? '') || tags.get('access') === 'hgv' || /^(yes|[1-9])/.test(spaces)
  );
}

export function closedTo(tags: Tags): Profile[] {
  const reading = new Reading(tags);
  const isShut =
    ['disused', 'abandoned', 'construction'].some((key) => reading.text(key) === 'yes') ||
    /^(closed|off)$/.test(reading.text('opening_hours')) ||
    // With `hgv=designated` this is a firm's own yard, though on a road the narrower key would open it.
    /^(private|permit|licen[cs]e)$/.test(reading.text('access'));
  const bars = (body: Body): boolean => {
    if (isShut || (body.profile === 'car' && reading.text('access') === 'hgv')) return true;
    // A place that is closed to cars is often kept for trucks.
    const own =
      body.profile === 'car' ? reading : new Reading(new Map([...tags].filter(([key]) => !key.includes('motorcar'))));
    try {
      const terms = toTerms(mayPass(own, body.profile, { fallback: OPEN, partTime: 'yes', rank: 'minor' }));
      const verdict = passage({ car: terms, truck: terms }, body);
      return verdict.access === 'no' || verdict.private === true;
    } catch (error) {
      if (error instanceof TooManyCases) return true;
      throw error;
    }
  };
  return BODIES.filter(bars).map(({ profile }) => profile);
}

/** Words that mean a rest area wherever they stand in a name. */
const REST_WORDS = [
  'rest (area|stop)|(service|parking) (area|plaza)|welcome center|travel plaza|truck parking',
  'rast(platz|st?ätte|staette|hof|station|anlage|plats)|rasteplad?ss?',
  'area (di |de )?(servizio|parcheggio|sosta|servicio|descanso|serviço|repouso)|área (de )?(servicio|descanso|serviço|repouso)',
  'verzorgingsplaats|pihenő|odpočív(ka|adlo)|odmorište|počivališče|одмориште|levähdysalue',
  '服务区|服務區|停车区|サービスエリア|パーキングエリア|휴게소|졸음쉼터',
];
/** These do only at its start or end, unlike "Messe Parkplatz" or "Services Road". */
const REST_NAME = new RegExp(
  `${REST_WORDS.join('|')}|^(parkplatz |parking |aire (d[eu']|frontalière)|mop )| services$`,
  'i',
);
const NO_LONGER =
  /\b(ehem|former|closed|ancienne|chius[ao]|geschlossen|gesperrt|voormalig)|^ex |\bP ?[+&] ?R\b|\b(road|express)$/i;

const namesRestArea = (name: string): boolean => REST_NAME.test(name) && !NO_LONGER.test(name);

const listOf = (value = ''): string[] => value.split(/[;|]/).flatMap((each) => each.trim() || []);

/** The signs for what a rest area offers. With any other, the exit leads to more than that. */
const REST_SYMBOL =
  /^(rest_area|parking|toilets|disabled_toilet|fuel\w*|food|restaurant|lodging|hotel|emergency_phone|none)$/;

/** The name of the rest area that a junction or a ramp leads to: null if it has none, undefined if it leads to none. */
export function signedRestArea(tags: Tags): string | null | undefined {
  const destinations = listOf(tags.get('destination') ?? tags.get('exit_to'));
  const names = [...listOf(tags.get('name')), ...destinations];
  const named = names.find(namesRestArea);
  if (named) return storable(named);
  const symbols = listOf(tags.get('destination:symbol'));
  const isSigned = symbols.some((symbol) => symbol === 'rest_area' || symbol === 'parking');
  if (!isSigned || !symbols.every((symbol) => REST_SYMBOL.test(symbol))) return undefined;
  if (destinations.length > 1 || names.some((name) => NO_LONGER.test(name))) return undefined;
  return storable(destinations[0] ?? '') || null;
}

export function settlementOf(tags: Tags): Settlement | undefined {
  const place = tags.get('place');
  return (place === 'city' || place === 'town' || place === 'village') && tags.has('name') ? place : undefined;
}

export const placeName = (tags: Tags): string | null => storable(tags.get('name') ?? '').trim() || null;

const ALIAS_KEY = /^(name:(en|de|fr|it|es|nl|pl)|(alt|short|official|int)_name)$/;

/** A town's names in other languages, and each half of a name such as "Bolzano - Bozen". */
export function aliasesOf(tags: Tags): string[] {
  const name = placeName(tags) ?? '';
  const others = [...tags].flatMap(([key, value]) => (ALIAS_KEY.test(key) ? listOf(storable(value)) : []));
  return [...new Set([...name.split(/ [-–/] /), ...others])].filter((alias) => alias !== name);
}

export function populationOf(tags: Tags): number | undefined {
  const digits = tags.get('population')?.replace(/[ ,.'](?=\d{3}\b)/g, '') ?? '';
  return /^[1-9]\d{0,8}$/.test(digits) ? Number(digits) : undefined;
}
