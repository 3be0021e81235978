import { parse } from 'csv-parse/sync';
import { SaxesParser } from 'saxes';
import { beforeAll, expect, test } from 'vitest';
import { Iterations } from '../../src/experiment/iteration.ts';
import { readStudyOptions } from '../../src/experiment/options.ts';
import { runStudy, type Study } from '../../src/experiment/study.ts';
import { studyFiles } from '../../src/experiment/study-files.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { drawRoads } from '../support/draw.ts';

const SMALL = { nodes: 20, edges: 70, iterations: 3, tau: [1, 0], xi: [0.18, 1] };
const progress: number[] = [];
let study: Study;

beforeAll(async () => {
  study = await runStudy(readStudyOptions(SMALL), { threads: 2, onProgress: (done, of) => progress.push(done / of) });
});

async function inOneThread(options) {
  const iterations = new Iterations({ options });
  const samples = [];
  for (const iteration of [1, 2, 3]) for await (const sample of iterations.samples(iteration)) samples.push(sample);
  return samples;
}

function textsOf(svg: string) {
  const texts: string[] = [];
  const parser = new SaxesParser({ xmlns: true });
  parser.on('text', (text) => texts.push(text));
  parser.write(svg).close();
  return texts.join('\n');
}

test('one seed gives one result, however the threads share the work', async () => {
  expect(study.samples).toEqual(await inOneThread(study.design.options));
  expect(study.samples).not.toEqual(await inOneThread({ ...study.design.options, seed: 2 }));
  expect([progress.length, progress.at(-1)]).toEqual([24, 1]);
});

test('the less a follower pays the more is saved, and at full price nobody joins', () => {
  const exact = study.results.filter(({ algorithm }) => algorithm === 'dijkstra');
  expect(exact.map(({ tau, xi }) => `${tau} ${xi}`)).toEqual(['0 0.18', '0 1', '1 0.18', '1 1']);
  for (const index of [0, 1, 2]) expect(exact[index].saving_pct).toBeGreaterThan(exact[index + 1].saving_pct);
  expect(exact[3]).toMatchObject({ saving_pct: 0, joined_pct: 0 });
});

test('the files hold the results, and the figures are well-formed SVG that show them', async () => {
  const files = Object.fromEntries(await studyFiles(study, '<b>&map'));
  const rows = (name: string) => parse(files[name], { columns: true, cast: true });
  expect([rows('results.csv'), rows('iterations.csv')]).toEqual([study.results, study.samples]);
  expect(textsOf(files['network.svg'])).toContain('<b>&map');
  expect(textsOf(files['cost.svg'])).toContain('joint, astar-fatigue');
  for (const { algorithm, joined_pct } of study.results) {
    expect(textsOf(files[`joined-${algorithm}.svg`])).toContain(`\n${joined_pct.toFixed(1)} ± `);
  }
});

test('with no route long enough, the study says so and ends', async () => {
  const map = await compileMap(drawRoads('a---b').roads);
  await expect(runStudy(readStudyOptions({ min_route_km: 500 }), { map, threads: 1 })).rejects.toThrow(
    'the longest was 0.4 km, and the least allowed is 500 km. Lower --min-route-km.',
  );
});
