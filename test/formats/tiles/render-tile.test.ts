import { VectorTile } from '@mapbox/vector-tile';
import { lineString, pointToLineDistance } from '@turf/turf';
import fc from 'fast-check';
import { PbfReader } from 'pbf';
import { describe, expect, test } from 'vitest';
import { tileAt } from '../../../scripts/bench/tile-at.ts';
import { renderTile } from '../../../src/formats/tiles/render-tile.ts';
import { roadsFromElements } from '../../../src/network/build/from-elements.ts';
import { buildNetwork } from '../../../src/network/network.ts';
import { drawRoads } from '../../support/draw.ts';

function read(network, [z, x, y]) {
  const bytes = renderTile(network, z, x, y);
  const layer = new VectorTile(new PbfReader(bytes)).layers.roads;
  const features = Array.from({ length: layer?.length ?? 0 }, (_, index) => layer.feature(index));
  return {
    bytes,
    extent: layer?.extent,
    properties: features.map((feature) => ({ ...feature.properties })),
    classes: [...new Set(features.map((feature) => feature.properties.class))].sort(),
    lines: features.flatMap((feature) => feature.loadGeometry()),
    inDegrees: () =>
      features.flatMap((feature) => {
        const { geometry } = feature.toGeoJSON(x, y, z);
        return geometry.type === 'LineString' ? [geometry.coordinates] : geometry.coordinates;
      }),
  };
}

/** Each way is a list of positions and its tags. Ways meet only where they are given the same array. */
function networkOf(ways) {
  const ids = new Map();
  for (const position of ways.flatMap(([line]) => line)) ids.set(position, ids.get(position) ?? ids.size + 1);
  const nodes = [...ids].map(([[lon, lat], id]) => ({ type: 'node', id, lon, lat }));
  const lines = ways.map(([line, tags], index) => ({
    type: 'way',
    id: index + 1,
    nodes: line.map((at) => ids.get(at)),
    tags,
  }));
  return buildNetwork(roadsFromElements([...nodes, ...lines]));
}

/** A square of streets in the tile 8/135/127, each block with a kink in its sides. */
function streets(side, stepDeg, highway) {
  const corners = Array.from({ length: side }, (_, row) =>
    Array.from({ length: side }, (_, column) => [10 + column * stepDeg, 0.1 + row * stepDeg]),
  );
  const kinked = (line) =>
    line.flatMap((at, index) => (index ? [[at[0] - 0.3 * stepDeg, at[1] - 0.3 * stepDeg], at] : [at]));
  return corners
    .flatMap((row, index) => [row, corners.map((other) => other[index])])
    .map((line) => [kinked(line), { highway }]);
}

const ZOOMS = Array.from({ length: 23 }, (_, z) => z);

describe('a tile', () => {
  test('joins the segments of a straight road into one line', () => {
    const map = drawRoads(
      `
      a---b---c---d
          |   |
          e   f`,
      { abcd: { highway: 'motorway_link' } },
      { origin: [10.01, 45.01] },
    );
    const tile = read(buildNetwork(map.roads), tileAt(map.at('a'), 10));
    expect(tile.properties).toEqual([{ class: 'primary' }, { class: 'motorway' }]);
    expect(tile.lines.map((line) => line.length)).toEqual([2, 2, 2]);
  });

  test('names a road only from close by, and keeps the name as it is', () => {
    const name = '<img src=x onerror=alert(1)> 東京';
    const map = drawRoads('a---b', { ab: { highway: 'residential', name } }, { origin: [10.01, 45.01] });
    const network = buildNetwork(map.roads);
    expect(read(network, tileAt(map.at('a'), 13)).properties).toEqual([{ class: 'minor' }]);
    expect(read(network, tileAt(map.at('a'), 14)).properties).toEqual([{ class: 'minor', name }]);
  });

  test.each(['motorway', 'residential', 'service'])(
    'shows a map of one %s at every zoom, cut to the tile',
    (highway) => {
      const start = [-70.61234, -33.41234];
      const network = networkOf([[[start, [-70.6, -33.4]], { highway }]]);
      for (const z of ZOOMS) {
        const { lines, extent } = read(network, tileAt(start, z));
        expect(lines.length, `zoom ${z}`).toBe(1);
        for (const { x, y } of lines[0])
          expect(Math.max(Math.abs(x / extent - 0.5), Math.abs(y / extent - 0.5))).toBeLessThan(0.52);
      }
    },
  );

  test('is empty away from the roads, even inside the box of one', () => {
    const network = networkOf([
      [
        [
          [10, 45],
          [11, 46],
        ],
        { highway: 'trunk' },
      ],
    ]);
    expect(renderTile(network, ...tileAt([10.1, 45.9], 12))).toHaveLength(0);
    expect(renderTile(network, ...tileAt([-100, 0], 3))).toHaveLength(0);
  });

  test.each([
    [-1, 0, 0],
    [23, 0, 0],
    [2, 4, 0],
    [2, 0, -1],
    [2, 0.5, 0],
    [Number.NaN, 0, 0],
  ])('%d/%d/%d does not exist', (z, x, y) => {
    const network = buildNetwork(drawRoads('a-b').roads);
    expect(() => renderTile(network, z, x, y)).toThrow(expect.objectContaining({ code: 'not_found' }));
  });

  test('draws every road where it is, and nothing else', () => {
    const offset = fc.integer({ min: -300, max: 300 }).map((steps) => steps / 10_000);
    const way = fc.uniqueArray(fc.tuple(offset, offset), { minLength: 2, maxLength: 6, selector: String });
    const property = fc.property(
      fc.array(way, { minLength: 1, maxLength: 5 }),
      fc.integer({ min: 9, max: 15 }),
      (offsets, z) => {
        const ways = offsets.map((line) => line.map(([east, north]) => [9.14 + east, 45.46 + north]));
        const network = networkOf(ways.map((line) => [line, { highway: 'secondary' }]));
        const pixelM = 28_100_000 / 2 ** z / 512;
        const awayM = (position, lines) =>
          Math.min(...lines.map((line) => pointToLineDistance(position, lineString(line), { units: 'meters' })));
        for (const position of ways.flat()) {
          const drawn = read(network, tileAt(position, z)).inDegrees();
          expect(awayM(position, drawn)).toBeLessThan(pixelM);
          for (const corner of drawn.flat()) expect(awayM(corner, ways)).toBeLessThan(pixelM);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

describe('a map too dense to draw whole', () => {
  const place = [10.1, 0.2];

  test('shows lesser roads as the zoom grows', () => {
    const network = networkOf([...streets(160, 0.002, 'residential'), ...streets(20, 0.013, 'motorway')]);
    expect(read(network, tileAt(place, 10)).classes).toEqual(['motorway']);
    expect(read(network, tileAt(place, 11)).classes).toEqual(['minor', 'motorway']);
  });

  test('with next to no main roads shows its minor ones, on a grid coarse enough to stay under 500 kB', () => {
    const network = networkOf([...streets(200, 0.005, 'residential'), ...streets(2, 0.1, 'motorway')]);
    const tile = read(network, tileAt(place, 8));
    expect(tile.classes).toEqual(['minor', 'motorway']);
    expect(tile.extent).toBeLessThan(2048);
    expect(tile.bytes.length).toBeLessThan(500_000);
  });
});
