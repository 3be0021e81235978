/**
 * When a trip may be in each cell of a grid, by quadrant of travel: what the database indexes. An edge belongs to the
 * cell where it begins, so two trips that could share an edge have a place in common, however long the edge is.
 */
import { requiredStandingS } from '../../cost/driving-rules.ts';
import { type Roads, UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Corridor } from '../../planning/routes/joins/corridor.ts';
import type { Window } from '../../planning/schedule/fleet.ts';
import type { Path } from '../../routing/path.ts';
import { departureOf, type Passage, type Run, type StoredLeg } from '../../store/trips/records.ts';
import type { Draft } from '../bookings/draft.ts';

const CELLS_PER_DEGREE = 10;
/** Beside those of the route itself. The places that need the longest detours are the ones left out. */
const DETOUR_PLACES = 300;

function placeOf({ nodePoint, edgeFrom, edgeTo }: Roads, edge: number): number {
  const [from, to] = [2 * edgeFrom[edge], 2 * edgeTo[edge]];
  const column = Math.floor((nodePoint[from] / UNITS_PER_DEGREE + 180) * CELLS_PER_DEGREE);
  const row = Math.floor((nodePoint[from + 1] / UNITS_PER_DEGREE + 90) * CELLS_PER_DEGREE);
  const quadrant = 2 * Number(nodePoint[to] > nodePoint[from]) + Number(nodePoint[to + 1] > nodePoint[from + 1]);
  return 4 * (column * (180 * CELLS_PER_DEGREE + 1) + row) + quadrant;
}

export class Passages {
  private readonly places = new Map<number, Passage>();

  /** The legs may be driven up to `laterS` later. */
  addLegs(path: Path, legs: readonly Run[], laterS: number): this {
    for (const leg of legs) {
      const baseS = leg.startS - path.secondsAt(leg.from);
      for (let index = Math.floor(leg.from); index < leg.to; index++) {
        const [from, to] = [Math.max(index, leg.from), Math.min(index + 1, leg.to)];
        const place = placeOf(path.metric.network.roads, path.edges[index]);
        const passage = this.widen(place, baseS + path.secondsAt(from), laterS + baseS + path.secondsAt(to));
        passage.metres += path.metresAt(to) - path.metresAt(from);
      }
    }
    return this;
  }

  /** Wherever a platoon could make it worth a member's while to drive. */
  addCorridor(corridor: Corridor, { earliestS, latestS }: Window): this {
    const { metric, vehicle, settings } = corridor.trip;
    const { roads, turns } = metric.network;
    const most = this.places.size + DETOUR_PLACES;
    corridor.states.forEach((state, slot) => {
      const edge = turns.stateEdge[state];
      const place = placeOf(roads, edge);
      if (this.places.size >= most && !this.places.has(place)) return;
      const reachedS = corridor.approachSAt(slot);
      const leftS = reachedS + metric.edgeTimeS(edge);
      const standingS = requiredStandingS(vehicle.rules, leftS, vehicle.hours, settings.pull_off_s);
      this.widen(place, earliestS + reachedS, latestS + leftS + standingS);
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

/** Whether one more could follow the trip on this leg. */
export function isOpen(id: string, { company, isOwnPace, easedS, from, to }: StoredLeg): boolean {
  return to > from && isOwnPace && easedS === 0 && (!company || (company.trips[0] === id && !company.isFull));
}

/** Where it could lead one more. */
export function passagesOf(draft: Draft, passages = new Passages()): Passage[] {
  if (draft.isLost || !draft.trip.mayPlatoon) return [];
  const { id, path, legs, timetable, booking } = draft;
  const laterS = timetable.isFixed ? 0 : Math.max(0, booking.latestS - departureOf(timetable));
  const open = legs.filter((leg) => isOpen(id, leg));
  return passages.addLegs(path, open, laterS).list();
}
