/**
 * What a driver can do with a trip. Each change reads, plans in a worker, and then writes if what it read is unchanged;
 * if not, it begins again. So no transaction waits for a worker, and no server holds any state.
 */
import { createHash, randomUUID } from 'node:crypto';
import { PlatoonError } from '../errors.ts';
import type { Layer } from '../planning/describe/document.ts';
import { type TripRequest, tripAsPlan } from '../planning/offers/request.ts';
import { requestBounds } from '../service/maps/choose-map.ts';
import type { Written } from '../service/tasks.ts';
import type { Queryable } from '../store/sessions.ts';
import { readByKey, readCrews, readOffer, readShown, type StoredTrip } from '../store/trips.ts';
import { addPassages } from '../store/trips-nearby.ts';
import { isUuid } from '../store/values.ts';
import { tripTask } from './answers.ts';
import type { Desk } from './desk.ts';
import { joinTask, leaveTask, newTripTask } from './matching.ts';

/** Each attempt that fails does so because another request succeeded. */
const ATTEMPTS = 100;

const noTrip = (id: string): PlatoonError =>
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

async function readTrip(db: Queryable, id: string): Promise<{ trip: StoredTrip; crew: StoredTrip[] }> {
  const crew = (await readCrews(db, [id])).get(id);
  if (!crew) throw noTrip(id);
  return { trip: crew.find((each) => each.id === id) as StoredTrip, crew };
}

async function earlierTrip(db: Queryable, key: string | undefined, hash: string): Promise<string | undefined> {
  const earlier = await readByKey(db, key);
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
  signal: AbortSignal,
): Promise<string> {
  const { db, service } = desk;
  const sorted = (_: string, value: unknown): unknown =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value as object).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  const hash = createHash('sha256').update(JSON.stringify(asked, sorted)).digest('base64url');
  // Asked even with no key, so that a database that has gone silent holds up this request, and not a worker.
  const known = await earlierTrip(db, key, hash);
  if (known) return known;

  const id = randomUUID();
  const request = { ...asked, vehicle: { ...asked.vehicle, id: asked.vehicle.id ?? id } };
  const found = await service.maps.use(request.map, requestBounds(tripAsPlan(request)), async (served) => {
    const map = served.info.name;
    return { map, ...(await desk.plan(served, request, newTripTask, { id, map, request }, signal)) };
  });
  const { pool, offers } = found;
  return desk.write(async (ledger) => {
    const raced = key && (await earlierTrip(ledger.session, key, hash));
    if (raced) return raced;
    const isProposed = offers[0]?.trip === id;
    const number = await ledger.insert({ ...found, id, key, hash }, isProposed);
    if (isProposed) {
      if (!(await ledger.offer(offers[0], desk.offerS))) await ledger.free([id], 'any');
      return id;
    }
    await addPassages(ledger.session, { number, pool }, found.passages);
    for (const offer of offers) await ledger.offer(offer, desk.offerS);
    // Of two trips that were planned at the same moment neither saw the other, so the second looks again.
    if (await ledger.hasArrivals(pool, found.newest, number)) await ledger.free([id], 'any');
    return id;
  });
}

export function confirmOffer(desk: Desk, id: string, offerId: string, signal: AbortSignal): Promise<void> {
  const { db } = desk;
  return untilDone(async () => {
    // The offer first: if a twin of this request takes it, the trip that is read next shows that.
    const offer = await readOffer(db, id);
    const crews = await readCrews(db, offer ? [id, offer.master] : [id]);
    const trip = crews.get(id)?.find((each) => each.id === id);
    if (!trip) throw noTrip(id);
    if (trip.acceptedOffer === offerId && trip.status !== 'cancelled') return true;
    if (offer?.id !== offerId) throw staleOffer(trip, offerId);
    const crew = crews.get(offer.master) as StoredTrip[];
    const joined = await desk.planFor(trip, joinTask, { crew, trip, terms: offer.terms }, signal);
    const done = await desk.write(async (ledger) => {
      if (!(await ledger.areUnchanged([trip, ...crew]))) return false;
      if (!joined) return ledger.withdraw(offerId).then(() => true);
      if (!(await ledger.accept(id, offerId))) return false;
      const platoon = await ledger.reshape(crew, joined.row, joined.passages);
      await ledger.seat(trip, 'member', platoon, joined.member);
      if (joined.master) await ledger.seat(crew[0], 'master', platoon, joined.master);
      return true;
    });
    if (joined || !done) return done;
    throw new PlatoonError(
      'conflict',
      `The place in the offer "${offerId}" has gone: the platoon is full, or its times or roads have changed. The trip keeps its own route, and GET /v1/trips/${id} shows any new offer.`,
    );
  });
}

export async function declineOffer(desk: Desk, id: string, offerId: string): Promise<void> {
  if (await desk.write((ledger) => ledger.decline(id, offerId))) return;
  throw staleOffer((await readTrip(desk.db, id)).trip, offerId);
}

export function cancelTrip(desk: Desk, id: string, signal: AbortSignal): Promise<void> {
  return untilDone(async () => {
    const { trip, crew } = await readTrip(desk.db, id);
    if (trip.status === 'cancelled') return true;
    if (trip.status === 'completed') {
      throw new PlatoonError('conflict', 'The trip is completed, so there is nothing left to cancel.');
    }
    const staying = crew.filter((each) => each !== trip);
    const rest = trip.role === 'member' && staying.length > 1 && (await desk.planFor(trip, leaveTask, staying, signal));
    return desk.write(async (ledger) => {
      if (!(await ledger.areUnchanged(crew))) return false;
      await ledger.cancel(id);
      if (rest) await ledger.reshape(staying, rest.row, rest.passages);
      else if (trip.platoon !== null) await ledger.dissolve(trip.platoon, staying);
      return true;
    });
  });
}

/** As JSON. It never shows an offer that has expired, or a live trip whose time has passed. */
export async function showTrip(
  desk: Desk,
  id: string,
  layers: readonly Layer[],
  signal: AbortSignal,
): Promise<Written> {
  const { db, service } = desk;
  let trip = await readShown(db, id);
  if (trip?.isOverdue) trip = await desk.catchUp().then(() => readShown(db, id));
  if (!trip) throw noTrip(id);
  return service.pool.run(tripTask, { trip, layers }, { lane: 'quick', signal });
}
