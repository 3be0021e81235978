import type { Feature } from 'geojson';
import type { GeoJSONSource, MapLibreMap } from 'maplibre-gl';

/** Adds an empty GeoJSON source, and gives the function that replaces its features. */
export function addSource(map: MapLibreMap, id: string): (features: Feature[]) => void {
  // Lines drawn side by side tangle at bends smaller than their offset, so they are simplified more than is usual.
  map.addSource(id, { type: 'geojson', data: { type: 'FeatureCollection', features: [] }, tolerance: 0.9 });
  return (features) => map.getSource<GeoJSONSource>(id)?.setData({ type: 'FeatureCollection', features });
}
