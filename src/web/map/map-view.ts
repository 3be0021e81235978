/** Creates the map, and keeps its camera in step with the page. */
import { bbox, multiPoint } from '@turf/turf';
import { AttributionControl, MapLibreMap, NavigationControl, ScaleControl, setWorkerUrl } from 'maplibre-gl';
import { state, update, watch } from '../model/state.ts';
import type { Config } from '../server/api.ts';
import { keyHeaders } from '../server/key.ts';
import { byId, element, fill } from '../widgets/dom.ts';
import { showMovingVehicles } from './moving-vehicles.ts';
import { showPlaces } from './places.ts';
import { showPlan } from './plan-layers.ts';
import { API_ROOT, offerBasemap, showRoads } from './roads.ts';

/** Set by the build. */
declare const WORKER_FILE: string;

const ATTRIBUTION =
  '<a href="https://www.openstreetmap.org/copyright" target="_blank">© OpenStreetMap contributors</a>';

function createMap(): MapLibreMap {
  setWorkerUrl(new URL(WORKER_FILE, import.meta.url).href);
  const map = new MapLibreMap({
    container: 'map',
    // With no address for glyphs, MapLibre draws labels from the page's own typeface.
    style: { version: 8, sources: {}, layers: [] },
    attributionControl: false,
    dragRotate: false,
    touchPitch: false,
    maxPitch: 0,
    maxZoom: 19,
    renderWorldCopies: false,
    transformRequest: (url) => ({ url, headers: url.startsWith(API_ROOT) ? keyHeaders() : {} }),
  });
  map.touchZoomRotate.disableRotation();
  map.keyboard.disableRotation();
  map.addControl(new NavigationControl({ showCompass: false }), 'top-right');
  map.addControl(new AttributionControl({ compact: false, customAttribution: ATTRIBUTION }));
  map.addControl(new ScaleControl(), 'bottom-left');
  return map;
}

function steerCamera(map: MapLibreMap): void {
  map.on('moveend', () => update({ camera: { center: map.getCenter().wrap().toArray(), zoom: map.getZoom() } }));
  watch(['goTo'], () => {
    const { goTo } = state;
    if (!Array.isArray(goTo)) return goTo && map.jumpTo(goTo);
    const [west, south, east, north] = bbox(multiPoint(goTo));
    const { clientWidth, clientHeight } = map.getContainer();
    const side = 0.08 * Math.min(clientWidth, clientHeight);
    // The legend lies along the top, and the hint along the bottom.
    const top = Math.min(clientHeight / 3, byId('legend').offsetHeight + side);
    const padding = { left: side, right: side, top, bottom: 1.5 * side };
    return map.fitBounds([west, south, east, north], { padding, maxZoom: 17, animate: false });
  });
}

function startLegend(hasBasemap: boolean): void {
  byId('basemap-option').hidden = !hasBasemap;
  const solo = byId<HTMLInputElement>('show-solo');
  solo.onchange = () => update({ showSolo: solo.checked });
  watch(['showSolo'], () => {
    solo.checked = state.showSolo;
  });
  byId<HTMLDetailsElement>('legend').open = byId('map').clientWidth > 700;
}

/** `addOwn` adds what only the desk or the board has. Null if the browser cannot draw a map. */
export function startMap({ basemap }: Config, addOwn: (map: MapLibreMap) => void): MapLibreMap | null {
  let map: MapLibreMap;
  try {
    map = createMap();
  } catch {
    const advice = 'This browser gives the page no WebGL. Fleet files, savings and downloads still work.';
    fill(byId('stage'), element('p', { className: 'empty' }, element('strong', {}, 'The map cannot be drawn'), advice));
    return null;
  }
  startLegend(basemap !== null);
  steerCamera(map);
  map.once('style.load', () => {
    showPlan(map);
    showRoads(map);
    if (basemap) offerBasemap(map, basemap);
    showPlaces(map);
    showMovingVehicles(map);
    addOwn(map);
  });
  map.on('dataloading', () => byId('map').setAttribute('aria-busy', 'true'));
  map.on('idle', () => byId('map').setAttribute('aria-busy', 'false'));
  return map;
}
