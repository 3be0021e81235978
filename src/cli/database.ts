import type { Database } from '../store/database.ts';
import { showProgress } from './progress.ts';
import { canRedraw } from './terminal.ts';

/** Longer than any start but the embedded database's first. */
const SLOW_START_MS = 1500;

/** Runs `work` on the database that the environment names, and closes it. */
export async function useDatabase<T>(work: (db: Database) => Promise<T>): Promise<T> {
  const { openDatabase } = await import('../store/database.ts');
  const db = await showProgress((show) => {
    const slow = setTimeout(() => canRedraw() && show({ stage: 'starting the database', done: 0 }), SLOW_START_MS);
    return openDatabase().finally(() => clearTimeout(slow));
  });
  try {
    return await work(db);
  } finally {
    await db.close();
  }
}
