import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { writeXlsx } from '../../src/formats/workbook/xlsx.ts';
import { scratchFolder } from '../support/database.ts';
import { noProgram } from '../support/needs.ts';
import { storyPlan, written } from './plan-fixture.ts';

const { read, utils } = createRequire(import.meta.url)('@e965/xlsx');
const folder = scratchFolder();

function tablesIn(bytes, options = {}) {
  const { Sheets } = read(bytes);
  return Object.fromEntries(Object.keys(Sheets).map((name) => [name, utils.sheet_to_json(Sheets[name], options)]));
}

const workbook = async (plan, wanted = {}) => tablesIn(await written(plan, { format: 'xlsx', ...wanted }));
/** 1 March 2027 at 22:00, in days since the end of 1899. */
const START = 46_447 + 22 / 24;

test('has the summary, every vehicle, the platoons, the events and the warnings, in typed cells', async () => {
  const { Summary, Vehicles, Platoons, Events, Warnings } = await workbook(storyPlan());
  const summary = Object.fromEntries(Summary.map(Object.values));
  expect(summary).toMatchObject({ Vehicles: 3, 'Vehicles with no route': 1, 'Saving (EUR)': 2469.12 });
  expect(Vehicles).toMatchObject([
    {
      ...{ Vehicle: '0012', From: 'Genova', Departure: expect.closeTo(START, 8), Partners: 'B' },
      ...{ 'Fuel saved (L)': 3.25, 'Saving (EUR)': 1234.56, customer: '=1+1', pallets: 33, cooled: true },
    },
    { Vehicle: 'B', Role: 'member' },
    { Vehicle: 'C', Role: 'no route', 'Why alone, or no route': 'No road leads to C.', pallets: 7 },
  ]);
  expect(Platoons).toMatchObject([{ Master: '0012', Members: 'B', 'Distance (km)': 90, 'Most vehicles at once': 2 }]);
  expect(Events[2]).toMatchObject({ Event: 'break', 'Lasts (min)': 45, Place: 'Süd & Ost', Longitude: 0.809388 });
  expect(Warnings).toEqual([{ Vehicle: 'B', Code: 'doubtful_tag', Warning: 'B passes a low bridge.' }]);
});

test('of one vehicle, in a plan with no times', async () => {
  const { Vehicles, Events, Warnings } = await workbook(storyPlan({ timed: false }), { vehicle: '0012' });
  expect(Vehicles).toMatchObject([{ Departure: 0, Arrival: 195 / 1440 }]);
  expect([Events.length, Warnings]).toEqual([1, undefined]);
});

test.each([' a ', 'a\x1b<b>&amp;', '_x0041_', 'a\nb', '東京 🚚'])('the id %j stays as it is', async (first) => {
  expect((await workbook(storyPlan({ first }))).Vehicles[0].Vehicle).toBe(first);
});

test('rows that one sheet cannot hold go on in the next', () => {
  const row = (index) => Array.from({ length: 28 }, (_, column) => 100 * index + column);
  const columns = row(0).map((column) => ({ heading: `c${column}`, width: 5 }));
  const tables = tablesIn(Buffer.concat([...writeXlsx([{ name: 'T', columns, rowCount: 1500, row }], 1000)]));
  expect(Object.keys(tables)).toEqual(['T', 'T 2']);
  expect(Object.values(tables).flat().map(Object.values)).toEqual(
    Array.from({ length: 1500 }, (_, index) => row(index)),
  );
});

describe.skipIf(noProgram('soffice'))('LibreOffice', () => {
  test.each([
    ['en_US', '1,234.56'],
    ['de_DE', '1.234,56'],
  ])('in %s shows the same values, and a saving as %s', async (locale, saving) => {
    writeFileSync(join(folder, `${locale}.xlsx`), await written(storyPlan(), { format: 'xlsx' }));
    // The options ask for the second sheet, in UTF-8, as it is shown.
    const filter = 'csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,2';
    const profile = `-env:UserInstallation=${pathToFileURL(join(folder, locale))}`;
    const env = { ...process.env, LANG: `${locale}.UTF-8`, LC_ALL: `${locale}.UTF-8` };
    execFileSync('soffice', [profile, '--headless', '--convert-to', filter, `${locale}.xlsx`], {
      cwd: folder,
      env,
      stdio: 'pipe',
    });
    const [first] = parse(readFileSync(join(folder, `${locale}-Vehicles.csv`)), { columns: true });
    expect(first).toMatchObject({
      Vehicle: '0012',
      Departure: '2027-03-01 22:00:00',
      'Saving (EUR)': saving,
      customer: '=1+1',
    });
  });
});
