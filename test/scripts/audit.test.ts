import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { audit, DRIVERS } from '../../scripts/audit/audit.ts';
import { survey } from '../../scripts/audit/survey.ts';
import { Walker } from '../../scripts/audit/walk.ts';
import { type DrawOptions, drawRoads } from '../support/draw.ts';
import { noProgram, noSharedData, sharedFile } from '../support/needs.ts';

const folder = mkdtempSync(join(tmpdir(), 'platoon-audit-'));
afterAll(() => rmSync(folder, { recursive: true }));

type Ways = Parameters<typeof drawRoads>[1];

function saved(ways: Ways, options: DrawOptions) {
  const picture = `
    a--b--c--d--e
    |  |  |  |  |
    f--g--h--i--j
    |  |  |  |  |
    k--l--m--n--o`;
  const map = drawRoads(picture, ways, options);
  writeFileSync(join(folder, 'map.osm'), map.xml);
  return { ...map, file: join(folder, 'map.osm') };
}

test.each<[string, Ways, DrawOptions, string | undefined]>([
  ['abcd', {}, {}, undefined],
  ['abcd', { bc: { maxheight: '3.9' } }, {}, 'drives on way 1'],
  ['abcd', { cb: { oneway: 'yes' } }, {}, 'drives on way 1'],
  ['abcd', { bc: { 'hgv:conditional': 'no @ (weight>12)' } }, {}, 'drives on way 1'],
  ['abcd', { bc: { hgv: 'delivery' } }, {}, 'cuts through way 1'],
  ['abc', { bc: { hgv: 'delivery' } }, {}, undefined],
  ['abcd', {}, { nodes: { c: { barrier: 'bollard' } } }, 'passes node 99'],
  ['abcde', {}, { nodes: { c: { access: 'delivery' } } }, 'cuts through way'],
  ['abcd', {}, { nodes: { c: { access: 'delivery' } } }, undefined],
  ['abcd', { bc: { motorcar: 'no' } }, {}, 'drives on way 1'],
  ['abcd', { bc: { motorcar: 'no', hgv: 'yes' } }, {}, undefined],
  ['abcd', { bc: { 'hgv:lanes': 'no|no' } }, {}, 'drives on way 1'],
  ['abcd', { bc: { 'hgv:lanes': 'no|yes' } }, {}, undefined],
  ['abcd', { bc: { hov: 'designated' } }, {}, 'drives on way 1'],
  ['abcd', { bc: { trailer: 'no' } }, {}, 'drives on way 1'],
  ['abcd', { bc: { 'access:N3': 'no' } }, {}, 'drives on way 1'],
  ['abcd', { bc: { maxheight: '190', highway: 'secondary' } }, {}, 'drives on way 1'],
  ['abcd', { bc: { ford: 'yes' } }, {}, 'is not warned of way 1'],
  ['abcd', { bc: { access: 'private' } }, {}, 'cuts through way 1'],
  ['abcde', { bc: { hgv: 'delivery' }, ch: { hgv: 'no' }, di: { hgv: 'no' }, ej: { hgv: 'no' } }, {}, undefined],
  ['abc', { bc: { 'hgv:conditional': 'no @ (Mo 07:00-09:00)' } }, {}, 'drives on way 1'],
  ['abcd', { bc: { 'hgv:conditional': 'no @ (Mo 08:05-09:00)' } }, {}, 'cuts through way 1'],
  ['abcd', { bc: { 'hgv:conditional': 'no @ (Tu 07:00-09:00)' } }, {}, undefined],
  ['abcb', {}, {}, 'turns round at node 99'],
  ['abg', {}, { restrictions: { abg: 'no_right_turn' } }, 'breaks restriction 1'],
  ['abg', {}, { restrictions: { abc: 'only_straight_on' } }, 'breaks restriction 1'],
  ['abch', {}, { restrictions: { abch: 'no_right_turn' } }, 'breaks restriction 1'],
  ['gbch', {}, { restrictions: { abch: 'no_right_turn' } }, undefined],
  ['abhi', {}, {}, 'leaves the roads'],
])('the audit judges a truck on %s, with %j and %j', async (path, ways, options, fault) => {
  const { at, file } = saved(ways, options);
  const line = Int32Array.from([...path].flatMap(at), (degrees) => Math.round(degrees * 1e7));
  const monday = Date.UTC(2027, 2, 1, 8);
  const driver = { ...DRIVERS[3], trip: { spanMs: [monday, monday + 600_000], isWarned: false } };
  const [first] = new Walker(await survey(file)).faults(line, driver, false);
  expect(first).toEqual(fault && expect.stringContaining(fault));
});

async function expectLegal(file: string, routes: number) {
  const { solo, joint, faults } = await audit(file, routes, 1);
  expect(faults).toEqual([]);
  expect(Math.min(solo, joint)).toBeGreaterThanOrEqual(routes);
}

test('solo and joint routes are legal in a town with every kind of rule', async () => {
  const { file } = saved(
    { bc: { maxheight: '3.5' }, ih: { oneway: 'yes' }, lm: { hgv: 'destination' }, di: { hazmat: 'no' } },
    {
      nodes: { o: { barrier: 'bollard' }, k: { maxweight: '12' } },
      restrictions: { fgh: 'only_straight_on', ghc: 'no_left_turn', cdin: 'no_right_turn', bghm: 'no_right_turn' },
    },
  );
  await expectLegal(file, 60);
});

describe.skipIf(noSharedData() || noProgram('osmium'))('on a real map', () => {
  test('solo and joint routes are legal', async () => {
    await expectLegal(sharedFile('maps/forms/made-heidelberg-reference.osm.pbf'), 100);
  });
});
