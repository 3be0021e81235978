/** Empty databases of both kinds. */
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { embeddedSource } from '../../src/store/embedded/source.ts';
import { createDatabase, noServer } from './needs.ts';

export type Place = { url?: string; dataDir?: string; drop(): Promise<void> };

const MODULES = fileURLToPath(new URL('../../node_modules/', import.meta.url));

/** Making a cluster takes seconds, so it is done once for each version of PGlite, and kept. It has no tables. */
async function emptyCluster() {
  const { version } = JSON.parse(readFileSync(join(MODULES, '@electric-sql/pglite/package.json'), 'utf8'));
  const kept = join(MODULES, '.cache', `platoon-cluster-${version}`);
  if (existsSync(kept)) return kept;
  mkdirSync(join(MODULES, '.cache'), { recursive: true });
  const draft = mkdtempSync(`${kept}-`);
  const source = embeddedSource(draft);
  (await source.connect()).release();
  await source.close();
  // Another test file may have got there first.
  if (!existsSync(kept)) renameSync(join(draft, 'postgres'), kept);
  rmSync(draft, { recursive: true });
  return kept;
}

export async function createDataDir(name = 'data') {
  const root = mkdtempSync(join(tmpdir(), 'platoon-test-'));
  const dataDir = join(root, name);
  cpSync(await emptyCluster(), join(dataDir, 'postgres'), { recursive: true });
  return { dataDir, drop: async () => rmSync(root, { recursive: true, force: true }) };
}

/** A folder that goes when the file's tests are over. Call it outside any test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'platoon-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** `skip` is for `describe.skipIf`. What `create` gives suits `openDatabase`. */
export const databaseKinds = () => [
  { kind: 'embedded', skip: false, create: () => createDataDir() },
  { kind: 'server', skip: noServer(), create: createDatabase },
];

/** The environment in which a child process uses a database. */
export const databaseEnv = ({ url = '', dataDir = '' }: Partial<Place>) => ({
  ...process.env,
  DATABASE_URL: url,
  PLATOON_DATA: dataDir,
});
