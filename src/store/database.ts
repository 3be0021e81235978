import { createGisViews } from './gis-views.ts';
import { migrate } from './migrate.ts';
import { pooledDatabase } from './pool.ts';
import { serverSource } from './server/source.ts';
import type { Database } from './sessions.ts';

export type { Database, Queryable, Session } from './sessions.ts';

export interface DatabaseOptions {
  /** A PostgreSQL server. With neither option, `DATABASE_URL`. */
  url?: string;
  /** The embedded database's folder, used when there is no server. By default `PLATOON_DATA`, or `.platoon`. */
  dataDir?: string;
}

/** Connects, and brings the schema up to date. */
export async function openDatabase({ url, dataDir }: DatabaseOptions = {}): Promise<Database> {
  const server = url ?? (dataDir ? undefined : process.env.DATABASE_URL);
  const source = server
    ? serverSource(server)
    : (await import('./embedded/source.ts')).embeddedSource(dataDir || process.env.PLATOON_DATA || '.platoon');
  const db = pooledDatabase(source);
  try {
    await migrate(db);
    await createGisViews(db);
    return db;
  } catch (error) {
    await db.close();
    throw error;
  }
}
