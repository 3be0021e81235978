import { aStar } from 'ngraph.path';
import { describe, expect, test } from 'vitest';
import { PRUNINGS } from '../../src/experiment/defaults.ts';
import { drawTrips, fittingRouteKm } from '../../src/experiment/draw-trips.ts';
import { Iterations } from '../../src/experiment/iteration.ts';
import { readStudyOptions } from '../../src/experiment/options.ts';
import { Random } from '../../src/experiment/random.ts';
import { randomGraph, roadsOfGraph } from '../../src/experiment/random-network.ts';
import { distanceM } from '../../src/network/geometry.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Router } from '../../src/routing/router.ts';
import { drawRoads } from '../support/draw.ts';

const optionsOf = (given = {}) => ({ min_route_km: 500, ...readStudyOptions(given) });

describe('random networks', () => {
  test.each(PRUNINGS)("%s has Table 2's counts, and roads as long as in the plane", (pruning) => {
    const graph = randomGraph(optionsOf({ pruning }), new Random(1));
    const links = pruning.endsWith('one-way') ? 400 : 800;
    expect([graph.getNodesCount(), graph.getLinksCount()]).toEqual([100, links]);
    const roads = roadsOfGraph(graph);
    expect(roads.edgeTo).toHaveLength(links);
    expect(roads.nodeRule.length).toBeLessThanOrEqual(100);
    const planeM = Array.from(roads.edgeSegment, (segment, edge) => {
      const [from, to] = [roads.edgeFrom, roads.edgeTo].map((ends) => roads.nodeOsmId[ends[edge]] - 1);
      const lengthM = graph.getLink(from, to)?.data as number;
      expect(Math.abs(roads.segmentLengthM[segment] / lengthM - 1)).toBeLessThan(0.0031);
      return lengthM;
    });
    expect(Math.max(...planeM) < 300_000).toBe(pruning.startsWith('shortest'));
  });
});

test.each(PRUNINGS)('under %s the planner saves what trying every split point saves', async (pruning) => {
  const options = optionsOf({ pruning, tau: [1], xi: [0.18], algorithms: ['dijkstra', 'astar-fatigue'] });
  const iterations = new Iterations({ options });
  const { router, trips, master } = iterations.scene(1);
  const { nodePoint, nodeOsmId } = router.network.roads;
  const nodeAt = ([lon]: number[]) => nodeOsmId[nodePoint.indexOf(Math.round(lon * 1e7)) / 2] - 1;
  const graph = randomGraph(options, new Random(options.seed, 1));
  const finder = aStar(graph, { oriented: true, distance: (_from, _to, link) => link.data });
  const path = (from, to) => finder.find(from, to).reverse();
  const lengthM = (from, to) => {
    const nodes = path(from, to);
    const steps = nodes.slice(1).map(({ id }, index) => graph.getLink(nodes[index].id, id)?.data as number);
    return nodes.length === 0 ? Infinity : steps.reduce((sum, step) => sum + step, 0);
  };

  // All start at one node, so a member follows from there, at 2.18 a metre in place of 3.
  const origin = nodeAt(trips[0].vehicle.from);
  const goals = trips.map(({ vehicle }) => nodeAt(vehicle.to));
  const [masterGoal] = goals.splice(Number(master) - 1, 1);
  const solo = goals.map((goal) => 3 * lengthM(origin, goal));
  const joint = goals.map((goal) =>
    Math.min(...path(origin, masterGoal).map(({ id }) => 2.18 * lengthM(origin, id) + 3 * lengthM(id, goal))),
  );
  expect(Math.min(...solo) / 3).toBeGreaterThanOrEqual(500_000);
  expect(Math.max(...solo)).toBeLessThanOrEqual(3 * lengthM(origin, masterGoal));

  const samples = [];
  for await (const sample of iterations.samples(1)) samples.push(sample);
  const [exact, greedy] = samples;
  const sum = (values: number[]) => values.reduce((a, b) => a + b);
  expect(exact.joined).toBe(joint.filter((cost, index) => cost < solo[index] - 1).length);
  expect(exact.solo_cost / sum(solo)).toBeCloseTo(1, 2);
  expect(exact.cost / exact.solo_cost).toBeCloseTo(sum(joint) / sum(solo), 3);
  expect(greedy.solo_cost).toBe(exact.solo_cost);
  expect(greedy.cost).toBeGreaterThanOrEqual(exact.cost);
  expect(greedy.cost).toBeLessThanOrEqual(greedy.solo_cost);
});

test('on a small map, trips fit it and start within the spawn circle', async () => {
  const router = new Router(await compileMap(drawRoads('a-b-c-d-e-f-g-h-i-j-k', {}, { scaleM: 100 }).roads));
  const min_route_km = fittingRouteKm(router);
  expect(min_route_km).toBeGreaterThanOrEqual(0.5);
  expect(min_route_km).toBeLessThanOrEqual(1);
  const { trips } = drawTrips(router, optionsOf({ min_route_km, vehicles: 30, spawn_diameter_m: 500 }), new Random(1));
  expect(trips).toHaveLength(30);
  const units = ([lon, lat]: number[]) => [lon * 1e7, lat * 1e7] as const;
  const apartM = trips.map(({ vehicle }) => distanceM(...units(vehicle.from), ...units(trips[0].vehicle.from)));
  expect(Math.max(...apartM)).toBeCloseTo(200, 0);
  expect(Math.min(...trips.map(({ lengthM }) => lengthM))).toBeGreaterThanOrEqual(1000 * min_route_km);
});

test.each([
  [{ tau: [0, 1.5] }, '--tau: 0,1.5 will not do'],
  [{ iterations: 0 }, '--iterations: 0'],
  [{ vehicles: 1 }, '--vehicles: 1'],
  [{ dropout: 1 }, '--dropout: 1'],
  [{ edges: 1, dropout: 0.9 }, '--dropout: 0.9 of 1 edges leaves none'],
  [{ nodes: 10 }, '--edges: 10 nodes have only 90'],
  [{ pruning: 'longest' }, /--pruning: longest.*random-one-way/],
])('%j is refused by name', (given, message) => {
  expect(() => readStudyOptions(given)).toThrow(message);
});

test("a random network's options are refused with a map", () => {
  expect(() => readStudyOptions({ area_km: 10 }, true)).toThrow('--area-km: it describes a random network');
});
