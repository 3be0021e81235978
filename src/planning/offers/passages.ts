/**
 * When a trip may be in each cell of a grid, by quadrant of travel: what the database indexes. An edge belongs to the
 * cell where it begins, so two trips that could share an edge have a place in common, however long the edge is.
 */

import { type Roads, UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Settings } from '../problem/settings.ts';
import type { Window } from './booking.ts';
import { requiredStandingS } from './old/driving-rules.ts';
import type { Corridor } from './old/join/corridor.ts';
import type { Group } from './old/journey.ts';

const CELLS_PER_DEGREE = 10;
/** Beside those of the route itself. The places that need the longest detours are the ones left out. */
const DETOUR_PLACES = 300;

/** Every place is less than this. */
export const PLACES: number = 2 ** 25;

export interface Passage {
  place: number;
  fromS: number;
  untilS: number;
  /** Of the trip's own route. None where only a detour would bring it. */
  metres: number;
}

function placeOf({ nodePoint, edgeFrom, edgeTo }: Roads, edge: number): number {
  const [from, to] = [2 * edgeFrom[edge], 2 * edgeTo[edge]];
  const column = Math.floor((nodePoint[from] / UNITS_PER_DEGREE + 180) * CELLS_PER_DEGREE);
  const row = Math.floor((nodePoint[from + 1] / UNITS_PER_DEGREE + 90) * CELLS_PER_DEGREE);
  const quadrant = 2 * Number(nodePoint[to] > nodePoint[from]) + Number(nodePoint[to + 1] > nodePoint[from + 1]);
  return 4 * (column * (180 * CELLS_PER_DEGREE + 1) + row) + quadrant;
}

export class Passages {
  private readonly places = new Map<number, Passage>();

  /** Where the group's master drives with room for one more. */
  addMaster({ timetables: [{ journey, legs }], earliestS, latestS }: Group, settings: Settings): this {
    const { path } = journey;
    for (const leg of legs) {
      if (1 + (leg.stretch?.members.length ?? 0) >= (settings.max_platoon_size ?? Infinity)) continue;
      const baseS = leg.startS - path.secondsAt(leg.from);
      for (let index = Math.floor(leg.from); index < leg.to; index++) {
        const [from, to] = [Math.max(index, leg.from), Math.min(index + 1, leg.to)];
        const place = placeOf(path.metric.network.roads, path.edges[index]);
        const passage = this.widen(
          place,
          earliestS + baseS + path.secondsAt(from),
          latestS + baseS + path.secondsAt(to),
        );
        passage.metres += path.metresAt(to) - path.metresAt(from);
      }
    }
    return this;
  }

  /** Wherever a platoon could make it worth a member's while to drive. */
  addMember(corridor: Corridor, { earliestS, latestS }: Window): this {
    const { metric, vehicle } = corridor.trip;
    const { roads, turns } = metric.network;
    const most = this.places.size + DETOUR_PLACES;
    corridor.states.forEach((state, slot) => {
      const edge = turns.stateEdge[state];
      const place = placeOf(roads, edge);
      if (this.places.size >= most && !this.places.has(place)) return;
      const reachedS = corridor.approachSAt(slot);
      const leftS = reachedS + metric.edgeTimeS(edge);
      this.widen(place, earliestS + reachedS, latestS + leftS + requiredStandingS(vehicle.rules, leftS));
    });
    return this;
  }

  list(): Passage[] {
    return [...this.places.values()];
  }

  private widen(place: number, fromS: number, untilS: number): Passage {
    let passage = this.places.get(place);
    if (!passage) {
      passage = { place, fromS, untilS, metres: 0 };
      this.places.set(place, passage);
    }
    passage.fromS = Math.min(passage.fromS, fromS);
    passage.untilS = Math.max(passage.untilS, untilS);
    return passage;
  }
}
