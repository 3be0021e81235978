import { type Body, type ProfileTerms, passage } from '../../../src/osm/rule.ts';
import { Reading } from '../../../src/osm/tags/reading.ts';

export const CAR: Body = { profile: 'car', heightM: 0, widthM: 0, lengthM: 0, weightT: 0, axleLoadT: 0, hazmat: false };
export const TRUCK: Body = {
  ...CAR,
  profile: 'truck',
  heightM: 4,
  widthM: 2.55,
  lengthM: 16.5,
  weightT: 40,
  axleLoadT: 11.5,
};
export const VAN: Body = { ...TRUCK, heightM: 3, widthM: 2.2, lengthM: 7, weightT: 7.5, axleLoadT: 4 };

/** Tags as `key=value | key=value`. */
export const reading = (text: string) =>
  new Reading(
    new Map(text.split(' | ').map((tag) => [tag.slice(0, tag.indexOf('=')), tag.slice(tag.indexOf('=') + 1)])),
  );

/** A letter for each body: `y`es, `d`estination or `n`o, in capitals where it depends on the time. */
export const verdicts = (rule: ProfileTerms | undefined, bodies = [CAR, VAN, TRUCK]) =>
  bodies
    .map((body) => {
      const { access, timed } = rule ? passage(rule, body) : { access: 'no', timed: undefined };
      return timed && access !== 'no' ? access[0].toUpperCase() : access[0];
    })
    .join('');
