import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { drawRoads } from '../support/draw.ts';
import { noProgram } from '../support/needs.ts';
import { centreOf, coloursAt, download, dropFile, enter, KEY, replanned, startSite } from './browser.ts';

const HOSTILE = '<img src=x onerror=alert(1)>';
const MOTORWAY_GREY = '#b4bcc6';
const PATIENTLY = { timeout: 60_000, interval: 200 };

const map = drawRoads(
  `
      g       h
      |       |
  a---b---c---d---e
      |       |
      i-------j`,
  { abcde: { highway: 'motorway', oneway: 'no', name: HOSTILE }, ij: { highway: 'residential' } },
  { scaleM: 500 },
);
const trip = (id, from, to, fields = {}) => ({ id, from: map.at(from), to: map.at(to), ...fields });
const PAIR = [trip('long', 'a', 'e'), trip('short', 'g', 'h')];

describe.skipIf(noProgram('chromium'))('the map page', () => {
  let site: Awaited<ReturnType<typeof startSite>>;
  let page: typeof site.page;
  const firstSight = {};

  const textOf = (selector) => page.locator(selector).innerText();
  const row = (number) => page.locator(`#vehicles > li:nth-child(${number})`);
  const open = (vehicles) =>
    replanned(page, () => dropFile(page, 'fleet.json', JSON.stringify({ vehicles, cost: {} })));
  const tab = (name) => page.getByRole('radio', { name, exact: true }).check();
  const back = () => page.getByRole('button', { name: 'All', exact: true }).click();
  const expectRefusals = (status) =>
    expect(site.troubles.splice(0)).toEqual([expect.stringContaining(`status of ${status}`)]);

  /** Where a letter is on the screen, worked out from the markers of the vehicle that drives from a to e. */
  async function screen(letter, id = 'long') {
    const [a, e] = [await centreOf(page, `Start of ${id}`), await centreOf(page, `Destination of ${id}`)];
    const scale = (e.x - a.x) / (map.at('e')[0] - map.at('a')[0]);
    const [east, north] = map.at(letter).map((degrees, axis) => degrees - map.at('a')[axis]);
    return { x: a.x + scale * east, y: a.y - scale * north };
  }

  beforeAll(async () => {
    site = await startSite(HOSTILE);
    page = site.page;
    await page.goto(site.url);
    await page.getByLabel('API key', { exact: true }).fill('wrong');
    await page.keyboard.press('Enter');
    await page.getByText('did not accept that key').waitFor();
    firstSight.troubles = site.troubles.splice(0);
    await page.getByLabel('API key', { exact: true }).fill(KEY);
    await page.keyboard.press('Enter');
    firstSight.welcome = await page.locator('#welcome:has(code)').innerText();
    await replanned(page, () => saveMap(site.db, 'drawn', map.roads));
    firstSight.summary = await textOf('#summary');
  });
  afterEach(() => expect(site.troubles.splice(0)).toEqual([]));
  afterAll(() => site?.close());

  test('asks for the key, waits for a map, and opens on an example that platoons', async () => {
    expect(firstSight.troubles).toEqual([expect.stringContaining('status of 401')]);
    expect(firstSight.welcome).toContain('platoon import');
    expect(firstSight.summary).toMatch(/In a platoon\s+[56] of [56]/);
    expect(await textOf('.maplibregl-ctrl-attrib')).toBe('© OpenStreetMap contributors');
  });

  test('draws its own roads, and a lane for each vehicle of a platoon', async () => {
    await open(PAIR);
    const { features } = JSON.parse((await download(page, 'Plan as GeoJSON')).text);
    const strokes = features.flatMap(({ properties }) => properties.stroke ?? []);
    expect(strokes).toHaveLength(2);
    const middle = await screen('c');
    await expect.poll(() => coloursAt(page, middle), PATIENTLY).toEqual(expect.arrayContaining(strokes));
    await page.getByRole('button', { name: 'Clear' }).click();
    await page.getByText('No vehicles yet').waitFor();
    await expect.poll(() => coloursAt(page, middle), PATIENTLY).toContain(MOTORWAY_GREY);
    expect(await replanned(page, () => page.goBack())).toMatchObject({ vehicles: PAIR });
  });

  test('adds a vehicle by two clicks, drags it, plans and downloads', async () => {
    await open(PAIR);
    const [i, j, e] = [await screen('i'), await screen('j'), await screen('e')];
    const near = (letter) => map.at(letter).map((degrees) => expect.closeTo(degrees, 3));
    await page.mouse.click(i.x, i.y);
    const added = await replanned(page, () => page.mouse.click(j.x, j.y));
    expect(added.vehicles[2]).toEqual({ id: 'Vehicle 3', from: near('i'), to: near('j') });

    await page.mouse.move(j.x, j.y);
    await page.mouse.down();
    await page.mouse.move(e.x, e.y, { steps: 3 });
    const dragged = await replanned(page, () => page.mouse.up());
    expect(dragged.vehicles[2].to).toEqual(near('e'));
    expect(await textOf('#summary')).toContain('3 of 3');

    const plan = await download(page, 'Plan as GeoJSON');
    expect(plan.name).toBe('drawn-plan.geojson');
    const route = JSON.parse(plan.text).features.find(({ properties }) => properties.vehicle === 'Vehicle 3');
    expect(map.letters(route.geometry.coordinates)).toContain('bcd');
    const headers = { authorization: `Bearer ${KEY}` };
    const served = await page.request.post(`${site.url}/v1/plan?format=csv&layer=routes&geometry=none`, {
      headers,
      data: dragged,
    });
    expect((await download(page, 'Savings as CSV')).text).toBe((await served.body()).toString());
    expect(JSON.parse((await download(page, 'Request as JSON')).text).vehicles).toEqual(dragged.vehicles);
  });

  test('adds, moves and removes a vehicle from the keyboard', async () => {
    await open(PAIR);
    await page.getByRole('button', { name: 'Add vehicle' }).press('Enter');
    await page.keyboard.press('Enter');
    const before = (await centreOf(page, 'Start of long')).x;
    await page.keyboard.press('ArrowRight');
    await expect.poll(async () => (await centreOf(page, 'Start of long')).x, PATIENTLY).toBeLessThan(before - 10);
    const [, , added] = (await replanned(page, () => page.keyboard.press('Enter'))).vehicles;
    expect(added.to[0]).toBeGreaterThan(added.from[0]);
    const moved = await replanned(page, () =>
      page.getByRole('button', { name: 'Start of Vehicle 3' }).press('ArrowUp'),
    );
    expect(moved.vehicles[2].from[1]).toBeGreaterThan(added.from[1]);
    await row(3).locator('.vehicle').press('Enter');
    const left = await replanned(page, () => page.getByRole('button', { name: 'Remove' }).press('Enter'));
    expect(left.vehicles).toEqual(PAIR);
  });

  test('follows the settings, and says why a vehicle is alone', async () => {
    await open(PAIR);
    const saving = async () => Number.parseFloat(await textOf('.headline strong'));
    const onRoad = await saving();
    await tab('Settings');
    await replanned(page, () => page.getByRole('radio', { name: 'Paper' }).check());
    expect(await page.getByRole('slider', { name: 'ξ' }).inputValue()).toBe('0.18');
    const onPaper = await saving();
    expect(onPaper).toBeGreaterThan(onRoad);
    await replanned(page, () => page.getByRole('slider', { name: 'τ' }).fill('0.5'));
    expect(await saving()).toBeGreaterThan(onPaper);
    await page.getByText('Strategy and limits').click();
    expect((await replanned(page, () => page.getByLabel('D Detour').uncheck())).cases).toEqual(['A', 'B', 'C']);
    await tab('Fleet');
    await row(2).locator('.vehicle').click();
    await tab('Edit');
    await replanned(page, () => tab('Truck'));
    await back();
    expect(await row(2).innerText()).toContain('Alone: no other vehicle matches its kind');
  });

  test('edits a dropped spreadsheet, keeps its fields, and puts errors beside the vehicle', async () => {
    const lines = [
      'id;from_lon;from_lat;to_lon;to_lat;height_m;depart_earliest;driver',
      ['0012', ...map.at('a'), ...map.at('e'), '2.5', '2027-03-01T06:00:00+01:00', 'Ada']
        .join(';')
        .replaceAll('.', ','),
      'lost;50;50;51;51;;;Bo',
    ];
    await dropFile(page, 'fleet.csv', lines.join('\r\n'));
    expect(await page.getByLabel('Column driver').inputValue()).toBe('own');
    await replanned(page, () => page.getByRole('button', { name: 'Plan 2 trips' }).click());
    expect(await row(2).locator('.bad').innerText()).toContain('"lost"');
    expect(await textOf('#clock')).toBe('06:00');

    await row(1).locator('.vehicle').click();
    await tab('Timetable');
    expect(await textOf('.own')).toMatch(/driver\s+Ada/);
    await tab('Edit');
    await page.getByText('Speed, size and load').click();
    const { vehicles } = await replanned(page, () => enter(page, 'Leaves no earlier than', '2027-03-01T07:30'));
    expect(vehicles[0]).toMatchObject({ id: '0012', height_m: 2.5, depart_earliest: '2027-03-01T07:30+01:00' });
    await replanned(page, () => enter(page, 'Height (m)', '99'));
    expectRefusals(400);
    expect(await textOf('#card-remarks .fault')).toContain('height_m');
    await replanned(page, () => enter(page, 'Height (m)', ''));
    expect(await textOf('#clock')).toBe('07:30');

    await dropFile(page, 'notes.json', '{ No fleet here');
    await page.getByText('notes.json was not opened').waitFor();
    expectRefusals(400);
    expect(await textOf('#fleet-count')).toBe('2');
  });

  test('plays the vehicles along their routes, and tables their savings', async () => {
    await open(PAIR);
    const middle = await screen('c');
    await page.getByRole('button', { name: 'Play' }).click();
    await expect.poll(() => textOf('#clock'), PATIENTLY).not.toBe('0 min');
    await page.getByRole('button', { name: 'Pause' }).click();
    const slider = page.getByRole('slider', { name: 'Time', exact: true });
    const leader = await page.locator('.track .lead').boundingBox();
    await page.mouse.click(leader.x + leader.width / 2, leader.y + 2);
    await expect.poll(() => coloursAt(page, middle), PATIENTLY).toContain('#17212e');
    await slider.fill('0');
    await expect.poll(() => coloursAt(page, middle), PATIENTLY).not.toContain('#17212e');

    await tab('Savings');
    expect(await page.locator('#savings tbody th').allInnerTexts()).toEqual(['long', 'short']);
    const [total, headline] = [await textOf('#savings tfoot td:last-child'), await textOf('.headline strong')];
    expect(total).toBe(`${Number.parseFloat(headline).toFixed(1)}%`);
    await page.getByRole('radio', { name: 'Timeline' }).check();
  });

  test('shows names as text, and asks nothing of the basemap until told to', async () => {
    await open([trip(HOSTILE, 'a', 'e'), PAIR[1]]);
    const merge = await screen('b', HOSTILE);
    const popup = async () => {
      await page.mouse.move(merge.x + Math.random(), merge.y);
      return (await page.locator('.maplibregl-popup').allInnerTexts()).join();
    };
    await expect.poll(popup, PATIENTLY).toMatch(/merges behind.*\n<img src=x onerror=alert\(1\)> · /);
    expect(await row(1).innerText()).toContain(HOSTILE);

    expect(site.basemapRequests).toEqual([]);
    await page.locator('#legend').evaluate((legend) => legend.setAttribute('open', ''));
    await page.getByLabel('Online basemap').check();
    await expect.poll(() => textOf('.maplibregl-ctrl-attrib'), PATIENTLY).toContain(HOSTILE);
    await expect.poll(() => site.basemapRequests.length, PATIENTLY).toBeGreaterThan(0);
    expect(site.basemapRequests.filter(({ method, headers }) => method !== 'GET' || headers.authorization)).toEqual([]);
    await page.getByLabel('Online basemap').uncheck();
    expect(await page.locator('img[src=x]').count()).toBe(0);
  });

  test('restores the view from a link, on a narrow screen too', async () => {
    await open(PAIR);
    await tab('Settings');
    const request = await replanned(page, () => tab('Trucks'));
    await tab('Fleet');
    await row(2).locator('.vehicle').click();
    await page.mouse.move(700, 150);
    await page.mouse.down();
    await page.mouse.move(740, 170, { steps: 2 });
    await page.waitForTimeout(300);
    await page.mouse.up();
    const before = await centreOf(page, 'Start of long');
    await page.getByRole('button', { name: 'Copy link' }).click();
    await page.getByText('Link copied').waitFor();
    const link = await page.evaluate(() => navigator.clipboard.readText());
    expect(link).not.toContain(KEY);

    await page.goto('about:blank');
    expect(await replanned(page, () => page.goto(link))).toEqual(request);
    const after = await centreOf(page, 'Start of long');
    expect(Math.hypot(after.x - before.x, after.y - before.y)).toBeLessThan(3);
    expect(await textOf('#card-title')).toBe('short');

    await page.setViewportSize({ width: 360, height: 700 });
    await replanned(page, () => page.goto(link.slice(0, -20)));
    expect(await textOf('#notices')).toContain('The link is damaged');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.setViewportSize({ width: 1000, height: 720 });
  });
});
