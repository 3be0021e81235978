import { PlatoonError } from '../../errors.ts';

/** Short, because Node takes only one new connection in each turn. */
const TURN_MS = 10;
const CALL_MS = 15;

/**
 * The time that requests may compute on the main thread in one turn of the event loop. What does not fit goes to the
 * workers, whose queue is bounded, so a flood of small requests is shed like any other and health checks get through.
 */
export class LoopBudget {
  private spentMs: number | undefined;

  /** Null if this turn's time is used up, or if `work` ran long and was stopped. */
  attempt<T>(work: (shouldStop: () => boolean) => T): T | null {
    if (this.spentMs === undefined) {
      this.spentMs = 0;
      setImmediate(() => {
        this.spentMs = undefined;
      });
    }
    if (this.spentMs >= TURN_MS) return null;
    const startedMs = performance.now();
    try {
      return work(() => performance.now() - startedMs > CALL_MS);
    } catch (error) {
      if (error instanceof PlatoonError && error.code === 'unavailable') return null;
      throw error;
    } finally {
      this.spentMs += performance.now() - startedMs;
    }
  }
}
