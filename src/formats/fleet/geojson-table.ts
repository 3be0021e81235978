/** A fleet drawn in a GIS: each line is a vehicle, from its first position to its last, with its properties as fields. */
import { errorFromFaults, type Fault, PlatoonError } from '../../errors.ts';
import { isObject } from '../parse-json.ts';
import { quote } from '../spelling.ts';
import { fieldOf } from './columns.ts';
import { COORDINATES, isCoordinate } from './fields.ts';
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

/** The four coordinates of a line's ends. QGIS saves many a plain line as a MultiLineString. */
function endsOf(geometry: unknown): Cell[] | undefined {
  if (!isObject(geometry) || !Array.isArray(geometry.coordinates)) return undefined;
  if (geometry.type !== 'LineString' && geometry.type !== 'MultiLineString') return undefined;
  const line: unknown[] = geometry.type === 'LineString' ? geometry.coordinates : geometry.coordinates.flat();
  const ends = [line[0], line.at(-1)];
  if (line.length < 2 || !ends.every(Array.isArray)) return undefined;
  return ends.flatMap(([lon, lat]) => [toCell(lon), toCell(lat)]);
}

function toCell(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (typeof value === 'string') return value.trim();
  return value === null || value === undefined ? '' : JSON.stringify(value);
}

export function geoJsonTable(geoJson: unknown): FleetTable {
  const root = geoJson as Json;
  checkCrs(root);
  const features = featuresOf(root).map((feature): Json => (isObject(feature) ? feature : {}));
  const properties = features.map((feature) => (isObject(feature.properties) ? feature.properties : {}));
  // The line says where a vehicle goes, even if the table that it was made from came along.
  const keys = [...new Set(properties.flatMap(Object.keys))].filter((key) => {
    const field = fieldOf(key);
    return !field || !isCoordinate(field);
  });
  checkSize(features.length, keys.length);
  const named = keys.some((key) => fieldOf(key) === 'id' && key.toLowerCase() !== 'name');
  const ownIds = !named && features.some(({ id }) => id !== undefined);

  const faults: Fault[] = [];
  const rows = features.map(({ id, geometry }, index) => {
    const ends = endsOf(geometry);
    if (!ends) {
      const type = isObject(geometry) && typeof geometry.type === 'string' ? quote(geometry.type) : 'no geometry';
      const found = type.includes('LineString') ? 'fewer than two positions' : type;
      const message = `Feature ${index + 1} has ${found}. Draw each vehicle as a line from its origin to its destination.`;
      faults.push({ field: `features[${index}].geometry`, message });
    }
    const values = keys.map((key) => (Object.hasOwn(properties[index], key) ? toCell(properties[index][key]) : ''));
    return { number: index + 1, cells: [...(ends ?? []), ...(ownIds ? [toCell(id)] : []), ...values] };
  });
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  const headers = [...COORDINATES, ...(ownIds ? ['id'] : []), ...keys];
  return { words: { row: 'Feature', column: 'property' }, headers, rows };
}
