/** Draws the plan: its lanes, its events, and the solo routes to compare them with. */
import type { Feature } from 'geojson';
import type { ExpressionSpecification, LineLayerSpecification, MapLibreMap } from 'maplibre-gl';
import { selectedVehicle } from '../model/fleet.ts';
import { drawnJourneys, filteredIds, LISTED_BY } from '../model/listed.ts';
import { type Journey, type Plan, type PlanEvent, SMALL_FLEET } from '../model/plan.ts';
import { isPosition } from '../model/request.ts';
import { derived, type State, state, watch } from '../model/state.ts';
import { describeEvent } from '../text/sentences.ts';
import { layLanes } from './lanes.ts';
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

/** The vehicles whose events and solo routes are drawn: the selected one, or else all of a few. */
function detailed(plan: Plan): Journey[] {
  const id = selectedVehicle()?.id;
  if (id === undefined) return drawnJourneys().length <= SMALL_FLEET ? drawnJourneys() : [];
  return [plan.journeys.get(id) ?? []].flat();
}

function events(plan: Plan): Feature[] {
  return detailed(plan).flatMap(({ route: { vehicle, stroke }, events }) =>
    events.map((event) => {
      const { kind, road, time_s } = event.properties;
      const detail = [road, plan.moment(time_s)].filter(Boolean).join(' · ');
      return { ...event, properties: { vehicle, stroke, kind, detail, title: describeEvent(event.properties) } };
    }),
  );
}

function soloRoutes(plan: Plan): Feature[] {
  return (state.showSolo ? detailed(plan) : []).flatMap(({ route: { vehicle, stroke, role }, solo }) =>
    solo && role !== 'solo' ? [{ ...solo, properties: { vehicle, stroke } }] : [],
  );
}

function dot(coordinates: number[], vehicle: string, fill: string, rim: string): Feature {
  return { type: 'Feature', geometry: { type: 'Point', coordinates }, properties: { vehicle, fill, rim } };
}

/** A large fleet's ends have no markers, and are drawn as dots. */
function ends(plan: Plan): Feature[] {
  if (plan.journeys.size <= SMALL_FLEET) return [];
  return [...plan.journeys.values()].flatMap(({ route: { vehicle, stroke }, from, to }) => [
    dot(from, vehicle, stroke, '#fff'),
    dot(to, vehicle, '#fff', stroke),
  ]);
}

/** As the request gives them, which may be off the road, or on no route at all. */
function stops(): Feature[] {
  const { id = '', stops = [] } = selectedVehicle() ?? {};
  return stops.flatMap(({ at }) => (isPosition(at) ? dot(at, id, INK, '#fff') : []));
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
  line('selected', 'selected', { ...lanePaint, 'line-width': 4.5 });
}

function addPointLayers(map: MapLibreMap): void {
  for (const id of ['ends', 'stops']) {
    map.addLayer({
      id,
      source: id,
      type: 'circle',
      paint: {
        'circle-radius': 3.5,
        'circle-color': ['get', 'fill'],
        'circle-stroke-color': ['get', 'rim'],
        'circle-stroke-width': 1.5,
      },
    });
  }
  const order: ExpressionSpecification = ['match', ['get', 'kind'], 'rotate', 0, ['merge', 'split'], 1, 2];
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

/** A new filter makes the map lay out every lane again, so it is set only when the listed vehicles may have changed. */
function showFilter(map: MapLibreMap): void {
  const ids = filteredIds();
  const isListed: ExpressionSpecification | boolean = ids
    ? ids.length > 0 && ['match', ['get', 'vehicle'], [...new Set(ids)], true, false]
    : true;
  map.setFilter('alone', ['all', isListed, ['!', ['get', 'shared']]]);
  map.setFilter('shared', ['all', isListed, ['get', 'shared']]);
  map.setFilter('ends', ['all', isListed]);
  map.setLayoutProperty('casing', 'visibility', ids ? 'none' : 'visible');
}

export function showPlan(map: MapLibreMap): void {
  const lanes = derived(['plan'], () => (state.plan ? layLanes(state.plan) : []));
  const selected = (): Feature[] => {
    const id = selectedVehicle()?.id;
    return lanes().filter(({ properties }) => properties.vehicle === id);
  };
  const draw = (id: string, fields: (keyof State)[], features: (plan: Plan) => Feature[]): void => {
    const setFeatures = addSource(map, id);
    watch(fields, () => setFeatures(state.plan ? features(state.plan) : []));
  };
  draw('lanes', ['plan'], lanes);
  draw('ends', ['plan'], ends);
  draw('selected', ['plan', 'selected'], selected);
  draw('stops', ['plan', 'selected', 'vehicles'], stops);
  draw('events', [...LISTED_BY, 'selected'], events);
  draw('solo', [...LISTED_BY, 'selected', 'showSolo'], soloRoutes);
  addLineLayers(map);
  addPointLayers(map);
  watch(LISTED_BY, () => showFilter(map));
  watch(['selected'], () => {
    const opacity = state.selected === null ? 1 : state.vehicles.length > SMALL_FLEET ? FADED / 3 : FADED;
    for (const layer of ['alone', 'shared']) map.setPaintProperty(layer, 'line-opacity', opacity);
    for (const part of ['circle-opacity', 'circle-stroke-opacity'] as const)
      map.setPaintProperty('ends', part, opacity);
  });
}
