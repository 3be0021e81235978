/** The running service: it decides which thread answers each request. It knows nothing of HTTP. */
import type { Logger } from 'pino';
import { isPlain, type Wanted } from '../formats/wanted.ts';
import { type RouteRequest, routeAsPlan } from '../planning/problem/request.ts';
import { metricSpecs } from '../planning/problem/settings.ts';
import type { Database } from '../store/database.ts';
import type { Answer } from './answer.ts';
import { requestBounds } from './choose-map.ts';
import { LoadedMaps } from './loaded-maps.ts';
import { LoopBudget } from './loop-budget.ts';
import {
  exampleTask,
  metricNeeds,
  metricNeedsTask,
  parseFleetTask,
  planTask,
  readPlan,
  readPlanTask,
  routeTask,
  savedPlanTask,
  type Upload,
  type Written,
  writeRoute,
} from './tasks.ts';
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
    this.maps = new LoadedMaps(db, this.pool, limits.metricBudgetBytes, log);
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
    return this.maps.use<Answer>(request.map, requestBounds(request), async (map) => {
      const { router } = map;
      const input = { request, mapName: map.info.name, wanted };
      const indexed = (request.algorithm ?? 'auto') === 'auto';
      const [spec] = metricSpecs(routeAsPlan(request));
      const ready = indexed && router.isReady(spec);
      const { format } = wanted;
      const inline =
        ready &&
        isPlain(format) &&
        this.loop.attempt((shouldStop) => writeRoute(input, format, { router, shouldStop }));
      if (inline) return inline;
      const job = { lane: ready ? 'quick' : 'small', signal: gone(), specs: [spec] } as const;
      if (indexed) await map.prepare([{ spec, searches: 1 }], job);
      return map.run(routeTask, input, job);
    });
  }

  async plan(upload: Upload, wanted: Wanted, signal: AbortSignal): Promise<Answer> {
    const tiny = upload.body.length <= INLINE_BODY_BYTES;
    const reading = { lane: readingLane(upload), signal };
    const read =
      (tiny && this.loop.attempt(() => readPlan(upload))) || (await this.pool.run(readPlanTask, upload, reading));
    const job = { lane: read.vehicles <= SMALL_FLEET ? 'small' : 'heavy', signal } as const;
    return this.maps.use(read.map, read.bounds, async (map) => {
      const needs =
        (read.vehicles <= INLINE_FLEET && tiny && this.loop.attempt(() => metricNeeds(read.bytes, map))) ||
        (await map.run(metricNeedsTask, read.bytes, reading));
      await map.prepare(needs, job);
      // Half of the time is left for the work before and after the search.
      const maxSearchS = this.limits.maxRunS / 2;
      const input = { packed: read.bytes, mapName: map.info.name, wanted, maxSearchS, spentMs: read.readMs };
      const db = read.save ? this.db : undefined;
      return map.run(planTask, input, { ...job, db, specs: needs.map(({ spec }) => spec) });
    });
  }

  parseFleet(upload: Upload, signal: AbortSignal): Promise<Written> {
    return this.pool.run(parseFleetTask, upload, { lane: readingLane(upload), signal });
  }

  savedPlan(id: string, wanted: Wanted, signal: AbortSignal): Promise<Answer> {
    return this.pool.run(savedPlanTask, { id, wanted }, { lane: 'small', signal, db: this.db });
  }

  example(name: string, signal: AbortSignal): Promise<Written> {
    return this.maps.use(name, undefined, async (map) => {
      map.example ??= await map.run(exampleTask, name, { lane: 'small', signal });
      return map.example;
    });
  }
}
