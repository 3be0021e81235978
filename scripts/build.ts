/**
 * Builds dist/: the compiled source with its types, the map page, the demo's map, and the parts of development packages
 * that run in the product. It builds aside and then replaces file by file, so a command that is running never misses one.
 */
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { buildWeb } from './build-web.ts';
import { DEMO_MAP } from './demo-map.ts';

const ROOT = fileURLToPath(new URL('../', import.meta.url));
const MODULES = join(ROOT, 'node_modules');

function filesIn(folder: string): string[] {
  const paths = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return paths.filter((path) => fs.statSync(join(folder, path), { throwIfNoEntry: false })?.isFile());
}

function compile(draft: string): void {
  const tsc = join(MODULES, 'typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--outDir', draft], {
    cwd: ROOT,
    stdio: 'inherit',
  });
  fs.chmodSync(join(draft, 'cli/main.js'), 0o755);
}

function copyDocsPage(draft: string): void {
  for (const file of ['swagger-ui-bundle.js', 'swagger-ui.css', 'LICENSE', 'NOTICE']) {
    fs.cpSync(join(MODULES, 'swagger-ui-dist', file), join(draft, 'docs-ui', file));
  }
}

function packDemoMap(draft: string): void {
  fs.mkdirSync(join(draft, 'demo'));
  const compact = JSON.stringify(JSON.parse(fs.readFileSync(DEMO_MAP, 'utf8')));
  fs.writeFileSync(join(draft, 'demo/gothenburg.geojson.gz'), gzipSync(compact));
  const notice = 'Map data © OpenStreetMap contributors, under the ODbL 1.0: https://www.openstreetmap.org/copyright\n';
  fs.writeFileSync(join(draft, 'demo/NOTICE'), notice);
}

/**
 * osmtogeojson depends on XML and argument parsers with known flaws, which only its own command uses. `overrides`
 * replaces them in a checkout, but not for those who install this package. So they get the converter alone, bundled.
 */
async function bundleOsmToGeoJson(draft: string): Promise<void> {
  const outfile = join(draft, 'vendor/osmtogeojson.js');
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['osmtogeojson'],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    metafile: true,
  });
  const packages = new Set(
    Object.keys(metafile.inputs).map((path) => path.replace(/(.*node_modules\/(@[^/]+\/)?[^/]+).*/, '$1')),
  );
  const notices = [...packages].map((path) => {
    const folder = join(ROOT, path);
    const { name, version, license } = JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8'));
    const files = fs.readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
    return [`${name} ${version} (${license})`, ...files.map((file) => fs.readFileSync(join(folder, file), 'utf8'))];
  });
  fs.writeFileSync(join(draft, 'vendor/LICENSES.txt'), notices.flat().join('\n\n'));
  for (const file of filesIn(join(draft, 'osm')).map((path) => join(draft, 'osm', path))) {
    const bundled = relative(dirname(file), outfile).replaceAll('\\', '/');
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll("import('osmtogeojson')", `import('${bundled}')`));
  }
}

function moveInto(target: string, draft: string): void {
  const built = new Set(filesIn(draft));
  for (const path of built) {
    fs.mkdirSync(dirname(join(target, path)), { recursive: true });
    fs.renameSync(join(draft, path), join(target, path));
  }
  for (const path of filesIn(target)) if (!built.has(path)) fs.rmSync(join(target, path), { force: true });
}

const target = join(ROOT, 'dist');
const draft = `${target}-${randomBytes(4).toString('hex')}`;
try {
  compile(draft);
  copyDocsPage(draft);
  packDemoMap(draft);
  await Promise.all([buildWeb(join(draft, 'web')), bundleOsmToGeoJson(draft)]);
  moveInto(target, draft);
} finally {
  fs.rmSync(draft, { recursive: true, force: true });
}
