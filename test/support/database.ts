/** Empty databases of both kinds. */
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { emptyCluster, migratedCluster } from './kept-clusters.ts';
import { createDatabase, noServer } from './needs.ts';

export type Place = { url?: string; dataDir?: string; drop(): Promise<void> };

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
