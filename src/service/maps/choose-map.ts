/** Which map answers a request: the one that covers most of its positions and knows most of its names. */
import { PlatoonError } from '../../errors.ts';
import { townBounds } from '../../network/places/directory.ts';
import { isWithin, type Town, townsWithin } from '../../network/places/gazetteer.ts';
import { liesIn, readingsOf } from '../../network/places/written-name.ts';
import type { Bounds } from '../../network/roads.ts';
import type { Position } from '../../planning/problem/names.ts';
import type { MapInfo } from '../../store/maps/maps.ts';
import { placesByKey } from '../../store/maps/places.ts';
import type { Queryable } from '../../store/sessions.ts';

export type Where = Position | string;
export type Stops = { stops?: readonly { at: Where }[] };
export type Trip = { from: Where; to: Where } & Stops;
/** A plan's request, or a route's or a trip's. */
export type Travels = { vehicles: readonly Trip[] } | (Trip & { vehicle?: Stops });

/** Where a request's vehicles go. Of a large fleet it is a sample. */
export interface Whereabouts {
  points: Position[];
  /** Each once. */
  names: string[];
}

const MOST_POINTS = 2000;
const MOST_NAMES = 200;

export function* endsAndStops(request: Travels): Generator<Where> {
  const trips = 'vehicles' in request ? request.vehicles : [{ ...request, stops: request.vehicle?.stops }];
  for (const { from, to, stops = [] } of trips) yield* [from, to, ...stops.map(({ at }) => at)];
}

function sample<T>(all: T[], most: number): T[] {
  return all.length <= most ? all : Array.from({ length: most }, (_, at) => all[Math.floor((at * all.length) / most)]);
}

export function whereabouts(request: Travels): Whereabouts {
  const [points, names] = [[] as Position[], new Set<string>()];
  for (const where of endsAndStops(request)) {
    if (typeof where === 'string') names.add(where);
    else points.push(where);
  }
  return { points: sample(points, MOST_POINTS), names: sample([...names], MOST_NAMES) };
}

/** By map's name: how many of the names it knows, and in how large a sense. */
export type NamesKnown = Map<string, { count: number; fame: number }>;

/** In powers of ten of a population: a depot comes before any town, and a map's own town counts as a village. */
const FAME = { depot: 9, town: 3, parking: 0 };

/** Without a database, as in an outage, it asks only the gazetteer. */
export async function namesKnown(
  db: Queryable | undefined,
  maps: readonly MapInfo[],
  names: readonly string[],
): Promise<NamesKnown> {
  const readings = names.map((name) => {
    // Of a street's address, the town tells the map.
    const town = name.split(',').slice(1).join();
    return [...readingsOf(name), ...(/\d/.test(name) && town ? readingsOf(town) : [])];
  });
  const keys = new Set(readings.flat().map(({ key }) => key));
  const stored = db ? await placesByKey(db, [...keys]) : [];
  const known = maps.map(({ name, bounds }) => {
    const towns = townsWithin(townBounds(bounds)).filter((town) =>
      [...town.keys, ...town.otherKeys].some((key) => keys.has(key)),
    );
    const total = { count: 0, fame: 0 };
    for (const ways of readings) {
      const isMeant = (town: Town): boolean =>
        ways.some(
          ({ key, areas }) =>
            [...town.keys, ...town.otherKeys].includes(key) && areas.every((area) => liesIn(town, area)),
        );
      const meant = towns.filter(isMeant);
      const own = stored.filter(
        ({ map, key }) => map === name && ways.some((way) => way.key === key && way.areas.length === 0),
      );
      // A town beside a map is in reach of it, but another map may cover it.
      if (own.length > 0 || meant.some(({ point }) => isWithin(bounds, point))) total.count++;
      else if (meant.length > 0) total.count += 0.5;
      const fames = meant.map(({ population }) => Math.floor(Math.log10(population ?? 1)));
      total.fame += Math.max(0, ...fames, ...own.map(({ kind }) => FAME[kind]));
    }
    return [name, total] as const;
  });
  return new Map(known);
}

/** True if `findMap` needs to be told `namesKnown`. */
export const dependsOnNames = (
  maps: readonly MapInfo[],
  name: string | undefined,
  where?: Whereabouts,
): where is Whereabouts => name === undefined && maps.length > 1 && Boolean(where?.names.length);

const area = ([west, south, east, north]: Bounds): number => (east - west) * (north - south);

/** The map of that name; with no name, the smallest of those that cover most of the request, or else the newest. */
export function findMap(
  maps: readonly MapInfo[],
  name: string | undefined,
  where?: Whereabouts,
  known?: NamesKnown,
): MapInfo {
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
  const scored = newestFirst.map((map) => {
    const [west, south, east, north] = map.bounds;
    const inside = where?.points.filter(([lon, lat]) => lon >= west && lon <= east && lat >= south && lat <= north);
    const { count = 0, fame = 0 } = known?.get(map.name) ?? {};
    return { map, covered: (inside?.length ?? 0) + count, fame };
  });
  const covering = scored.filter(({ covered }) => covered > 0);
  covering.sort((a, b) => b.covered - a.covered || b.fame - a.fame || area(a.map.bounds) - area(b.map.bounds));
  return covering[0]?.map ?? newestFirst[0];
}
