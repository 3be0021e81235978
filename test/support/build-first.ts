/** Makes what most tests use before any runs: dist/, and the database that they copy. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { TestProject } from 'vitest/node';
import { migratedCluster } from './kept-clusters.ts';

export default async function setup(project: TestProject) {
  const build = async () => {
    await promisify(execFile)(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { cwd: project.config.root });
  };
  await Promise.all([build(), migratedCluster()]);
  project.onTestsRerun(build);
}
