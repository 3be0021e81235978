/** A database that has frozen, or been cut off with its connections open, gives no error. Drivers must still get one. */
import { PlatoonError } from '../errors.ts';
import type { Database } from '../store/database.ts';

const PATIENCE_S = 15;

function inTime<T>(work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const message = `The database has not answered for ${PATIENCE_S} s. Try again shortly.`;
    const timer = setTimeout(() => reject(new PlatoonError('unavailable', message)), 1000 * PATIENCE_S).unref();
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Only the waiting is given up: a transaction may still commit. */
export function withDeadline(db: Database): Database {
  return {
    embedded: db.embedded,
    query: (sql, params) => inTime(db.query(sql, params)),
    transaction: (work) => inTime(db.transaction(work)),
    close: () => db.close(),
  };
}
