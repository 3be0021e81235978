import { PlatoonError } from '../../errors.ts';
import { MAX_VEHICLES } from '../../planning/problem/request.ts';

/** An error between threads, since `structuredClone` would lose a PlatoonError's code and faults. */
export type Failure =
  (Pick<PlatoonError, 'code' | 'message' | 'faults'> & Partial<Pick<PlatoonError, 'details'>>) | { error: Error };

/** What a call in another thread came to. */
export type Outcome = { output: unknown } | { failure: Failure };

export async function outcomeOf(call: () => unknown): Promise<Outcome> {
  try {
    return { output: await call() };
  } catch (error) {
    if (error instanceof PlatoonError) {
      // Enough to name every vehicle. A body of nonsense can have millions, which would stall the main thread.
      const { code, message, faults, details } = error;
      return { failure: { code, message, faults: faults.slice(0, MAX_VEHICLES), details } };
    }
    return { failure: { error: error instanceof Error ? error : new Error(String(error)) } };
  }
}

export function errorOf(failure: Failure): Error {
  return 'error' in failure
    ? failure.error
    : new PlatoonError(failure.code, failure.message, failure.faults, failure.details);
}
