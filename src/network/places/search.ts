/** The places and towns of a map that answer a search. */

import type { Bounds, Roads } from '../roads.ts';
import { detailOf, directoryOf } from './directory.ts';
import { isWithin, type Town } from './gazetteer.ts';
import { nameKey } from './name-keys.ts';
import type { Place, PlaceKind } from './place.ts';
import { liesIn, type NameReading, readingsOf } from './written-name.ts';

export interface PlaceQuery {
  text?: string;
  kinds: readonly PlaceKind[];
  bounds?: Bounds;
}

export interface ListedPlace extends Pick<Place, 'id' | 'name' | 'kind' | 'point' | 'closedTo'> {
  source: 'map' | 'gazetteer' | 'user';
  set: string | null;
  population: number | null;
  detail: string | null;
}

type Row = Pick<Town, 'keys' | 'otherKeys' | 'country' | 'region'> & { place: ListedPlace };

const rowLists = new WeakMap<object, Row[]>();

function cachedRows(owner: object, make: () => Row[]): Row[] {
  const rows = rowLists.get(owner) ?? make();
  rowLists.set(owner, rows);
  return rows;
}

const placeRows = (places: readonly Place[]): Row[] =>
  cachedRows(places, () =>
    places
      .filter(({ kind }) => kind !== 'town')
      .map(({ id, name, kind, point, closedTo, set = null }) => ({
        place: {
          id,
          name,
          kind,
          point,
          closedTo,
          set,
          source: set === null ? 'map' : 'user',
          population: null,
          detail: null,
        },
        keys: [nameKey(name ?? '')],
        otherKeys: set === null ? [] : [nameKey(id)],
        country: '',
        region: '',
      })),
  );

const townRows = (roads: Roads): Row[] =>
  cachedRows(roads, () =>
    directoryOf(roads).towns.map((town) => {
      const { id, name, point, source, population, keys, otherKeys, country, region } = town;
      const detail = detailOf(town) || null;
      return {
        place: { id, name, kind: 'town', point, closedTo: [], set: null, source, population, detail },
        keys,
        otherKeys,
        country,
        region,
      };
    }),
  );

/** The lower the better: the whole name, its start, the start of a word or of another name, any part. */
function rank({ keys, otherKeys }: Row, key: string): number {
  if (keys.includes(key) || otherKeys.includes(key)) return 0;
  if (keys.some((each) => each.startsWith(key))) return 1;
  if (keys.some((each) => each.includes(` ${key}`)) || otherKeys.some((each) => each.startsWith(key))) return 2;
  return keys.some((each) => each.includes(key)) ? 3 : Infinity;
}

function matches(rows: readonly Row[], { key, areas }: NameReading): Row[] {
  if (!key) return [];
  return rows
    .map((row) => ({ row, rank: rank(row, key) }))
    .filter(({ row, rank }) => rank < Infinity && areas.every((area) => liesIn(row, area)))
    .sort((a, b) => a.rank - b.rank)
    .map(({ row }) => row);
}

/** The best match first. Of equals come depots, then towns by their size, then places to park; with no text, towns last. */
export function searchPlaces(
  roads: Roads,
  stored: readonly Place[],
  { text, kinds, bounds }: PlaceQuery,
): ListedPlace[] {
  const own = [...placeRows(stored), ...placeRows(roads.places)];
  const [depots, parking] = (['depot', 'parking'] as const).map((kind) =>
    kinds.includes(kind) ? own.filter(({ place }) => place.kind === kind) : [],
  );
  const towns = kinds.includes('town') ? townRows(roads) : [];
  const isShown = ({ place }: Row): boolean => !bounds || isWithin(bounds, place.point);
  if (!text) {
    const onMap = towns.filter(({ place }) => place.source === 'map' || isWithin(roads.bounds, place.point));
    return [...depots, ...parking, ...onMap].filter(isShown).map(({ place }) => place);
  }
  const rows = [...depots, ...towns, ...parking].filter(isShown);
  for (const reading of readingsOf(text)) {
    const found = matches(rows, reading);
    if (found.length > 0) return found.map(({ place }) => place);
  }
  return [];
}
