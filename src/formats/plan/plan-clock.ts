/** A plan's `*_at` times, for the formats that have a type for times. */

/** Milliseconds since 1970 on the plan's own wall clock. */
export const wallMs = (at: string): number => Date.parse(`${at.slice(0, 19)}Z`);

/** A plan with no zone has plain clock times. */
export const hasOffset = (at: string): boolean => at.length > 19;

/** A plain clock time is taken to be in UTC. */
export const inUtc = (at: string): string => new Date(hasOffset(at) ? at : wallMs(at)).toISOString();
