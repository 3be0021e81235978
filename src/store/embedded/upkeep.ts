/** What a server's checkpointer and autovacuum do. PGlite has neither, so its log and its tables would only grow. */
import type pg from 'pg';

const LOG_BYTES = 16 * 2 ** 20;

/** A map's tables end in its id. They are written once, and are large. */
const CHANGING_TABLES = `SELECT string_agg(oid::regclass::text, ', ') AS tables FROM pg_class
  WHERE relnamespace = 'platoon_data'::regnamespace AND relkind = 'r' AND relname !~ '_[0-9a-f]{32}$'`;

/** Each statement is one message, with no parameters, so that it cannot be mixed with another client's. */
export async function keepUp(pool: pg.Pool): Promise<void> {
  const due = await pool.query(
    `SELECT FROM pg_control_checkpoint() WHERE pg_current_wal_insert_lsn() - redo_lsn > ${LOG_BYTES}`,
  );
  if (due.rows.length === 0) return;
  try {
    await pool.query(`VACUUM ${(await pool.query(CHANGING_TABLES)).rows[0].tables}`);
  } finally {
    await pool.query('CHECKPOINT');
  }
}
