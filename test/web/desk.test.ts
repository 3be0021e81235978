/** A haulier's morning, in real Chromium: from a German workbook with towns' names to a printed sheet. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { book, formatted, MONDAY } from '../formats/workbook/books.ts';
import { drawRoads } from '../support/draw.ts';
import { noProgram } from '../support/needs.ts';
import { download, dropFile, KEY, replanned, startSite } from './browser.ts';

// Near enough, Augsburg is at a, München at b and Mühldorf am Inn at c.
const map = drawRoads(
  'a-b-c',
  {},
  {
    scaleM: 28_000,
    origin: [10.9, 48.25],
    defaults: { highway: 'motorway', oneway: 'no', ref: 'A 8' },
  },
);
const time = (hours: number) => formatted(hours / 24, 'hh:mm');
const monday = formatted(MONDAY, 'dd.mm.yyyy');
const workbook = book({
  Montag: {
    merges: ['A1:H1'],
    rows: [
      ['Tourenplan KW 9'],
      [],
      ['Kennzeichen', 'Fahrer', 'Von', 'Nach', 'Datum', 'Abfahrt ab', 'Abfahrt bis', 'Gewicht (kg)'],
      ['A-LK 12', 'Fahrer 1', 'Augsburg', 'Mühldorf am Inn', monday, time(6), time(7), 38_500],
      ['M-LK 34', 'Fahrer 2', 'München', 'Mühldorf am Inn', monday, time(7), time(7), 24_000],
      ['Summe', null, null, null, null, null, null, 62_500],
    ],
  },
});

describe.skipIf(noProgram('chromium'))("the planner's desk", () => {
  let site: Awaited<ReturnType<typeof startSite>>;
  beforeAll(async () => {
    site = await startSite('');
    await saveMap(site.db, 'bayern', map.roads);
  });
  afterAll(() => site?.close());

  test('takes a workbook, says what the day saves, and prints a page for each driver', async () => {
    const { page } = site;
    await page.goto(site.url);
    await page.getByLabel('API key', { exact: true }).fill(KEY);
    await replanned(page, () => page.keyboard.press('Enter'));
    await dropFile(page, 'Montag.xlsx', workbook);
    await replanned(page, () => page.getByRole('button', { name: 'Plan 2 trips' }).click());
    expect(await page.locator('#summary').innerText()).toMatch(/€\s?\d.*2 of 2/s);
    expect(await page.locator('#vehicles > li:nth-child(2)').innerText()).toMatch(/M-LK 34.*07:00.*A-LK 12/s);
    expect((await download(page, 'Workbook')).name).toMatch(/\.xlsx$/);

    await page.getByRole('button', { name: 'Print sheets' }).click();
    await page.locator('#print:enabled').waitFor();
    const sheets = await (await page.locator('#sheets').elementHandle()).contentFrame();
    expect(await sheets.locator('body').innerText()).toMatch(/A-LK 12.*Fahrer 1.*Meet M-LK 34.*Fahrer 2.*07:00/s);
    await page.evaluate(() => {
      document.querySelector('iframe').contentWindow.print = () => document.body.classList.add('printed');
    });
    await page.locator('#print').click();
    await page.locator('body.printed').waitFor();

    const paper = await page.context().browser().newPage();
    await paper.setContent(await sheets.content());
    expect((await paper.pdf({ format: 'A4' })).toString('latin1').match(/\/Type \/Page\b/g)).toHaveLength(2);
    expect(site.troubles).toEqual([]);
  });

  test('plans a large fleet by a job, which shows its progress and can be cancelled', async () => {
    const { page } = site;
    const plan = async (trips: number) => {
      const rows = Array.from({ length: trips }, () => `${map.at('a')},${map.at('c')}`);
      const posted = page.waitForResponse(/v1\/jobs(\?|$)/);
      await dropFile(page, 'week.csv', ['from_lon,from_lat,to_lon,to_lat', ...rows].join('\n'));
      return (await (await posted).json()).id;
    };
    await page.locator('dialog[open]').evaluate((sheets: HTMLDialogElement) => sheets.close());
    // On so small a map the job ends at once, so the page is told that it is still running.
    await page.route('**/v1/jobs/*', async (route) => {
      if (route.request().method() !== 'GET') return route.fallback();
      const job = await (await route.fetch()).json();
      await route.fulfill({ json: { ...job, status: 'running', progress: 0.25, plan: null } });
    });
    const id = await plan(201);
    await page.locator('#job-progress[value="0.25"]').waitFor();
    const cancelled = page.waitForResponse((response) => response.request().method() === 'DELETE');
    await page.locator('#cancel-job').click();
    expect((await cancelled).url()).toContain(`/v1/jobs/${id}`);
    await page.getByText('Planning was cancelled.').waitFor();

    await page.unrouteAll({ behavior: 'wait' });
    await plan(202);
    await page.locator('#summary', { hasText: /of 202/ }).waitFor();
    expect(await page.locator('#job').isHidden()).toBe(true);
  });
});
