import { expect, test } from 'vitest';
import { writeNetwork } from '../../src/formats/roads/write-network.ts';
import { drawRoads } from '../support/draw.ts';
import { randomNetwork } from '../support/random-network.ts';

const map = drawRoads('a---b---c', { ab: { name: '"Quay" <1>', maxheight: '3.5' }, bc: { oneway: 'yes', hgv: 'no' } });

test('each directed edge is a line in its direction of travel, with its rules', () => {
  const { features } = JSON.parse([...writeNetwork(map.roads, 'geojson')].join(''));
  const edges = Object.fromEntries(features.map((f) => [map.letters(f.geometry.coordinates), f.properties]));
  expect(Object.keys(edges).sort()).toEqual(['ab', 'ba', 'bc']);
  expect(edges.ba).toMatchObject({ name: '"Quay" <1>', length_m: 400, oneway: false, max_height_m: 3.5 });
  expect(edges.bc).toMatchObject({ name: null, oneway: true, truck_access: 'no', from_node: edges.ab.to_node });
});

test('a sequence has the same features, one to a line, and both come in small pieces', () => {
  const { roads } = randomNetwork(1, { size: 20, bends: true });
  const [collection, sequence] = (['geojson', 'geojsonseq'] as const).map((form) => [...writeNetwork(roads, form)]);
  const lines = sequence.join('').trimEnd().split('\n');
  expect(lines).toHaveLength(roads.edgeTo.length);
  expect(lines.map((line) => JSON.parse(line))).toEqual(JSON.parse(collection.join('')).features);
  expect(collection.length).toBeGreaterThan(3);
  expect(Math.max(...collection.map((piece) => piece.length))).toBeLessThan(70_000);
});
