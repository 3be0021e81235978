/** What the server has its workers do with places. */
import { serialize } from 'node:v8';
import { matchPlaces } from '../../network/places/place.ts';
import { type ListedPlace, type PlaceQuery, searchPlaces } from '../../network/places/search.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { MapInfo } from '../../store/maps/maps.ts';
import { readOwnPlaces } from '../../store/maps/places.ts';
import { namesKnown } from '../maps/choose-map.ts';
import { defineTask } from '../workers/task.ts';

const HERE = import.meta.url;

export const matchPlacesTask = defineTask(HERE, 'matchPlacesTask', async (mapName: string, { router, db }) => ({
  bytes: serialize(matchPlaces(router.network, await readOwnPlaces(db, mapName))),
}));

export const namesKnownTask = defineTask(
  HERE,
  'namesKnownTask',
  ({ maps, names, hasDatabase }: { maps: readonly MapInfo[]; names: string[]; hasDatabase: boolean }, context) =>
    namesKnown(hasDatabase ? context.db : undefined, maps, names),
);

function toFeature({ point, closedTo, ...properties }: ListedPlace, index: number): object {
  return {
    type: 'Feature',
    id: index + 1,
    properties: { ...properties, closed_to: closedTo.join(', ') || null },
    geometry: { type: 'Point', coordinates: point.map((units) => units / UNITS_PER_DEGREE) },
  };
}

export const searchPlacesTask = defineTask(
  HERE,
  'searchPlacesTask',
  (query: PlaceQuery & { limit: number }, { router, places }) => {
    const found = searchPlaces(router.network.roads, places, query);
    const collection = {
      type: 'FeatureCollection',
      total: found.length,
      features: found.slice(0, query.limit).map(toFeature),
    };
    return { bytes: new TextEncoder().encode(JSON.stringify(collection)) };
  },
);
