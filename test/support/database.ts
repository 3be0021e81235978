/** Empty databases of both kinds. */
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { embeddedSource } from '../../src/store/embedded/source.ts';
import { createDatabase, noServer } from './needs.ts';

export type Place = { url?: string; dataDir?: string; drop(): Promise<void> };

const MODULES = fileURLToPath(new URL('../../node_modules/', import.meta.url));

/** Making a cluster takes seconds, so each kind is made once, and kept. */
async function keptCluster(kind: string, open: (dataDir: string) => Promise<{ close(): Promise<void> }>) {
  const { version } = JSON.parse(readFileSync(join(MODULES, '@electric-sql/pglite/package.json'), 'utf8'));
  const kept = join(MODULES, '.cache', `platoon-cluster-${version}-${kind}`);
  if (existsSync(kept)) return kept;
  mkdirSync(join(MODULES, '.cache'), { recursive: true });
  const draft = mkdtempSync(`${kept}-`);
  await (await open(draft)).close();
  // Another test file may have got there first.
  if (!existsSync(kept)) renameSync(join(draft, 'postgres'), kept);
  rmSync(draft, { recursive: true });
  return kept;
}

const emptyCluster = () =>
  keptCluster('empty', async (dataDir) => {
    const source = embeddedSource(dataDir);
    (await source.connect()).release();
    return source;
  });

/** It is made anew when a migration changes, or pg-boss. */
function migratedCluster() {
  const sources = [...readdirSync(join(MODULES, '../db')).map((file) => `../db/${file}`), 'pg-boss/package.json'];
  const digest = sources.reduce((hash, path) => hash.update(readFileSync(join(MODULES, path))), createHash('sha256'));
  return keptCluster(digest.digest('hex').slice(0, 12), async (dataDir) => {
    cpSync(await emptyCluster(), join(dataDir, 'postgres'), { recursive: true });
    return openDatabase({ dataDir });
  });
}

async function dataDirWith(cluster: string, name: string) {
  const root = mkdtempSync(join(tmpdir(), 'platoon-test-'));
  const dataDir = join(root, name);
  cpSync(cluster, join(dataDir, 'postgres'), { recursive: true });
  return { dataDir, drop: async () => rmSync(root, { recursive: true, force: true }) };
}

/** It has the tables, and nothing in them. */
export const createDataDir = async (name = 'data') => dataDirWith(await migratedCluster(), name);

/** A folder that goes when the file's tests are over. Call it outside any test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'platoon-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** `skip` is for `describe.skipIf`. What `create` gives has no tables, and suits `openDatabase`. */
export const databaseKinds = () => [
  { kind: 'embedded', skip: false, create: async () => dataDirWith(await emptyCluster(), 'data') },
  { kind: 'server', skip: noServer(), create: createDatabase },
];

/** The environment in which a child process uses a database. */
export const databaseEnv = ({ url = '', dataDir = '' }: Partial<Place>) => ({
  ...process.env,
  DATABASE_URL: url,
  PLATOON_DATA: dataDir,
});
