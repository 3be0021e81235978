/**
 * Lends the main thread's database to a task, so that rows are encoded and decoded off the event loop with no second
 * pool of connections. The task's calls are answered in order.
 */
import { on } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { PlatoonError } from '../../errors.ts';
import type { Database, Queryable } from '../../store/sessions.ts';
import { errorOf, type Outcome, outcomeOf } from './outcome.ts';

export type BorrowedDatabase = Pick<Database, 'query' | 'transaction'>;

type Call = { sql: string; params?: readonly unknown[] } | 'transaction' | 'commit' | 'rollback';
/** `attempt` tells the task to run its transaction's work, which it may be told more than once. */
type Reply = Outcome | 'attempt';

/** `end` rolls back a transaction that the task has left open. */
export function lendDatabase(db: Database): { port: MessagePort; end(): void } {
  const { port1: own, port2: port } = new MessageChannel();
  const ended = new AbortController();
  const calls = on(own, 'message', { signal: ended.signal });

  async function answer(target: Queryable): Promise<void> {
    // The database decides by the error whether to try the transaction again.
    let lastError: unknown = new Error('The task rolled its transaction back.');
    const remember = (error: unknown): never => {
      lastError = error;
      throw error;
    };
    const attempt = (session: Queryable): Promise<void> => {
      own.postMessage('attempt');
      return answer(session);
    };
    for (;;) {
      const [call] = (await calls.next()).value as [Call];
      if (call === 'commit') return;
      if (call === 'rollback') throw lastError;
      const reply = call === 'transaction' ? db.transaction(attempt) : target.query(call.sql, call.params);
      own.postMessage(await outcomeOf(() => reply.catch(remember)));
    }
  }

  // It ends only by being aborted.
  answer(db).catch(() => own.close());
  return { port, end: () => ended.abort() };
}

/** Once `shouldStop` is true, every query fails. */
export function borrowDatabase(port: MessagePort, shouldStop: () => boolean): BorrowedDatabase {
  const waiting: ((reply: Reply) => void)[] = [];
  port.on('message', (reply: Reply) => waiting.shift()?.(reply));
  const send = (call: Call): Promise<Reply> =>
    new Promise((resolve) => {
      waiting.push(resolve);
      port.postMessage(call);
    });

  async function query<Row>(sql: string, params?: readonly unknown[]): Promise<Row[]> {
    if (shouldStop()) throw new PlatoonError('unavailable', 'The work was stopped.');
    const reply = (await send({ sql, params })) as Outcome;
    if ('failure' in reply) throw errorOf(reply.failure);
    return reply.output as Row[];
  }

  async function transaction<T>(work: (session: Queryable) => Promise<T>): Promise<T> {
    let worked: Outcome | undefined;
    let reply = await send('transaction');
    while (reply === 'attempt') {
      worked = await outcomeOf(() => work({ query }));
      reply = await send('output' in worked ? 'commit' : 'rollback');
    }
    if (worked && 'failure' in worked) throw errorOf(worked.failure);
    if ('failure' in reply) throw errorOf(reply.failure);
    return worked?.output as T;
  }

  return { query, transaction };
}
