/** Which of a URL's hosts to use, and whether with TLS. */
import pg from 'pg';
import { PlatoonError } from '../../errors.ts';
import { sqlState } from '../sessions.ts';
import type { Servers, SessionKind } from './url.ts';

export interface Choice {
  config: pg.ClientConfig;
  readOnly: boolean;
  /** No host was of the preferred kind, so it is worth looking again. */
  secondBest: boolean;
}

interface State {
  readOnly: boolean;
  standby: boolean;
}

export const READ_ONLY = `current_setting('transaction_read_only') = 'on' AS "readOnly"`;
const NO_ENTRY_IN_HBA = '28000';
const NO_TLS = 'The server does not support SSL connections';

const SUITS: Record<SessionKind, (state: State) => boolean> = {
  any: () => true,
  'read-write': ({ readOnly }) => !readOnly,
  'read-only': ({ readOnly }) => readOnly,
  primary: ({ standby }) => !standby,
  standby: ({ standby }) => standby,
  'prefer-standby': ({ standby }) => standby,
};

const REMEDIES: [fault: RegExp, remedy: string][] = [
  [/^3D000/, 'Create the database first (createdb), or correct DATABASE_URL.'],
  [/^28P01/, 'Check the user and the password in DATABASE_URL.'],
  [/^28000/, 'Check the user and sslmode in DATABASE_URL.'],
  [/ALTNAME/, 'Use the host name that its certificate has, or sslmode=verify-ca with sslrootcert.'],
  [/CERT|SIGNATURE|ISSUER/, "Check the server's certificate, and give that of its authority in sslrootcert."],
  [/support SSL/, 'Turn on ssl in the server, or use sslmode=prefer.'],
  [/target_session_attrs/, 'Name a host of that kind in DATABASE_URL, or wait for the failover to end.'],
];

export function cannotConnect(errors: readonly NodeJS.ErrnoException[]): PlatoonError {
  const causes = new Set(errors.map(({ message, code }) => message || code));
  const found = REMEDIES.find(([fault]) => errors.some(({ code, message }) => fault.test(code ?? message)));
  const remedy = found?.[1] ?? 'Check that it is running, and that DATABASE_URL names it.';
  return new PlatoonError('unavailable', `Cannot connect to PostgreSQL (${[...causes].join('; ')}). ${remedy}`);
}

/** One query, on a connection of its own. */
export async function askOnce<Row>(config: pg.ClientConfig, sql: string, params?: unknown[]): Promise<Row[]> {
  const client = new pg.Client({ ...config, query_timeout: config.connectionTimeoutMillis }).on('error', () => {});
  try {
    await client.connect();
    return (await client.query(sql, params)).rows;
  } finally {
    void client.end();
  }
}

/** True if the host is there, and may take a connection that is made the other way. */
function isAboutTls(error: NodeJS.ErrnoException): boolean {
  if (error instanceof pg.DatabaseError) return sqlState(error) === NO_ENTRY_IN_HBA || /ssl|tls/i.test(error.message);
  return !/^(connect|getaddrinfo)$/.test(error.syscall ?? '') && !/timeout/.test(error.message);
}

async function reach(ways: pg.ClientConfig[], errors: Error[]): Promise<[pg.ClientConfig, State] | undefined> {
  for (const config of ways) {
    try {
      const [state] = await askOnce<State>(config, `SELECT ${READ_ONLY}, pg_is_in_recovery() AS standby`);
      return [config, state];
    } catch (error) {
      if (ways.length === 1 || (error as Error).message !== NO_TLS) errors.push(error as Error);
      if (!isAboutTls(error as Error)) return undefined;
    }
  }
}

/** With no `target_session_attrs`, the first host that takes writes, or else the first that answers. */
export async function chooseServer({ hosts, session }: Servers): Promise<Choice> {
  const errors: Error[] = [];
  let fallback: Choice | undefined;
  for (const ways of hosts) {
    const [config, state] = (await reach(ways, errors)) ?? [];
    if (!config || !state) continue;
    const { readOnly } = state;
    if (SUITS[session ?? 'read-write'](state)) return { config, readOnly, secondBest: false };
    if (session === undefined || session === 'prefer-standby') fallback ??= { config, readOnly, secondBest: true };
    errors.push(new Error(`${config.host}:${config.port} does not suit target_session_attrs=${session}`));
  }
  if (fallback) return fallback;
  throw cannotConnect(errors);
}
