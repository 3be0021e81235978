/** What every file format comes down to: nodes, ways and relations, handed one at a time to a sink. */
import type { Geometry } from 'geojson';

export type Tags = ReadonlyMap<string, string>;

export interface Member {
  type: string;
  ref: number;
  role: string;
  /** From `out geom`, as a way's. */
  geometry?: Element['geometry'];
}

/** Ids from here up stand for positions, in files that have no node ids. */
export const FIRST_POSITION_ID: number = 2 ** 52;

/** Objects may come in any order, and more than once. Positions are in degrees. */
export interface Sink {
  /** A reader may skip what the sink does not want. */
  readonly wantsNodes: boolean;
  readonly wantsWays: boolean;
  node(id: number, lon: number, lat: number, tags?: Tags): void;
  /** Adds a node that has no id, and returns one that is the same wherever the position is. */
  position(lon: number, lat: number, tags?: Tags): number;
  way(id: number, nodes: readonly number[], tags: Tags): void;
  relation(id: number, members: readonly Member[], tags: Tags): void;
  /** Something that the file gives as a finished shape. `id` is such as `way/12`. */
  shape(id: string | undefined, geometry: Geometry, tags: Tags): void;
  skip(reason: string): void;
  warn(message: string): void;
}

/** A way with neither key is never a road. */
const ROAD_KEYS: readonly string[] = ['highway', 'route'];
/** A way with tags but none of these keys is no road, no place, and no part of a place's outline. */
export const WANTED_KEYS: readonly string[] = [...ROAD_KEYS, 'amenity', 'barrier'];

export function mayBeRoad(tags: Tags): boolean {
  return ROAD_KEYS.some((key) => tags.has(key));
}

export function isWanted(tags: Tags): boolean {
  return tags.size === 0 || WANTED_KEYS.some((key) => tags.has(key));
}

export function onEarth(lon: number, lat: number): boolean {
  return Math.abs(lon) <= 180 && Math.abs(lat) <= 90;
}

/** PostgreSQL's text can hold neither a NUL nor half of a surrogate pair. */
export function storable(text: string): string {
  return text.replaceAll('\0', '').toWellFormed();
}

/** An object as Overpass writes it in JSON. */
export interface Element {
  type: string;
  id: number;
  lon?: number;
  lat?: number;
  nodes?: number[];
  /** From `out geom`: a position for each node, null where it was clipped away. */
  geometry?: ({ lon: number; lat: number } | null)[];
  members?: Member[];
  /** From `out center`. */
  center?: { lon: number; lat: number };
  tags?: Record<string, unknown>;
}

/** GIS tools write some values as numbers or booleans, and a missing one as null or as empty text. */
export function tagsOf(record: object | null | undefined): Map<string, string> {
  const tags = new Map<string, string>();
  for (const [key, value] of Object.entries(record ?? {})) {
    if (typeof value === 'boolean') tags.set(key, value ? 'yes' : 'no');
    else if (typeof value === 'number' || (typeof value === 'string' && value !== '')) tags.set(key, String(value));
  }
  return tags;
}

export function sendElement(element: Element, sink: Sink): void {
  const { type, id, nodes, geometry, members, center } = element;
  const tags = tagsOf(element.tags);
  if (center && onEarth(center.lon, center.lat)) {
    sink.shape(`${type}/${id}`, { type: 'Point', coordinates: [center.lon, center.lat] }, tags);
  }
  if (type === 'node') sink.node(id, element.lon ?? Number.NaN, element.lat ?? Number.NaN, tags);
  else if (type === 'relation') sink.relation(id, members ?? [], tags);
  else if (type === 'way' && isWanted(tags)) {
    nodes?.forEach((node, index) => {
      const at = geometry?.[index];
      if (at) sink.node(node, at.lon, at.lat);
    });
    sink.way(id, nodes ?? [], tags);
  }
}
