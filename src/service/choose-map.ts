/** Which map answers a request. */
import { PlatoonError } from '../errors.ts';
import type { Bounds } from '../network/roads.ts';
import type { PlanRequest, RouteRequest } from '../planning/problem/request.ts';
import type { MapInfo } from '../store/maps.ts';

/** The box around every start and destination of a request. */
export function requestBounds(request: PlanRequest | RouteRequest): Bounds {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { from, to } of 'vehicles' in request ? request.vehicles : [request]) {
    west = Math.min(west, from[0], to[0]);
    south = Math.min(south, from[1], to[1]);
    east = Math.max(east, from[0], to[0]);
    north = Math.max(north, from[1], to[1]);
  }
  return [west, south, east, north];
}

const area = ([west, south, east, north]: Bounds): number => (east - west) * (north - south);

function covers(outer: Bounds, inner: Bounds): boolean {
  return outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];
}

/** The map of that name; with no name, the smallest map that covers `bounds`, or else the newest. */
export function findMap(maps: readonly MapInfo[], name: string | undefined, bounds?: Bounds): MapInfo {
  if (maps.length === 0) {
    const missing = name === undefined ? 'There is no map yet' : `There is no map "${name}", nor any other`;
    throw new PlatoonError('not_found', `${missing}. Import one with: platoon import <file.osm.pbf>`);
  }
  if (name !== undefined) {
    const named = maps.find((map) => map.name === name);
    if (named) return named;
    const names = maps.map((map) => `"${map.name}"`).join(', ');
    const message = `There is no map "${name}". The maps are: ${names}.`;
    throw new PlatoonError('not_found', message, [{ field: 'map', message }]);
  }
  const newestFirst = maps.toSorted((a, b) => +new Date(b.imported_at) - +new Date(a.imported_at));
  const covering = newestFirst.filter((map) => bounds && covers(map.bounds, bounds));
  return covering.sort((a, b) => area(a.bounds) - area(b.bounds))[0] ?? newestFirst[0];
}
