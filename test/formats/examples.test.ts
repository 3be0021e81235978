import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { DEMO_MAP } from '../../scripts/demo-map.ts';
import { qgisStyle } from '../../src/formats/geopackage/qgis-styles.ts';
import { readPlanRequest } from '../../src/formats/request/read-request.ts';
import { importRoads } from '../../src/network/build/import-roads.ts';
import { LAYERS, type PlanDocument, propertySchemas } from '../../src/planning/describe/document.ts';
import { planFleet } from '../../src/planning/plan.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
let plan: Required<PlanDocument>;

beforeAll(async () => {
  const router = new Router(await compileMap((await importRoads([DEMO_MAP], {})).roads));
  const { request } = readPlanRequest(readFileSync(inProject('examples/gothenburg.json')), { time_limit_s: '600' });
  plan = await planFleet(router, request, { mapName: 'gothenburg', layers: LAYERS });
});

test("the example's trucks merge and split on the way, and the evening run stays alone", () => {
  const routes = plan.routes.map(({ properties }) => properties);
  expect(plan.summary).toMatchObject({ in_platoon: 7, warnings: [] });
  expect(routes.at(-1)).toMatchObject({ role: 'solo', reason: 'times' });
  expect(routes.map((route) => route.case)).toEqual(expect.arrayContaining(['A', 'B']));
  expect(Math.max(...routes.flatMap((route) => [route.from_snap_m, route.to_snap_m]))).toBeLessThan(2);
});

test.each(LAYERS)(
  "the QGIS style of %s is a GeoPackage's, and filters on values that the layer can have",
  async (layer) => {
    const style = qgisStyle(layer, null);
    await expect(style).toMatchFileSnapshot(inProject(`examples/qgis/${layer}.qml`));
    const filters = [...style.matchAll(/filter="(\w+) = '(\w+)'/g)];
    expect(filters.length).toBe(style.split('<rule ').length - 1);
    for (const [, name, value] of filters) expect(propertySchemas[layer].shape[name].parse(value)).toBe(value);
  },
);
