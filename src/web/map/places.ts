/** The towns and parking places in view, the request's own places, and the place that was searched for. */
import type { Feature } from 'geojson';
import { type MapLibreMap, Marker } from 'maplibre-gl';
import { isPosition } from '../model/request.ts';
import { state, watch } from '../model/state.ts';
import { fetchPlaces, type Place } from '../server/api.ts';
import { element } from '../widgets/dom.ts';
import { PLACE_KINDS } from '../widgets/place-search.ts';
import { addSource } from './source.ts';

const PAUSE_MS = 200;
/** From farther out, parking places would hide the roads. */
const PARKING_ZOOM = 8;
const PARKING_BLUE = '#3b6ea8';
const MOST_TOWNS = 80;
const MOST_PLACES = 500;

function drawParkingSign(): ImageData {
  const pen = new OffscreenCanvas(26, 26).getContext('2d') as OffscreenCanvasRenderingContext2D;
  Object.assign(pen, { fillStyle: PARKING_BLUE, strokeStyle: '#fff', lineWidth: 3, lineJoin: 'round' });
  pen.roundRect(0, 0, 26, 26, 6);
  pen.fill();
  pen.stroke(new Path2D('M9.5 20V7h5a4 4 0 0 1 0 8h-5'));
  return pen.getImageData(0, 0, 26, 26);
}

function addLayers(map: MapLibreMap): void {
  const text = { 'text-font': ['Inter Variable'], 'text-size': 11.5 };
  const halo = { 'text-halo-color': '#f5f6f4', 'text-halo-width': 1.6 };
  map.addImage('parking', drawParkingSign(), { pixelRatio: 2 });
  map.addLayer(
    {
      id: 'parking',
      source: 'parking',
      type: 'symbol',
      layout: {
        ...text,
        'icon-image': 'parking',
        'icon-allow-overlap': true,
        'text-field': ['step', ['zoom'], '', 10, ['get', 'title']],
        'text-anchor': 'top',
        'text-offset': [0, 0.8],
        'text-optional': true,
      },
      paint: { ...halo, 'text-color': PARKING_BLUE },
    },
    'ends',
  );
  map.addLayer(
    {
      id: 'towns',
      source: 'towns',
      type: 'symbol',
      layout: { ...text, 'text-field': ['get', 'title'], 'text-padding': 14, 'symbol-sort-key': ['get', 'rank'] },
      paint: { ...halo, 'text-color': '#465262' },
    },
    'ends',
  );
}

function boxInView(map: MapLibreMap): string {
  const limits = [180, 90, 180, 90];
  const box = map.getBounds().toArray().flat();
  return box.map((degrees, side) => Math.max(-limits[side], Math.min(limits[side], degrees)).toFixed(4)).join();
}

async function placesInView(map: MapLibreMap, kind: Place['kind']): Promise<Feature[]> {
  if (!state.map || (kind === 'parking' && map.getZoom() < PARKING_ZOOM)) return [];
  const limit = `${kind === 'town' ? MOST_TOWNS : MOST_PLACES}`;
  const { features } = await fetchPlaces(state.map.name, { kind, limit, bbox: boxInView(map) });
  return features.map(({ type, geometry, properties }, rank) => ({
    type,
    geometry,
    properties: { rank, title: properties.name ?? PLACE_KINDS[kind], detail: properties.name ? PLACE_KINDS[kind] : '' },
  }));
}

function requestPlaces(): Feature[] {
  return (state.settings.places ?? [])
    .filter(({ at }) => isPosition(at))
    .map(({ id, name, at }) => ({
      type: 'Feature',
      geometry: { type: 'Point', coordinates: at },
      properties: { title: name ?? id ?? PLACE_KINDS.parking, detail: 'From the request' },
    }));
}

function showFound(map: MapLibreMap): void {
  const pin = new Marker({ element: element('div', { className: 'found' }), anchor: 'bottom' });
  watch(['found'], () => {
    const { found } = state;
    pin.getElement().textContent = found?.name ?? '';
    if (found) pin.setLngLat(found.at).addTo(map);
  });
  map.on('click', () => pin.remove());
}

export function showPlaces(map: MapLibreMap): void {
  const [setTowns, setParking] = [addSource(map, 'towns'), addSource(map, 'parking')];
  addLayers(map);
  showFound(map);
  let timer = 0;
  watch(['map', 'camera', 'settings'], () => {
    clearTimeout(timer);
    const turn = window.setTimeout(async () => {
      const kinds = ['town', 'depot', 'parking'] as const;
      // Names only adorn the map: if they cannot be had, those of the last view stay.
      const found = await Promise.all(kinds.map((kind) => placesInView(map, kind))).catch(() => null);
      if (!found || turn !== timer) return;
      const [towns, ...places] = found;
      setTowns(towns);
      setParking([...places.flat(), ...requestPlaces()]);
    }, PAUSE_MS);
    timer = turn;
  });
}
