/** What GDAL, and so QGIS, makes of our files. The commands are those of docs/gis.md. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { writePlan } from '../../src/formats/plan/write-plan.ts';
import { writeNetwork } from '../../src/formats/roads/write-network.ts';
import { LAYERS } from '../../src/planning/describe/document.ts';
import { drawRoads } from '../support/draw.ts';
import { noProgram } from '../support/needs.ts';
import { samplePlan, storyPlan, written } from './plan-fixture.ts';

const folder = mkdtempSync(join(tmpdir(), 'platoon-gdal-'));
afterAll(() => rmSync(folder, { recursive: true }));

function run(program: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: folder, encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

/** Converts a file to a GeoPackage, and reads that back. Neither may warn. */
function convert(name: string, content: string | Uint8Array, ...options: string[]) {
  writeFileSync(join(folder, name), content);
  run('ogr2ogr', '-dsco', 'DATETIME_FORMAT=UTC', `${name}.gpkg`, name, ...options);
  const info = run('ogrinfo', '-al', `${name}.gpkg`);
  const types = Object.fromEntries([...info.matchAll(/^(\w+): (\S+) \(\d/gm)].map(([, field, type]) => [field, type]));
  return { info, types };
}

function typeOf(name: string, value: unknown) {
  if (name.endsWith('_at')) return 'DateTime';
  if (typeof value === 'string') return 'String';
  return ['platoon', 'stretch', 'seq', 'size'].includes(name) ? 'Integer' : 'Real';
}

const typesOf = ({ properties }) =>
  Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, typeOf(name, value)]));

describe.skipIf(noProgram('ogr2ogr'))('ogr2ogr', () => {
  const plan = samplePlan(['0012', '7']);

  test.each(LAYERS)('the layer %s has one geometry type and the right fields', (layer) => {
    const bytes = writePlan({ summary: plan.summary, [layer]: plan[layer] }, 'geojson');
    const { info, types } = convert(`${layer}.geojson`, bytes);
    expect(types).toEqual(typesOf(plan[layer][0]));
    expect(info).toContain(layer === 'events' ? 'Geometry: Point' : 'Geometry: Line String');
    expect(info).toContain('vehicle (String) = 0012');
  });

  test('one layer can be picked from a whole plan', () => {
    const options = ['-where', "kind = 'route'", '-nlt', 'LINESTRING'];
    const { info, types } = convert('whole.geojson', writePlan(plan, 'geojson'), ...options);
    expect(types).toMatchObject(typesOf(plan.routes[0]));
    expect(info).toContain('Feature Count: 2');
  });

  test('ids that all look like dates stay text with DATE_AS_STRING, and a column of nulls is text', () => {
    const { summary, routes } = samplePlan(['2027-03-01', '2027-03-02']);
    for (const { properties } of routes) properties.platoon = null;
    const bytes = writePlan({ summary, routes }, 'geojson');
    const { info, types } = convert('dates.geojson', bytes, '-oo', 'DATE_AS_STRING=YES');
    expect(info).toContain('vehicle (String) = 2027-03-01');
    expect(types.platoon).toBe('String');
  });

  test('CSV has its geometry and the same types, whatever the ids look like', () => {
    const { summary, legs } = samplePlan(['2027-03-01', '0012']);
    const open = ['AUTODETECT_TYPE=YES', 'QUOTED_FIELDS_AS_STRING=YES', 'KEEP_GEOM_COLUMNS=NO'];
    const options = ['-a_srs', 'EPSG:4326', ...open.flatMap((option) => ['-oo', option])];
    const { info, types } = convert('legs.csv', writePlan({ summary, legs }, 'csv'), ...options);
    expect(types).toEqual({ id: 'Integer', ...typesOf(legs[0]) });
    expect(info).toContain('LINESTRING (11.9 57.7,12.0000001 57.71)');
  });

  test('the GeoPackage has every layer with its types, its values and its style', async () => {
    writeFileSync(join(folder, 'story.gpkg'), await written(storyPlan(), { format: 'gpkg' }));
    const layers = run('ogrinfo', '-q', 'story.gpkg').match(/(?<=^\d+: ).*/gm);
    expect(layers).toEqual([
      ...['routes (Line String)', 'legs (Line String)', 'events (Point)', 'solo (Line String)'],
      ...['summary (None)', 'warnings (None)', 'unroutable (None)', 'layer_styles (None)'],
    ]);
    const info = run('ogrinfo', 'story.gpkg', 'routes', 'events', 'summary', 'unroutable', 'layer_styles');
    for (const line of [
      'Extent: (0.000000, 0.000000) - (1.348980, 0.000000)',
      'LINESTRING (0 0,0.269796 0.0,0.809388 0.0,1.34898 0.0)',
      'POINT (0.809388 0.0)',
      'vehicle (String) = 0012',
      'depart_at (DateTime) = 2027/03/01 21:00:00+00',
      'saving (Real) = 1234.56',
      'platoon (Integer) = 1\n',
      'own_Saving (String) = theirs',
      'cooled (Integer(Boolean)) = 1',
      'pallets (Integer64) = 7',
      'cost_unit (String) = EUR',
      `<temporal enabled="1" mode="4" startExpression="(to_datetime('2027-03-01T21:00:00.000Z') + `,
    ]) {
      expect(info).toContain(line);
    }
  });

  test('a GeoPackage with no geometry and no times', async () => {
    const wanted = { format: 'gpkg', geometry: 'none', layers: ['legs'], vehicle: 'B' } as const;
    writeFileSync(join(folder, 'bare.gpkg'), await written(storyPlan({ timed: false }), wanted));
    const info = run('ogrinfo', 'bare.gpkg', 'legs');
    expect(info).toMatch(/Feature Count: 3.*start_at \(DateTime\) = \(null\)/s);
    expect(info).not.toContain('LINESTRING');
  });

  test('GPX has a track and waypoints', async () => {
    writeFileSync(join(folder, 'story.gpx'), await written(storyPlan(), { format: 'gpx', vehicle: '0012' }));
    const info = run('ogrinfo', 'story.gpx', 'waypoints', 'tracks');
    expect(info).toMatch(/time \(DateTime\) = 2027\/03\/01 21:30:00\+00\s+name \(String\) = 22:30 Meet B\n/);
    expect(info).toContain('MULTILINESTRING ((0 0,0.269796 0.0,0.809388 0.0,1.34898 0.0))');
  });

  test.each(['geojson', 'geojsonseq'] as const)('the network as %s', (format) => {
    const { roads } = drawRoads('a---b', { ab: { maxweight: '12' } });
    const name = `roads.${format === 'geojson' ? format : 'geojsonl'}`;
    const { info, types } = convert(name, [...writeNetwork(roads, format)].join(''));
    expect(types).toMatchObject({ length_m: 'Real', max_weight_t: 'Real', toll: 'Integer(Boolean)' });
    expect(info).toContain('Feature Count: 2');
  });
});
