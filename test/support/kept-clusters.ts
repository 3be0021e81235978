/** The embedded database's files, for tests to copy. */
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openDatabase } from '../../src/store/database.ts';
import { embeddedSource } from '../../src/store/embedded/source.ts';

const MODULES = fileURLToPath(new URL('../../node_modules/', import.meta.url));

/** Making a cluster takes seconds, so each kind is made once, and kept. */
async function keptCluster(kind: string, open: (dataDir: string) => Promise<{ close(): Promise<void> }>) {
  const { version } = JSON.parse(readFileSync(join(MODULES, '@electric-sql/pglite/package.json'), 'utf8'));
  const kept = join(MODULES, '.cache', `platoon-cluster-${version}-${kind}`);
  if (existsSync(kept)) return kept;
  mkdirSync(join(MODULES, '.cache'), { recursive: true });
  const draft = mkdtempSync(`${kept}-`);
  await (await open(draft)).close();
  // Another run may have got there first.
  if (!existsSync(kept)) renameSync(join(draft, 'postgres'), kept);
  rmSync(draft, { recursive: true });
  return kept;
}

export const emptyCluster = () =>
  keptCluster('empty', async (dataDir) => {
    const source = embeddedSource(dataDir);
    (await source.connect()).release();
    return source;
  });

/** It is made anew when a migration changes, or pg-boss. */
export function migratedCluster() {
  const sources = [...readdirSync(join(MODULES, '../db')).map((file) => `../db/${file}`), 'pg-boss/package.json'];
  const digest = sources.reduce((hash, path) => hash.update(readFileSync(join(MODULES, path))), createHash('sha256'));
  return keptCluster(digest.digest('hex').slice(0, 12), async (dataDir) => {
    cpSync(await emptyCluster(), join(dataDir, 'postgres'), { recursive: true });
    return openDatabase({ dataDir });
  });
}
