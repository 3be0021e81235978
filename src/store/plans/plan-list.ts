/** Saved plans, without their features. A carrier finds only its own. */
import { PlatoonError } from '../../errors.ts';
import type { Queryable } from '../sessions.ts';
import { isoTime, isUuid, storableText } from '../values.ts';

export interface PlanEntry {
  id: string;
  map: string;
  created_at: string;
  vehicles: number;
  in_platoon: number;
  saving_pct: number;
  cost: number;
  solo_cost: number;
  cost_unit: string;
  start: string | null;
}

/** Microseconds and an id. It holds its place even if that plan is deleted. */
export const PLAN_CURSOR = /^\d{1,16}_[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

const OWN = '($1::text IS NULL OR carrier = $1)';

export const noSuchPlan = (id: string): PlatoonError =>
  new PlatoonError(
    'not_found',
    `There is no saved plan "${id}". Only a job's plan, or one made with save: true, is kept.`,
  );

/** Newest first. `last` is the cursor to go on from, if there are more. */
export async function listPlans(
  db: Queryable,
  { carrier, map, after, limit }: { carrier?: string; map?: string; after?: string; limit: number },
): Promise<{ plans: PlanEntry[]; last: string | undefined }> {
  const [micros, id] = after?.split('_') ?? [];
  const rows = await db.query<PlanEntry & { cursor: string }>(
    `SELECT p.id, map, ${isoTime('saved_at')} AS created_at, vehicles, in_platoon, saving_pct, cost, solo_cost,
            coalesce(cost_unit, 'm') AS cost_unit, start,
            (extract(epoch FROM saved_at) * 1000000)::bigint || '_' || p.id AS cursor
     FROM (SELECT * FROM platoon_data.plans
           WHERE ${OWN} AND ($2::text IS NULL OR map = $2)
             AND ($3::bigint IS NULL OR (saved_at, id) < (to_timestamp(0) + $3 * interval '1 microsecond', $4::uuid))
           ORDER BY saved_at DESC, id DESC LIMIT $5) p,
          json_to_record(summary) AS s(vehicles integer, in_platoon integer, saving_pct float8, cost float8,
                                       solo_cost float8, cost_unit text, start text)
     ORDER BY saved_at DESC, p.id DESC`,
    [carrier, map && storableText(map), micros, id, limit + 1],
  );
  const plans = rows.slice(0, limit).map(({ cursor: _cursor, ...plan }) => plan);
  return { plans, last: rows.length > limit ? rows[limit - 1].cursor : undefined };
}

async function onOwnPlan(db: Queryable, verb: string, id: string, carrier: string | undefined): Promise<void> {
  const sql = `${verb} FROM platoon_data.plans WHERE ${OWN} AND id = $2 ${verb === 'DELETE' ? 'RETURNING id' : ''}`;
  if (!isUuid(id) || (await db.query(sql, [carrier, id])).length === 0) throw noSuchPlan(id);
}

export const checkOwnPlan = (db: Queryable, id: string, carrier: string): Promise<void> =>
  onOwnPlan(db, 'SELECT', id, carrier);

export const deletePlan = (db: Queryable, id: string, carrier: string | undefined): Promise<void> =>
  onOwnPlan(db, 'DELETE', id, carrier);
