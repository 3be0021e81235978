import { expect, test } from 'vitest';
import { roadsFromElements } from '../../../src/network/build/from-elements.ts';
import { compileMap } from '../../../src/routing/compiled-map.ts';
import { buildHierarchyHere } from '../../../src/routing/hierarchy/build/build.ts';
import { bisect } from '../../../src/routing/hierarchy/build/inertial-flow.ts';
import { Router } from '../../../src/routing/router.ts';
import type { Found } from '../../../src/routing/searcher.ts';
import { seededRandom } from '../../support/random-numbers.ts';
import { CAR, expectAgreement } from './agreement.ts';

type Link = [number, number];

const range = (count: number) => Array.from({ length: count }, (_, k) => k);

/** Nodes lie in rows of `width`, and each link is a way. */
function roadsOf(links: Link[], width: number, oneway = 'no') {
  const nodes = [...new Set(links.flat())].map((k) => ({
    type: 'node' as const,
    id: k + 1,
    lon: 9 + (k % width) / 1000,
    lat: 45 + Math.floor(k / width) / 1000,
  }));
  const ways = links.map(([a, b], k) => ({
    type: 'way' as const,
    id: k + 1,
    nodes: [a + 1, b + 1],
    tags: { highway: 'primary', oneway },
  }));
  return roadsFromElements([...nodes, ...ways]);
}

function grid(width: number, rows: number, firstRow = 0) {
  const first = firstRow * width;
  const across = range(width * rows).filter((k) => (k + 1) % width > 0);
  return [
    ...across.map((k): Link => [first + k, first + k + 1]),
    ...range(width * (rows - 1)).map((k): Link => [first + k, first + k + width]),
  ];
}

test.each([
  { shape: 'one road', links: grid(2, 1), width: 2, height: 2 },
  { shape: 'a long chain', links: grid(4000, 1), width: 4000, height: 32 },
  {
    shape: 'a one-way ring',
    links: range(4000).map((k): Link => [k, (k + 1) % 4000]),
    width: 64,
    height: 18,
    oneway: 'yes',
  },
  { shape: 'a tree', links: range(4000).map((k): Link => [k + 1, k >> 1]), width: 64, height: 50 },
  { shape: 'a star', links: range(80).map((k): Link => [0, k + 1]), width: 9, height: 160 },
  { shape: 'many islands', links: range(200).flatMap((k) => grid(4, 4, 4 * k)), width: 4, height: 40 },
  { shape: 'a grid', links: grid(30, 30), width: 30, height: 250 },
])('$shape has a low tree, and gives the plain costs', async ({ links, width, height, oneway }) => {
  const map = await compileMap(roadsOf(links, width, oneway));
  expect(map.hierarchy.height).toBeLessThanOrEqual(height);
  const router = new Router(map);
  const metric = router.metric(CAR);
  const random = seededRandom(1);
  const found = [1, 1, 5, 200].map((seeds) =>
    expectAgreement(router.searcher(metric, Infinity), metric, random, seeds),
  );
  expect(found).toContain(true);
});

function graphOf(links: Link[], width: number) {
  const nodes = range(links.flat().reduce((most, node) => Math.max(most, node)) + 1);
  const [a, b] = [0, 1].map((end) => Uint32Array.from(links, (link) => link[end]));
  const [x, y] = [Float32Array.from(nodes, (k) => k % width), Float32Array.from(nodes, (k) => Math.floor(k / width))];
  return { x, y, a, b, states: a.map(() => 2) };
}

test('a large cell is cut at the bridges between two towns, which its small copy hides', () => {
  const bridges = [10, 50, 90].map((x): Link => [100 * 139 + x, 100 * 140 + x]);
  const links = [...grid(100, 140), ...bridges, ...grid(100, 160, 140)];
  const side = bisect(graphOf(links, 100));
  expect(links.filter(([a, b]) => side[a] !== side[b])).toEqual(bridges);
});

test('a large cell whose nodes all join one clump is cut all the same', () => {
  const spokes = range(3000).map((k): Link => [0, k + 1]);
  expect(new Set(bisect(graphOf(spokes, 50)))).toEqual(new Set([0, 1]));
});

test('threads build the same hierarchy as one thread does, in shared memory, and tell their progress', async () => {
  const progress: { done: number; total?: number }[] = [];
  const roads = roadsOf([...grid(20, 250), ...grid(20, 30, 250)], 20);
  const { network, hierarchy } = await compileMap(roads, (step) => progress.push(step));
  const flat = ({ up, down, height, ...tree }: typeof hierarchy) => [up, down, tree].flatMap(Object.values);
  const alone = flat(buildHierarchyHere(network));
  for (const [k, array] of flat(hierarchy).entries()) {
    expect(array.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(Buffer.from(array.buffer).equals(Buffer.from(alone[k].buffer))).toBe(true);
  }
  expect(progress.length).toBeGreaterThan(10);
  expect(progress.at(-1)?.done).toBe(progress.at(-1)?.total);
});

test('a shortcut whose middle lies too far below it for two bytes is unpacked all the same', async () => {
  const nodes = 90_000;
  const chain = range(nodes - 1).map((k): Link => [k, k + 1]);
  const router = new Router(await compileMap(roadsOf(chain, 300)));
  const metric = router.metric(CAR);
  const searcher = router.searcher(metric, Infinity);
  const [{ up, down }] = router.customizations();
  expect(Math.min(up.far.length, down.far.length)).toBeGreaterThan(0);
  const { edgeFrom, edgeTo, nodeOsmId } = router.network.roads;
  const edge = (from: number, to: number) => [
    { state: edgeFrom.findIndex((node, at) => nodeOsmId[node] === from && nodeOsmId[edgeTo[at]] === to), cost: 0 },
  ];
  const passed = (found: Found | null) => found?.states.map((state) => nodeOsmId[edgeFrom[state]]).join();
  const inOrder = range(nodes).map((k) => k + 1);
  expect(passed(searcher.path(edge(1, 2), edge(nodes - 1, nodes)))).toBe(inOrder.slice(0, -1).join());
  expect(passed(searcher.path(edge(nodes, nodes - 1), edge(2, 1)))).toBe(inOrder.slice(1).reverse().join());
});
