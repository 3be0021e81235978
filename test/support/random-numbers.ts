import { Random as Draws } from '../../src/experiment/random.ts';

export type Random = ReturnType<typeof seededRandom>;

/** The same draws for the same seed. */
export function seededRandom(seed: number | string) {
  const draws = new Draws(seed);
  return {
    int: (below: number) => draws.below(below),
    between: (low: number, high: number) => low + draws.share() * (high - low),
    chance: (probability: number) => draws.share() < probability,
    pick: <T>(choices: readonly T[]) => draws.pick(choices),
  };
}
