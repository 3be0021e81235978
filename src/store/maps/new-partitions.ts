/** Makes an import's tables, and attaches them. */
import pg from 'pg';
import type { Queryable, Session } from '../sessions.ts';
import { alterTables, inheritRights, type MapTable, partition, TABLES } from './partitions.ts';

export async function createPartitions(session: Session, id: string, name: string): Promise<void> {
  const map = pg.escapeLiteral(name);
  for (const table of TABLES) {
    // The check spares ATTACH from reading every row.
    await session.query(
      `CREATE TABLE ${partition(table, id)} (LIKE platoon_data.${table} INCLUDING ALL, CHECK (map = ${map}));
       ALTER TABLE ${partition(table, id)} ALTER map SET DEFAULT ${map}`,
    );
    await inheritRights(session, partition(table, id), `platoon_data.${table}`);
  }
}

/** Fills one of an import's tables with its primary key off. Building the key afterwards takes a third of the time. */
export async function withoutKey(db: Queryable, table: string, fill: () => Promise<void>): Promise<void> {
  const [{ drop, add }] = await db.query<{ drop: string; add: string }>(
    `SELECT format('DROP CONSTRAINT %I', conname) AS drop,
            format('ADD CONSTRAINT %I %s', conname, pg_get_constraintdef(oid)) AS add
     FROM pg_constraint WHERE conrelid = $1::regclass AND contype = 'p'`,
    [table],
  );
  await db.query(`ALTER TABLE ${table} ${drop}`);
  await fill();
  await db.query(`ALTER TABLE ${table} ${add}`);
}

export function attachPartitions(session: Session, id: string, name: string): Promise<void> {
  const attach = (table: MapTable): string =>
    `ALTER TABLE platoon_data.${table} ATTACH PARTITION ${partition(table, id)} FOR VALUES IN (${pg.escapeLiteral(name)})`;
  return alterTables(session, TABLES.map(attach));
}
