/** A fleet drawn in a GIS: each line is a vehicle, from its first position to its last, with its properties as fields. */
import { errorFromFaults, type Fault, PlatoonError } from '../../../errors.ts';
import type { Notice } from '../../../planning/describe/document.ts';
import { MAX_STOPS } from '../../../planning/problem/request.ts';
import { isObject } from '../../text/parse-json.ts';
import { quote } from '../../text/spelling.ts';
import { COORDINATES, type Field } from '../columns/fields.ts';
import { isCoordinate, meaningsOf } from '../columns/headers.ts';
import { type Cell, checkSize, type FleetTable } from './table.ts';

type Json = Record<string, unknown>;

export function isGeoJson(value: unknown): boolean {
  return isObject(value) && 'type' in value && !('vehicles' in value);
}

/** RFC 7946 has no `crs`, but GIS programs still write one for a layer that is not in degrees of WGS 84. */
function checkCrs({ crs }: Json): void {
  const name = isObject(crs) && isObject(crs.properties) ? crs.properties.name : undefined;
  // ETRS89 (4258) and NAD83 (4269) are within about two metres of WGS 84.
  if (typeof name !== 'string' || /CRS:?8[34]h?$|\D(4326|4979|4258|4269)$/i.test(name)) return;
  const message =
    `The fleet's coordinates are in ${quote(name)}, not longitude and latitude. Export it again in EPSG:4326, ` +
    'or convert it: ogr2ogr -t_srs EPSG:4326 fleet.geojson projected.geojson';
  throw new PlatoonError('invalid_request', message);
}

function featuresOf(root: Json): unknown[] {
  if (root.type === 'Feature') return [root];
  if ('coordinates' in root) return [{ geometry: root }];
  if (Array.isArray(root.features)) return root.features;
  throw new PlatoonError('invalid_request', 'The GeoJSON has no "features". Send a FeatureCollection of lines.');
}

/** QGIS saves many a plain line as a MultiLineString. */
function lineOf(geometry: unknown): unknown[][] | undefined {
  if (!isObject(geometry) || !Array.isArray(geometry.coordinates)) return undefined;
  if (geometry.type !== 'LineString' && geometry.type !== 'MultiLineString') return undefined;
  const line: unknown[] = geometry.type === 'LineString' ? geometry.coordinates : geometry.coordinates.flat();
  return line.length >= 2 && line.every(Array.isArray) ? line : undefined;
}

/** The positions between a line's ends. Those at which its parts join are given twice, and count once. */
function between(line: unknown[][]): unknown[][] {
  const positions = line.map((position) => position.slice(0, 2));
  return positions.filter((position, index) => String(position) !== String(positions[index - 1])).slice(1, -1);
}

const gives = (key: string, wanted: (field: Field) => boolean): boolean =>
  meaningsOf(key).some(({ field }) => wanted(field));

function toCell(value: unknown): Cell {
  if (typeof value === 'number' || typeof value === 'boolean') return value;
  if (typeof value === 'string') return value.replaceAll('\0', '').trim().toWellFormed();
  return value === null || value === undefined ? '' : JSON.stringify(value);
}

/** With `viaPoints`, the positions between a line's ends are passed through. */
export function geoJsonTable(geoJson: unknown, viaPoints: boolean | undefined, warnings: Notice[]): FleetTable {
  const root = geoJson as Json;
  checkCrs(root);
  const features = featuresOf(root).map((feature): Json => (isObject(feature) ? feature : {}));
  const properties = features.map((feature) => (isObject(feature.properties) ? feature.properties : {}));
  // The line says where a vehicle goes, even if the table that it was made from came along.
  const keys = [...new Set(properties.flatMap(Object.keys))].filter((key) => !gives(key, isCoordinate));
  checkSize(features.length, keys.length);
  const named = keys.some((key) => /^(id|vehicle|truck|(vehicle|truck|trip)[\W_]?id)$/i.test(key));
  const ownIds = !named && features.some(({ id }) => id !== undefined);

  const faults: Fault[] = [];
  let bent = 0;
  const rows = features.map(({ id, geometry }, index) => {
    const line = lineOf(geometry);
    if (!line) {
      const type = isObject(geometry) && typeof geometry.type === 'string' ? quote(geometry.type) : 'no geometry';
      const found = type.includes('LineString') ? 'fewer than two positions' : type;
      const message = `Feature ${index + 1} has ${found}. Draw each vehicle as a line from its origin to its destination.`;
      faults.push({ field: `features[${index}].geometry`, message });
      return { number: index + 1, cells: [] };
    }
    const ends = [line[0], line[line.length - 1]].flatMap(([lon, lat]) => [toCell(lon), toCell(lat)]);
    const vias = viaPoints === false ? [] : between(line);
    bent += Math.sign(vias.length);
    if (viaPoints && vias.length > MAX_STOPS) {
      const message = `Feature ${index + 1} has ${vias.length} positions between its ends, and via_points takes ${MAX_STOPS}. Simplify the line.`;
      faults.push({ field: `features[${index}].geometry`, message, setting: 'via_points' });
    }
    const stops = viaPoints ? [vias.length > 0 ? JSON.stringify(vias.map((at) => ({ at }))) : ''] : [];
    const values = keys.map((key) => (Object.hasOwn(properties[index], key) ? toCell(properties[index][key]) : ''));
    return { number: index + 1, cells: [...ends, ...stops, ...(ownIds ? [toCell(id)] : []), ...values] };
  });
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  if (bent > 0 && !viaPoints) {
    const lines = bent === 1 ? 'One line has' : `${bent} lines have`;
    const message = `${lines} positions between the ends, which are not visited. Set via_points=true to drive through them.`;
    warnings.push({ code: 'ignored_points', vehicle: null, message });
  }
  const headers = [...COORDINATES, ...(viaPoints ? ['stops'] : []), ...(ownIds ? ['id'] : []), ...keys];
  return {
    words: { row: 'Feature', column: 'property' },
    headers: headers.map((header) => String(toCell(header))),
    headerRow: 0,
    rows,
  };
}
