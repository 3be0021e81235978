/** Worker tasks that plan for trips. They change no trip in the database, so any of them can be run again. */
import { LAYERS } from '../planning/describe/document.ts';
import type { VehicleRequest } from '../planning/problem/request.ts';
import { lookUpAddresses } from '../service/places/addresses.ts';
import { defineTask, type TaskContext } from '../service/workers/task.ts';
import type { Revision, Versioned } from '../store/trips/ledger.ts';
import { type ReleasedTrip, readReleased, type StoredOffer, type StoredTrip } from '../store/trips/read.ts';
import type { Terms, TripRequest } from '../store/trips/records.ts';
import type { TripRow } from '../store/trips/rows.ts';
import { amend } from './bookings/amend.ts';
import { Booked, type Scene } from './bookings/booked.ts';
import { leaveAfter } from './bookings/company.ts';
import { describe } from './bookings/describe.ts';
import { Draft, NO_TIMETABLE } from './bookings/draft.ts';
import { Drafts } from './bookings/drafts.ts';
import { join, openHosts } from './bookings/join.ts';
import { adopt, type ReleasedTerms, termsOf } from './bookings/released.ts';
import { revisionOf } from './bookings/revision.ts';
import { rowOf } from './bookings/rows.ts';
import { nowOf } from './bookings/windows.ts';
import { type Matches, match } from './matching/match.ts';
import { type Heard, hear, type Reported } from './positions/report.ts';
import { poolOf, tripAsPlan } from './request.ts';

const HERE = import.meta.url;

function sceneOf(mapName: string, { router, places, db, shouldStop }: TaskContext): Scene {
  return { router, db, options: { mapName, layers: LAYERS, places, shouldStop }, clockS: Date.now() / 1000 };
}

function open(trip: StoredTrip, context: TaskContext): [Drafts, Draft] {
  const drafts = new Drafts(sceneOf(trip.map, context), [trip]);
  return [drafts, drafts.get(trip.id) as Draft];
}

export interface Posted {
  id: string;
  map: string;
  carrier: string | null;
  request: TripRequest;
}

export const newTripTask = defineTask(
  HERE,
  'newTripTask',
  async ({ id, map, carrier, request }: Posted, context): Promise<Matches & { row: TripRow }> => {
    const scene = sceneOf(map, context);
    const [{ vehicles }, options] = await lookUpAddresses(scene.router.network, tripAsPlan(request), scene.options);
    const booked = Booked.route({ ...scene, options }, { ...request, vehicle: vehicles[0] });
    const { booking, trip } = booked;
    const stored: StoredTrip = {
      ...{ id, map, carrier, booking, pool: poolOf(map, trip.vehicle.spec.body.profile, trip.settings) },
      ...{ number: Number.MAX_SAFE_INTEGER, version: 1, edition: 1, status: 'confirmed', timetable: NO_TIMETABLE },
      ...{ acceptedOffer: null, declined: [], rematch: null, report: null, knownS: null },
    };
    const alone = new Draft(scene, stored);
    alone.restart(booked);
    const row = { ...rowOf(alone, describe(alone), false), booking };
    const matches = await match(...open({ ...stored, timetable: row.timetable }, context), 'any');
    return { ...matches, row };
  },
);

export const rematchTask = defineTask(HERE, 'rematchTask', (trip: StoredTrip, context) =>
  match(...open(trip, context), trip.rematch ?? 'any'),
);

/** With no revision if the place has gone. */
export const joinTask = defineTask(
  HERE,
  'joinTask',
  async (
    { trip, offer }: { trip: StoredTrip; offer: StoredOffer },
    context,
  ): Promise<{ read: Versioned[]; revision?: Revision }> => {
    const [drafts, draft] = open(trip, context);
    const stored: Terms | ReleasedTerms = offer.terms as Terms | ReleasedTerms;
    if ('member' in stored) await drafts.open([{ id: offer.master }]);
    const terms = 'member' in stored ? termsOf(drafts.scene, stored, drafts.get(offer.master)) : stored;
    if (terms) await openHosts(drafts, terms);
    const isInTime = terms && terms.lapsesS >= nowOf(trip, drafts.scene.clockS);
    if (!isInTime || !join(drafts, draft, terms)) return { read: drafts.read };
    return { read: drafts.read, revision: await revisionOf(drafts, { subject: draft, outcome: 'joined' }) };
  },
);

export const leaveTask = defineTask(HERE, 'leaveTask', async (trip: StoredTrip, context) => {
  const [drafts, draft] = open(trip, context);
  const nowS = nowOf(trip, drafts.scene.clockS);
  await leaveAfter(drafts, draft, nowS);
  return revisionOf(drafts, { subject: draft, outcome: 'ended', knownS: Number.isFinite(nowS) ? nowS : undefined });
});

export const reportTask = defineTask(
  HERE,
  'reportTask',
  ({ trip, heard }: { trip: StoredTrip; heard: Heard }, context): Promise<Reported> =>
    hear(...open(trip, context), heard),
);

/** Null if it changes nothing. */
export const changeTask = defineTask(
  HERE,
  'changeTask',
  async ({ trip, change }: { trip: StoredTrip; change: Partial<VehicleRequest> }, context) => {
    const [drafts, draft] = open(trip, context);
    const outcome = await amend(drafts, draft, change);
    if (outcome === 'same') return null;
    const nowS = nowOf(trip, drafts.scene.clockS);
    const knownS = draft.booking.driven && Number.isFinite(nowS) ? nowS : undefined;
    const revision = await revisionOf(drafts, { subject: draft, outcome: 'changed', knownS });
    revision.changes.unshift({ type: 'trip.updated', trip: trip.id });
    return { revision, isRestarted: outcome === 'restarted' };
  },
);

/** Some of a map's trips from release 1.0.0, with timetables. None once all have one. */
export const adoptTask = defineTask(HERE, 'adoptTask', async (map: string, context) => {
  const scene = sceneOf(map, context);
  const crews = new Map<string | number, ReleasedTrip[]>();
  const trips = await readReleased(scene.db, map);
  for (const trip of trips) crews.set(trip.platoon ?? trip.id, [...(crews.get(trip.platoon ?? trip.id) ?? []), trip]);
  const read = trips.map(({ id, version }) => ({ id, version }));
  return { read, rows: [...crews.values()].flatMap((crew) => adopt(scene, crew)) };
});
