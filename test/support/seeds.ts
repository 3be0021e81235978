/**
 * The seeds of the random tests. `.ci/run` takes them all, and a plain `npm test` the first quarter. TEST_SEED is the
 * first seed, and TEST_ROUNDS multiplies the whole count.
 */
const { TEST_EVERYTHING, TEST_ROUNDS, TEST_SEED = 1 } = process.env;

/** Only then need the seeds have shown every kind of case that a test is about. */
export const TAKES_ALL_SEEDS = Boolean(TEST_EVERYTHING || TEST_ROUNDS);

/** How many are taken of a test's whole count. */
export const taken = (count: number) => Math.ceil(count * Number(TEST_ROUNDS ?? (TAKES_ALL_SEEDS ? 1 : 1 / 4)));

export const seeds = (count: number) => Array.from({ length: taken(count) }, (_, at) => Number(TEST_SEED) + at);
