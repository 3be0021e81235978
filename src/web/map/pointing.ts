/** What the pointer does on the map: it selects a route, or places a new vehicle or a stop. */
import { type LngLat, type MapLibreMap, Marker } from 'maplibre-gl';
import { closeRoadAt } from '../desk/overrides.ts';
import { addStop, addVehicle, isEditable, selectById } from '../model/fleet.ts';
import type { Position } from '../model/request.ts';
import { state, update, watch } from '../model/state.ts';
import { byId, element } from '../widgets/dom.ts';
import { explainUnderPointer } from './explaining.ts';

export function positionOf(place: LngLat): Position {
  const { lng, lat } = place.wrap();
  return [+lng.toFixed(6), +lat.toFixed(6)];
}

/** How far from a road a click may fall. */
const REACH = { px: 10, mostM: 5000 };

function closeRoad(map: MapLibreMap, where: LngLat): void {
  const { x, y } = map.project(where);
  update({ placing: null });
  closeRoadAt(positionOf(where), Math.min(REACH.mostM, Math.ceil(where.distanceTo(map.unproject([x + REACH.px, y])))));
}

function place(map: MapLibreMap, where: LngLat): void {
  const from = state.placing?.from;
  if (!isEditable()) return;
  if (state.placing?.closure) closeRoad(map, where);
  else if (state.placing?.stop) addStop({ at: positionOf(where) });
  else if (from) addVehicle(from, positionOf(where));
  else update({ placing: { from: positionOf(where) } });
}

function hint(): string {
  if (state.placing?.closure) return 'Click the road to close. Esc cancels.';
  if (state.placing?.stop) return 'Click where it stops. Esc cancels.';
  if (state.placing?.from) return 'Now click its destination. Esc cancels.';
  if (state.placing) return 'Click where the vehicle starts, or move the map with the arrow keys and press Enter.';
  return state.selected === null && isEditable() ? 'Click the map to add a vehicle. Drag a marker to move it.' : '';
}

function showPlacing(map: MapLibreMap): void {
  const start = new Marker({ element: element('div', { className: 'end from pending' }) });
  watch(['placing'], () => {
    const { placing } = state;
    byId('stage').classList.toggle('placing', placing !== null);
    if (placing?.from) start.setLngLat(placing.from).addTo(map);
    else start.remove();
    if (placing) map.getCanvas().focus();
  });
  watch(['placing', 'selected', 'source'], () => {
    byId('hint').textContent = hint();
  });
  map.getCanvas().addEventListener('keydown', ({ key }) => key === 'Enter' && place(map, map.getCenter()));
}

export function startPointing(map: MapLibreMap): void {
  const explain = explainUnderPointer(map, []);
  map.on('click', ({ point: at, lngLat, originalEvent }) => {
    // The second click of a double click zooms in, and takes back what the first began.
    if (originalEvent.detail > 1 && state.placing?.from && map.project(state.placing.from).dist(at) < 10) {
      return update({ placing: null });
    }
    const [feature] = explain(at, lngLat);
    if (feature?.properties.vehicle !== undefined) selectById(feature.properties.vehicle);
    else if (feature) return;
    else if (state.selected !== null && !state.placing) update({ selected: null });
    else place(map, lngLat);
  });
  showPlacing(map);
}
