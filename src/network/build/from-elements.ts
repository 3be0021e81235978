import { type Element, sendElement } from '../../osm/elements.ts';
import type { RoadsWithRestrictions } from '../roads.ts';
import { buildRoads } from './build-roads.ts';
import { Extract } from './extract/extract.ts';

/** The road graph of nodes, ways and relations that are already in memory, in the shape of Overpass's JSON. */
export function roadsFromElements(elements: Iterable<Element>): RoadsWithRestrictions {
  const extract = new Extract('all', Infinity);
  for (const element of elements) sendElement(element, extract);
  extract.closeWays();
  return buildRoads(extract);
}
