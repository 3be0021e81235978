/** Limits on size and weight. One that may mean several things bars what all of them bar, and is a doubt for the rest. */
import { ARTICULATED, type Profile, type Size } from '../rule.ts';
import { always, type Cases } from './cases.ts';
import { withLanes } from './lanes.ts';
import { binding, type Permission, permission, type Ruling } from './permission.ts';
import { leastOf, meaningsOf, parseSize } from './quantities.ts';
import { forModes, type Parser, type Place, type Reading } from './reading.ts';

const LIMITS = Object.entries({
  heightM: ['maxheight', 'maxheight:physical', 'maxheight:legal'],
  widthM: ['maxwidth', 'maxwidth:physical', 'maxwidth:legal'],
  lengthM: ['maxlength', 'maxlength:physical'],
  weightT: [
    'maxweight',
    'maxweight:physical',
    'maxweightrating',
    'maxgcweight',
    'maxgcweightrating',
    'maxgvweightrating',
  ],
  axleLoadT: ['maxaxleload'],
}).flatMap(([size, keys]) => keys.map((key): [string, Size] => [key, size as Size]));

/** A limit that cannot be read is no doubt for a car within these. */
const CAR: Record<Size, number> = { heightM: 2, widthM: 2, lengthM: 5.5, weightT: 3.5, axleLoadT: 2 };

function over(size: Size, value: number, ruling: Ruling): Cases<Ruling> {
  return [{ when: [{ size, is: '>', value }], value: ruling }];
}

/** The weights over which a tag lets local traffic in. A limit of the same weight is then the same sign. */
function exemptionsT(reading: Reading): number[] {
  return [...reading.tags.keys()].flatMap((key) => {
    const text = reading.text(key);
    const inKey = /^(destination|delivery)$/.test(text) && /^hgv:([\d.]+)t$/.exec(key);
    const inValue =
      /^(access|vehicle|motor_vehicle|hgv):conditional$/.test(key) &&
      /^(?:destination|delivery) *@[ (]*weight *>=? *([\d.]+)[ )]*$/.exec(text);
    const match = inKey || inValue;
    return match ? Number(match[1]) : [];
  });
}

export function sizeLimits(reading: Reading, profile: Profile, place: Place): Permission[] {
  const { rank, partTime, direction } = place;
  const open = always<Ruling>('yes');
  const read = (keys: string[], size: Size): Permission => {
    const unreadable =
      profile === 'truck' ? always<Ruling>('doubtful') : [...open, ...over(size, CAR[size], 'doubtful')];
    const exempt = size === 'weightT' && !keys[0].endsWith(':physical') ? exemptionsT(reading) : [];
    const excepts = ['destination', 'delivery'].some((user) => /^(none|no)$/.test(reading.text(`${keys[0]}:${user}`)));
    const parse: Parser<Cases<Ruling>> = (text) => {
      if (/^(none|no|default|unsigned|no_sign|no_indications)$/.test(text)) return open;
      if (text === 'below_default') return profile === 'truck' && rank === 'minor' ? always('no') : unreadable;
      const meanings = meaningsOf(size, text);
      if (meanings) {
        const ban = rank === 'through' && meanings.lacksUnit ? [] : over(size, meanings.most, 'no');
        return [...open, ...over(size, meanings.least, 'doubtful'), ...ban];
      }
      const limit = leastOf(text, (part) => parseSize(size, part));
      if (limit === undefined) return undefined;
      return [...open, ...over(size, limit, excepts || exempt.includes(limit) ? 'destination' : 'no')];
    };
    const chain = { parse, partTime, unreadable, shuns: rank !== 'through' };
    return permission(reading, { ...chain, keys: withLanes(reading, keys, direction, chain) });
  };
  return LIMITS.flatMap(([key, size]) => {
    if (!reading.mentions(key) && !reading.mentions(`hgv:${key}`)) return [];
    if (profile === 'car') return [read(forModes(key, profile), size)];
    const all = read([...forModes(key, profile), `hgv:${key}`], size);
    const towing = [`${key}:hgv_articulated`].filter((each) => reading.mentions(each));
    return towing.length > 0 ? [all, binding([ARTICULATED], read(towing, size))] : [all];
  });
}
