/** What a turn restriction's tags come to. */
import { storable, type Tags } from '../elements.ts';
import { type Access, closedToNone, type Profile, type ProfileTerms, type Terms } from '../rule.ts';
import { always, type Cases } from './cases.ts';
import { mapCases, permission, toTerms } from './permission.ts';
import { forModes, MODES, type Reading } from './reading.ts';

export interface Sign {
  /** Such as `no_left_turn`. */
  value: string;
  /** It binds the vehicles whose access is `no`. */
  terms: ProfileTerms;
}

const SIGNS = [
  ...['left_turn', 'right_turn', 'straight_on', 'u_turn'].flatMap((move) => [`no_${move}`, `only_${move}`]),
  'no_entry',
  'no_exit',
];

/** The older way to say that a restriction holds only at times. */
const HOUR_KEYS = ['day_on', 'day_off', 'hour_on', 'hour_off'];

export function isRestriction(tags: Tags): boolean {
  return /^restriction(:|$)/.test(tags.get('type') ?? '');
}

function termsOf(reading: Reading, sign: string, profile: Profile): Terms {
  const names = (modes: string): boolean => modes.split(/[;,]/).some((mode) => MODES[profile].includes(mode.trim()));
  // The older way to name a class of vehicle is type=restriction:hgv.
  const only = reading.text('type').slice('restriction:'.length);
  if (names(reading.text('except')) || (only !== '' && only !== 'conditional' && !names(only))) {
    return toTerms(always({ access: 'yes' }));
  }
  const parse = (text: string): Cases<Access> | undefined =>
    SIGNS.includes(text) || text === 'none' ? always(text === sign ? 'no' : 'yes') : undefined;
  const bound = permission(reading, { keys: forModes('restriction', profile), parse, partTime: 'no' });
  const hours = HOUR_KEYS.filter((key) => reading.tags.has(key)).map((key) => `${key}=${reading.tags.get(key)}`);
  const ban = { access: 'no' as const, ...(hours.length > 0 && { timed: storable(hours.join(', ')) }) };
  // A turn is no trip's end, so an exception for those lifts nothing. Without the tag, signs that bind alike are equal.
  return toTerms(
    mapCases(bound, (value) =>
      value.access === 'yes' ? value : { ...(value.timed && { timed: value.timed }), ...ban },
    ),
  );
}

/** One relation can hold several signs, such as one for cars and another for trucks. Else the reason to skip it. */
export function readRestriction(reading: Reading): Sign[] | string {
  const keys = [...reading.tags.keys()].filter((key) => key.startsWith('restriction'));
  const text = keys.map((key) => reading.text(key)).join();
  const named = SIGNS.filter((sign) => new RegExp(`\\b${sign}\\b`).test(text));
  if (named.length === 0) return 'restriction_unknown';
  const signs = named
    .map((value) => ({
      value,
      terms: { car: termsOf(reading, value, 'car'), truck: termsOf(reading, value, 'truck') },
    }))
    .filter(({ terms }) => !closedToNone(terms));
  if (signs.length > 0) return signs;
  return reading.unreadable.size > 0 ? 'restriction_unknown' : 'restriction_for_others';
}
