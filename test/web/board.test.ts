import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { drivers, plain } from '../dispatch/drivers.ts';
import { noProgram } from '../support/needs.ts';
import { KEY, startSite } from './browser.ts';

const DAY = '2200-01-01';
const PATIENTLY = { timeout: 60_000, interval: 200 };

describe.skipIf(noProgram('chromium'))('the dispatch board', () => {
  let site: Awaited<ReturnType<typeof startSite>>;
  beforeAll(async () => {
    site = await startSite('Basemap');
    await saveMap(site.db, 'plain', plain.roads);
  });
  afterAll(() => site.close());

  async function call(path: string, { body, method = body ? 'POST' : 'GET' } = {}) {
    const response = await fetch(site.url + path, {
      method,
      headers: { 'X-API-Key': KEY },
      body: body && JSON.stringify(body),
    });
    return { status: response.status, json: await response.json() };
  }

  test('follows trips as they come, and answers their offers', async () => {
    const { page, troubles } = site;
    const { post, get, report, time } = drivers({ call }, DAY);
    const shows = (selector, text) => expect.poll(() => page.locator(selector).innerText(), PATIENTLY).toMatch(text);
    const press = (name) => page.getByRole('button', { name, exact: true }).click();
    await post('ae', { id: 'long' });
    await page.goto(`${site.url}/?dispatch=plain&day=${DAY}`);
    await page.getByLabel('API key', { exact: true }).fill(KEY);
    await press('Continue');
    await shows('#live', 'Live');
    await shows('#trips', /long[\s\S]*Alone/);

    const member = await post('df', { id: 'short' });
    await shows('#trips > li:first-child', /short[\s\S]*Offer open/);
    await page.locator('#trips > li:first-child button').click();
    await shows('#trip-timetable', 'Follows long for 40');
    await press('Confirm');
    await shows('#trip-status', 'With long');
    expect((await get(member)).role).toBe('member');
    await expect.poll(() => page.locator('#timeline .follow').count(), PATIENTLY).toBe(2);
    await page.waitForSelector('#map[aria-busy=false]');
    await press('All');

    const third = await post('gc', { id: 'third' });
    await shows('#trips > li:first-child', 'third');
    await page.locator('#trips > li:first-child button').click();
    await press('Decline');
    await shows('#trip-status', 'Alone');
    expect(await get(third)).toMatchObject({ status: 'confirmed', platoon: null });
    await press('All');
    await report(member, 'd', Date.parse(time('06:30')));
    await shows('#trips', /28 min late/);
    expect(troubles).toEqual([]);
  });
});
