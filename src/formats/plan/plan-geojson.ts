/** A plan as an RFC 7946 FeatureCollection: as bytes with one feature to a line, and as the objects that those parse to. */
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import { LAYERS, type PlanDocument, type Properties, type Summary } from '../../planning/describe/document.ts';
import { ByteWriter } from '../text/byte-writer.ts';
import { spellReal } from '../text/real.ts';
import { ownNames } from './own-columns.ts';
import { PLAN_COLUMNS, type Values } from './plan-columns.ts';
import type { Selection } from './plan-formats.ts';
import { featuresOf, pointsOf } from './selection.ts';

type Position = [number, number];
export type PlanGeometry = { type: 'LineString'; coordinates: Position[] } | { type: 'Point'; coordinates: Position };

export interface PlanFeature<Shape = PlanGeometry> {
  type: 'Feature';
  id: number;
  /** `kind` tells which. A route also has its vehicle's own. */
  properties: Properties;
  geometry: Shape;
}

/** The GeoJSON that the API answers. */
export interface Plan<Shape = PlanGeometry> {
  type: 'FeatureCollection';
  summary: Summary;
  features: PlanFeature<Shape>[];
}

const KEYED_LAYERS = LAYERS.map((layer) => ({
  layer,
  columns: PLAN_COLUMNS[layer].map((column, index) => ({ ...column, key: `${index ? ',' : ''}"${column.name}":` })),
  opening: layer === 'events' ? '"Point","coordinates":' : '"LineString","coordinates":[',
  closing: layer === 'events' ? '}}' : ']}}',
}));

const ROUTE_NAMES = PLAN_COLUMNS.routes.map(({ name }) => name);

export function* planGeoJson(document: PlanDocument, selection: Selection): Iterable<Uint8Array> {
  const writer = new ByteWriter();
  const own = ownNames(document.routes ?? [], ROUTE_NAMES);
  let text = `{"type":"FeatureCollection","summary":${JSON.stringify(document.summary)},"features":[`;
  let id = 0;
  for (const { layer, columns, opening, closing } of KEYED_LAYERS) {
    for (const feature of featuresOf(document, layer, selection)) {
      const { properties, extra } = feature;
      text += `${id ? ',' : ''}\n{"type":"Feature","id":${++id},"properties":{`;
      for (const { name, key, real } of columns) {
        const value = (properties as Values)[name] ?? null;
        if (typeof value === 'string') text += key + JSON.stringify(value);
        else text += key + (value === null || !real ? value : spellReal(value));
      }
      for (const key in extra) text += `,${JSON.stringify(own.get(key))}:${JSON.stringify(extra[key])}`;
      const points = pointsOf(feature, selection);
      writer.text(`${text}},"geometry":${points ? `{"type":${opening}` : 'null'}`);
      if (points) writer.positions(points);
      text = points ? closing : '}';
      if (writer.isFull) yield writer.takeBytes();
    }
  }
  writer.text(`${text}\n]}\n`);
  yield writer.takeBytes();
}

function geometryOf(points: Int32Array, isPoint: boolean): PlanGeometry {
  const coordinates = new Array<Position>(points.length / 2);
  for (let at = 0; at < coordinates.length; at++) {
    coordinates[at] = [points[2 * at] / UNITS_PER_DEGREE, points[2 * at + 1] / UNITS_PER_DEGREE];
  }
  return isPoint ? { type: 'Point', coordinates: coordinates[0] } : { type: 'LineString', coordinates };
}

export function planObject(document: PlanDocument, selection: Selection): Plan<PlanGeometry | null> {
  const own = ownNames(document.routes ?? [], ROUTE_NAMES);
  const features: PlanFeature<PlanGeometry | null>[] = [];
  for (const layer of LAYERS) {
    for (const feature of featuresOf(document, layer, selection)) {
      const extra = Object.entries(feature.extra ?? {}).map(([key, value]) => [own.get(key), value]);
      const points = pointsOf(feature, selection);
      features.push({
        type: 'Feature',
        id: features.length + 1,
        properties: { ...feature.properties, ...Object.fromEntries(extra) },
        geometry: points && geometryOf(points, layer === 'events'),
      });
    }
  }
  // Through JSON, which has no infinity and no undefined, so that it is the API's summary.
  return { type: 'FeatureCollection', summary: JSON.parse(JSON.stringify(document.summary)), features };
}
