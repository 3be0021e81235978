/** Worker tasks that plan for trips. They read the database and never write it, so any of them can be run again. */
import { PlatoonError } from '../errors.ts';
import { LAYERS } from '../planning/describe/document.ts';
import { Applicant, type Terms } from '../planning/offers/applicant.ts';
import type { Booking } from '../planning/offers/booking.ts';
import type { Scene } from '../planning/offers/crew.ts';
import type { Passage } from '../planning/offers/passages.ts';
import { Platoon } from '../planning/offers/platoon.ts';
import { poolOf, type TripRequest } from '../planning/offers/request.ts';
import { defineTask, type TaskContext } from '../service/workers/task.ts';
import type { Queryable } from '../store/sessions.ts';
import type { StoredTrip } from '../store/trips.ts';
import type { NewOffer, Seating } from '../store/trips-ledger.ts';
import { findNeighbours, type Neighbour } from '../store/trips-nearby.ts';
import { type PlatoonRow, platoonRow } from '../store/trips-platoons.ts';
import { crewsOf, type Party } from './known-crews.ts';
import { packPlan } from './packed-plan.ts';

const HERE = import.meta.url;
/** Of the neighbours with the most road in common: how many are tried as a master, and how many as a member. */
const MASTERS_TRIED = 12;
const MEMBERS_TRIED = 4;

type Seeker = Party & Pick<StoredTrip, 'number' | 'pool' | 'declined'>;

export interface Matches {
  passages: Passage[];
  /** The offer to the trip itself, or else those to the trips that could follow it. */
  offers: NewOffer[];
  /** The number of the last trip that the search could see. */
  newest: number;
}

export interface Reshaped {
  row: PlatoonRow;
  passages: Passage[];
}

function sceneOf(mapName: string, { router, shouldStop }: TaskContext): Scene {
  return { router, options: { mapName, layers: LAYERS, shouldStop }, nowS: Date.now() / 1000 };
}

const bookingsOf = (crew: readonly Party[]): Booking[] => crew.map(({ booking }) => booking);

/** Null if the map has changed so that the trip has no route. */
function applyAgain(scene: Scene, { booking }: Party): Applicant | null {
  try {
    return new Applicant(scene, booking.request, booking);
  } catch (error) {
    if (error instanceof PlatoonError && error.code !== 'unavailable') return null;
    throw error;
  }
}

function bestOffer(scene: Scene, trip: Party, applicant: Applicant | null, crews: readonly Party[][]): NewOffer[] {
  const best = applicant?.bestTerms(crews.map(bookingsOf));
  const platoon = best && Platoon.joined(scene, bookingsOf(crews[best.index]), best.terms);
  if (!platoon) return [];
  const master = crews[best.index][0].id;
  return [{ trip: trip.id, version: trip.version, master, terms: best.terms, plan: packPlan(platoon.plan) }];
}

async function match(
  scene: Scene,
  db: Queryable,
  trip: Seeker,
  applicant: Applicant,
  seeks: boolean,
): Promise<Matches> {
  const passages = applicant.passages();
  const { neighbours, newest } = await findNeighbours(db, trip.pool, passages);
  const others = neighbours.filter(({ id, vehicle }) => id !== trip.id && vehicle !== trip.booking.request.vehicle.id);
  // The paper's rule, to the millimetre that plans report. Of equals, the earlier leads.
  const wouldFollow = ({ isAlone, soloM, number }: Neighbour): boolean =>
    isAlone && (Math.round(1000 * trip.booking.soloM) - Math.round(1000 * soloM) || number - trip.number) > 0;

  const masters = others.filter((other) => seeks && !wouldFollow(other) && !trip.declined.includes(other.id));
  const own = bestOffer(scene, trip, applicant, await crewsOf(db, masters.slice(0, MASTERS_TRIED)));
  if (own.length > 0) return { passages, offers: own, newest };

  const members = others.filter(
    (other) => wouldFollow(other) && !other.holdsOffer && !other.declined.includes(trip.id),
  );
  const offers = (await crewsOf(db, members.slice(0, MEMBERS_TRIED))).flatMap(([member]) =>
    bestOffer(scene, member, applyAgain(scene, member), [[trip]]),
  );
  return { passages, offers, newest };
}

export const newTripTask = defineTask(
  HERE,
  'newTripTask',
  async ({ id, map, request }: { id: string; map: string; request: TripRequest }, context) => {
    const scene = sceneOf(map, context);
    const applicant = new Applicant(scene, request);
    const { booking } = applicant;
    const trip = { id, number: Infinity, version: 1, pool: poolOf(map, request), declined: [], booking };
    const plan = packPlan(applicant.soloPlan());
    return { pool: trip.pool, booking, plan, ...(await match(scene, context.db, trip, applicant, true)) };
  },
);

export const rematchTask = defineTask(
  HERE,
  'rematchTask',
  async (trip: StoredTrip, context): Promise<Omit<Matches, 'newest'>> => {
    const scene = sceneOf(trip.map, context);
    const applicant = applyAgain(scene, trip);
    return applicant ? match(scene, context.db, trip, applicant, trip.rematch === 'any') : { passages: [], offers: [] };
  },
);

function reshaped(platoon: Platoon, crew: readonly Party[]): Reshaped {
  const ids = crew.map(({ id }) => id);
  return { row: platoonRow(platoon.outline(), ids, packPlan(platoon.plan)), passages: platoon.passages() };
}

/** Null if the place has gone. `master` is given for the first confirmation only. */
export const joinTask = defineTask(
  HERE,
  'joinTask',
  (
    { crew, trip, terms }: { crew: StoredTrip[]; trip: StoredTrip; terms: Terms },
    context,
  ): (Reshaped & { member: Seating; master: Seating | null }) | null => {
    const platoon = Platoon.joined(sceneOf(trip.map, context), bookingsOf(crew), terms);
    if (!platoon) return null;
    const seating = (index: number): Seating => ({
      booking: platoon.crew[index],
      plan: packPlan(platoon.planApart(index)),
    });
    const master = crew.length === 1 ? seating(0) : null;
    return { ...reshaped(platoon, [...crew, trip]), member: seating(crew.length), master };
  },
);

/** Null if the platoon's roads have changed. */
export const leaveTask = defineTask(HERE, 'leaveTask', (staying: StoredTrip[], context): Reshaped | null => {
  const platoon = Platoon.remaining(sceneOf(staying[0].map, context), bookingsOf(staying));
  return platoon && reshaped(platoon, staying);
});
