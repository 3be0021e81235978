/**
 * Every change to trips. Writers take turns, across all servers, so a change sees all those before it and its events
 * are numbered in the order of the commits. The planning is done beforehand, and a turn only checks that it still holds.
 */
import { randomUUID } from 'node:crypto';
import { PlatoonError } from '../errors.ts';
import type { Terms } from '../planning/offers/applicant.ts';
import { type Booking, endsS } from '../planning/offers/booking.ts';
import { UNCHANGED_S } from '../planning/offers/course.ts';
import type { Passage } from '../planning/offers/passages.ts';
import { appendEvents, type Change } from './events.ts';
import { type Database, type Session, takeTurn } from './sessions.ts';
import { IS_LIVE, type Rematch, type StoredTrip } from './trips.ts';
import { addPassages, dropPassages } from './trips-nearby.ts';
import { type PlatoonRow, savePlatoon } from './trips-platoons.ts';

const BATCH = 200;
/** The server that frees a trip matches it again at once. After this long, any server does. */
const REMATCH_AT = `now() + interval '3 s'`;

export interface NewTrip {
  id: string;
  map: string;
  pool: string;
  key: string | undefined;
  hash: string;
  booking: Booking;
  plan: Uint8Array;
}

export interface NewOffer {
  trip: string;
  /** Of the trip, as it was planned for. */
  version: number;
  master: string;
  terms: Terms;
  plan: Uint8Array;
}

/** A trip's booking with its seat, and the plan that it falls back on. */
export interface Seating {
  booking: Booking;
  plan: Uint8Array;
}

export class Ledger {
  readonly changes: Change[] = [];
  /** The trips that this turn has left to be matched again. */
  readonly freed = new Set<string>();

  private constructor(readonly session: Session) {}

  static write<T>(db: Database, work: (ledger: Ledger) => Promise<T>): Promise<{ result: T; ledger: Ledger }> {
    return db.transaction(async (session) => {
      // A server that freezes or is cut off in its turn must not stop the others.
      if (!db.embedded) await session.query(`SET LOCAL idle_in_transaction_session_timeout = '15s'`);
      await takeTurn(session, 'dispatch');
      const ledger = new Ledger(session);
      const result = await work(ledger);
      await appendEvents(session, ledger.changes);
      return { result, ledger };
    });
  }

  async areUnchanged(trips: readonly StoredTrip[]): Promise<boolean> {
    const rows = await this.session.query<{ id: string; version: number }>(
      'SELECT id, version FROM platoon_data.trips WHERE id = ANY ($1::uuid[])',
      [trips.map(({ id }) => id)],
    );
    return trips.every(({ id, version }) => rows.some((row) => row.id === id && row.version === version));
  }

  /** Gives the trip's number. The lock on the map's row keeps the map from being removed meanwhile. */
  async insert({ id, map, pool, key, hash, booking, plan }: NewTrip, isProposed: boolean): Promise<number> {
    const state = isProposed ? ['proposed', 'member'] : ['confirmed', 'master'];
    const { request, soloM } = booking;
    const [row] = await this.session.query<{ number: number }>(
      `INSERT INTO platoon_data.trips
         (id, map, pool, idempotency_key, request_hash, status, role, vehicle, solo_distance_m, ends_at, booking, plan)
       SELECT $1, name, $3, $4, $5, $6, $7, $8, $9, to_timestamp($10), $11, $12
       FROM platoon_data.maps WHERE name = $2 FOR KEY SHARE RETURNING number::float8`,
      [id, map, pool, key, hash, ...state, request.vehicle.id, soloM, endsS(booking), booking, plan],
    );
    if (!row) throw new PlatoonError('not_found', `The map "${map}" has just been removed. Name another.`);
    this.note('trip.created', id);
    return row.number;
  }

  /** Whether another confirmed trip of the pool was posted between these two. */
  async hasArrivals(pool: string, after: number, before: number): Promise<boolean> {
    if (before === after + 1) return false;
    const rows = await this.session.query(
      `SELECT FROM platoon_data.trips
       WHERE number > $2 AND number < $3 AND (pool = $1 AND status = 'confirmed') IS TRUE LIMIT 1`,
      [pool, after, before],
    );
    return rows.length > 0;
  }

  /** False if the trip has changed or holds an offer, or the master no longer leads at that time. */
  async offer({ trip, version, master, terms, plan }: NewOffer, lifeS: number): Promise<boolean> {
    const id = randomUUID();
    const rows = await this.session.query(
      `INSERT INTO platoon_data.offers (trip, id, master, master_departs_s, expires_at, terms, plan)
       SELECT t.id, $4, m.id, $5::float8, clock_timestamp() + make_interval(secs => $6), $7, $8
       FROM platoon_data.trips t, platoon_data.trips m
       WHERE t.id = $1 AND t.version = $2 AND t.platoon IS NULL AND t.${IS_LIVE}
         AND m.id = $3 AND m.status = 'confirmed' AND m.role = 'master'
         AND (m.departs_s IS NULL OR abs(m.departs_s - $5::float8) <= ${UNCHANGED_S})
       ON CONFLICT DO NOTHING RETURNING id`,
      [trip, version, master, id, terms.master.departS, lifeS, terms, plan],
    );
    if (rows.length > 0) this.note('offer.made', trip, id);
    return rows.length > 0;
  }

  /** Leaves the live ones among these trips on their own routes, to be matched again. */
  async free(ids: readonly string[], rematch: Rematch): Promise<void> {
    if (ids.length === 0) return;
    const rows = await this.session.query<{ id: string }>(
      `WITH freed AS (
         UPDATE platoon_data.trips
         SET version = version + 1, status = 'confirmed', role = 'master', platoon = NULL,
             rematch = $2, rematch_at = ${REMATCH_AT}
         WHERE id = ANY ($1::uuid[]) AND ${IS_LIVE} RETURNING id, number, solo_distance_m)
       SELECT id FROM freed ORDER BY solo_distance_m DESC, number`,
      [ids, rematch],
    );
    for (const { id } of rows) this.freed.add(id);
  }

  /** Records where the trip can be met, and that it needs no more matching. */
  async index(trip: Pick<StoredTrip, 'id' | 'number' | 'pool'>, passages: readonly Passage[]): Promise<void> {
    await dropPassages(this.session, [trip.number]);
    await addPassages(this.session, trip, passages);
    await this.session.query('UPDATE platoon_data.trips SET rematch = NULL WHERE id = $1 AND rematch IS NOT NULL', [
      trip.id,
    ]);
  }

  /** False if the trip does not hold that offer. */
  async decline(trip: string, offer: string): Promise<boolean> {
    const where = 'trip = $1 AND id::text = $2 AND expires_at > clock_timestamp()';
    return (await this.endOffers('offer.declined', where, [trip, offer])) > 0;
  }

  async withdraw(offer: string): Promise<void> {
    await this.endOffers('offer.withdrawn', 'id = $1', [offer]);
  }

  /** Takes the offer, unless it has gone or expired. */
  async accept(trip: string, offer: string): Promise<boolean> {
    const rows = await this.session.query(
      `WITH taken AS (
         DELETE FROM platoon_data.offers WHERE trip = $1 AND id = $2 AND expires_at > clock_timestamp() RETURNING id)
       UPDATE platoon_data.trips t SET accepted_offer = taken.id FROM taken WHERE t.id = $1 RETURNING t.id`,
      [trip, offer],
    );
    if (rows.length > 0) this.note('offer.confirmed', trip, offer);
    return rows.length > 0;
  }

  /** Fixes a trip's route and times, and withdraws the offers that this rules out. */
  async seat(trip: StoredTrip, role: StoredTrip['role'], platoon: number, { booking, plan }: Seating): Promise<void> {
    const departS = booking.seat?.departS;
    await this.session.query(
      `UPDATE platoon_data.trips
       SET version = version + 1, status = 'confirmed', role = $2, platoon = $3, departs_s = $4, rematch = NULL,
           ends_at = to_timestamp($5), solo_distance_m = $6, booking = $7, plan = $8
       WHERE id = $1`,
      [trip.id, role, platoon, departS, endsS(booking), booking.soloM, booking, plan],
    );
    if (role === 'member') await dropPassages(this.session, [trip.number]);
    const where = `trip = $1 OR master = $1 AND ($2 OR abs(master_departs_s - $3) > ${UNCHANGED_S})`;
    await this.endOffers('offer.withdrawn', where, [trip.id, role === 'member', departS]);
  }

  /** Stores a platoon's new plan, for the trips that were in it already and stay. Gives its id. */
  async reshape(staying: readonly StoredTrip[], row: PlatoonRow, passages: readonly Passage[]): Promise<number> {
    const [master] = staying;
    const id = await savePlatoon(this.session, master.platoon, master.map, row);
    const ids = staying.map((trip) => trip.id);
    await this.session.query('UPDATE platoon_data.trips SET version = version + 1 WHERE id = ANY ($1::uuid[])', [ids]);
    if (master.status === 'confirmed') await this.index(master, passages);
    for (const trip of ids) this.note('platoon.changed', trip);
    return id;
  }

  /** Those still under way fall back on their own plans. Those who have arrived keep the platoon's, which they drove. */
  async dissolve(platoon: number, staying: readonly StoredTrip[]): Promise<void> {
    await this.session.query(
      `WITH gone AS (DELETE FROM platoon_data.platoons WHERE id = $1 RETURNING plan)
       UPDATE platoon_data.trips t SET plan = gone.plan, platoon = NULL, version = version + 1
       FROM gone WHERE platoon = $1 AND status = 'completed'`,
      [platoon],
    );
    const ids = staying.map(({ id }) => id);
    await this.free(ids, 'any');
    for (const id of ids) this.note('platoon.dissolved', id);
  }

  cancel(trip: string): Promise<number> {
    return this.endTrips('cancelled', 'id = $1', [trip]);
  }

  /** Completes trips and expires offers whose time has passed. True if there may be more. */
  async catchUp(): Promise<boolean> {
    const ended = `SELECT id FROM platoon_data.trips WHERE ${IS_LIVE} AND ends_at <= now() ORDER BY ends_at`;
    const completed = await this.endTrips('completed', `id = ANY (ARRAY(${ended} LIMIT ${BATCH}))`, []);
    const late = `SELECT trip FROM platoon_data.offers WHERE expires_at <= now() ORDER BY expires_at`;
    const expired = await this.endOffers('offer.expired', `trip = ANY (ARRAY(${late} LIMIT ${BATCH}))`, []);
    return Math.max(completed, expired) === BATCH;
  }

  /** Takes on some trips that were freed and never matched again. Should that fail, their turn comes again later. */
  async claimFreed(most: number): Promise<void> {
    const rows = await this.session.query<{ id: string }>(
      `UPDATE platoon_data.trips SET rematch_at = now() + interval '30 s'
       WHERE id = ANY (ARRAY(SELECT id FROM platoon_data.trips WHERE rematch IS NOT NULL AND rematch_at <= now()
                             ORDER BY rematch_at LIMIT $1)) RETURNING id`,
      [most],
    );
    for (const { id } of rows) this.freed.add(id);
  }

  private async endTrips(status: 'cancelled' | 'completed', where: string, params: unknown[]): Promise<number> {
    const rows = await this.session.query<{ id: string; number: number }>(
      `UPDATE platoon_data.trips
       SET version = version + 1, status = '${status}', rematch = NULL,
           ${status === 'cancelled' ? 'platoon = NULL' : `role = CASE WHEN platoon IS NULL THEN 'master' ELSE role END`}
       WHERE ${where} RETURNING id, number::float8`,
      params,
    );
    if (rows.length === 0) return 0;
    const [ids, numbers] = [rows.map(({ id }) => id), rows.map(({ number }) => number)];
    for (const id of ids) this.note(`trip.${status}`, id);
    await dropPassages(this.session, numbers);
    await this.endOffers('offer.withdrawn', 'trip = ANY ($1::uuid[]) OR master = ANY ($1::uuid[])', [ids]);
    return rows.length;
  }

  /** A driver who lets an offer go is not asked again to follow that master, nor at once to follow another. */
  private async endOffers(type: Change['type'], where: string, params: unknown[]): Promise<number> {
    const rows = await this.session.query<{ id: string; trip: string; master: string; isAlone: boolean }>(
      `DELETE FROM platoon_data.offers o WHERE ${where}
       RETURNING id, trip, master, (SELECT platoon IS NULL FROM platoon_data.trips t WHERE t.id = o.trip) AS "isAlone"`,
      params,
    );
    const wasLetGo = type !== 'offer.withdrawn';
    for (const { id, trip, master } of rows) {
      this.note(type, trip, id);
      if (!wasLetGo) continue;
      await this.session.query('UPDATE platoon_data.trips SET declined = declined || $2::uuid WHERE id = $1', [
        trip,
        master,
      ]);
    }
    const alone = rows.filter(({ isAlone }) => isAlone).map(({ trip }) => trip);
    await this.free(alone, wasLetGo ? 'lead' : 'any');
    return rows.length;
  }

  private note(type: Change['type'], trip: string, offer: string | null = null): void {
    this.changes.push({ type, trip, offer });
  }
}
