/** The inputs of ../shared/cases, each with the check that comes with it. */
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { PlatoonError } from '../../src/errors.ts';
import { writePlan } from '../../src/formats/plan/write-plan.ts';
import { readPlanRequest } from '../../src/formats/request/read-request.ts';
import { importRoads } from '../../src/network/build/import-roads.ts';
import { planFleet } from '../../src/planning/plan.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { noSharedData, sharedFile } from '../support/needs.ts';

const isMissing = noSharedData();
const cases = isMissing ? [] : JSON.parse(readFileSync(sharedFile('cases/cases.json'), 'utf8'));

async function answer(file: string, { body, file: table, query }) {
  const router = new Router(await compileMap((await importRoads([sharedFile(`cases/${file}`)])).roads));
  try {
    const bytes = table ? readFileSync(sharedFile(`cases/${table}`)) : Buffer.from(JSON.stringify(body));
    const { request, warnings } = readPlanRequest(bytes, query ?? {});
    const plan = await planFleet(router, request, { mapName: 'case', warnings });
    return JSON.parse(Buffer.from(writePlan(plan, 'geojson', {})).toString());
  } catch (error) {
    if (error instanceof PlatoonError) return { code: error.code, detail: error.message };
    throw error;
  }
}

test.skipIf(isMissing)('there are road cases', () => {
  expect(cases.filter(({ request }) => request.body).length).toBeGreaterThan(30);
});

test.for(cases)('$name: $expected', async ({ files, request, check }) => {
  const body = await answer(files[0], request);
  const [route, ...events] = body.features ?? [];
  const warnings = body.summary?.warnings.map(({ code }) => code);
  const given = { r: route?.properties, line: route?.geometry.coordinates, events, warnings, code: body.code, body };
  expect(runInNewContext(check, given), JSON.stringify([body.detail, route, warnings])).toBe(true);
});
