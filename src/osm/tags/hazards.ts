/** Roads that a vehicle may drive, and hardly can. Each is a doubt. */
import type { Profile } from '../rule.ts';
import { always } from './cases.ts';
import { binding, type Permission, verdictOf } from './permission.ts';
import { parseLengthM } from './quantities.ts';
import type { Reading } from './reading.ts';

const HAZARDS: [key: string, values: RegExp, forCarsToo?: true][] = [
  ['4wd_only', /^yes$/, true],
  ['4wd_only', /^recommended$/],
  ['ice_road', /^yes$/, true],
  ['winter_road', /^yes$/, true],
  ['ford', /^(?!no$)./],
  ['smoothness', /^(very_bad|(very_)?horrible)$/],
  ['tracktype', /^grade[45]$/],
  ['surface', /^(mud|sand|grass)$/],
];
const WIDTH_KEYS = ['width', 'est_width'];
/** A wider road is not noted, since each width makes a rule of its own. */
const NARROW_M = 3.5;

export const HAZARD_KEYS: string = [...new Set(HAZARDS.map(([key]) => key)), ...WIDTH_KEYS].join('|');

export function hazards(reading: Reading, profile: Profile, shuns: boolean): Permission[] {
  const doubt = (key: string): Permission => always(verdictOf('doubtful', reading.tag(key), shuns));
  const found = HAZARDS.filter(
    ([key, values, forCarsToo]) => (forCarsToo || profile === 'truck') && values.test(reading.text(key)),
  ).map(([key]) => doubt(key));
  const key = WIDTH_KEYS.find((each) => reading.tags.has(each));
  const widthM = key && parseLengthM(reading.text(key));
  if (widthM && widthM < NARROW_M) found.push(binding([{ size: 'widthM', is: '>', value: widthM }], doubt(key)));
  return found;
}
