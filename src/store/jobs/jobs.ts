/**
 * Plans that are made in the background. pg-boss decides who gets a job and how often it is tried. `plan_jobs` has what
 * pg-boss has no place for: the request, the progress, the worker's last sign of life and the outcome. Each change is
 * one transaction over both, and a job leaves its queue as it ends.
 */
import { randomUUID } from 'node:crypto';
import { type ErrorCode, type Fault, PlatoonError } from '../../errors.ts';
import type { Database, Queryable } from '../sessions.ts';
import { isoTime, isUuid, storableJson } from '../values.ts';
import { queueOf, withBoss } from './job-queues.ts';

export const JOB_STATUSES = ['queued', 'running', 'done', 'failed', 'cancelled'] as const;
/** A job fails when this many of its runs have been lost. */
export const MOST_LOSSES = 3;
const KEPT = '7 days';

export interface Job {
  id: string;
  status: (typeof JOB_STATUSES)[number];
  progress: number;
  stage: string | null;
  plan: string | null;
  problem: { code: ErrorCode; message: string; faults: Fault[] } | null;
  map: string;
  vehicles: number;
  created_at: string;
}

/** One worker's turn at a job. Once the job is cancelled or given to another, it can change nothing. */
export interface Run {
  id: string;
  run: number;
}

export interface TakenJob extends Run {
  map: string;
  carrier: string | null;
  vehicles: number;
  losses: number;
  request: Uint8Array;
}

type Transactions = Pick<Database, 'transaction'>;

const TABLE = 'platoon_data.plan_jobs';
const COLUMNS = `id, status, progress, stage, plan, problem, map, vehicles, ${isoTime('created_at')} AS created_at`;
const CURRENT_RUN = `id = $1 AND run = $2 AND status = 'running'`;
const UNFINISHED = `status IN ('queued', 'running')`;
const OWN = 'id = $1 AND ($2::text IS NULL OR carrier = $2)';

/** One that has run before goes first. */
async function enqueue(session: Queryable, id: string, map: string, losses: number, again: boolean): Promise<void> {
  const options = { id, retryLimit: MOST_LOSSES - 1 - losses, priority: Number(again) };
  if (!(await withBoss(session, (boss) => boss.send(queueOf(map), {}, options)))) {
    throw new PlatoonError('conflict', `The map "${map}" has lost its queue of jobs. Import it again.`);
  }
}

/** Ends the jobs that `where` finds. `set` says how. */
async function end(session: Queryable, where: string, set: string, params: unknown[]): Promise<boolean> {
  const ended = await session.query<{ id: string; map: string }>(
    `UPDATE ${TABLE} SET ${set}, stage = NULL, request = NULL, seen_at = now() WHERE ${where} RETURNING id, map`,
    params,
  );
  for (const { id, map } of ended) await withBoss(session, (boss) => boss.deleteJob(queueOf(map), id));
  return ended.length > 0;
}

function fail(session: Queryable, where: string, params: unknown[], error: PlatoonError): Promise<boolean> {
  const problem = storableJson({ code: error.code, message: error.message, faults: error.faults });
  return end(session, where, `status = 'failed', problem = $${params.length + 1}`, [...params, problem]);
}

/** Each carrier may have `mostWaiting` jobs in the queues, and so may all other clients together. */
export function addJob(
  db: Database,
  { map, carrier, vehicles, request }: Pick<TakenJob, 'map' | 'carrier' | 'vehicles' | 'request'>,
  mostWaiting: number,
): Promise<Job> {
  const id = randomUUID();
  return db.transaction(async (session) => {
    const [job] = await session.query<Job>(
      `INSERT INTO ${TABLE} (id, map, carrier, vehicles, request) SELECT $1, $2, $3, $4, $5
       WHERE (SELECT count(*) FROM ${TABLE} WHERE status = 'queued' AND carrier IS NOT DISTINCT FROM $3) < $6
       RETURNING ${COLUMNS}`,
      [id, map, carrier, vehicles, request, mostWaiting],
    );
    if (!job) {
      const remedy = 'Try again later, cancel some, or raise PLATOON_MAX_JOBS on the server.';
      throw new PlatoonError('unavailable', `As many jobs are waiting as may (${mostWaiting}). ${remedy}`);
    }
    await enqueue(session, id, map, 0, false);
    return job;
  });
}

/** Here and below, a carrier finds only its own. */
export async function readJob(db: Queryable, id: string, carrier: string | undefined): Promise<Job> {
  const [job] = isUuid(id) ? await db.query<Job>(`SELECT ${COLUMNS} FROM ${TABLE} WHERE ${OWN}`, [id, carrier]) : [];
  if (job) return job;
  throw new PlatoonError('not_found', `There is no job "${id}". A job is kept for ${KEPT} after it ends.`);
}

/** A job that has ended stays as it is. */
export function cancelJob(db: Database, id: string, carrier: string | undefined): Promise<Job> {
  return db.transaction(async (session) => {
    if (isUuid(id)) await end(session, `${OWN} AND ${UNFINISHED}`, `status = 'cancelled'`, [id, carrier]);
    return readJob(session, id, carrier);
  });
}

/** The job that is next on any of these maps. It only reads, so idle workers write nothing. */
export async function peekJob(db: Queryable, maps: string[]): Promise<Pick<TakenJob, 'map' | 'losses'> | undefined> {
  const sql = `SELECT map, losses FROM ${TABLE} WHERE status = 'queued' AND map = ANY($1) ORDER BY created_at LIMIT 1`;
  return (await db.query<TakenJob>(sql, [maps]))[0];
}

export function takeJob(db: Database, map: string): Promise<TakenJob | undefined> {
  return db.transaction(async (session) => {
    const [next] = await withBoss(session, (boss) => boss.fetch(queueOf(map)));
    if (!next) return undefined;
    const [job] = await session.query<TakenJob>(
      `UPDATE ${TABLE} SET status = 'running', run = run + 1, seen_at = now() WHERE id = $1 AND status = 'queued'
       RETURNING id, run, map, carrier, vehicles, losses, request`,
      [next.id],
    );
    return job;
  });
}

/** False if the run is no longer wanted. */
export async function reportProgress(
  db: Queryable,
  { id, run }: Run,
  progress: number,
  stage: string,
): Promise<boolean> {
  // A report may cross the commit of its own run's plan.
  const sql = `UPDATE ${TABLE} SET progress = greatest(progress, $3), seen_at = now(),
                 stage = CASE WHEN status = 'running' THEN nullif($4, '') END
               WHERE id = $1 AND run = $2 AND status IN ('running', 'done') RETURNING id`;
  return (await db.query(sql, [id, run, progress, stage])).length > 0;
}

/** For the transaction that saves the plan, which it undoes unless the run is still wanted. So a job has one plan. */
export async function finishJob(session: Queryable, { id, run }: Run, plan: string): Promise<void> {
  if (await end(session, CURRENT_RUN, `status = 'done', progress = 1, plan = $3`, [id, run, plan])) return;
  throw new PlatoonError('conflict', 'The job was cancelled, or given to another worker.');
}

export function failJob(db: Transactions, { id, run }: Run, error: PlatoonError): Promise<boolean> {
  return db.transaction((session) => fail(session, CURRENT_RUN, [id, run], error));
}

async function requeue(session: Queryable, { id, run }: Run, lost: boolean): Promise<TakenJob | undefined> {
  const [job] = await session.query<TakenJob>(
    `UPDATE ${TABLE} SET status = 'queued', progress = 0, stage = NULL, losses = losses + $3 WHERE ${CURRENT_RUN}
     RETURNING id, map, losses`,
    [id, run, Number(lost)],
  );
  return job;
}

/** For a worker that is shutting down. It does not count against the job. */
export function handBackJob(db: Transactions, run: Run): Promise<void> {
  return db.transaction(async (session) => {
    const job = await requeue(session, run, false);
    if (!job) return;
    await withBoss(session, (boss) => boss.deleteJob(queueOf(job.map), job.id));
    await enqueue(session, job.id, job.map, job.losses, true);
  });
}

/** The job is tried again, unless it has been lost too often. False if the run had already ended. */
export function loseJob(db: Transactions, run: Run, reason: string): Promise<boolean> {
  return db.transaction(async (session) => {
    const job = await requeue(session, run, true);
    if (!job) return false;
    const queued = await withBoss(session, async (boss) => {
      await boss.fail(queueOf(job.map), job.id);
      return boss.getJobById(queueOf(job.map), job.id);
    });
    if (queued?.state === 'retry') return true;
    const message = `The job was begun ${job.losses} times, and each time its worker was lost. The last time: ${reason}`;
    return fail(session, 'id = $1', [job.id], new PlatoonError('unavailable', message));
  });
}

/** Runs whose workers have not reported for this long, each with when it last did. */
export function silentRuns(db: Queryable, silenceS: number): Promise<(Run & { seen: string })[]> {
  return db.query(
    `SELECT id, run, seen_at::text AS seen FROM ${TABLE}
     WHERE status = 'running' AND seen_at < now() - $1 * interval '1 second'`,
    [silenceS],
  );
}

/** Fails the jobs that wait for a map that has been removed, and deletes those that ended long ago. */
export function tidyJobs(db: Transactions): Promise<void> {
  const orphaned = `status = 'queued' AND map NOT IN (SELECT name FROM platoon_data.maps)`;
  const removed = new PlatoonError('not_found', "The job's map was removed. Import it, and post the job again.");
  const old = `status IN ('done', 'failed', 'cancelled') AND created_at < now() - $1::interval`;
  return db.transaction(async (session) => {
    await fail(session, orphaned, [], removed);
    await session.query(`DELETE FROM ${TABLE} WHERE ${old} AND seen_at < now() - $1::interval`, [KEPT]);
  });
}

export type JobCount = Pick<Job, 'map' | 'status'> & { count: number };

export function countJobs(db: Queryable): Promise<JobCount[]> {
  return db.query(`SELECT map, status, count(*)::integer FROM ${TABLE} WHERE ${UNFINISHED} GROUP BY map, status`);
}
