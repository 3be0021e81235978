import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readOverrides } from '../../src/store/maps/overrides.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { drawRoads } from '../support/draw.ts';
import { noProgram } from '../support/needs.ts';
import { centreOf, dropFile, KEY, replanned, startSite } from './browser.ts';

const LOW = { maxheight: '3.5', name: 'Low <b>Road</b>' };
const map = drawRoads(
  `
  a---b-m-c---z
      |   |
      |   |
      |   |
      d---e`,
  { bm: LOW, mc: LOW, ab: {} },
  { scaleM: 1000 },
);

describe.skipIf(noProgram('chromium'))('roads on the map page', () => {
  let site: Awaited<ReturnType<typeof startSite>>;
  const press = (name: string) => site.page.getByRole('button', { name, exact: true }).click();
  const stored = async () => (await readOverrides(site.db, 'drawn')).map((each) => `${each.access} ${each.osm_way_id}`);

  beforeAll(async () => {
    site = await startSite('');
    const { page } = site;
    await saveMap(site.db, 'drawn', map.roads);
    await page.goto(site.url);
    await page.getByLabel('API key', { exact: true }).fill(KEY);
    await replanned(page, () => page.keyboard.press('Enter'));
    const vehicles = [{ id: 't', profile: 'truck', from: map.at('a'), to: map.at('z') }];
    await replanned(page, () => dropFile(page, 'fleet.json', JSON.stringify({ vehicles })));
  });
  afterAll(() => site?.close());

  test('two clicks open a barred road, two close one, and two take that back', async () => {
    const { page } = site;
    await press('maxheight=3.5');
    expect(await page.locator('.road-note').innerText()).toContain('Low <b>Road</b>, way 1, and 1 more way');
    await replanned(page, () => press('Open this road'));
    expect(await stored()).toEqual(['open 1', 'open 2']);
    expect(await page.locator('.road-sign.blamed').count()).toBe(0);

    const [a, z] = [await centreOf(page, 'Start of t'), await centreOf(page, 'Destination of t')];
    await press('Close a road');
    await replanned(page, () => page.mouse.click(a.x + (z.x - a.x) / 4, a.y + 2));
    expect(await stored()).toEqual(['open 1', 'open 2', 'closed 3']);
    expect(await page.locator('#plan-notices').innerText()).toContain('1 vehicle');

    await press('Override 3: closed');
    await replanned(page, () => press('Remove override'));
    expect(await stored()).toEqual(['open 1', 'open 2']);
    expect(site.troubles).toEqual([]);
  });
});
