/** What GDAL, and so QGIS, makes of our files. The commands are those of docs/gis.md. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { writeNetwork } from '../../src/formats/write-network.ts';
import { writePlan } from '../../src/formats/write-plan.ts';
import { LAYERS } from '../../src/planning/describe/document.ts';
import { drawRoads } from '../support/draw.ts';
import { noProgram } from '../support/needs.ts';
import { samplePlan } from './plan-fixture.ts';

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

  test.each(['geojson', 'geojsonseq'] as const)('the network as %s', (format) => {
    const { roads } = drawRoads('a---b', { ab: { maxweight: '12' } });
    const name = `roads.${format === 'geojson' ? format : 'geojsonl'}`;
    const { info, types } = convert(name, [...writeNetwork(roads, format)].join(''));
    expect(types).toMatchObject({ length_m: 'Real', max_weight_t: 'Real', toll: 'Integer(Boolean)' });
    expect(info).toContain('Feature Count: 2');
  });
});
