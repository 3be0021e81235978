/**
 * pg-boss, with one queue for each map's name, so that a worker takes only what it can plan. It is never started: it
 * runs on the caller's transaction, and so shares its connection, its failover and its commit.
 */
import { createHash } from 'node:crypto';
import type PgBoss from 'pg-boss';
import { inheritRights } from '../maps/partitions.ts';
import type { Queryable } from '../sessions.ts';

const SCHEMA = 'platoon_data';

const loadBoss = async (): Promise<typeof PgBoss> => (await import('pg-boss')).default;

/** A map's name may hold characters that a queue's may not. */
export const queueOf = (map: string): string => `plan-${createHash('sha256').update(map).digest('hex').slice(0, 32)}`;

export async function withBoss<T>(session: Queryable, work: (boss: PgBoss) => Promise<T>): Promise<T> {
  // `fetch` takes any error for an empty queue.
  let failure: unknown;
  const executeSql = async (sql: string, params: unknown[]): Promise<{ rows: unknown[] }> => ({
    rows: await session.query(sql, params).catch((error) => {
      failure = error;
      throw error;
    }),
  });
  const result = await work(new (await loadBoss())({ schema: SCHEMA, db: { executeSql } }));
  if (failure) throw failure;
  return result;
}

/** A queue is a table, which a role that only serves could not make. So it is made with its map. */
export async function createQueue(session: Queryable, map: string): Promise<void> {
  const find = `SELECT format('${SCHEMA}.%I', partition_name) AS partition FROM ${SCHEMA}.queue WHERE name = $1`;
  if ((await session.query(find, [queueOf(map)])).length > 0) return;
  await session.query(`SELECT ${SCHEMA}.create_queue($1, '{"policy": "standard"}')`, [queueOf(map)]);
  const [{ partition }] = await session.query<{ partition: string }>(find, [queueOf(map)]);
  await inheritRights(session, partition, `${SCHEMA}.job`);
}

/** pg-boss's script, less its own transaction and its CREATE SCHEMA, which needs a right that the owner may lack. */
export async function installQueues(session: Queryable): Promise<void> {
  const script = (await loadBoss()).getConstructionPlans(SCHEMA);
  await session.query(script.slice(script.indexOf('CREATE TYPE'), script.lastIndexOf('COMMIT')));
  for (const { name } of await session.query<{ name: string }>(`SELECT name FROM ${SCHEMA}.maps`)) {
    await createQueue(session, name);
  }
}
