/** What the store's SQL is written against. It names nothing of `pg`: the library's types lead here, and so does every thread. */

export interface Queryable {
  /** The rows of one statement. Without parameters `sql` may hold several, and the last one's rows are returned. */
  query<Row = Record<string, unknown>>(sql: string, params?: readonly unknown[]): Promise<Row[]>;
}

/** One connection, inside a transaction. */
export interface Session extends Queryable {
  /** Runs a `COPY … FROM STDIN`. The embedded database cannot. */
  copy?: (sql: string, bytes: Uint8Array) => Promise<void>;
  /** Gives what a `COPY … TO STDOUT` writes. The embedded database cannot. */
  copyOut?: (sql: string) => Promise<Buffer>;
}

export interface Database extends Queryable {
  readonly embedded: boolean;
  /** The server in use takes no writes: it is a standby, or was made read-only. */
  readonly readOnly?: boolean;
  /**
   * Commits unless `work` throws. `work` is run again after a deadlock, or when the embedded database changes hands,
   * so it must have no effect but through its session. On the embedded database everybody else waits meanwhile: keep
   * it short, and never use the `Database` itself inside it.
   */
  transaction<T>(work: (session: Session) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/** Also of an error that explains one of PostgreSQL's, as its `cause`. */
export function sqlState(error: unknown): string {
  const original = (error as Error | undefined)?.cause ?? error;
  const { severity, code } = (original ?? {}) as { severity?: string; code?: string };
  return severity ? (code ?? '') : '';
}

export const INSUFFICIENT_PRIVILEGE = '42501';

/** Waits for the other transactions that have asked for this turn, in any process. */
export async function takeTurn(session: Session, turn: string): Promise<void> {
  await session.query(`SELECT pg_advisory_xact_lock(hashtext('platoon-router'), hashtext($1))`, [turn]);
}
