/** The log of every change to a trip. */
import { z } from 'zod';
import type { Queryable } from './sessions.ts';
import { ROLES, STATUSES } from './trips/read.ts';
import { isoTime } from './values.ts';

export const eventSchema = z.object({
  id: z.int(),
  type: z.enum([
    'trip.created',
    'trip.updated',
    'trip.delayed',
    'trip.cancelled',
    'trip.completed',
    'offer.made',
    'offer.confirmed',
    'offer.declined',
    'offer.expired',
    'offer.withdrawn',
    'platoon.changed',
    'platoon.dissolved',
  ]),
  at: z.string(),
  trip: z.string(),
  vehicle: z.string(),
  status: z.enum(STATUSES),
  role: z.enum(ROLES),
  platoon: z.int().nullable(),
  offer: z.string().nullable().describe('The offer that the event is about'),
});

export type TripEvent = z.infer<typeof eventSchema>;
export type StoredEvent = TripEvent & { carrier: string | null };
export type Change = Pick<TripEvent, 'type' | 'trip' | 'offer'>;

const LAST_ID = 'SELECT coalesce(max(id), 0) AS last FROM platoon_data.events';

/** Each with its trip as it now stands. The caller must have the writers' turn. */
export async function appendEvents(session: Queryable, changes: readonly Change[]): Promise<void> {
  if (changes.length === 0) return;
  await session.query(
    `INSERT INTO platoon_data.events (id, type, trip, vehicle, status, role, platoon, offer, carrier)
     SELECT (${LAST_ID}) + c.n, c.type, t.id, t.vehicle, t.status, t.role, t.platoon, c.offer, t.carrier
     FROM unnest($1::text[], $2::uuid[], $3::uuid[]) WITH ORDINALITY c (type, trip, offer, n)
     JOIN platoon_data.trips t ON t.id = c.trip`,
    (['type', 'trip', 'offer'] as const).map((field) => changes.map((change) => change[field])),
  );
}

export async function lastEventId(db: Queryable): Promise<number> {
  const [{ last }] = await db.query<{ last: string }>(LAST_ID);
  return Number(last);
}

export function eventsAfter(db: Queryable, id: number, limit: number): Promise<StoredEvent[]> {
  return db.query(
    `SELECT e.id::float8, type, ${isoTime('at')} AS at, trip, vehicle, status, role, platoon::float8, offer, carrier
     FROM platoon_data.events e WHERE e.id > $1 ORDER BY e.id LIMIT $2`,
    [id, limit],
  );
}
