/**
 * GeoJSON features, as overpass-turbo, osmium, ogr2ogr and QGIS save OSM data. They have no node ids, so lines meet
 * where they share a position, and a point's tags belong to the lines that pass through it.
 */
import type { Geometry } from 'geojson';
import { mayBeRoad, onEarth, type Sink, type Tags, tagsOf } from '../elements.ts';
import { isParking } from '../tags/place.ts';
import { BadMap, damaged } from './bad-map.ts';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function list(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw damaged("a feature's coordinates are not a list");
}

function position(value: unknown): [number, number] {
  const [lon, lat] = list(value);
  if (typeof lon !== 'number' || typeof lat !== 'number') throw damaged('a position is not a pair of numbers');
  if (onEarth(lon, lat)) return [lon, lat];
  throw new BadMap(
    `has the position [${lon}, ${lat}], which is not [lon, lat] in degrees. Reproject it: ogr2ogr -t_srs EPSG:4326 map.geojson FILE`,
  );
}

function featureTags(properties: Record<string, unknown>): Map<string, string> {
  const tags = tagsOf({ ...properties, ...(isRecord(properties.tags) && properties.tags) });
  // ogr2ogr gives a few keys a column each, and puts the others in one, as JSON or as PostgreSQL's hstore.
  for (const others of [properties.other_tags, properties.all_tags]) {
    if (isRecord(others)) for (const [key, value] of tagsOf(others)) tags.set(key, value);
    if (typeof others !== 'string') continue;
    for (const pair of others.matchAll(/(?:^\{?|,)\s*"((?:[^"\\]|\\.)*)"\s*(?:=>|:)\s*"((?:[^"\\]|\\.)*)"/g)) {
      const [key, value] = pair.slice(1).map((text) => text.replace(/\\(.)/g, '$1'));
      tags.set(key, value);
    }
  }
  return tags;
}

/** 0 if the feature has none. */
function wayId(featureId: unknown, tags: Map<string, string>): number {
  const names = [tags.get('@id'), tags.get('osm_id'), tags.get('id'), typeof featureId === 'string' ? featureId : ''];
  return Number(names.map((name) => /^(?:way\/|w)?(-?\d{1,15})$/.exec(name ?? '')?.[1]).find(Boolean) ?? 0);
}

/** Such as `way/12`, where the feature tells it. osmium numbers an area by twice its way, or one more for a relation. */
function objectId(featureId: unknown, tags: Tags, usualType: string): string | undefined {
  const names = [tags.get('@id'), tags.get('osm_way_id'), tags.get('osm_id'), tags.get('id'), featureId];
  const [, written, digits] =
    names.map((name) => /^(node|way|relation|[nwra])?\/?(-?\d{1,15})$/.exec(String(name))).find(Boolean) ?? [];
  if (!digits) return undefined;
  if (written === 'a') return `${Number(digits) % 2 ? 'relation' : 'way'}/${Math.floor(Number(digits) / 2)}`;
  const letter = (written ?? tags.get('@type') ?? (tags.get('type') === 'multipolygon' ? 'r' : usualType))[0];
  return `${{ n: 'node', r: 'relation' }[letter] ?? 'way'}/${digits}`;
}

const DEPTHS: Record<string, number> = {
  Point: 0,
  MultiPoint: 1,
  LineString: 1,
  MultiLineString: 2,
  Polygon: 2,
  MultiPolygon: 3,
};

/** With every position checked. */
export function readShape({ type, coordinates }: Record<string, unknown>): Geometry | undefined {
  const read = (value: unknown, depth: number): unknown =>
    depth === 0 ? position(value) : list(value).map((each) => read(each, depth - 1));
  if (typeof type !== 'string' || !Object.hasOwn(DEPTHS, type)) return undefined;
  return { type, coordinates: read(coordinates, DEPTHS[type]) } as Geometry;
}

export function sendFeature(feature: unknown, sink: Sink): void {
  if (!isRecord(feature)) throw damaged('a feature is not an object');
  const { geometry, properties } = feature;
  if (!isRecord(geometry) || !isRecord(properties)) return;
  const tags = featureTags(properties);
  const shape = isParking(tags) && readShape(geometry);
  if (shape) sink.shape(objectId(feature.id, tags, shape.type === 'Point' ? 'node' : 'way'), shape, tags);
  else if (geometry.type === 'Point') sink.position(...position(geometry.coordinates), tags);
  else if (!mayBeRoad(tags)) return;
  else if (geometry.type === 'LineString' || geometry.type === 'MultiLineString') {
    for (const line of geometry.type === 'LineString' ? [geometry.coordinates] : list(geometry.coordinates)) {
      const nodes = list(line).map((at) => sink.position(...position(at)));
      sink.way(wayId(feature.id, tags), nodes, tags);
    }
  } else sink.skip('area');
}
