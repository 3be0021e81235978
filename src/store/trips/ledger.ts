/**
 * Every change to trips. Writers take turns, across all servers, so a change sees all those before it and its events
 * are numbered in the order of the commits. The planning is done beforehand, and a turn only checks that it still holds.
 */
import { randomUUID } from 'node:crypto';
import { PlatoonError } from '../../errors.ts';
import { appendEvents, type Change } from '../events.ts';
import { type Database, type Queryable, type Session, takeTurn } from '../sessions.ts';
import { addPassages, dropPassages } from './nearby.ts';
import { type PlatoonRow, savePlatoon } from './platoons.ts';
import { IS_LIVE, type Rematch, type StoredTrip } from './read.ts';
import { type Passage, type Report, type Terms, UNCHANGED_S } from './records.ts';
import { insertTrip, type NewTrip, type TripRow, updateTrips } from './rows.ts';

const BATCH = 200;
/** The server that frees a trip matches it again at once. After this long, any server does. */
const REMATCH_AT = `now() + interval '3 s'`;

export type Versioned = Pick<StoredTrip, 'id' | 'version'>;

export interface NewOffer {
  trip: string;
  /** Of the trip, as it was planned for. */
  version: number;
  /** All that it would drive with, as they were planned with. The first leads. */
  partners: { id: string; edition: number; departS: number }[];
  terms: Terms;
  sheets: Uint8Array;
  /** Null if the trip keeps its route. */
  line: Uint8Array | null;
}

/** A change to some timetables, worked out in full. */
export interface Revision {
  map: string;
  /** It holds only while these are unchanged. */
  read: Versioned[];
  rows: TripRow[];
  platoons: PlatoonRow[];
  dissolved: number[];
  changes: Omit<Change, 'offer'>[];
  /** Those who have lost company, or have new times, and are to be matched again. */
  freed: string[];
  /** The time that a report has shown to be past. */
  knownS?: number;
}

/** Takes no turn, since it makes no event. False if the trip has changed, or has a report that is as new. */
export async function saveReport(db: Queryable, trip: Versioned, report: Report, delayS: number): Promise<boolean> {
  const rows = await db.query(
    `UPDATE platoon_data.trips SET report = $3, delay_s = $4
     WHERE id = $1 AND version = $2 AND ((report->>'timeS')::float8 >= $5) IS NOT TRUE RETURNING id`,
    [trip.id, trip.version, report, delayS, report.timeS],
  );
  return rows.length > 0;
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

  async areUnchanged(trips: readonly Versioned[]): Promise<boolean> {
    const rows = await this.session.query<Versioned>(
      'SELECT id, version FROM platoon_data.trips WHERE id = ANY ($1::uuid[])',
      [trips.map(({ id }) => id)],
    );
    return trips.every(({ id, version }) => rows.some((row) => row.id === id && row.version === version));
  }

  /** Gives the trip's number. */
  async insert(row: TripRow, trip: NewTrip, passages: readonly Passage[]): Promise<number> {
    const number = await insertTrip(this.session, row, trip);
    if (!number) throw new PlatoonError('not_found', `The map "${trip.map}" has just been removed. Name another.`);
    if (!trip.isProposed) await addPassages(this.session, { number, pool: row.pool }, passages);
    this.note('trip.created', row.id);
    return number;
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

  /** False if the trip has changed or holds an offer, or a partner no longer drives at those times. */
  async offer({ trip, version, partners, terms, sheets, line }: NewOffer, lifeS: number): Promise<boolean> {
    const id = randomUUID();
    const columns = (['id', 'edition', 'departS'] as const).map((field) => partners.map((partner) => partner[field]));
    const rows = await this.session.query(
      `INSERT INTO platoon_data.offers (trip, id, master, partners, departures, lapses_s, expires_at, terms, sheets, line)
       SELECT t.id, $3, ($4::uuid[])[1], $4, $6, $7::float8,
              least(clock_timestamp() + make_interval(secs => $8), CASE WHEN NOT is_replay THEN to_timestamp($7) END),
              $9, $10, $11
       FROM platoon_data.trips t
       WHERE t.id = $1 AND t.version = $2 AND t.${IS_LIVE} AND NOT EXISTS (
         SELECT FROM unnest($4::uuid[], $5::int[], $6::float8[]) q (id, edition, departs_s)
         WHERE (SELECT p.status = 'confirmed' AND p.edition = q.edition
                       AND (abs(p.departs_s - q.departs_s) > ${UNCHANGED_S}) IS NOT TRUE
                FROM platoon_data.trips p WHERE p.id = q.id) IS NOT TRUE)
       ON CONFLICT DO NOTHING RETURNING id`,
      [trip, version, id, ...columns, terms.lapsesS, lifeS, terms, sheets, line],
    );
    if (rows.length > 0) this.note('offer.made', trip, id);
    return rows.length > 0;
  }

  /** Leaves the live ones among these trips on the timetables that they have, to be matched again. */
  async free(ids: readonly string[], rematch: Rematch, knownS?: number): Promise<void> {
    if (ids.length === 0) return;
    const rows = await this.session.query<{ id: string }>(
      `WITH freed AS (
         UPDATE platoon_data.trips
         SET version = version + 1, status = 'confirmed', role = CASE WHEN platoon IS NULL THEN 'master' ELSE role END,
             rematch = $2, rematch_at = ${REMATCH_AT}, known_s = greatest(known_s, $3)
         WHERE id = ANY ($1::uuid[]) AND ${IS_LIVE} RETURNING id, number, solo_distance_m)
       SELECT id FROM freed ORDER BY solo_distance_m DESC, number`,
      [ids, rematch, knownS],
    );
    for (const { id } of rows) this.freed.add(id);
  }

  /** Records where the trip can be met, and that it needs no more matching. */
  async index(trip: Pick<StoredTrip, 'id' | 'number' | 'pool'>, passages: readonly Passage[]): Promise<void> {
    await dropPassages(this.session, [trip.number]);
    await addPassages(this.session, trip, passages);
    await this.session.query('UPDATE platoon_data.trips SET rematch = NULL WHERE id = $1', [trip.id]);
  }

  /** Leaves a trip to be matched again by the clock of any server. */
  async postpone(trip: string): Promise<void> {
    await this.session.query(`UPDATE platoon_data.trips SET rematch = 'any', rematch_at = now() WHERE id = $1`, [trip]);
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
       UPDATE platoon_data.trips t SET accepted_offer = taken.id, rematch = NULL, delay_s = 0
       FROM taken WHERE t.id = $1 RETURNING t.id`,
      [trip, offer],
    );
    if (rows.length > 0) this.note('offer.confirmed', trip, offer);
    return rows.length > 0;
  }

  /** Writes new timetables, and withdraws the offers that they rule out. The caller has checked what was `read`. */
  async revise({ map, rows, platoons, dissolved, changes, freed, knownS }: Revision): Promise<void> {
    const { session } = this;
    await updateTrips(session, rows);
    const moved = rows.filter(({ passages }) => passages);
    const numbers = moved.map(({ number }) => number);
    if (moved.length > 0) await dropPassages(session, numbers);
    for (const row of moved) if (row.passages?.length) await addPassages(session, row, row.passages);
    for (const platoon of platoons) await savePlatoon(session, map, platoon);
    if (dissolved.length > 0) {
      await session.query('DELETE FROM platoon_data.platoons WHERE id = ANY ($1::bigint[])', [dissolved]);
    }
    for (const { type, trip } of changes) this.note(type, trip);
    await this.endOffers(
      'offer.withdrawn',
      `trip = ANY ($1::uuid[]) OR partners && $1::uuid[] AND EXISTS (
         SELECT FROM unnest(partners, departures) was (id, departs_s)
         JOIN unnest($1::uuid[], $2::float8[], $3::boolean[]) now (id, departs_s, is_retimed) USING (id)
         WHERE is_retimed OR abs(was.departs_s - now.departs_s) > ${UNCHANGED_S})`,
      (['id', 'departsS', 'isRetimed'] as const).map((field) => rows.map((row) => row[field])),
      knownS,
    );
    await this.free(freed, 'any', knownS);
  }

  /** For a trip that is to set out anew. */
  async forgetReport(trip: string): Promise<void> {
    await this.session.query('UPDATE platoon_data.trips SET report = NULL, delay_s = 0, known_s = NULL WHERE id = $1', [
      trip,
    ]);
  }

  end(trip: string, status: 'cancelled' | 'completed'): Promise<number> {
    return this.endTrips(status, 'id = $1', [trip]);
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
  async claimFreed(maps: readonly string[], most: number): Promise<void> {
    const rows = await this.session.query<{ id: string }>(
      `UPDATE platoon_data.trips SET rematch_at = now() + interval '30 s'
       WHERE id = ANY (ARRAY(SELECT id FROM platoon_data.trips
                             WHERE rematch IS NOT NULL AND rematch_at <= now() AND (map = ANY ($2)) IS TRUE
                             ORDER BY rematch_at LIMIT $1)) RETURNING id`,
      [most, maps],
    );
    for (const { id } of rows) this.freed.add(id);
  }

  private async endTrips(status: 'cancelled' | 'completed', where: string, params: unknown[]): Promise<number> {
    const rows = await this.session.query<{ id: string; number: number }>(
      `UPDATE platoon_data.trips
       SET version = version + 1, status = '${status}', rematch = NULL,
           role = CASE WHEN platoon IS NULL THEN 'master' ELSE role END
       WHERE ${where} RETURNING id, number::float8`,
      params,
    );
    if (rows.length === 0) return 0;
    const [ids, numbers] = [rows.map(({ id }) => id), rows.map(({ number }) => number)];
    for (const id of ids) this.note(`trip.${status}`, id);
    await dropPassages(this.session, numbers);
    await this.endOffers('offer.withdrawn', 'trip = ANY ($1::uuid[]) OR partners && $1::uuid[]', [ids]);
    return rows.length;
  }

  /** A driver who lets an offer go is not asked again to drive with those trips, nor at once to follow another. */
  private async endOffers(type: Change['type'], where: string, params: unknown[], knownS?: number): Promise<number> {
    const rows = await this.session.query<{ id: string; trip: string; partners: string[] }>(
      `DELETE FROM platoon_data.offers WHERE ${where} RETURNING id, trip, partners::text[]`,
      params,
    );
    const wasLetGo = type !== 'offer.withdrawn';
    for (const { id, trip, partners } of rows) {
      this.note(type, trip, id);
      if (!wasLetGo) continue;
      await this.session.query('UPDATE platoon_data.trips SET declined = declined || $2::uuid[] WHERE id = $1', [
        trip,
        partners,
      ]);
    }
    const trips = rows.map(({ trip }) => trip);
    await this.free(trips, wasLetGo ? 'lead' : 'any', knownS);
    return rows.length;
  }

  private note(type: Change['type'], trip: string, offer: string | null = null): void {
    this.changes.push({ type, trip, offer });
  }
}
