/** The record of running imports, by which the tables of a killed one are told from those of one that is still going. */
import { randomUUID } from 'node:crypto';
import { existsSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Database, Session } from '../sessions.ts';
import { createPartitions } from './new-partitions.ts';
import { dropPartitions } from './partitions.ts';

const HEARTBEAT_MS = 30_000;
const SILENCE = '1 hour';

/** The same for two processes only if they can see each other's pids, which those of two containers cannot. */
function machine(): string {
  const namespace = '/proc/self/ns/pid';
  return `${hostname()} ${existsSync(namespace) ? readlinkSync(namespace) : ''}`;
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Takes an import off the record. Publishing and discarding both begin with this, so only one of them can happen. */
export async function strikeOff(session: Session, id: string): Promise<boolean> {
  return (await session.query('DELETE FROM platoon_data.imports WHERE id = $1 RETURNING id', [id])).length > 0;
}

function discard(db: Database, id: string): Promise<void> {
  return db.transaction(async (session) => {
    if (await strikeOff(session, id)) await dropPartitions(session, id);
  });
}

async function clearLeftovers(db: Database): Promise<void> {
  const imports = await db.query<{ id: string; pid: number; here: boolean; silent: boolean }>(
    'SELECT id, pid, machine = $1 AS here, seen_at < now() - $2::interval AS silent FROM platoon_data.imports',
    [machine(), SILENCE],
  );
  for (const { id, pid, here, silent } of imports) if (silent || (here && hasEnded(pid))) await discard(db, id);
}

/** Gives `work` the id of empty tables for a map, and drops them afterwards unless it has struck the import off. */
export async function withImport<T>(db: Database, name: string, work: (id: string) => Promise<T>): Promise<T> {
  await clearLeftovers(db);
  const id = randomUUID();
  await db.transaction(async (session) => {
    await session.query('INSERT INTO platoon_data.imports VALUES ($1, $2, $3)', [id, machine(), process.pid]);
    await createPartitions(session, id, name);
  });
  const beat = (): Promise<unknown> => db.query('UPDATE platoon_data.imports SET seen_at = now() WHERE id = $1', [id]);
  const heartbeat = setInterval(() => beat().catch(() => {}), HEARTBEAT_MS);
  try {
    return await work(id);
  } catch (error) {
    // If the database is what failed, a later import clears up.
    await discard(db, id).catch(() => {});
    throw error;
  } finally {
    clearInterval(heartbeat);
  }
}
