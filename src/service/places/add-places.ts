import { PlatoonError } from '../../errors.ts';
import { type OwnKind, readPlaces } from '../../formats/places/read-places.ts';
import { matchPlace, matchPlaces, PLACE_REACH_M, type Place } from '../../network/places/place.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Database } from '../../store/database.ts';
import { loadMap } from '../../store/maps/load-map.ts';
import { listMaps } from '../../store/maps/maps.ts';
import { savePlaceSet } from '../../store/maps/places.ts';
import { findMap } from '../maps/choose-map.ts';
import { checkName } from '../maps/import-map.ts';

export interface AddPlacesOptions {
  /** A set of this name on the same map is replaced. */
  set: string;
  /** By default the map that covers most of them. */
  map?: string;
  kind?: OwnKind;
  encoding?: string;
}

export interface AddedPlaces {
  set: string;
  map: string;
  replaced: boolean;
  parking: number;
  depots: number;
  /** How many are out of reach of every road. They are kept, since another import may have their roads. */
  unmatched: number;
  warnings: string[];
}

const EXAMPLES = 5;

function named(places: readonly Place[]): string {
  const names = places.slice(0, EXAMPLES).map(({ id, name }) => JSON.stringify(name ?? id));
  return `${names.join(', ')}${places.length > EXAMPLES ? ` and ${places.length - EXAMPLES} more` : ''}`;
}

/** Stores the places of a CSV file, a workbook or GeoJSON. */
export async function addPlaces(db: Database, bytes: Uint8Array, options: AddPlacesOptions): Promise<AddedPlaces> {
  const { set } = options;
  checkName(set, 'a set of places');
  const read = await readPlaces(bytes, options);
  const points = read.places.map(({ point }): [number, number] => [
    point[0] / UNITS_PER_DEGREE,
    point[1] / UNITS_PER_DEGREE,
  ]);
  const info = findMap(await listMaps(db), options.map, { points, names: [] });
  const { network } = await loadMap(db, info);
  const places = matchPlaces(network, read.places);
  const unmatched = places.filter(({ entries }) => entries.length === 0);
  if (
    unmatched.length === places.length &&
    places.some(({ point }) => matchPlace(network, [point[1], point[0]]).length > 0)
  ) {
    const message = `No place is near a road of the map "${info.name}", but some are with longitude and latitude swapped. Swap the two columns.`;
    throw new PlatoonError('invalid_request', message);
  }
  const warnings = read.warnings.map(({ message }) => message);
  if (unmatched.length > 0) {
    warnings.push(
      `The map "${info.name}" has no road within ${PLACE_REACH_M} m of ${unmatched.length} of the ${places.length} places, ` +
        `so no break is planned at these, though trips may name them: ${named(unmatched)}.`,
    );
  }
  const closed = places.filter(({ closedTo }) => closedTo.includes('truck'));
  if (closed.length > 0)
    warnings.push(`The tags of ${closed.length} of the places close them to trucks: ${named(closed)}.`);
  const replaced = await savePlaceSet(db, info.name, set, places);
  const depots = places.filter(({ kind }) => kind === 'depot').length;
  return {
    set,
    map: info.name,
    replaced,
    parking: places.length - depots,
    depots,
    unmatched: unmatched.length,
    warnings,
  };
}
