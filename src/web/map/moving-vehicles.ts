/** A dot for each vehicle, where it is at the timeline's moment. */
import { along } from '@turf/turf';
import type { Feature } from 'geojson';
import type { MapLibreMap } from 'maplibre-gl';
import { drawnJourneys, LISTED_BY } from '../model/listed.ts';
import { companyOf, type Journey, type Plan } from '../model/plan.ts';
import { state, watch } from '../model/state.ts';
import { addSource } from './source.ts';

/** Followers are drawn this far apart, or the leader would hide them at any zoom. */
const GAP_PX = 15;
const EQUATOR_M = 40_075_017;
/** MapLibre's world is this wide at zoom 0. */
const WORLD_PX = 512;

function dot(plan: Plan, { route, legs }: Journey, timeS: number, metresPerPx: number): Feature[] {
  let index = legs.findLastIndex(({ properties }) => properties.start_s <= timeS);
  if (index < 0 || timeS > route.arrive_s) return [];
  const followers = companyOf(plan, legs[index]).filter(({ properties }) => properties.mode === 'follow');
  const place = followers.indexOf(legs[index]) + 1;
  // A plan gives times only at the ends of a leg, so the pace along it is taken as even.
  const { start_s, end_s, distance_m } = legs[index].properties;
  const share = timeS >= end_s ? 1 : (timeS - start_s) / (end_s - start_s);
  let intoM = share * distance_m - place * GAP_PX * metresPerPx;
  while (intoM < 0 && index > 0) intoM += legs[--index].properties.distance_m;
  return [
    { ...along(legs[index], Math.max(0, intoM), { units: 'meters' }), properties: { stroke: route.stroke, place } },
  ];
}

export function showMovingVehicles(map: MapLibreMap): void {
  const setFeatures = addSource(map, 'moving');
  map.addLayer({
    id: 'moving-rim',
    source: 'moving',
    type: 'circle',
    paint: { 'circle-radius': 9.5, 'circle-color': '#17212e' },
  });
  map.addLayer({
    id: 'moving',
    source: 'moving',
    type: 'circle',
    layout: { 'circle-sort-key': ['-', 0, ['get', 'place']] },
    paint: {
      'circle-radius': 6,
      'circle-color': ['get', 'stroke'],
      'circle-stroke-color': '#fff',
      'circle-stroke-width': 2,
    },
  });
  watch([...LISTED_BY, 'timeS', 'camera'], () => {
    const { plan, timeS } = state;
    const metresPerPx = (EQUATOR_M * Math.cos((map.getCenter().lat * Math.PI) / 180)) / (WORLD_PX * 2 ** map.getZoom());
    const journeys = drawnJourneys();
    setFeatures(plan && timeS !== null ? journeys.flatMap((journey) => dot(plan, journey, timeS, metresPerPx)) : []);
  });
}
