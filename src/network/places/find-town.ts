/** Which town a name means. The larger is the likelier, and its own name counts for more than a foreign or former one. */
import { apartM, type Directory, type ListedTown, TOWN_REACH_M } from './directory.ts';
import { cityNamed, type Town } from './gazetteer.ts';
import { liesIn, type NameReading, readingsOf } from './written-name.ts';

/** A town is meant beyond doubt if it is this many times the size of any namesake, and none of those is a city. */
const CLEARLY_LARGER = 10;
const CITY_SIZE = 50_000;
/** GeoNames lists some towns twice. A district, such as "Zürich (Kreis 11)", may lie further from its town's centre. */
const SAME_CENTRE_M = 5000;

export interface Meanings {
  /** More than one if the name is in doubt. The likeliest first. */
  likely: ListedTown[];
  /** Its much smaller namesakes. */
  unlikely: ListedTown[];
  /** True if the text has a postcode, which played no part. */
  postcode: boolean;
}

/** A town that only the map has is taken to lie in the country and region of the gazetteer's nearest. */
export function areaOf(town: ListedTown, { towns }: Directory): Pick<Town, 'country' | 'region'> {
  if (town.country) return town;
  let [nearest, leastM] = [town, Infinity];
  for (const other of towns) {
    const distanceM = other.country ? apartM(other.point, town.point) : Infinity;
    if (distanceM < leastM) [nearest, leastM] = [other, distanceM];
  }
  return nearest;
}

function meaningsOf(directory: Directory, { key, areas, postcode }: NameReading): Meanings | undefined {
  const weight = ({ keys, size }: ListedTown): number => (keys.includes(key) ? size : size / CLEARLY_LARGER);
  const [first, ...rest] = (directory.byKey.get(key) ?? [])
    .filter((town) => areas.every((area) => liesIn(areaOf(town, directory), area)))
    .sort((a, b) => weight(b) - weight(a));
  if (!first) return undefined;
  // Milan in Indiana was once called Brooklyn, but nobody who writes Brooklyn means it.
  const isBygone = !first.keys.includes(key) && first.source === 'gazetteer' && areas.length === 0;
  if (isBygone && (cityNamed(key)?.population ?? 0) > CLEARLY_LARGER * first.size) return undefined;
  const isPart = (town: ListedTown): boolean =>
    (town.source !== 'map' || first.source !== 'map') &&
    apartM(town.point, first.point) <= (town.keys[0] === key ? SAME_CENTRE_M : TOWN_REACH_M);
  const others = rest.filter((town) => !isPart(town));
  const isCity = ({ keys, size }: ListedTown): boolean => keys.includes(key) && size >= CITY_SIZE;
  const isLikely = (town: ListedTown): boolean =>
    isCity(town) || (weight(town) * CLEARLY_LARGER > weight(first) && (town.keys.includes(key) || !isCity(first)));
  return { likely: [first, ...others.filter(isLikely)], unlikely: others.filter((town) => !isLikely(town)), postcode };
}

export function findTown(directory: Directory, text: string): Meanings | undefined {
  for (const reading of readingsOf(text)) {
    const meanings = meaningsOf(directory, reading);
    if (meanings) return meanings;
  }
  return undefined;
}
