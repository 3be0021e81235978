/** What the pointer does on the map: it explains an event, selects a route, or places a new vehicle. */
import { type LngLat, type MapGeoJSONFeature, type MapLibreMap, Marker, type Point, Popup } from 'maplibre-gl';
import { byId, element } from '../dom.ts';
import { addVehicle, selectById } from '../fleet.ts';
import { type Position, state, update, watch } from '../state.ts';
import { describeRole } from '../words.ts';

const REACH_PX = [1, 6];

export function positionOf(place: LngLat): Position {
  const { lng, lat } = place.wrap();
  return [+lng.toFixed(6), +lat.toFixed(6)];
}

/** The nearest first, so that each lane of a band can be picked. */
function featuresAt(map: MapLibreMap, { x, y }: Point): MapGeoJSONFeature[] {
  for (const reach of state.placing ? [] : REACH_PX) {
    const box: [Position, Position] = [
      [x - reach, y - reach],
      [x + reach, y + reach],
    ];
    const found = map.queryRenderedFeatures(box, { layers: ['events', 'ends', 'shared', 'alone'] });
    if (found.length > 0) return found;
  }
  return [];
}

function explain(features: MapGeoJSONFeature[]): HTMLElement {
  const events = features.filter(({ layer }) => layer.id === 'events').map(({ properties }) => properties);
  const route = state.plan?.journeys.get(features[0].properties.vehicle)?.route;
  const notes =
    events.length > 0 ? events.slice(0, 6) : [{ title: route?.vehicle, detail: route && describeRole(route) }];
  return element(
    'div',
    {},
    ...notes.map(({ title, detail }) => element('p', {}, element('strong', {}, title), detail)),
  );
}

function place(where: LngLat): void {
  const from = state.placing?.from;
  if (from) addVehicle(from, positionOf(where));
  else update({ placing: { from: positionOf(where) } });
}

function hint(): string {
  if (state.placing?.from) return 'Now click its destination. Esc cancels.';
  if (state.placing) return 'Click where the vehicle starts, or move the map with the arrow keys and press Enter.';
  return state.selected === null ? 'Click the map to add a vehicle. Drag a marker to move it.' : '';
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
  watch(['placing', 'selected'], () => {
    byId('hint').textContent = hint();
  });
  map.getCanvas().addEventListener('keydown', ({ key }) => key === 'Enter' && place(map.getCenter()));
  addEventListener('keydown', ({ key }) => key === 'Escape' && update({ placing: null, selected: null }));
}

export function startPointing(map: MapLibreMap): void {
  const popup = new Popup({
    closeButton: false,
    closeOnClick: false,
    focusAfterOpen: false,
    offset: 12,
    maxWidth: '280px',
  });
  const point = (features: MapGeoJSONFeature[], where: LngLat): void => {
    byId('stage').classList.toggle('pointing', features.length > 0);
    if (features.length > 0) popup.setLngLat(where).setDOMContent(explain(features));
    if (features.length === 0) popup.remove();
    else if (!popup.isOpen()) popup.addTo(map);
  };
  map.on('mousemove', ({ point: at, lngLat, originalEvent: { target, buttons } }) =>
    point(target === map.getCanvas() && !buttons ? featuresAt(map, at) : [], lngLat),
  );
  map.on('mouseout', () => popup.remove());
  watch(['plan'], () => popup.remove());
  map.on('click', ({ point: at, lngLat, originalEvent }) => {
    // The second click of a double click zooms in, and takes back what the first began.
    if (originalEvent.detail > 1 && state.placing?.from && map.project(state.placing.from).dist(at) < 10) {
      return update({ placing: null });
    }
    const features = featuresAt(map, at);
    point(features, lngLat);
    if (features.length > 0) selectById(features[0].properties.vehicle);
    else if (state.selected !== null) update({ selected: null });
    else place(lngLat);
  });
  showPlacing(map);
}
