/** Places to rows and back: a map's own, and a user's. */
import { placeKeys } from '../../network/places/directory.ts';
import { nameKey } from '../../network/places/name-keys.ts';
import type { Place } from '../../network/places/place.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';

export const OWN_PLACE_COLUMNS = 'place_id, name, kind, lon, lat, closed_to';
export const PLACE_COLUMNS: string = `${OWN_PLACE_COLUMNS}, entries, settlement, population, aliases`;

export interface PlaceRow extends Pick<Place, 'name' | 'kind'> {
  place_id: string;
  lon: number;
  lat: number;
  closed_to: Place['closedTo'];
  entries?: Place['entries'];
  settlement?: Place['settlement'] | null;
  population?: number | null;
  aliases?: string[] | null;
}

/** `keys` let a request's names choose its map before any map is loaded. */
export function toRow(place: Place): PlaceRow & { keys: string[] } {
  const { id, point, closedTo, ...rest } = place;
  const { keys, otherKeys } =
    place.kind === 'town' ? placeKeys(place) : { keys: [nameKey(place.name ?? '')], otherKeys: [nameKey(id)] };
  const [lon, lat] = point.map((units) => units / UNITS_PER_DEGREE);
  return { ...rest, place_id: id, lon, lat, closed_to: closedTo, keys: [...keys, ...otherKeys].filter(Boolean) };
}

export function fromRow({
  place_id,
  name,
  kind,
  lon,
  lat,
  closed_to,
  entries = [],
  settlement,
  population,
  aliases,
}: PlaceRow): Place {
  return {
    id: place_id,
    name,
    kind,
    point: [Math.round(lon * UNITS_PER_DEGREE), Math.round(lat * UNITS_PER_DEGREE)],
    closedTo: closed_to,
    entries,
    ...(settlement && { settlement }),
    ...(population && { population }),
    ...(aliases && { aliases }),
  };
}
