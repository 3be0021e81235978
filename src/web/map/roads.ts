/** What lies under the plan: the server's own roads, and an outside basemap for those who ask for it. */
import type { ExpressionSpecification, LayerSpecification, MapLibreMap } from 'maplibre-gl';
import { state, watch } from '../model/state.ts';
import type { Config } from '../server/api.ts';
import { byId, element } from '../widgets/dom.ts';
import { LOWEST_PLAN_LAYER } from './plan-layers.ts';

export const API_ROOT: string = new URL('v1/', location.href).href;

const GROUND = '#f5f6f4';
/** Closer views stretch the tiles of this zoom. */
const LAST_TILE_ZOOM = 15;
const ZOOMS = [6, 11, 14, 18];

/** A colour, and a width at each of `ZOOMS`. */
const PENS: Record<string, [colour: string, ...widths: number[]]> = {
  motorway: ['#b4bcc6', 1.2, 1.8, 4, 16],
  trunk: ['#bcc3cc', 0.8, 1.5, 3.5, 15],
  primary: ['#c5cbd2', 0.6, 1.2, 3, 14],
  secondary: ['#ccd1d7', 0.5, 1, 2.6, 13],
  tertiary: ['#d3d7dc', 0.5, 0.8, 2.2, 12],
  ferry: ['#b5d3e7', 0.8, 1, 1.5, 3],
  service: ['#e3e6e8', 0.3, 0.4, 0.8, 5],
};
const MINOR_PEN: (typeof PENS)[string] = ['#dbdfe2', 0.5, 0.6, 1.5, 10];

function byClass(part: number): ExpressionSpecification {
  const cases = Object.entries(PENS).flatMap(([name, pen]) => [name, pen[part]]);
  return ['match', ['get', 'class'], 'minor', MINOR_PEN[part], ...cases, MINOR_PEN[part]];
}

const WIDTH_STOPS = ZOOMS.flatMap((zoom, index) => [zoom, byClass(index + 1)]);

const LAYERS: LayerSpecification[] = [
  {
    id: 'roads',
    type: 'line',
    source: 'roads',
    'source-layer': 'roads',
    layout: { 'line-cap': 'round', 'line-join': 'round' },
    paint: { 'line-color': byClass(0), 'line-width': ['interpolate', ['exponential', 1.4], ['zoom'], ...WIDTH_STOPS] },
  },
  {
    id: 'road-names',
    type: 'symbol',
    source: 'roads',
    'source-layer': 'roads',
    filter: ['has', 'name'],
    layout: {
      'symbol-placement': 'line',
      'symbol-spacing': 400,
      'text-field': ['get', 'name'],
      'text-font': ['Inter Variable'],
      'text-size': 11,
      'text-padding': 12,
    },
    paint: { 'text-color': '#667180', 'text-halo-color': GROUND, 'text-halo-width': 1.5 },
  },
];

export function showRoads(map: MapLibreMap): void {
  map.addLayer({ id: 'ground', type: 'background', paint: { 'background-color': GROUND } }, LOWEST_PLAN_LAYER);
  watch(['map'], () => {
    if (map.getSource('roads')) {
      for (const { id } of LAYERS) map.removeLayer(id);
      map.removeSource('roads');
    }
    if (!state.map) return;
    const tiles = [state.map.tiles.replace('/v1/', API_ROOT)];
    map.addSource('roads', { type: 'vector', tiles, bounds: state.map.bounds, maxzoom: LAST_TILE_ZOOM });
    for (const layer of LAYERS) map.addLayer(layer, map.getLayer('basemap') ? 'basemap' : LOWEST_PLAN_LAYER);
  });
}

/** Nothing is asked of the basemap's host until the box is ticked. It covers our roads, which show where it fails. */
export function offerBasemap(map: MapLibreMap, { url, attribution }: NonNullable<Config['basemap']>): void {
  const box = byId<HTMLInputElement>('show-basemap');
  box.checked = false;
  box.onchange = () => {
    if (box.checked) {
      // MapLibre takes an attribution as HTML.
      const escaped = element('span', {}, attribution).innerHTML;
      map.addSource('basemap', { type: 'raster', tiles: [url], tileSize: 256, maxzoom: 19, attribution: escaped });
      const paint = { 'raster-saturation': -0.6, 'raster-brightness-min': 0.25 };
      map.addLayer({ id: 'basemap', type: 'raster', source: 'basemap', paint }, LOWEST_PLAN_LAYER);
    } else map.removeLayer('basemap').removeSource('basemap');
  };
}
