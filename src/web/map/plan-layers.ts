/** Draws the plan: its lanes, its events, and the solo routes to compare them with. */
import type { Feature } from 'geojson';
import type { ExpressionSpecification, LineLayerSpecification, MapLibreMap } from 'maplibre-gl';
import { selectedVehicle } from '../fleet.ts';
import type { Plan, PlanEvent } from '../plan.ts';
import { state, watch } from '../state.ts';
import { describeEvent, moment } from '../words.ts';
import { layLanes, SMALL_FLEET } from './lanes.ts';
import { addSource } from './source.ts';

export const LOWEST_PLAN_LAYER = 'solo';

const INK = '#17212e';
const FADED = 0.22;

/** Paths in a square of 12. A change of lead comes often and matters little, so it is a plain dot. */
const SIGNS: Record<Exclude<PlanEvent['properties']['kind'], 'rotate'>, string> = {
  merge: 'M6 2.5v7M2.5 6h7',
  split: 'M2.5 6h7',
  break: 'M4.2 3v6M7.8 3v6',
  wait: 'M6 3v3h2.5',
  stop: 'M3.5 3.5h5v5h-5z',
};

function drawSign(path: string): ImageData {
  const pen = new OffscreenCanvas(24, 24).getContext('2d') as OffscreenCanvasRenderingContext2D;
  Object.assign(pen, { fillStyle: '#fff', strokeStyle: INK, lineWidth: 1.6, lineCap: 'round', lineJoin: 'round' });
  pen.scale(2, 2);
  // The disc hides the sign of any other event at the same place.
  pen.fill(new Path2D('M0 6a6 6 0 0 0 12 0A6 6 0 0 0 0 6'));
  pen.stroke(new Path2D(path));
  return pen.getImageData(0, 0, 24, 24);
}

function events(plan: Plan): Feature[] {
  return [...plan.journeys.values()].flatMap(({ route: { vehicle, stroke }, events }) =>
    events.map((event) => {
      const { kind, road, time_s } = event.properties;
      const detail = [road, moment(plan, time_s)].filter(Boolean).join(' · ');
      return { ...event, properties: { vehicle, stroke, kind, detail, title: describeEvent(event.properties) } };
    }),
  );
}

function soloRoutes(plan: Plan): Feature[] {
  return [...plan.journeys.values()].flatMap(({ route: { vehicle, stroke, role }, solo }) =>
    solo && role !== 'solo' ? [{ ...solo, properties: { vehicle, stroke } }] : [],
  );
}

/** A large fleet's ends have no markers, and are drawn as dots. */
function ends(plan: Plan): Feature[] {
  if (plan.journeys.size <= SMALL_FLEET) return [];
  return [...plan.journeys.values()].flatMap(({ route: { vehicle, stroke }, legs }) =>
    [legs.at(0)?.geometry.coordinates.at(0), legs.at(-1)?.geometry.coordinates.at(-1)].flatMap((coordinates, index) => {
      const [fill, rim] = index === 0 ? [stroke, '#fff'] : ['#fff', stroke];
      return coordinates
        ? { type: 'Feature', geometry: { type: 'Point', coordinates }, properties: { vehicle, fill, rim } }
        : [];
    }),
  );
}

function addLineLayers(map: MapLibreMap): void {
  const line = (
    id: string,
    source: string,
    paint: LineLayerSpecification['paint'],
    filter: ExpressionSpecification | true = true,
  ): void => {
    map.addLayer({ id, source, type: 'line', filter, paint, layout: { 'line-join': 'round', 'line-cap': 'round' } });
  };
  const colour: ExpressionSpecification = ['get', 'stroke'];
  const shared: ExpressionSpecification = ['get', 'shared'];
  const firstLane: ExpressionSpecification = ['>', ['get', 'bandWidth'], 0];
  const lanePaint: LineLayerSpecification['paint'] = {
    'line-color': colour,
    'line-width': ['get', 'width'],
    'line-offset': ['get', 'offset'],
  };
  const casing: LineLayerSpecification['paint'] = {
    'line-color': '#fff',
    'line-width': ['+', ['get', 'bandWidth'], 4],
    'line-offset': ['get', 'bandOffset'],
  };
  line(LOWEST_PLAN_LAYER, 'solo', { 'line-color': colour, 'line-width': 2, 'line-dasharray': [0.5, 2.5] });
  line('casing', 'lanes', casing, firstLane);
  line('alone', 'lanes', lanePaint, ['!', shared]);
  line('shared', 'lanes', lanePaint, shared);
  line('selected', 'lanes', { ...lanePaint, 'line-width': 4.5 });
}

function addPointLayers(map: MapLibreMap): void {
  map.addLayer({
    id: 'ends',
    source: 'ends',
    type: 'circle',
    paint: {
      'circle-radius': 3.5,
      'circle-color': ['get', 'fill'],
      'circle-stroke-color': ['get', 'rim'],
      'circle-stroke-width': 1.5,
    },
  });
  const order: ExpressionSpecification = ['match', ['get', 'kind'], 'rotate', 0, 'break', 1, 2];
  const bySize = <T extends number | string>(dot: T, disc: T | ExpressionSpecification): ExpressionSpecification => [
    'case',
    ['==', ['get', 'kind'], 'rotate'],
    dot,
    disc,
  ];
  map.addLayer({
    id: 'events',
    source: 'events',
    type: 'circle',
    layout: { 'circle-sort-key': order },
    paint: {
      'circle-radius': bySize(2.2, 6.5),
      'circle-color': '#fff',
      'circle-stroke-color': bySize(INK, ['get', 'stroke']),
      'circle-stroke-width': bySize(1, 2),
    },
  });
  for (const [kind, path] of Object.entries(SIGNS)) map.addImage(kind, drawSign(path), { pixelRatio: 2 });
  map.addLayer({
    id: 'signs',
    source: 'events',
    type: 'symbol',
    layout: { 'icon-image': bySize('', ['get', 'kind']), 'icon-allow-overlap': true, 'symbol-sort-key': order },
  });
}

function showSelection(map: MapLibreMap): void {
  const id = selectedVehicle()?.id;
  const own: ExpressionSpecification = ['==', ['get', 'vehicle'], id ?? ''];
  const shown = id === undefined && state.vehicles.length <= SMALL_FLEET ? null : own;
  for (const layer of ['alone', 'shared']) map.setPaintProperty(layer, 'line-opacity', id === undefined ? 1 : FADED);
  map.setFilter('selected', own);
  for (const layer of ['events', 'signs', LOWEST_PLAN_LAYER]) map.setFilter(layer, shown);
  map.setLayoutProperty(LOWEST_PLAN_LAYER, 'visibility', state.showSolo ? 'visible' : 'none');
}

export function showPlan(map: MapLibreMap): void {
  for (const [id, features] of Object.entries({ lanes: layLanes, ends, events, solo: soloRoutes })) {
    const setFeatures = addSource(map, id);
    watch(['plan'], () => setFeatures(state.plan ? features(state.plan) : []));
  }
  addLineLayers(map);
  addPointLayers(map);
  watch(['selected', 'vehicles', 'showSolo'], () => showSelection(map));
}
