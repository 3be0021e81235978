/**
 * Runs each page of docs/walks as it is written. Its `sh` blocks run in turn, in one empty folder. Each line of a `text`
 * block must be a line that the block before it printed, where … stands for anything.
 */
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { installPackage, ROOT } from '../cli/package.ts';
import { createDataDir, scratchFolder } from '../support/database.ts';
import { noProgram } from '../support/needs.ts';

const folder = scratchFolder();
const bin = join(folder, 'bin');

/** The walks share a database, so that the demo's map is imported once. It is held open, so that no command starts it. */
const place = await createDataDir();
const db = await openDatabase(place);
afterAll(() => db.close().then(place.drop));

beforeAll(() => {
  installPackage(folder);
  mkdirSync(bin);
  const script = `#!/bin/sh\nexec "${process.execPath}" "${join(folder, 'dist/cli/main.js')}" "$@"\n`;
  writeFileSync(join(bin, 'platoon'), script, { mode: 0o755 });
});

async function walk(page: string, makes: string[]) {
  const cwd = join(folder, page);
  mkdirSync(cwd);
  const env = { PATH: `${bin}${delimiter}${process.env.PATH}`, PLATOON_DATA: place.dataDir };
  const blocks = readFileSync(join(ROOT, `docs/walks/${page}.md`), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms);
  let printed = '';
  for (const [, kind, block] of blocks) {
    if (kind === 'sh') {
      const { stdout, stderr } = await promisify(execFile)('sh', ['-ec', block], { cwd, env });
      printed = stdout + stderr;
      continue;
    }
    for (const line of block.trim().split('\n')) {
      const parts = line.split(/ ?… ?/).map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
      expect(printed).toMatch(new RegExp(`^ *${parts.join('.*')}$`, 'm'));
    }
  }
  for (const file of makes) expect(statSync(join(cwd, file)).size).toBeGreaterThan(1000);
}

test.skipIf(noProgram('sh'))("a haulier's day", () => walk('haulier', ['monday.xlsx', 'sheets.html', 'gbg-102.gpx']));

test.skipIf(noProgram('ogr2ogr'))("a GIS analyst's layers", () => walk('gis', ['plan.gpkg', 'roads.geojsonl']));

test.skipIf(noProgram('sh'))("a researcher's rerun of the paper", () =>
  walk('research', ['study/network.svg', 'gothenburg-study/network.svg', 'longest.geojson', 'best.geojson']),
);
