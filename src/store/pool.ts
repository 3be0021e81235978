/** Queries and transactions over `pg`, alike for a server and the embedded database, with outages told apart. */
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { PlatoonError } from '../errors.ts';
import { type Database, type Session, sqlState } from './sessions.ts';

/** Where connections come from. */
export interface Source {
  embedded: boolean;
  /** Throws `PlatoonError` when there is no connection to be had. */
  connect(): Promise<pg.PoolClient>;
  close(): Promise<void>;
}

const ATTEMPTS = 5;
const DEADLOCK_OR_SERIALIZATION = /^40(P01|001)$/;
/** Connection exceptions, a lack of resources, a shutdown, and a standby that has not yet been promoted. */
const OUTAGE = /^(08|53|57|25006)/;

export function createPool(config: pg.PoolConfig): pg.Pool {
  const pool = new pg.Pool({ fallback_application_name: 'platoon-router', ...config });
  // The pool drops an idle connection that breaks; unheard, the event would end the process.
  pool.on('error', () => {});
  return pool;
}

/** A connection on loan from the pool. */
class Loan {
  lost = false;
  private readonly onLost = (): void => {
    this.lost = true;
  };

  constructor(private readonly client: pg.PoolClient) {
    client.on('error', this.onLost);
  }

  readonly query = async <Row>(sql: string, params?: readonly unknown[]): Promise<Row[]> => {
    const results = await this.client.query(sql, params as unknown[]).catch(this.explain);
    return [results].flat().at(-1)?.rows as Row[];
  };

  readonly copy = (sql: string, bytes: Uint8Array): Promise<void> =>
    pipeline([bytes], this.client.query(copyFrom(sql))).catch(this.explain);

  readonly copyOut = async (sql: string): Promise<Buffer> =>
    Buffer.concat(await this.client.query(copyTo(sql)).toArray().catch(this.explain));

  private readonly explain = (error: Error): never => {
    if (error instanceof pg.DatabaseError ? error.severity === 'FATAL' : 'syscall' in error) this.lost = true;
    if (!this.lost && !OUTAGE.test(sqlState(error))) throw error;
    throw new PlatoonError('unavailable', `The database is unavailable (${error.message}). Try again shortly.`);
  };

  release(): void {
    if (!this.lost) this.client.off('error', this.onLost);
    this.client.release(this.lost);
  }
}

export function pooledDatabase(source: Source): Database {
  const { embedded } = source;
  let closing: Promise<void> | undefined;

  async function borrow(): Promise<Loan> {
    if (closing) throw new PlatoonError('unavailable', 'The database has been closed.');
    return new Loan(await source.connect());
  }

  async function transaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const loan = await borrow();
      let committing = false;
      try {
        await loan.query('BEGIN');
        const result = await work(embedded ? { query: loan.query } : loan);
        committing = true;
        await loan.query('COMMIT');
        return result;
      } catch (error) {
        const changedHands = embedded && loan.lost && !committing;
        if (!loan.lost) await loan.query('ROLLBACK').catch(() => {});
        if (attempt === ATTEMPTS || !(changedHands || DEADLOCK_OR_SERIALIZATION.test(sqlState(error)))) throw error;
      } finally {
        loan.release();
      }
    }
  }

  async function query<Row>(sql: string, params?: readonly unknown[]): Promise<Row[]> {
    // The embedded database is one session that its clients take turns at, message by message. Only a transaction
    // keeps one client's Parse and Bind together, and makes it safe to try again with the next owner.
    if (embedded) return transaction((session) => session.query<Row>(sql, params));
    const loan = await borrow();
    return loan.query<Row>(sql, params).finally(() => loan.release());
  }

  return { embedded, query, transaction, close: () => (closing ??= source.close()) };
}
