/** The places where one plan's vehicles may stand, looked up by the road that leads past them. */
import type { Network } from '../../network/network.ts';
import { matchPlace, PLACE_REACH_M, type Place } from '../../network/places/place.ts';
import { type Roads, UNITS_PER_DEGREE } from '../../network/roads.ts';
import { roundFraction } from '../../network/snap.ts';
import type { Notice } from '../describe/document.ts';
import type { PlaceRequest } from './request.ts';

export interface Turning {
  fraction: number;
  place: Place;
}

interface Index {
  byEdge: Map<number, Turning[]>;
  /** The places at junctions, for trips that start there and so drive none of the edges that arrive. */
  byNode: Map<number, Place[]>;
}

const NAMED_IN_WARNING = 5;
const NONE: readonly Turning[] = [];
const indexes = new WeakMap<readonly Place[], Index>();

function indexOf({ edgeTo }: Roads, places: readonly Place[]): Index {
  const known = indexes.get(places);
  if (known) return known;
  const [byEdge, byNode] = [new Map<number, Turning[]>(), new Map<number, Place[]>()];
  for (const place of places) {
    for (const { edge, fraction } of place.entries) {
      byEdge.set(edge, [...(byEdge.get(edge) ?? []), { fraction: roundFraction(fraction), place }]);
      if (fraction === 1) byNode.set(edgeTo[edge], [...(byNode.get(edgeTo[edge]) ?? []), place]);
    }
  }
  indexes.set(places, { byEdge, byNode });
  return { byEdge, byNode };
}

function asPlace(network: Network, { id, name, at }: PlaceRequest, order: number): Place {
  const point: Place['point'] = [Math.round(at[0] * UNITS_PER_DEGREE), Math.round(at[1] * UNITS_PER_DEGREE)];
  const entries = matchPlace(network, point);
  return { id: id ?? `p${order + 1}`, name: name ?? null, kind: 'depot', point, closedTo: [], entries };
}

export class Parking {
  readonly warnings: Notice[] = [];
  private readonly indexes: Index[];

  /** Of two places at one turning, the request's comes before a stored one, and that before the map's. */
  constructor(network: Network, asked: readonly PlaceRequest[] = [], stored: readonly Place[] = []) {
    const own = asked.map((place, order) => asPlace(network, place, order));
    const lists = [own, stored, network.roads.places].filter(({ length }) => length > 0);
    this.indexes = lists.map((places) => indexOf(network.roads, places));
    const lost = own.filter(({ entries }) => entries.length === 0).map(({ id }) => `"${id}"`);
    if (lost.length === 0) return;
    const named = lost.slice(0, NAMED_IN_WARNING).join(', ') + (lost.length > NAMED_IN_WARNING ? ' and others' : '');
    const message = `No road lies within ${PLACE_REACH_M} m of ${lost.length} of the request's ${own.length} places, so nobody halts there: ${named}.`;
    this.warnings.push({ code: 'place_unmatched', vehicle: null, message });
  }

  get exists(): boolean {
    return this.indexes.some(({ byEdge }) => byEdge.size > 0);
  }

  along(edge: number): readonly Turning[] {
    let found = NONE;
    for (const { byEdge } of this.indexes) {
      const turnings = byEdge.get(edge);
      if (turnings) found = found === NONE ? turnings : [...found, ...turnings];
    }
    return found;
  }

  at(node: number): Place[] {
    return this.indexes.flatMap(({ byNode }) => byNode.get(node) ?? []);
  }
}
