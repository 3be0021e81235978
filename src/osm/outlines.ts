/** The shapes of places. osmtogeojson joins a multipolygon's ways into rings, and Turf measures them. */
import type { Geometry, MultiPolygon, Polygon, Position } from 'geojson';

/** A node of an outline's way. Ways join where their ends have the same id. */
export interface Corner {
  id: number;
  lon: number;
  lat: number;
}

export interface OutlineWay {
  role: string;
  corners: Corner[];
}

export interface Outline {
  centre: Position;
  corners: Position[];
  /** Always false where the shape is no area. */
  contains(position: Position): boolean;
}

export interface Outliner {
  /** Undefined if it has no position. */
  ofGeometry(geometry: Geometry): Outline | undefined;
  ofWays(ways: readonly OutlineWay[]): Outline | undefined;
}

const isArea = (geometry: Geometry): geometry is Polygon | MultiPolygon => geometry.type.endsWith('Polygon');

function cornersOf(geometry: Geometry): Position[] {
  if (geometry.type === 'GeometryCollection') return geometry.geometries.flatMap(cornersOf);
  if (geometry.type === 'Point') return [geometry.coordinates];
  if (geometry.type === 'MultiPolygon') return geometry.coordinates.flat(2);
  return geometry.type === 'Polygon' || geometry.type === 'MultiLineString'
    ? geometry.coordinates.flat()
    : geometry.coordinates;
}

/** Turf refuses a ring that is not closed, as one is whose ways an extract has cut off. */
function closed(area: Polygon | MultiPolygon): MultiPolygon {
  const close = (ring: Position[]): Position[] => (String(ring[0]) === String(ring.at(-1)) ? ring : [...ring, ring[0]]);
  const polygons = area.type === 'Polygon' ? [area.coordinates] : area.coordinates;
  const whole = polygons.filter(([outer = []]) => outer.length > 2);
  return {
    type: 'MultiPolygon',
    coordinates: whole.map((rings) => rings.filter((ring) => ring.length > 2).map(close)),
  };
}

/** The libraries are loaded only for a file that has outlines. */
export async function loadOutliner(): Promise<Outliner> {
  const [{ default: osmtogeojson }, { booleanPointInPolygon }, { pointOnFeature }] = await Promise.all([
    import('osmtogeojson'),
    import('@turf/boolean-point-in-polygon'),
    import('@turf/point-on-feature'),
  ]);
  const ofGeometry = (geometry: Geometry): Outline | undefined => {
    const corners = cornersOf(geometry);
    if (corners.length === 0) return undefined;
    const area = isArea(geometry) ? closed(geometry) : undefined;
    if (!area?.coordinates.length) return { centre: corners[corners.length >> 1], corners, contains: () => false };
    const centre = pointOnFeature(area).geometry.coordinates;
    return { centre, corners, contains: (position) => booleanPointInPolygon(position, area) };
  };
  const ofWays = (ways: readonly OutlineWay[]): Outline | undefined => {
    const nodes = new Map(
      ways.flatMap(({ corners }) => corners.map((corner) => [corner.id, { type: 'node', ...corner }])),
    );
    const members = ways.map(({ role }, index) => ({ type: 'way', ref: index + 1, role: role || 'outer' }));
    const elements = [
      ...nodes.values(),
      ...ways.map(({ corners }, index) => ({ type: 'way', id: index + 1, nodes: corners.map(({ id }) => id) })),
      { type: 'relation', id: 1, members, tags: { type: 'multipolygon', amenity: 'parking' } },
    ];
    const area = osmtogeojson({ elements }).features.find(({ geometry }) => isArea(geometry))?.geometry;
    return ofGeometry(
      area ?? { type: 'MultiPoint', coordinates: [...nodes.values()].map(({ lon, lat }) => [lon, lat]) },
    );
  };
  return { ofGeometry, ofWays };
}
