/** Bundles the map page: index.html, and under assets/ its script, style, typeface and MapLibre's worker. */
import { copyFile, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build } from 'esbuild';

const ROOT = fileURLToPath(new URL('../', import.meta.url));
/** Of what is bundled. */
const LICENCES = { 'maplibre-gl': 'maplibre-gl/LICENSE.txt', inter: '@fontsource-variable/inter/LICENSE' };

/** Gives the name of the file that it wrote. Names carry a hash of the content, so they may be cached for ever. */
async function bundle(entry: string, folder: string, options: BuildOptions = {}): Promise<string> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    outdir: join(folder, 'assets'),
    entryNames: '[name]-[hash]',
    assetNames: '[name]-[hash]',
    loader: { '.woff2': 'file', '.svg': 'file' },
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: ['chrome111', 'firefox121', 'safari16.5'],
    logLevel: 'warning',
    ...options,
    metafile: true,
  });
  const [path] =
    Object.entries(metafile.outputs).find(([, output]) => output.entryPoint?.endsWith(basename(entry))) ?? [];
  return basename(path as string);
}

export async function buildWeb(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  const worker = await bundle('node_modules/maplibre-gl/dist/maplibre-gl-worker.mjs', folder);
  const assets: Record<string, string> = {
    'main.ts': await bundle('src/web/main.ts', folder, { define: { WORKER_FILE: JSON.stringify(worker) } }),
    'styles/page.css': await bundle('src/web/styles/page.css', folder),
    'icon.svg': await bundle('src/web/icon.svg', folder, { loader: { '.svg': 'copy' } }),
  };
  for (const [name, path] of Object.entries(LICENCES)) {
    await copyFile(join(ROOT, 'node_modules', path), join(folder, `assets/${name}-licence.txt`));
  }
  const page = await readFile(join(ROOT, 'src/web/index.html'), 'utf8');
  await writeFile(
    join(folder, 'index.html'),
    page.replace(/"\.\/([^"]+)"/g, (_, source: string) => `"assets/${assets[source]}"`),
  );
}
