/** The running service: it decides which thread answers each request. It knows nothing of HTTP. */
import type { Logger } from 'pino';
import { isPlain, type Wanted } from '../formats/plan/plan-formats.ts';
import { type RouteRequest, routeAsPlan } from '../planning/problem/request.ts';
import { metricSpecs } from '../planning/problem/settings.ts';
import type { Database } from '../store/database.ts';
import { addJob, type Job, type TakenJob } from '../store/jobs/jobs.ts';
import { checkOwnPlan } from '../store/plans/plan-list.ts';
import type { Gauge } from './jobs/gauge.ts';
import { whereabouts } from './maps/choose-map.ts';
import { LoadedMaps } from './maps/loaded-maps.ts';
import type { ServedMap } from './maps/served-map.ts';
import type { Answer } from './plans/answer.ts';
import {
  exampleTask,
  jobTask,
  metricNeeds,
  metricNeedsTask,
  type PlanOrder,
  parseFleetTask,
  planTask,
  readJobTask,
  readPlan,
  readPlanTask,
  routeTask,
  savedPlanTask,
  type Upload,
  type Written,
  writeRoute,
} from './tasks.ts';
import { LoopBudget } from './workers/loop-budget.ts';
import { type PoolLimits, WorkerPool } from './workers/pool.ts';
import type { Lane } from './workers/queue.ts';

/** A body up to this size is read on the main thread, in about the time of a hop to a worker and back. */
const INLINE_BODY_BYTES = 4096;
/** Each vehicle may bring a new metric, which takes up to a millisecond to make. */
const INLINE_FLEET = 12;
const QUICK_BODY_BYTES = 256 * 1024;
const SMALL_FLEET = 50;

const readingLane = ({ body }: Upload): Lane => (body.length <= QUICK_BODY_BYTES ? 'quick' : 'heavy');

export interface ServiceLimits extends PoolLimits {
  metricBudgetBytes: number;
  /** The names of the maps to hold. By default, all. */
  maps?: readonly string[];
}

/** A `signal` is aborted when the client has gone. */
export class Service {
  readonly pool: WorkerPool;
  readonly maps: LoadedMaps;
  private readonly loop = new LoopBudget();

  constructor(
    readonly db: Database,
    private readonly limits: ServiceLimits,
    log: Logger,
  ) {
    this.pool = new WorkerPool(limits, log);
    this.maps = new LoadedMaps(db, this.pool, limits.metricBudgetBytes, log, limits.maps);
  }

  async start(): Promise<void> {
    await Promise.all([this.pool.started, this.maps.loadAll()]);
  }

  close(): Promise<void> {
    this.maps.close();
    return this.pool.close();
  }

  /** On a ready metric a route takes less than the hop to a worker, so it is found here while the loop has time. */
  route(request: RouteRequest, wanted: Wanted, gone: () => AbortSignal): Promise<Answer> {
    const where = whereabouts(request);
    return this.maps.use<Answer>(request.map, where, async (map) => {
      const { router, places } = map;
      const input = { request, mapName: map.info.name, wanted };
      const indexed = (request.algorithm ?? 'auto') === 'auto' && !request.avoid_areas;
      const [spec] = metricSpecs(routeAsPlan(request));
      const ready = indexed && router.isReady(spec);
      const { format } = wanted;
      const inline =
        ready &&
        where.names.length === 0 &&
        isPlain(format) &&
        this.loop.attempt((shouldStop) => writeRoute(input, format, { router, places, shouldStop }));
      if (inline) return inline;
      const job = { lane: ready ? 'quick' : 'small', signal: gone(), specs: [spec] } as const;
      if (indexed) await map.prepare([{ spec, searches: 1 }], job);
      return map.run(routeTask, input, job);
    });
  }

  async plan(upload: Upload, wanted: Wanted, signal: AbortSignal, carrier?: string): Promise<Answer> {
    const tiny = upload.body.length <= INLINE_BODY_BYTES;
    const reading = { lane: readingLane(upload), signal };
    const read =
      (tiny && this.loop.attempt(() => readPlan(upload))) || (await this.pool.run(readPlanTask, upload, reading));
    const job = { lane: read.vehicles <= SMALL_FLEET ? 'small' : 'heavy', signal } as const;
    return this.maps.use(read.map, read.where, async (map) => {
      const needs =
        (read.vehicles <= INLINE_FLEET && tiny && this.loop.attempt(() => metricNeeds(read.bytes, map))) ||
        (await map.run(metricNeedsTask, read.bytes, reading));
      await map.prepare(needs, job);
      const order = { ...this.orderFor(map, read.bytes), spentMs: read.readMs, keeping: { carrier } };
      const db = read.save ? this.db : undefined;
      const kind = read.searches ? 'search' : 'rule';
      return map.run(planTask, { ...order, wanted }, { ...job, kind, db, specs: needs.map(({ spec }) => spec) });
    });
  }

  /** For any map of the database, since another process may hold it. */
  async postJob(upload: Upload, mostWaiting: number, signal: AbortSignal, carrier?: string): Promise<Job> {
    const read = await this.pool.run(readJobTask, upload, { lane: readingLane(upload), signal });
    const { name } = await this.maps.choose(await this.maps.stored(), read.map, read.where);
    const job = { map: name, carrier: carrier ?? null, vehicles: read.vehicles, request: read.bytes };
    return addJob(this.db, job, mostWaiting);
  }

  /** Saves the plan, and with it ends the job. */
  planJob({ id, run, carrier, map: name, request }: TakenJob, gauge: Gauge, signal: AbortSignal): Promise<void> {
    const job = { lane: 'heavy', signal, patient: true } as const;
    return this.maps.use(name, undefined, async (map) => {
      const needs = await map.run(metricNeedsTask, request, job);
      await map.prepare(needs, job);
      const order = { ...this.orderFor(map, request), keeping: { carrier, job: { id, run } }, gauge };
      await map.run(jobTask, order, { ...job, db: this.db, specs: needs.map(({ spec }) => spec) });
    });
  }

  private orderFor(map: ServedMap, packed: Uint8Array): PlanOrder {
    // Half of the time is left for the work before and after the search.
    return { packed, mapName: map.info.name, maxSearchS: this.limits.maxRunS / 2 };
  }

  parseFleet(upload: Upload, signal: AbortSignal): Promise<Written> {
    return this.pool.run(parseFleetTask, upload, { lane: readingLane(upload), signal });
  }

  async savedPlan(id: string, wanted: Wanted, signal: AbortSignal, carrier?: string): Promise<Answer> {
    if (carrier !== undefined) await checkOwnPlan(this.db, id, carrier);
    return this.pool.run(savedPlanTask, { id, wanted }, { lane: 'small', signal, db: this.db });
  }

  example(name: string, signal: AbortSignal): Promise<Written> {
    return this.maps.use(name, undefined, async (map) => {
      map.example ??= await map.run(exampleTask, name, { lane: 'small', signal });
      return map.example;
    });
  }
}
