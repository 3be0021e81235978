/** The built package, in a folder of its own, and its command. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));

/** Only the declared dependencies can be found from it, as in an installed copy. */
export function installPackage(folder: string) {
  cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true });
  copyFileSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const path of ['data', 'db', 'examples', ...Object.keys(dependencies).map((name) => `node_modules/${name}`)]) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    symlinkSync(join(ROOT, path), join(folder, path), 'junction');
  }
}

/** Starts Node in a folder. The process ends with the test at the latest. */
export function startNode(args: string[], cwd: string, env: NodeJS.ProcessEnv, input = '') {
  const child = spawn(process.execPath, args, { cwd, env });
  onTestFinished(() => void child.kill('SIGKILL'));
  const heard = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      heard[stream] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...heard }));
  const says = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      child.stderr.on(
        'data',
        () => pattern.test(heard.stderr) && resolve(pattern.exec(heard.stderr) as RegExpExecArray),
      );
      ended.then(({ stderr }) => reject(new Error(`It ended without saying ${pattern}: ${stderr}`)));
    });
  return { child, ended, says };
}
