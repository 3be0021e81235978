import { PlatoonError } from '../errors.ts';
import { createPool, type Source } from './pool.ts';
import { sqlState } from './sessions.ts';

const REMEDIES: Record<string, string> = {
  '3D000': 'Create the database first (createdb), or correct DATABASE_URL.',
  '28000': 'Check the user in DATABASE_URL.',
  '28P01': 'Check the user and the password in DATABASE_URL.',
};

/** Connections to a PostgreSQL server. No message repeats the URL, which may hold a password. */
export function serverSource(url: string): Source {
  if (!/^(postgres(ql)?:\/\/|socket:|\/)/.test(url)) {
    throw new PlatoonError(
      'invalid_request',
      'DATABASE_URL must look like postgres://user:password@host:5432/database. Unset it to use the embedded database.',
    );
  }
  const pool = createPool({
    connectionString: url,
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  });
  return {
    embedded: false,
    async connect() {
      try {
        return await pool.connect();
      } catch (error) {
        const { message, code } = error as NodeJS.ErrnoException;
        const remedy =
          code === 'ERR_INVALID_URL'
            ? 'In DATABASE_URL, percent-encode any of / ? # in the password.'
            : (REMEDIES[sqlState(error)] ?? 'Check that it is running, and that DATABASE_URL names it.');
        throw new PlatoonError('unavailable', `Cannot connect to PostgreSQL (${message || code}). ${remedy}`);
      }
    },
    close: () => pool.end(),
  };
}
