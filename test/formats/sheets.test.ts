import { parseHTML } from 'linkedom';
import { chromium } from 'playwright-core';
import { SaxesParser } from 'saxes';
import { describe, expect, onTestFinished, test } from 'vitest';
import { mainRoads } from '../../src/formats/drivers/main-roads.ts';
import { findProgram, noProgram } from '../support/needs.ts';
import { storyPlan, written } from './plan-fixture.ts';

const sheets = async (plan, wanted = {}) =>
  parseHTML(String(await written(plan, { format: 'html', ...wanted }))).document;
const texts = (root, selector) => [...root.querySelectorAll(selector)].map((element) => element.textContent);
const steps = (root) =>
  [...root.querySelectorAll('li')].map((li) =>
    li.children.length
      ? [...li.querySelectorAll('li > small, li > span, p > *')]
          .filter((part) => part.textContent)
          .map((part) => part.textContent.trim())
          .join(' | ')
      : li.textContent,
  );

describe("a driver's sheet", () => {
  test("tells the master's day", async () => {
    const page = await sheets(storyPlan(), { vehicle: '0012', geometry: 'none' });
    expect(texts(page, 'header *')).toEqual(['0012', 'Monday 1 Mar 2027']);
    expect(texts(page, 'dd')).toEqual([
      '22:00:00 from Genova',
      '01:15 on Tuesday 2 Mar 2027 at Parma',
      '150 km in 3 h 15 min, planned for a car',
      '90.0 km with B',
    ]);
    expect(steps(page)).toEqual([
      '1 | 22:00:00 | km 0.0 | Leave | Genova · Dock Street | Drive alone for 30.0 km at 60 km/h.',
      '2 | 22:30:00 | km 30.0 | Meet B | Coast Road (A1) | Lead B for 60.0 km at 60 km/h. The lead goes to B at 23:00.',
      '3 | 23:30:00 | km 90.0 | Break for 45 min at Süd & Ost | Coast Road (A1) | Go on at 00:15:00. Follow B for 30.0 km at 60 km/h.',
      'Tuesday 2 Mar 2027',
      '4 | 00:45:00 | km 120 | Part from B | B7 | Drive alone for 30.0 km at 60 km/h.',
      '5 | 01:15:00 | km 150 | Arrive | Parma · B7',
    ]);
    expect(texts(page, 'h2 + p')[0].replaceAll('\u00a0', ' ')).toBe(
      'Dock Street 2.0 km → A1 Coast Road 107 km → B7 40.0 km',
    );
    expect(texts(page, 'article')[0]).toContain('customer: =1+1 · pallets: 33');
    expect(texts(page, 'footer')[0]).toContain('All times are Europe/Rome');
  });

  test("agrees with the member's, which has its own warnings, positions and a map", async () => {
    const page = await sheets(storyPlan({ timed: false }), { vehicle: 'B' });
    expect(steps(page).slice(1, 3)).toEqual([
      '2 | +0:30:00 | km 30.0 | Meet 0012 | 0.0000°N\u00a00.2698°E | Follow 0012 for 60.0 km at 60 km/h. The lead goes to you at +1:00.',
      expect.stringContaining('Go on at +2:15:00. Lead 0012 for 30.0 km'),
    ]);
    expect(texts(page, '.warning')).toEqual(['B passes a low bridge.']);
    expect(texts(page, 'svg g text').sort()).toEqual(['1', '2', '3', '4']);
  });

  test('is there for every vehicle, and names those with no route', async () => {
    const page = await sheets(storyPlan());
    expect(texts(page, 'h1')).toEqual(['0012', 'B', 'No route']);
    expect(texts(page, 'article').at(-1)).toContain('No road leads to C.');
  });

  test("shows users' text as text", async () => {
    const text = '</title><img src=x>"&amp;';
    const plan = storyPlan({ first: text });
    Object.assign(plan.routes[0], { extra: { [text]: text }, ends: { from: text, to: text } });
    plan.routes[0].roads[2].name = '<img>';
    plan.events[2].properties.place_name = plan.summary.warnings[0].message = plan.summary.unroutable[0].message = text;
    const page = await sheets(plan);
    expect(texts(page, 'img')).toEqual([]);
    expect(texts(page, 'h1')[0]).toBe(text);
    expect(texts(await sheets(plan, { vehicle: text }), 'img')).toEqual([]);
  });

  test('of too many roads, keeps the first, the last and the longest', () => {
    const runs = Array.from({ length: 40 }, (_, at) => ({
      name: `R${at}`,
      distance_m: at === 39 ? 1 : 100 + at,
      start_s: at,
    }));
    const { roads, isWhole } = mainRoads(runs);
    expect(isWhole).toBe(false);
    expect(roads.map(({ label }) => label)).toEqual(
      [0, ...Array.from({ length: 23 }, (_, at) => 17 + at)].map((n) => `R${n}`),
    );
  });
});

/** A vehicle that meets a new partner at each of its steps. */
function busyPlan(count: number) {
  const plan = storyPlan({ first: 'Torino-Padova 12' });
  const [, lead, , , , follow] = plan.legs;
  const legs = Array.from({ length: count }, (_, index) =>
    [lead, follow].map(({ properties, points }) => {
      const vehicle = properties.mode === 'lead' ? properties.vehicle : `MI-AB ${1000 + index}`;
      return {
        points,
        properties: { ...properties, vehicle, stretch: index + 1, start_s: 200 + index, end_s: 3800 + index },
      };
    }),
  );
  plan.routes[0].properties.partners = legs.map(([, { properties }]) => properties.vehicle).join(', ');
  return { ...plan, legs: legs.flat(), events: [] };
}

test.skipIf(noProgram('chromium'))('a sheet prints on one page of A4 or Letter, at each size of type', async () => {
  const browser = await chromium.launch({ executablePath: findProgram('chromium') });
  onTestFinished(() => browser.close());
  const files = await Promise.all(
    Array.from({ length: 40 }, (_, index) =>
      written(busyPlan(1 + index), { format: 'html', vehicle: 'Torino-Padova 12' }),
    ),
  );
  const articles = files.map((file) => /<article.*<\/article>/s.exec(String(file))[0]);
  const fullest = new Map(articles.map((article) => [/class="(\w+)"/.exec(article)[1], article]));
  expect([...fullest.keys()]).toEqual(['normal', 'small', 'smaller', 'columns', 'smallest']);
  const page = await browser.newPage();
  await page.setContent(String(files[0]).split('<article')[0] + [...fullest.values()].join(''));
  for (const format of ['A4', 'Letter']) {
    expect(String(await page.pdf({ format })).match(/\/Type \/Page\b/g)).toHaveLength(fullest.size);
  }
});

test('GPX is well-formed whatever the ids, with its waypoints before its tracks', async () => {
  const [tags, names] = [[], []];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name }) => tags.push(name));
  parser.on('text', (text) => tags.at(-1) === 'name' && text.trim() && names.push(text));
  parser.write(String(await written(storyPlan({ first: '<a&\x1b>' }), { format: 'gpx' }))).close();
  expect(tags.filter((tag) => tag === 'wpt' || tag === 'trk')).toEqual([...Array(9).fill('wpt'), 'trk', 'trk']);
  expect(names.slice(6)).toEqual([
    'B 22:30 Meet <a&\ufffd>',
    'B 23:30 Break for 45 min at Süd & Ost',
    'B 00:45 Arrive',
    '<a&\ufffd>',
    'B',
  ]);
});
