/** A dot for each vehicle, where it is at the timeline's moment. */
import type { Feature, Position } from 'geojson';
import type { MapLibreMap } from 'maplibre-gl';
import { companyOf, type Journey, type Leg, type Plan } from '../plan.ts';
import { state, watch } from '../state.ts';
import { addSource } from './source.ts';

/** Followers are drawn this far apart, or the leader would hide them at any zoom. */
const GAP_PX = 15;

const runningLengths = new WeakMap<Leg, number[]>();

/** The length up to each position, in degrees of latitude. */
function lengthsOf(leg: Leg): number[] {
  let lengths = runningLengths.get(leg);
  if (!lengths) {
    let sum = 0;
    lengths = leg.geometry.coordinates.map(([lon, lat], index, line) => {
      const [lastLon, lastLat] = line[Math.max(0, index - 1)];
      sum += Math.hypot((lon - lastLon) * Math.cos((lat * Math.PI) / 180), lat - lastLat);
      return sum;
    });
    runningLengths.set(leg, lengths);
  }
  return lengths;
}

/** A plan gives times only at the ends of a leg, so the pace along it is taken as even. */
function positionOn(leg: Leg, timeS: number, behind: number): Position {
  const { start_s, end_s } = leg.properties;
  const line = leg.geometry.coordinates;
  const lengths = lengthsOf(leg);
  const share = timeS >= end_s ? 1 : (timeS - start_s) / (end_s - start_s);
  const along = Math.max(0, share * lengths[lengths.length - 1] - behind);
  const next = Math.max(
    1,
    lengths.findIndex((length) => length >= along),
  );
  const part = (along - lengths[next - 1]) / (lengths[next] - lengths[next - 1] || 1);
  return line[next].map((to, axis) => line[next - 1][axis] + part * (to - line[next - 1][axis]));
}

function dot(plan: Plan, { route, legs }: Journey, timeS: number, degreesPerPx: number): Feature[] {
  const leg = legs.findLast(({ properties }) => properties.start_s <= timeS);
  if (!leg || timeS > route.arrive_s) return [];
  const followers = companyOf(plan, leg).filter(({ properties }) => properties.mode === 'follow');
  const place = followers.indexOf(leg) + 1;
  const coordinates = positionOn(leg, timeS, place * GAP_PX * degreesPerPx);
  return [{ type: 'Feature', geometry: { type: 'Point', coordinates }, properties: { stroke: route.stroke, place } }];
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
  watch(['plan', 'timeS', 'camera'], () => {
    const { plan, timeS } = state;
    const degreesPerPx = (360 * Math.cos((map.getCenter().lat * Math.PI) / 180)) / (512 * 2 ** map.getZoom());
    const journeys = [...(plan?.journeys.values() ?? [])];
    setFeatures(plan && timeS !== null ? journeys.flatMap((journey) => dot(plan, journey, timeS, degreesPerPx)) : []);
  });
}
