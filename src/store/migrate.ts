/** Applies the numbered files of db/ that a database lacks: all in one transaction, and one starter at a time. */
import { readdir, readFile } from 'node:fs/promises';
import { PlatoonError } from '../errors.ts';
import { installQueues } from './jobs/job-queues.ts';
import { type Database, INSUFFICIENT_PRIVILEGE, type Queryable, type Session, sqlState, takeTurn } from './sessions.ts';

const FOLDER = new URL('../../db/', import.meta.url);
/** By the number of the file that they follow: the steps that a library's script takes. */
const STEPS: Record<number, (session: Session) => Promise<void>> = { 4: installQueues };

const numberOf = (file: string): number => Number.parseInt(file, 10);

async function pending(db: Queryable, files: string[]): Promise<string[]> {
  // pg_tables, since to_regclass may not yet know of a table that another starter made while this one waited.
  const found = await db.query(`SELECT FROM pg_tables WHERE schemaname = 'platoon_data' AND tablename = 'migrations'`);
  if (found.length === 0) return files;
  const applied = await db.query<{ number: number; file: string }>('SELECT number, file FROM platoon_data.migrations');
  const unknown = applied.find(({ number }) => !files.some((file) => numberOf(file) === number));
  if (unknown) {
    throw new PlatoonError(
      'conflict',
      `This database was written by a newer release of platoon-router (it has the migration ${unknown.file}). ` +
        'Upgrade platoon-router, or point DATABASE_URL or PLATOON_DATA at another database. Nothing was changed.',
    );
  }
  return files.filter((file) => !applied.some(({ number }) => number === numberOf(file)));
}

async function createSchema(session: Session): Promise<void> {
  const [{ encoding, exists }] = await session.query<{ encoding: string; exists: boolean }>(
    `SELECT current_setting('server_encoding') AS encoding,
            EXISTS (SELECT FROM pg_namespace WHERE nspname = 'platoon_data')`,
  );
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
    throw new PlatoonError(
      'conflict',
      `This database's encoding is ${encoding}, which cannot hold every road name. Use one made with createdb -E UTF8 -T template0.`,
    );
  }
  // IF NOT EXISTS would ask for the right to create schemas even of a user who has been given this one.
  if (!exists) await session.query('CREATE SCHEMA platoon_data');
  await session.query(
    `CREATE TABLE IF NOT EXISTS platoon_data.migrations (
       number integer PRIMARY KEY, file text NOT NULL, applied_at timestamptz NOT NULL DEFAULT now())`,
  );
}

export async function migrate(db: Database): Promise<void> {
  const files = (await readdir(FOLDER)).filter((file) => /^\d+-.*\.sql$/.test(file)).sort();
  try {
    if ((await pending(db, files)).length === 0) return;
    await db.transaction(async (session) => {
      await takeTurn(session, 'schema');
      await createSchema(session);
      for (const file of await pending(session, files)) {
        await session.query(await readFile(new URL(file, FOLDER), 'utf8'));
        await STEPS[numberOf(file)]?.(session);
        await session.query('INSERT INTO platoon_data.migrations VALUES ($1, $2)', [numberOf(file), file]);
      }
    });
  } catch (error) {
    if (sqlState(error) !== INSUFFICIENT_PRIVILEGE) throw error;
    throw new PlatoonError(
      'unavailable',
      `The database user may not set up the tables (${((error as Error).cause as Error).message}). ` +
        'Have an administrator run: CREATE SCHEMA platoon_data AUTHORIZATION <user>. ' +
        'After an upgrade, first run "platoon maps" as the user who owns the tables.',
    );
  }
}
