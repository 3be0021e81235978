import { expect, onTestFinished, test, vi } from 'vitest';
import { withDeadline } from '../../src/dispatch/deadline.ts';

test('a silent database becomes an outage, and one that answers is passed through', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const db = withDeadline({ query: async (sql) => [sql], transaction: () => new Promise(() => {}) });
  expect([await db.query('rows'), await vi.advanceTimersByTimeAsync(0).then(vi.getTimerCount)]).toEqual([['rows'], 0]);
  const failure = db.transaction(async () => {}).catch(({ code }) => code);
  await vi.advanceTimersByTimeAsync(15_000);
  expect(await failure).toBe('unavailable');
});
