/**
 * Roads as a Mapbox vector tile, drawn from the network in memory with nothing prepared. The tile has one layer,
 * `roads`, with one feature for each `class` and `name`. Its size is bounded: where roads are too dense it leaves out
 * the least classes, and where one class alone is too dense it takes a coarser grid and drops the names.
 */
import vtpbf from 'vt-pbf';
import { PlatoonError } from '../../errors.ts';
import type { Network } from '../../network/network.ts';
import type { Roads } from '../../network/roads.ts';
import { segmentsAt } from '../../network/segment-index.ts';
import { classesShown, ROAD_CLASSES, surveyRoads } from './road-classes.ts';
import { thinLines } from './thin-lines.ts';
import { type Line, TileGrid } from './tile-grid.ts';

const MAX_TILE_ZOOM = 22;
/** Clients stretch this zoom's tiles for closer views, so they get a finer grid. */
const DETAIL_ZOOM = 14;
const MAX_BYTES = 480_000;
const LINE_FEATURE = 2;

interface TileFeature {
  type: typeof LINE_FEATURE;
  geometry: [number, number][][];
  tags: { class: string; name?: string };
}

/** The segments of each class that shows at this zoom, in rising order. */
function findSegments(network: Network, grid: TileGrid, zoom: number): Uint32Array[] {
  const survey = surveyRoads(network.roads);
  const { segmentClass } = survey;
  const shown = classesShown(survey, zoom);
  const byClass = Array.from({ length: shown }, (): number[] => []);
  for (const segment of segmentsAt(network, grid.box(), (each) => segmentClass[each] < shown)) {
    byClass[segmentClass[segment]].push(segment);
  }
  return byClass.map((segments) => Uint32Array.from(segments).sort());
}

function drawClass(roads: Roads, grid: TileGrid, segments: Uint32Array, name: string, named: boolean): TileFeature[] {
  const byName = new Map<number, Line[]>();
  for (const segment of segments) {
    const key = named ? roads.segmentName[segment] : 0;
    let lines = byName.get(key);
    if (!lines) {
      lines = [];
      byName.set(key, lines);
    }
    grid.addSegment(roads, segment, lines);
  }
  const drawn = [...byName].filter(([, lines]) => lines.length > 0);
  // From far away a whole town lies in one cell.
  const dot = drawn.length === 0 && segments.length > 0 && grid.dot(roads, segments[0]);
  if (dot) drawn.push([0, [dot]]);
  return drawn.map(([key, lines]) => ({
    type: LINE_FEATURE,
    geometry: thinLines(lines),
    tags: key ? { class: name, name: roads.names[key] } : { class: name },
  }));
}

/** No less than a feature takes: two bytes for a coordinate, four for a line's commands, and its tags. */
function mostBytes({ geometry, tags }: TileFeature): number {
  return geometry.reduce((sum, line) => sum + 4 * line.length + 4, 32 + Buffer.byteLength(tags.name ?? ''));
}

/** As many classes as fit, or null if one that the tile cannot do without does not. */
function drawClasses(roads: Roads, grid: TileGrid, byClass: Uint32Array[], zoom: number): TileFeature[] | null {
  let features: TileFeature[] = [];
  let bytes = 0;
  for (const [index, segments] of byClass.entries()) {
    const { name, nameZoom } = ROAD_CLASSES[index];
    const drawn = drawClass(roads, grid, segments, name, zoom >= nameZoom);
    bytes = drawn.reduce((sum, feature) => sum + mostBytes(feature), bytes);
    if (bytes > MAX_BYTES) return features.length > 0 && index >= surveyRoads(roads).essential ? features : null;
    // Later features are painted over earlier ones.
    features = drawn.concat(features);
  }
  return features;
}

function checkAddress(z: number, x: number, y: number): void {
  const within = (value: number, end: number): boolean => Number.isInteger(value) && value >= 0 && value < end;
  if (within(z, MAX_TILE_ZOOM + 1) && within(x, 2 ** z) && within(y, 2 ** z)) return;
  throw new PlatoonError(
    'not_found',
    `There is no tile ${z}/${x}/${y}. The zoom runs from 0 to ${MAX_TILE_ZOOM}, and x and y from 0 to 2^zoom - 1.`,
  );
}

/** A tile with no roads has no bytes. */
export function renderTile(network: Network, z: number, x: number, y: number): Uint8Array {
  checkAddress(z, x, y);
  const finest = new TileGrid(z, x, y, z < DETAIL_ZOOM ? 2048 : 4096);
  const byClass = findSegments(network, finest, z);
  for (let grid = finest; ; grid = new TileGrid(z, x, y, grid.extent / 2)) {
    const features = drawClasses(network.roads, grid, byClass, grid === finest ? z : 0);
    if (features) return features.length > 0 ? encode(features, grid.extent) : new Uint8Array();
  }
}

function encode(features: TileFeature[], extent: number): Uint8Array {
  // The library's types ask for all of a geojson-vt tile, of which it reads only the features.
  const layers = { roads: { features } } as unknown as Parameters<typeof vtpbf.fromGeojsonVt>[0];
  return vtpbf.fromGeojsonVt(layers, { version: 2, extent }).slice();
}
