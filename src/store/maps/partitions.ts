/** Each import fills tables of its own, which become the map's partitions of the public tables when it is published. */
import { PlatoonError } from '../../errors.ts';
import { type Session, sqlState } from '../sessions.ts';

export const TABLES = ['edges', 'nodes', 'restrictions', 'rules', 'places', 'cache'] as const;
export type MapTable = (typeof TABLES)[number];

const LOCK_WAIT_S = 60;
const LOCK_NOT_AVAILABLE = '55P03';
const UNDEFINED_TABLE = '42P01';

/** The table of one import. Reading it, and not its parent, can never mix two versions of a map. */
export function partition(table: MapTable, id: string): string {
  return `platoon_data."${table}_${id.replace(/\W/g, '')}"`;
}

/** True for the error of using a partition that has been dropped. */
export const partitionGone = (error: unknown): boolean => sqlState(error) === UNDEFINED_TABLE;

/** PostgreSQL gives a partition neither its parent's owner nor its rights, and maps are read from their partitions. */
export async function inheritRights(session: Session, child: string, parent: string): Promise<void> {
  const statements = await session.query<{ sql: string }>(
    `SELECT format('ALTER TABLE %s OWNER TO %s', $1::text, relowner::regrole) AS sql
     FROM pg_class WHERE oid = $2::regclass AND pg_get_userbyid(relowner) <> current_user
     UNION ALL
     SELECT format('GRANT %s ON %s TO %s', privilege_type, $1::text, coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC'))
     FROM pg_class, aclexplode(relacl) WHERE oid = $2::regclass AND grantee <> relowner`,
    [child, parent],
  );
  if (statements.length > 0) await session.query(statements.map(({ sql }) => sql).join(';'));
}

export async function alterTables(session: Session, statements: string[]): Promise<void> {
  try {
    await session.query(`SET LOCAL lock_timeout = '${LOCK_WAIT_S}s'; ${statements.join(';')}`);
  } catch (error) {
    if (sqlState(error) !== LOCK_NOT_AVAILABLE) throw error;
    throw new PlatoonError(
      'conflict',
      `Another database session has been using the map tables for over ${LOCK_WAIT_S} s, so nothing was changed. ` +
        'Let its query or backup finish, or end its transaction, and try again.',
    );
  }
}

export function dropPartitions(session: Session, id: string): Promise<void> {
  return alterTables(session, [`DROP TABLE IF EXISTS ${TABLES.map((table) => partition(table, id))}`]);
}
