/** A note on the event, the place or the route that is under the pointer. */
import { type LngLat, type MapGeoJSONFeature, type MapLibreMap, type Point, Popup } from 'maplibre-gl';
import type { Position } from '../model/request.ts';
import { state, watch } from '../model/state.ts';
import { describeRole } from '../text/sentences.ts';
import { byId, element } from '../widgets/dom.ts';

const REACH_PX = [1, 6];
const MOST_NOTES = 6;
const LAYERS = ['events', 'ends', 'selected', 'shared', 'alone', 'parking'];

/** The nearest first, so that each lane of a band can be picked. */
function featuresAt(map: MapLibreMap, { x, y }: Point, layers: string[]): MapGeoJSONFeature[] {
  for (const reach of state.placing ? [] : REACH_PX) {
    const box: [Position, Position] = [
      [x - reach, y - reach],
      [x + reach, y + reach],
    ];
    const found = map.queryRenderedFeatures(box, { layers });
    if (found.length > 0) return found;
  }
  return [];
}

/** A feature either carries its own `title` and `detail`, or is part of a vehicle's route. */
function notesOn(features: MapGeoJSONFeature[]): HTMLElement {
  const { plan } = state;
  const [{ layer, properties }] = features;
  const journey = plan?.journeys.get(properties.vehicle);
  const notes = properties.title
    ? features.filter((feature) => feature.layer.id === layer.id).map((feature) => feature.properties)
    : [{ title: properties.vehicle, detail: plan && journey && describeRole(plan, journey) }];
  const distinct = new Map(notes.map(({ title, detail }) => [`${title}\n${detail}`, { title, detail }]));
  const lines = [...distinct.values()].slice(0, MOST_NOTES);
  return element(
    'div',
    {},
    ...lines.map(({ title, detail }) => element('p', {}, element('strong', {}, title), detail)),
  );
}

/** Gives the function that does the same for a click, since a finger does not hover. */
export function explainUnderPointer(
  map: MapLibreMap,
  moreLayers: string[],
): (at: Point, where: LngLat) => MapGeoJSONFeature[] {
  const options = { closeButton: false, closeOnClick: false, focusAfterOpen: false, offset: 12, maxWidth: '280px' };
  const popup = new Popup(options);
  const explain = (at: Point | null, where: LngLat): MapGeoJSONFeature[] => {
    const features = at ? featuresAt(map, at, [...LAYERS, ...moreLayers]) : [];
    byId('stage').classList.toggle('pointing', features.length > 0);
    if (features.length > 0) popup.setLngLat(where).setDOMContent(notesOn(features));
    if (features.length === 0) popup.remove();
    else if (!popup.isOpen()) popup.addTo(map);
    return features;
  };
  map.on('mousemove', ({ point, lngLat, originalEvent: { target, buttons } }) =>
    explain(target === map.getCanvas() && !buttons ? point : null, lngLat),
  );
  map.on('mouseout', () => popup.remove());
  watch(['plan'], () => popup.remove());
  return explain;
}
