/**
 * Times the map page's tiles and example on an OSM extract, and prints the slowest and the largest tile of each zoom.
 * It fails if any tile takes 200 ms or 500 kB. The first tile is drawn cold.
 *
 *     npm run bench:tiles -- region.osm.pbf
 */
import { cpus } from 'node:os';
import { exampleRequest } from '../src/formats/example/example-fleet.ts';
import { renderTile } from '../src/formats/tiles/render-tile.ts';
import { importRoads } from '../src/network/build/import-roads.ts';
import { UNITS_PER_DEGREE } from '../src/network/roads.ts';
import { compileMap } from '../src/routing/compiled-map.ts';
import { Router } from '../src/routing/router.ts';
import { tileAt } from './bench/tile-at.ts';

const LIMIT_MS = 200;
const LIMIT_BYTES = 500_000;
const LAST_ZOOM = 18;
/** Tiles are taken where these many nodes lie: all of them at the low zooms, and mostly dense ones at the high. */
const PLACES = 300;

const sources = process.argv.slice(2);
if (sources.length === 0) {
  console.error('Name an OSM extract: npm run bench:tiles -- region.osm.pbf');
  process.exit(2);
}
const { roads } = await importRoads(sources, {});
const map = await compileMap(roads);
const nodes = roads.nodeRule.length;
const places = Array.from({ length: PLACES }, (_, index) => {
  const node = Math.floor((index * nodes) / PLACES);
  return [roads.nodePoint[2 * node] / UNITS_PER_DEGREE, roads.nodePoint[2 * node + 1] / UNITS_PER_DEGREE];
});

console.log(`${roads.segmentLengthM.length} segments, on ${cpus().length} × ${cpus()[0].model}\n`);
console.log('| Zoom | Tiles | Median ms | Slowest ms | Largest kB |\n|---|---|---|---|---|');
for (let z = 0; z <= LAST_ZOOM; z++) {
  const tiles = new Map(places.map((place) => [`${tileAt(place, z)}`, tileAt(place, z)]));
  const timesMs: number[] = [];
  let largest = 0;
  for (const tile of tiles.values()) {
    const startMs = performance.now();
    largest = Math.max(largest, renderTile(map.network, ...tile).length);
    timesMs.push(performance.now() - startMs);
  }
  timesMs.sort((a, b) => b - a);
  const figures = [timesMs[timesMs.length >> 1], timesMs[0], largest / 1000].map((figure) => figure.toFixed(1));
  console.log(`| ${[z, tiles.size, ...figures].join(' | ')} |`);
  if (timesMs[0] >= LIMIT_MS || largest >= LIMIT_BYTES) process.exitCode = 1;
}

const startMs = performance.now();
const { vehicles } = exampleRequest(new Router(map), 'map');
console.log(`\nThe example, of ${vehicles.length} vehicles: ${(performance.now() - startMs).toFixed(0)} ms`);
