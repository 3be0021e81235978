import { createHash } from 'node:crypto';

export type Random = ReturnType<typeof seededRandom>;

/** The same draws for the same seed. They are hashes of a counter, so neighbouring seeds have nothing in common. */
export function seededRandom(seed: number | string) {
  let drawn = 0;
  let block = Buffer.alloc(0);
  const next = () => {
    if (drawn % 16 === 0) block = createHash('sha512').update(`${seed}/${drawn}`).digest();
    return block.readUInt32LE(4 * (drawn++ % 16)) / 2 ** 32;
  };
  const int = (below: number) => Math.floor(next() * below);
  return {
    int,
    between: (low: number, high: number) => low + next() * (high - low),
    chance: (probability: number) => next() < probability,
    pick: <T>(choices: readonly T[]) => choices[int(choices.length)],
  };
}
