import { expect, test } from 'vitest';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { planTask, readPlan } from '../../src/service/tasks.ts';
import { drawRoads } from '../support/draw.ts';

const { roads, at } = drawRoads('a---b');
const context = { router: new Router(await compileMap(roads)), shouldStop: () => false };
const body = Buffer.from(JSON.stringify({ vehicles: [{ from: at('a'), to: at('b') }] }));

test.for([
  [{}, 300, 10, []],
  [{}, 4, 4, []],
  [{ time_limit_s: '3' }, 4, 3, []],
  [{ time_limit_s: '10' }, 4, 4, ['time_limit_lowered']],
])('asked for %o where the server allows %s s, a search gets %s s', async ([params, maxSearchS, limitS, codes]) => {
  const wanted = { layers: ['routes'], format: 'geojson' };
  const input = { packed: readPlan({ body, params }).bytes, mapName: 'line', wanted, maxSearchS };
  const { summary } = JSON.parse(Buffer.from((await planTask.run(input, context)).bytes).toString());
  expect([summary.settings.time_limit_s, summary.warnings.map(({ code }) => code)]).toEqual([limitS, codes]);
});
