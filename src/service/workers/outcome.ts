import { type ErrorCode, type Fault, PlatoonError } from '../../errors.ts';

/** An error between threads, since `structuredClone` would lose a PlatoonError's code and faults. */
export type Failure = { code: ErrorCode; message: string; faults: readonly Fault[] } | { error: Error };

/** What a call in another thread came to. */
export type Outcome = { output: unknown } | { failure: Failure };

export async function outcomeOf(call: () => unknown): Promise<Outcome> {
  try {
    return { output: await call() };
  } catch (error) {
    if (error instanceof PlatoonError) {
      return { failure: { code: error.code, message: error.message, faults: error.faults } };
    }
    return { failure: { error: error instanceof Error ? error : new Error(String(error)) } };
  }
}

export function errorOf(failure: Failure): Error {
  return 'error' in failure ? failure.error : new PlatoonError(failure.code, failure.message, failure.faults);
}
