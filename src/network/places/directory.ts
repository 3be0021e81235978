/** The towns in and beside a map, by name: its own, and the gazetteer's. A town that both have is listed once. */
import { distanceM, METRES_PER_UNIT, type Point, RADIANS_PER_UNIT } from '../geometry.ts';
import { type Bounds, type Roads, UNITS_PER_DEGREE } from '../roads.ts';
import { isWithin, type Town, townsWithin } from './gazetteer.ts';
import { keysOf, nameKey } from './name-keys.ts';
import type { Place } from './place.ts';

/** A town's name stands for its centre, which may be this far from the nearest road of the map. */
export const TOWN_REACH_M = 15_000;
/** Two sources may put the centre of one town this far apart. */
const SAME_TOWN_M = 10_000;
/** Stands in for a population that is not known, in telling which of two towns is meant. */
const USUAL_SIZE = { city: 100_000, town: 10_000, village: 1000 };

export interface ListedTown extends Town {
  source: 'map' | 'gazetteer';
  /** Its population, or a guess at it. */
  size: number;
}

export interface Directory {
  /** The largest first. */
  towns: ListedTown[];
  byKey: Map<string, ListedTown[]>;
}

export const apartM = (a: Point, b: Point): number => distanceM(a[0], a[1], b[0], b[1]);

/** The box in which a map's towns lie. */
export function townBounds([west, south, east, north]: Bounds): Bounds {
  const tall = TOWN_REACH_M / METRES_PER_UNIT / UNITS_PER_DEGREE;
  const wide = tall / Math.max(0.01, Math.cos(Math.max(-south, north) * UNITS_PER_DEGREE * RADIANS_PER_UNIT));
  return [west - wide, south - tall, east + wide, north + tall];
}

export function placeKeys({ name, aliases = [] }: Pick<Place, 'name' | 'aliases'>): Pick<Town, 'keys' | 'otherKeys'> {
  const keys = keysOf(name ?? '');
  return { keys, otherKeys: [...new Set(aliases.map(nameKey))].filter((key) => key && !keys.includes(key)) };
}

export function addUnder<T>(index: Map<string, T[]>, keys: readonly string[], item: T): void {
  for (const key of keys) if (!index.get(key)?.push(item)) index.set(key, [item]);
}

function buildDirectory({ places, bounds }: Roads): Directory {
  const box = townBounds(bounds);
  const towns = townsWithin(box).map(
    (town): ListedTown => ({ ...town, source: 'gazetteer', size: town.population ?? USUAL_SIZE.village }),
  );
  const byKey = new Map<string, ListedTown[]>();
  for (const town of towns) addUnder(byKey, [...town.keys, ...town.otherKeys], town);
  for (const place of places) {
    const { id, name, point, population, settlement = 'town' } = place;
    if (place.kind !== 'town' || !name || !isWithin(box, point)) continue;
    const { keys, otherKeys } = placeKeys(place);
    const [twin] = [...keys, ...otherKeys]
      .flatMap((key) => byKey.get(key) ?? [])
      .filter((town) => town.source === 'gazetteer' && apartM(town.point, point) <= SAME_TOWN_M)
      .sort((a, b) => b.size - a.size);
    const town = twin ?? ({ country: '', region: '', keys: [], otherKeys: [] } as Partial<ListedTown> as ListedTown);
    const listedUnder = [...town.keys, ...town.otherKeys];
    Object.assign(town, { id, name, point, source: 'map', population: population ?? town.population ?? null });
    town.size = town.population ?? USUAL_SIZE[settlement];
    town.keys = [...keys, ...town.keys];
    town.otherKeys = [...otherKeys, ...town.otherKeys];
    const added = [...keys, ...otherKeys].filter((key) => !listedUnder.includes(key));
    addUnder(byKey, added, town);
    if (!twin) towns.push(town);
  }
  return { towns: towns.sort((a, b) => b.size - a.size), byKey };
}

const directories = new WeakMap<Roads, Directory>();

export function directoryOf(roads: Roads): Directory {
  const directory = directories.get(roads) ?? buildDirectory(roads);
  directories.set(roads, directory);
  return directory;
}

/** What tells a town from its namesakes in a list, such as `NC, US`. Empty if that is not known. */
export const detailOf = ({ region, country }: Pick<Town, 'region' | 'country'>): string =>
  [region, country].filter(Boolean).join(', ');
