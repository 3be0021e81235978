/** The form that a client wants a plan in. The command reads this before it has work, so it imports nothing heavy. */
import { PlatoonError } from '../../errors.ts';
import type { Layer } from '../../planning/describe/document.ts';

export const PLAN_FORMATS = ['geojson', 'csv', 'xlsx', 'gpkg', 'gpx', 'html'] as const;
export type PlanFormat = (typeof PLAN_FORMATS)[number];

export const GEOMETRIES = ['full', 'simplified', 'none'] as const;
export type Geometry = (typeof GEOMETRIES)[number];

/** Which features are written, and how much of their lines. */
export interface Selection {
  /** By default `full`. */
  geometry?: Geometry;
  /** The id of the only vehicle to write. */
  vehicle?: string;
}

export interface Wanted extends Selection {
  /** Those that the format is made from. */
  layers: readonly Layer[];
  format: PlanFormat;
}

/** These have a feature to a line, and are written with no library. */
export const isPlain = (format: PlanFormat): format is 'geojson' | 'csv' => format === 'geojson' || format === 'csv';

function layersFor(format: PlanFormat, asked: readonly Layer[] | undefined): readonly Layer[] {
  if (isPlain(format)) return asked ?? ['routes', 'events'];
  return format === 'gpkg' ? (asked ?? ['routes', 'legs', 'events', 'solo']) : ['routes', 'legs', 'events'];
}

/** The layers whose geometry is written. The others give only their properties. */
export function drawnLayers({ format, layers }: Wanted): readonly Layer[] {
  if (format === 'xlsx') return ['events'];
  return format === 'html' ? ['legs', 'events'] : layers;
}

export function fillWanted({ layers, format = 'geojson', geometry = 'full', vehicle }: Partial<Wanted>): Wanted {
  if (format === 'gpx' && geometry === 'none') {
    const message = 'geometry: a GPX file with no geometry would be empty. Ask for simplified, or for another format.';
    throw new PlatoonError('invalid_request', message, [{ field: 'geometry', message }]);
  }
  return { layers: layersFor(format, layers), format, geometry, vehicle };
}

export function unknownVehicle(id: string, some: readonly string[]): PlatoonError {
  const known = some.map((each) => `"${each}"`).join(', ');
  const message = `The plan has no vehicle "${id}".${known && ` Its ids are such as ${known}.`}`;
  return new PlatoonError('not_found', message, [{ field: 'vehicle', message }]);
}

/** Fails before the planning, and not after it, if the vehicle that is wanted is not in the request. */
export function checkVehicle({ vehicle }: Selection, vehicles: readonly { id?: string }[]): void {
  if (vehicle === undefined) return;
  const ids = vehicles.map(({ id }, order) => id ?? String(order + 1));
  if (!ids.includes(vehicle)) throw unknownVehicle(vehicle, ids.slice(0, 3));
}
