/** Tags with a value for each lane, such as `hgv:lanes=no|yes`. A vehicle needs only one lane. */
import { always, type Cases, combine } from './cases.ts';
import { type Chain, laxer, permission, type Ruling } from './permission.ts';
import { type Direction, forDirection, type Parser, type Reading } from './reading.ts';

function bestLane(parse: Parser<Cases<Ruling>>): Parser<Cases<Ruling>> {
  return (text) => {
    const lanes = text.split('|').map((lane) => (lane.trim() === '' ? always<Ruling>('yes') : parse(lane.trim())));
    if (lanes.every((lane) => !lane)) return undefined;
    return lanes.map((lane) => lane ?? always<Ruling>('doubtful')).reduce((a, b) => combine(a, b, laxer));
  };
}

/** Each key, then its form for the direction, then what its lanes add to those. */
export function withLanes(
  reading: Reading,
  keys: string[],
  direction: Direction | undefined,
  chain: Omit<Chain, 'keys'>,
): Chain['keys'] {
  return keys.flatMap((key) => {
    const whole = forDirection([key], direction);
    if (!direction || !reading.mentions(`${key}:lanes`)) return whole;
    const lanes = forDirection([`${key}:lanes`], direction);
    return [...whole, permission(reading, { ...chain, keys: lanes, parse: bestLane(chain.parse) })];
  });
}
