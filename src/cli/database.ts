import type { Database } from '../store/database.ts';

/** Runs `work` on the database that the environment names, and closes it. */
export async function useDatabase<T>(work: (db: Database) => Promise<T>): Promise<T> {
  const db = await (await import('../store/database.ts')).openDatabase();
  try {
    return await work(db);
  } finally {
    await db.close();
  }
}
