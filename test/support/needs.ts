/** What some tests need from outside the project. Without it they are skipped aloud; under TEST_EVERYTHING they fail. */
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';

export function missing(what: string, found: unknown) {
  if (found) return false;
  if (process.env.TEST_EVERYTHING) throw new Error(`TEST_EVERYTHING is set, but there is no ${what}.`);
  process.stderr.write(`Skipping the tests that need ${what}.\n`);
  return true;
}

const SHARED = fileURLToPath(new URL('../../../shared/', import.meta.url));

export const sharedFile = (path: string) => join(SHARED, path);

export function findProgram(name: string) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

/** Each is for `describe.skipIf`. */
export const noSharedData = () => missing('real maps in ../shared', existsSync(sharedFile('maps')));
export const noServer = () => missing('a PostgreSQL server in TEST_DATABASE_URL', process.env.TEST_DATABASE_URL);
export const noProgram = (name: string) => missing(`${name} on the PATH`, findProgram(name));

/** An empty database of its own on the test server. */
export async function createDatabase() {
  const server = process.env.TEST_DATABASE_URL as string;
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const run = async (sql: string) => {
    const client = new pg.Client(server);
    await client.connect();
    await client.query(sql).finally(() => client.end());
  };
  await run(`CREATE DATABASE ${name}`);
  const url = new URL(server);
  url.pathname = `/${name}`;
  return { url: url.href, drop: () => run(`DROP DATABASE ${name} WITH (FORCE)`) };
}
