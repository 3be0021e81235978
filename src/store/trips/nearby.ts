/**
 * The index on time and place. Passages are ordered by place and then by their end, so a look-up steps over the trips
 * that are past without reading them. All but the `wide` ones are short, which bounds it on the other side too.
 */
import type { Queryable } from '../sessions.ts';
import { type Passage, PLACES } from './records.ts';

const WIDE_S = 3 * 3600;
const MOST_NEIGHBOURS = 24;

/** A confirmed trip that somewhere is alone, or leads with room for one more. */
export interface Neighbour {
  id: string;
  version: number;
  holdsOffer: boolean;
  /** It has reported from the road. */
  isUnderWay: boolean;
}

const PASSAGES = 'unnest($1::bigint[], $2::float8[], $3::float8[], $4::real[]) q (place, from_s, until_s, metres)';

/** Each pool has its own range of places, within the 53 bits that a number holds. */
function columnsOf(pool: string, passages: readonly Passage[]): number[][] {
  const first = PLACES * Number.parseInt(pool.slice(0, 7), 16);
  return [
    passages.map(({ place }) => first + place),
    passages.map(({ fromS }) => Math.floor(fromS)),
    passages.map(({ untilS }) => Math.ceil(untilS)),
    passages.map(({ metres }) => Math.ceil(metres)),
  ];
}

export async function dropPassages(session: Queryable, numbers: readonly number[]): Promise<void> {
  await session.query('DELETE FROM platoon_data.passages WHERE trip = ANY ($1::bigint[])', [numbers]);
}

export async function addPassages(
  session: Queryable,
  { number, pool }: { number: number; pool: string },
  passages: readonly Passage[],
): Promise<void> {
  await session.query(
    `INSERT INTO platoon_data.passages (place, from_s, until_s, metres, wide, trip)
     SELECT q.*, until_s - from_s > ${WIDE_S}, $5 FROM ${PASSAGES}`,
    [...columnsOf(pool, passages), number],
  );
}

/** Those with the most road in the same places at the same times come first; with `prefersUnderWay`, those that have
 * reported from the road come before all. `newest` is the last trip that was seen. */
export async function findNeighbours(
  db: Queryable,
  { pool, isReplay, prefersUnderWay }: { pool: string; isReplay: boolean; prefersUnderWay: boolean },
  passages: readonly Passage[],
): Promise<{ neighbours: Neighbour[]; newest: number }> {
  // OFFSET 0 keeps each look-up on its index, where the embedded database has no statistics to go by.
  const [found] = await db.query<{ neighbours: Neighbour[]; newest: number }>(
    `WITH near AS (
       SELECT p.trip, sum(least(p.metres, q.metres) + 1) AS metres
       FROM ${PASSAGES}, (VALUES (false, ${WIDE_S}::float8), (true, 'Infinity')) w (wide, span_s), LATERAL (
         SELECT trip, metres FROM platoon_data.passages
         WHERE place = q.place AND wide = w.wide AND until_s BETWEEN q.from_s AND q.until_s + w.span_s
           AND from_s <= q.until_s AND metres + q.metres > 0 OFFSET 0) p
       GROUP BY p.trip ORDER BY 2 DESC, 1 OFFSET 0),
     found AS (
       SELECT t.* FROM near, LATERAL (
         SELECT id, version, (SELECT true FROM platoon_data.offers WHERE trip = trips.id) IS TRUE AS "holdsOffer",
                (report->>'hasLeft')::boolean IS TRUE AS "isUnderWay"
         FROM platoon_data.trips
         WHERE number = near.trip AND (pool = $5 AND is_replay = $6 AND status = 'confirmed' AND ends_at > now()
                                       AND timetable IS NOT NULL) IS TRUE OFFSET 0) t
       ${prefersUnderWay ? 'ORDER BY "isUnderWay" DESC, near.metres DESC, near.trip' : ''} LIMIT ${MOST_NEIGHBOURS})
     SELECT coalesce(json_agg(found), '[]') AS neighbours,
            (SELECT coalesce(max(number), 0)::float8 FROM platoon_data.trips) AS newest
     FROM found`,
    [...columnsOf(pool, passages), pool, isReplay],
  );
  return found;
}
