/** The built command and library, end to end. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { listMaps } from '../../src/store/maps/maps.ts';
import { loadPlan } from '../../src/store/plans/plans.ts';
import { fleet, town } from '../store/town.ts';
import { createDataDir, databaseEnv, databaseKinds, type Place, scratchFolder } from '../support/database.ts';
import { toXml } from '../support/draw.ts';
import { installPackage, ROOT, startNode } from './package.ts';

const folder = scratchFolder();
const at = (letter) => town.at(letter).join();
const start = (place, args, input?) => startNode(['dist/cli/main.js', ...args], folder, databaseEnv(place), input);
const run = (place, args, input?) => start(place, args, input).ended;

/** A grid of streets, which takes long enough to store that its import can be cut short. */
function gridXml(size: number) {
  const range = Array.from({ length: size }, (_, index) => index);
  const id = (x, y) => 1 + x * size + y;
  const nodes = range.flatMap((x) => range.map((y) => ({ type: 'node', id: id(x, y), lon: x / 1000, lat: y / 1000 })));
  const lines = range.flatMap((a) => [range.map((b) => id(a, b)), range.map((b) => id(b, a))]);
  const ways = lines.map((nodes, index) => ({ type: 'way', id: index + 1, nodes, tags: { highway: 'residential' } }));
  return toXml([...nodes, ...ways]);
}

beforeAll(() => {
  installPackage(folder);
  writeFileSync(join(folder, 'town.osm'), town.xml);
  writeFileSync(join(folder, 'grid.osm'), gridXml(70));
  writeFileSync(join(folder, 'fleet.json'), JSON.stringify(fleet));
});

for (const { kind, skip, create } of databaseKinds()) {
  test.skipIf(skip)(
    `on the ${kind} database, a killed import leaves the map, and serve outlives it`,
    async (context) => {
      const place = await create();
      context.onTestFinished(place.drop);
      expect((await run(place, ['import', 'town.osm'])).status).toBe(0);

      // The import is first, so it is the embedded database's owner when it is killed.
      const doomed = start(place, ['import', 'grid.osm', '--name', 'town']);
      await doomed.says(/Storing/);
      doomed.child.kill('SIGKILL');
      expect((await doomed.ended).signal).toBe('SIGKILL');

      const db = await openDatabase(place);
      const unseen = `SELECT FROM pg_class WHERE relname ~ '^edges_[0-9a-f]{32}$' AND NOT relispartition`;
      expect(await listMaps(db)).toMatchObject([{ name: 'town', nodes: 8 }]);
      expect(await db.query(unseen)).toHaveLength(1);
      const server = start(place, ['serve', 'town.osm', '--name', 'second', '--port', '0']);
      const [url] = await server.says(/http:\/\/127.0.0.1:\d+/);
      expect(await db.query(unseen)).toHaveLength(0);
      await db.close();

      const post = (request) =>
        fetch(`${url}/v1/plan`, {
          method: 'POST',
          body: JSON.stringify(request),
          headers: { 'content-type': 'application/json' },
        });
      const { summary } = await (await post({ ...fleet, map: 'town', save: true })).json();
      expect(summary).toMatchObject({ map: 'town', in_platoon: 2, id: expect.any(String) });
      expect(await run(place, ['maps', 'remove', 'town'])).toMatchObject({ status: 0, stderr: 'Removed "town".\n' });
      expect((await post({ ...fleet, map: 'town' })).status).toBe(404);
      for (const path of ['/', '/docs', `/v1/plans/${summary.id}`]) expect((await fetch(url + path)).status).toBe(200);
      server.child.kill('SIGTERM');
      expect((await server.ended).status).toBe(0);
    },
  );
}

describe('on a map', () => {
  let place: Place;
  let db: Awaited<ReturnType<typeof openDatabase>>;
  beforeAll(async () => {
    place = await createDataDir();
    db = await openDatabase(place);
  });
  afterAll(async () => {
    await db.close();
    await place.drop();
  });

  test('import --json prints the report, and maps lists it', async () => {
    const { stdout, stderr } = await run(place, ['import', 'town.osm', '--json', '--bbox', '-123,-1,-122,1']);
    expect(JSON.parse(stdout)).toMatchObject({ name: 'town', nodes: 8, edges: 13, restrictions: 1, skipped: {} });
    expect(stderr).toContain('Imported "town"');
    expect((await run(place, ['maps'])).stdout).toMatch(/^Name .*\ntown +21 +8 +13 +1 +0 +0 +-122.700,/);
  });

  test('an interrupted import clears up, and ends by the signal', async () => {
    const stopped = start(place, ['import', 'grid.osm']);
    await stopped.says(/Storing/);
    stopped.child.kill('SIGINT');
    expect(await stopped.ended).toMatchObject({
      signal: 'SIGINT',
      stderr: expect.stringContaining('no map has changed'),
    });
    expect(await db.query('SELECT FROM platoon_data.imports')).toEqual([]);
  });

  test('route takes western longitudes, before or after its flags', async () => {
    const { stdout } = await run(place, ['route', at('a'), '--profile', 'truck', at('h'), '--layer', 'routes']);
    const [route] = JSON.parse(stdout).features;
    expect(route.properties.profile).toBe('truck');
    expect(town.letters(route.geometry.coordinates)).toBe('acdeh');
  });

  test('overrides closes a road for the next route, lists it, and removes it', async () => {
    const route = () => run(place, ['route', at('a'), at('h')]);
    const added = await run(place, [
      'overrides',
      'add',
      '--way',
      '1',
      '--access',
      'closed',
      '--note',
      'works',
      '--json',
    ]);
    const { id } = JSON.parse(added.stdout);
    expect(await route()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`override ${id} (works) on way 1`),
    });
    expect((await run(place, ['overrides'])).stdout).toMatch(/town +way 1 .* closed +works/);
    expect((await run(place, ['overrides', 'remove', `${id}`])).status).toBe(0);
    expect((await route()).status).toBe(0);
  });

  test('plan reads standard input, takes settings as flags, saves, and writes the file that it is told to', async () => {
    const csv = `id,from_lon,from_lat,to_lon,to_lat\nx,${at('a')},${at('g')}\ny,${at('b')},${at('h')}\n`;
    const flags = ['--save', '--preset', 'paper', '--max-platoon-size', '3', '--layer', 'legs', '-o', 'legs.csv'];
    const { stdout, stderr } = await run(place, ['plan', '-', ...flags], csv);
    expect(stdout).toBe('');
    expect(stderr).toContain('2 of 2 vehicles in 1 platoon.');
    expect(readFileSync(join(folder, 'legs.csv'), 'utf8')).toMatch(/"leg","[xy]",2,"follow"/);
    const saved = await loadPlan(db, /Saved as plan (\S+)\./.exec(stderr)[1]);
    expect(saved.summary.settings).toMatchObject({ max_platoon_size: 3, cost: { preset: 'paper' } });
    expect(saved.routes).toHaveLength(2);
    expect(readdirSync(folder).filter((name) => name.endsWith('.part'))).toEqual([]);
  });

  test('plan and show tell the format from the ending', async () => {
    const { stderr } = await run(place, ['plan', 'fleet.json', '--save', '-o', 'plan.XLSX']);
    expect(readFileSync(join(folder, 'plan.XLSX'), 'latin1')).toMatch(/^PK/);
    const [, id] = /Saved as plan (\S+)\./.exec(stderr);
    expect(await run(place, ['show', id, '-o', 'plan.gpkg'])).toMatchObject({ status: 0, stderr: '' });
    expect(readFileSync(join(folder, 'plan.gpkg'), 'latin1')).toMatch(/^SQLite/);
    const { stdout } = await run(place, ['show', id, '--vehicle', 'one', '--geometry', 'none']);
    expect(JSON.parse(stdout).features).toMatchObject([{ properties: { vehicle: 'one' }, geometry: null }]);
  });

  test('export writes a sequence by the ending, and stops quietly when its reader has gone', async () => {
    await run(place, ['export', '-o', 'roads.geojsonl']);
    const lines = readFileSync(join(folder, 'roads.geojsonl'), 'utf8').trim().split('\n');
    expect(lines.map((line) => JSON.parse(line).type)).toEqual(Array(13).fill('Feature'));
    const unread = start(place, ['export']);
    unread.child.stdout.destroy();
    expect(await unread.ended).toMatchObject({ status: 0, stderr: '' });
  });

  test.each([
    [['plan', 'absent\x1b[2J.csv'], 'Cannot read absent\\u001b[2J.csv: no such file or directory.'],
    [['plan', 'fleet.json', '-o', 'fleet.json'], 'fleet.json is the input'],
    [['plan', 'fleet.json', '-o', 'nowhere/plan.geojson'], 'Cannot write nowhere/plan.geojson: no such file'],
    [['plan', 'fleet.json', '-o', 'plan.shp'], 'does not write .shp files'],
    [['plan', 'fleet.json', '-o', 'plan.ods'], 'Write a .xlsx file'],
    [['plan', 'fleet.json', '--vehicle', 'tva'], 'no vehicle "tva". Its ids are such as "one", "två".'],
    [['show', 'monday'], 'There is no saved plan "monday"'],
    [['plan', 'fleet.json', '--map', 'city'], 'There is no map "city"'],
    [['route', '9.19', '45.46'], 'Give a position as lon,lat'],
    [['route', 'Atlantis', '1e1,45'], '"Atlantis" is no town or depot'],
    [['import', 'town.osm', '--bbox', '10,45,9,46'], 'West must be less than east'],
  ])('%j fails with one sentence', async (args, sentence) => {
    const { status, stdout, stderr } = await run(place, args);
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toContain(sentence);
    expect(stderr.trim().split('\n')).toHaveLength(1);
  });

  test('a setting that would mend a file is named as its flag', async () => {
    const csv = `from_lon,from_lat,to_lon,to_lat,depart_earliest\n${at('a')},${at('g')},03/04/2027 06:00\n`;
    expect((await run(place, ['plan', '-'], csv)).stderr).toMatch(
      /Set date_order .*\nOn the command line, use --date-order\./,
    );
  });

  test("the library's example runs as it is printed", async () => {
    writeFileSync(
      join(folder, 'example.js'),
      /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))[1],
    );
    const ended = await startNode(['example.js'], folder, databaseEnv(place)).ended;
    expect(ended).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringMatching(/^2 in a platoon, \d[\d.]*% less fuel\n$/),
    });
  });
});
