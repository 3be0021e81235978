/**
 * What a driver can do with a trip. Each change reads, plans in a worker, and then writes if what it read is unchanged;
 * if not, it begins again. So no transaction waits for a worker, and no server holds any state.
 */
import { randomUUID } from 'node:crypto';
import { errorFromFaults, PlatoonError } from '../errors.ts';
import { Clock } from '../planning/problem/clock.ts';
import { fieldFault } from '../planning/problem/request.ts';
import type { Queryable } from '../store/sessions.ts';
import { saveReport } from '../store/trips/ledger.ts';
import { isLive, readByKey, type StoredOffer, type StoredTrip } from '../store/trips/read.ts';
import type { TripRequest } from '../store/trips/records.ts';
import { isUuid } from '../store/values.ts';
import type { Desk } from './desk.ts';
import { hashOf, type PositionReport, type TripChange } from './request.ts';
import { changeTask, joinTask, leaveTask, newTripTask, reportTask } from './tasks.ts';

/** Who asks. A `carrier` finds only its own trips, and `signal` is aborted if the asker has gone. */
export interface Asker {
  carrier?: string;
  signal?: AbortSignal;
}

/** Each attempt that fails does so because another request succeeded. */
const ATTEMPTS = 100;

export const noTrip = (id: string): PlatoonError =>
  new PlatoonError('not_found', `There is no trip "${id}". POST /v1/trips makes one, and answers with its id.`);

function staleOffer({ id, status }: StoredTrip, offer: string): PlatoonError {
  const problem =
    status === 'cancelled' || status === 'completed'
      ? `The trip is ${status}, so it holds no offer.`
      : `The trip does not hold the offer "${offer}": it may have expired, or been declined or withdrawn. GET /v1/trips/${id} shows any that it holds now.`;
  return new PlatoonError('conflict', problem);
}

async function untilDone(attempt: () => Promise<boolean>): Promise<void> {
  for (let count = 0; count < ATTEMPTS; count++) if (await attempt()) return;
  throw new PlatoonError('unavailable', 'The platoon kept changing, so nothing was done. Try again.');
}

async function find(
  desk: Desk,
  id: string,
  { carrier }: Asker,
): Promise<{ trip: StoredTrip; offer: StoredOffer | null }> {
  const found = await desk.read(id, carrier);
  if (!found) throw noTrip(id);
  return found;
}

async function earlierTrip(
  db: Queryable,
  key: string | undefined,
  hash: string,
  carrier?: string,
): Promise<string | undefined> {
  const earlier = await readByKey(db, key, carrier);
  if (!earlier || earlier.hash === hash) return earlier?.id;
  throw new PlatoonError(
    'conflict',
    `The Idempotency-Key "${key}" was used for another request. Send that request again, or use a new key.`,
  );
}

/** The id as it is stored. */
export function readTripId(text: string): string {
  if (!isUuid(text)) throw noTrip(text);
  return text.toLowerCase();
}

/** Gives the id of the new trip, or of the one that was posted with this key before. */
export async function postTrip(
  desk: Desk,
  asked: TripRequest,
  key: string | undefined,
  { carrier, signal }: Asker,
): Promise<string> {
  const hash = hashOf(asked);
  // Asked even with no key, so that a database that has gone silent holds up this request, and not a worker.
  const known = await earlierTrip(desk.db, key, hash, carrier);
  if (known) return known;

  const id = randomUUID();
  const request = { ...asked, vehicle: { ...asked.vehicle, id: asked.vehicle.id ?? id } };
  const { map, row, offers, passages, newest } = await desk.onMap(
    request.map,
    request,
    async (map, run) => ({ map, ...(await run(newTripTask, { id, map, carrier: carrier ?? null, request })) }),
    signal,
  );
  return desk.write(async (ledger) => {
    const raced = key && (await earlierTrip(ledger.session, key, hash, carrier));
    if (raced) return raced;
    const isProposed = offers[0]?.trip === id;
    const number = await ledger.insert(row, { map, carrier, key, hash, isProposed }, passages);
    if (isProposed) {
      if (!(await ledger.offer(offers[0], desk.offerS))) await ledger.free([id], 'any');
      return id;
    }
    for (const offer of offers) await ledger.offer(offer, desk.offerS);
    // Of two trips that were planned at the same moment neither saw the other, so the second looks again.
    if (await ledger.hasArrivals(row.pool, newest, number)) await ledger.free([id], 'any');
    return id;
  });
}

export function confirmOffer(desk: Desk, id: string, offerId: string, asker: Asker): Promise<void> {
  return untilDone(async () => {
    const { trip, offer } = await find(desk, id, asker);
    if (trip.acceptedOffer === offerId && trip.status !== 'cancelled') return true;
    if (offer?.id !== offerId) throw staleOffer(trip, offerId);
    const { read, revision } = await desk.planFor(trip, joinTask, { trip, offer }, asker.signal);
    const done = await desk.write(async (ledger) => {
      if (!(await ledger.areUnchanged(read))) return false;
      if (!revision) await ledger.withdraw(offerId);
      else if (await ledger.accept(id, offerId)) await ledger.revise(revision);
      else return false;
      return true;
    });
    if (revision || !done) return done;
    throw new PlatoonError(
      'conflict',
      `The place in the offer "${offerId}" has gone: the platoon is full, or its times or roads have changed. The trip keeps its own route, and GET /v1/trips/${id} shows any new offer.`,
    );
  });
}

export async function declineOffer(desk: Desk, id: string, offerId: string, asker: Asker): Promise<void> {
  await find(desk, id, asker);
  if (await desk.write((ledger) => ledger.decline(id, offerId))) return;
  throw staleOffer((await find(desk, id, asker)).trip, offerId);
}

export function cancelTrip(desk: Desk, id: string, asker: Asker): Promise<void> {
  return untilDone(async () => {
    const { trip } = await find(desk, id, asker);
    if (trip.status === 'cancelled') return true;
    if (trip.status === 'completed') {
      throw new PlatoonError('conflict', 'The trip is completed, so there is nothing left to cancel.');
    }
    const hasCompany = trip.timetable.legs.some(({ company }) => company);
    const revision = hasCompany ? await desk.planFor(trip, leaveTask, trip, asker.signal) : null;
    return desk.write(async (ledger) => {
      if (!(await ledger.areUnchanged(revision?.read ?? [trip]))) return false;
      await ledger.end(id, 'cancelled');
      if (revision) await ledger.revise(revision);
      return true;
    });
  });
}

export function changeTrip(desk: Desk, id: string, { vehicle: change }: TripChange, asker: Asker): Promise<void> {
  return untilDone(async () => {
    const { trip } = await find(desk, id, asker);
    if (!isLive(trip))
      throw new PlatoonError('conflict', `The trip is ${trip.status}, so it cannot change. Post a new one.`);
    const changed = await desk.planFor(trip, changeTask, { trip, change }, asker.signal);
    if (!changed) return true;
    return desk.write(async (ledger) => {
      if (!(await ledger.areUnchanged(changed.revision.read))) return false;
      if (changed.isRestarted) await ledger.forgetReport(id);
      await ledger.revise(changed.revision);
      return true;
    });
  });
}

/** A report that is no newer than the last, or comes after the trip's end, changes nothing. */
export function reportPosition(desk: Desk, id: string, told: PositionReport, asker: Asker): Promise<void> {
  const nowS = Date.now() / 1000;
  return untilDone(async () => {
    const { trip } = await find(desk, id, asker);
    const timeS = told.time ? new Clock(trip.booking.timezone, []).seconds(told.time) : nowS;
    if (!isLive(trip) || timeS <= (trip.report?.timeS ?? -Infinity) + 1e-4) return true;
    const { at, driven_since_break_s: sinceBreakS, driven_today_s: todayS } = told;
    if (sinceBreakS !== undefined && sinceBreakS > (todayS ?? Infinity)) {
      throw errorFromFaults('invalid_request', [
        fieldFault(['driven_since_break_s'], `${sinceBreakS} is more than driven_today_s, which is ${todayS}`),
      ]);
    }
    const hours = (sinceBreakS ?? todayS) === undefined ? undefined : { timeS, sinceBreakS, todayS };
    const heard = { at, timeS, hours };
    const { report, delayS, revision, hasArrived } = await desk.planFor(
      trip,
      reportTask,
      { trip, heard },
      asker.signal,
    );
    if (!revision && !hasArrived) return saveReport(desk.db, trip, report, delayS);
    return desk.write(async (ledger) => {
      if (revision && !(await ledger.areUnchanged(revision.read))) return false;
      if (!(await saveReport(ledger.session, trip, report, delayS))) return false;
      if (revision) await ledger.revise(revision);
      if (hasArrived) await ledger.end(id, 'completed');
      return true;
    });
  });
}
