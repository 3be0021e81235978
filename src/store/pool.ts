/** Queries and transactions over `pg`, alike for a server and the embedded database, with outages told apart. */
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { PlatoonError } from '../errors.ts';
import { type Database, INSUFFICIENT_PRIVILEGE, type Session, sqlState } from './sessions.ts';

/** Where connections come from. */
export interface Source {
  embedded: boolean;
  readOnly?: boolean;
  /** Throws `PlatoonError` when there is no connection to be had. */
  connect(): Promise<pg.PoolClient>;
  /** Hears that a connection broke, or led to a server that takes no writes. */
  doubt?(client: pg.PoolClient): void;
  /** Sends a statement with `send`, and breaks the connection if it goes silent. */
  watch?<T>(client: pg.PoolClient, sql: string, send: (sql: string) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

const ATTEMPTS = 5;
const DEADLOCK_OR_SERIALIZATION = /^40(P01|001)$/;
const READ_ONLY = '25006';
/** Connection exceptions, a lack of resources, a shutdown, and a standby that has not yet been promoted. */
const OUTAGE = /^(08|53|57|25006)/;
/**
 * A transaction that waits for its turn must then see what the one before it wrote, whatever isolation is the server's
 * default. One whose machine has vanished must not keep that turn for hours.
 */
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '2min'`;

export function createPool(config: pg.PoolConfig): pg.Pool {
  const pool = new pg.Pool({ fallback_application_name: 'platoon-router', ...config });
  // The pool drops an idle connection that breaks; unheard, the event would end the process.
  pool.on('error', () => {});
  return pool;
}

/** A connection on loan from the pool. */
class Loan {
  lost = false;
  /** Its server was chosen as one that takes writes, and has refused one. */
  private demoted = false;
  private readonly onLost = (): void => {
    this.lost = true;
  };

  constructor(
    private readonly source: Source,
    private readonly client: pg.PoolClient,
  ) {
    client.on('error', this.onLost);
  }

  readonly query = async <Row>(sql: string, params?: readonly unknown[]): Promise<Row[]> => {
    const results = await this.send(sql, (text) => this.client.query(text, params as unknown[]));
    return [results].flat().at(-1)?.rows as Row[];
  };

  readonly copy = (sql: string, bytes: Uint8Array): Promise<void> =>
    this.send(sql, (text) => pipeline([bytes], this.client.query(copyFrom(text))));

  readonly copyOut = async (sql: string): Promise<Buffer> =>
    Buffer.concat(await this.send(sql, (text) => this.client.query(copyTo(text)).toArray()));

  private send<T>(sql: string, send: (sql: string) => Promise<T>): Promise<T> {
    return (this.source.watch?.(this.client, sql, send) ?? send(sql)).catch(this.explain);
  }

  private readonly explain = (error: Error): never => {
    if (error instanceof pg.DatabaseError ? error.severity === 'FATAL' : 'syscall' in error) this.lost = true;
    const state = sqlState(error);
    this.demoted ||= state === READ_ONLY && !this.source.readOnly;
    if (state === INSUFFICIENT_PRIVILEGE) {
      const remedy = 'Have the owner of the schema platoon_data grant it, or connect as the owner.';
      const message = `The database user lacks a right (${error.message}). ${remedy}`;
      throw Object.assign(new PlatoonError('unavailable', message), { cause: error });
    }
    if (!this.lost && !OUTAGE.test(state)) throw error;
    throw new PlatoonError('unavailable', `The database is unavailable (${error.message}). Try again shortly.`);
  };

  /** True if nothing was written, and another try may do better. */
  mayRepeatAfter(error: unknown): boolean {
    return this.demoted || DEADLOCK_OR_SERIALIZATION.test(sqlState(error));
  }

  release(): void {
    if (this.lost || this.demoted) this.source.doubt?.(this.client);
    if (!this.lost) this.client.off('error', this.onLost);
    this.client.release(this.lost);
  }
}

export function pooledDatabase(source: Source): Database {
  const { embedded } = source;
  let closing: Promise<void> | undefined;

  async function borrow(): Promise<Loan> {
    if (closing) throw new PlatoonError('unavailable', 'The database has been closed.');
    return new Loan(source, await source.connect());
  }

  async function transaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const loan = await borrow();
      let committing = false;
      try {
        await loan.query(embedded ? 'BEGIN' : BEGIN);
        const result = await work(embedded ? { query: loan.query } : loan);
        committing = true;
        await loan.query('COMMIT');
        return result;
      } catch (error) {
        const changedHands = embedded && loan.lost && !committing;
        if (!loan.lost) await loan.query('ROLLBACK').catch(() => {});
        if (attempt === ATTEMPTS || !(changedHands || loan.mayRepeatAfter(error))) throw error;
      } finally {
        loan.release();
      }
    }
  }

  async function query<Row>(sql: string, params?: readonly unknown[]): Promise<Row[]> {
    // The embedded database is one session that its clients take turns at, message by message. Only a transaction
    // keeps one client's Parse and Bind together, and makes it safe to try again with the next owner.
    if (embedded) return transaction((session) => session.query<Row>(sql, params));
    for (let attempt = 1; ; attempt++) {
      const loan = await borrow();
      try {
        return await loan.query<Row>(sql, params);
      } catch (error) {
        if (attempt === ATTEMPTS || !loan.mayRepeatAfter(error)) throw error;
      } finally {
        loan.release();
      }
    }
  }

  return {
    embedded,
    get readOnly() {
      return source.readOnly;
    },
    query,
    transaction,
    close: () => (closing ??= source.close()),
  };
}
