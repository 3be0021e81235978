/** Builds dist/ before each run, since most tests use it. */
import { execFileSync } from 'node:child_process';
import type { TestProject } from 'vitest/node';

export default function setup(project: TestProject) {
  const build = () => {
    execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { cwd: project.config.root });
  };
  build();
  project.onTestsRerun(build);
}
