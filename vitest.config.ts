import { availableParallelism } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig, type Plugin } from 'vitest/config';

const ROOT = fileURLToPath(new URL('./', import.meta.url));
/** These replace or reload a module, or start a thread from source. */
const FROM_SOURCE = ['test/planning/{large-maps,bans}.test.ts', 'test/routing/hierarchy/build.test.ts'];

/** Gives a test that imports from src/ the built module, which Node runs as it is. The page has no such modules. */
const builtModules: Plugin = {
  name: 'built-modules',
  enforce: 'pre',
  resolveId(source, importer) {
    if (!importer || !source.startsWith('.')) return null;
    const path = relative(join(ROOT, 'src'), resolve(dirname(importer), source));
    return /^(\.\.|web)[/\\]/.test(path) ? null : join(ROOT, 'dist', path).replace(/\.ts$/, '.js');
  },
};

const limits = { testTimeout: 120_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    globalSetup: 'test/support/build-first.ts',
    maxWorkers: Math.min(6, availableParallelism() + 1),
    projects: [
      {
        plugins: [builtModules],
        test: {
          ...limits,
          name: 'built',
          include: ['test/**/*.test.ts'],
          exclude: FROM_SOURCE,
          isolate: false,
          execArgv: ['--max-semi-space-size=64'],
          setupFiles: 'test/support/after-each-file.ts',
          server: { deps: { external: [/\/dist\//] } },
        },
      },
      { test: { ...limits, name: 'source', include: FROM_SOURCE } },
    ],
  },
});
