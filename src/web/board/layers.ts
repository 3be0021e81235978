/** The day on the map: a line for each platoon, and a dot for each trip, where it last reported or else starts. */
import type { Feature } from 'geojson';
import type { MapLibreMap } from 'maplibre-gl';
import { explainUnderPointer } from '../map/explaining.ts';
import { LOWEST_PLAN_LAYER } from '../map/plan-layers.ts';
import { addSource } from '../map/source.ts';
import { state, update, watch } from '../model/state.ts';
import { distance } from '../text/words.ts';
import { clockOf, describeTrip, isLate, listedTrips, platoonColour, tripColour } from './day.ts';

const LATE_RED = '#b42318';

function platoonLines(): Feature[] {
  const known = new Set(state.trips.map(({ id }) => id));
  return state.platoons.map(({ type, geometry, properties: { platoon, vehicles, trips, ...times } }) => ({
    type,
    geometry,
    properties: {
      trip: trips.find((id) => id && known.has(id)),
      colour: platoonColour(platoon),
      title: vehicles.join(', '),
      detail: `${clockOf(times.start_at)} – ${clockOf(times.end_at)} · ${distance(times.distance_m)} together`,
    },
  }));
}

function tripDots(): Feature[] {
  return listedTrips()
    .filter(({ status }) => status !== 'cancelled')
    .map((trip) => ({
      type: 'Feature',
      geometry: {
        type: 'Point',
        coordinates: trip.status === 'completed' ? trip.to : (trip.position?.at ?? trip.from),
      },
      properties: {
        trip: trip.id,
        colour: tripColour(trip),
        rim: isLate(trip) ? LATE_RED : '#fff',
        title: trip.vehicle,
        detail: describeTrip(trip),
      },
    }));
}

export function showDay(map: MapLibreMap): void {
  const [setLines, setDots] = [addSource(map, 'platoons'), addSource(map, 'trips')];
  const layout = { 'line-cap': 'round', 'line-join': 'round' } as const;
  map.addLayer(
    {
      id: 'platoons',
      source: 'platoons',
      type: 'line',
      layout,
      paint: { 'line-color': ['get', 'colour'], 'line-width': 4 },
    },
    LOWEST_PLAN_LAYER,
  );
  map.addLayer({
    id: 'trips',
    source: 'trips',
    type: 'circle',
    paint: {
      'circle-radius': 6,
      'circle-color': ['get', 'colour'],
      'circle-stroke-color': ['get', 'rim'],
      'circle-stroke-width': 2,
    },
  });
  watch(['platoons'], () => setLines(platoonLines()));
  watch(['trips', 'platoons', 'filter'], () => setDots(tripDots()));
  watch(['tripId'], () => map.setPaintProperty('platoons', 'line-opacity', state.tripId === null ? 0.85 : 0.15));
  const explain = explainUnderPointer(map, ['trips', 'platoons']);
  map.on('click', ({ point, lngLat }) => {
    const [feature] = explain(point, lngLat);
    if (!feature || feature.properties.trip) update({ tripId: feature?.properties.trip ?? null });
  });
}
