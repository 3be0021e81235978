/** A request id, a log line and metrics for each request. The last two are made after the answer has gone. */
import { randomUUID } from 'node:crypto';
import type { RequestHandler } from 'express';
import { type DestinationStream, type Logger, pino } from 'pino';
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { ErrorCode } from '../errors.ts';
import type { Service } from '../service/service.ts';
import { LANES } from '../service/workers/queue.ts';
import type { Endpoint } from './endpoint.ts';

declare global {
  namespace Express {
    interface Locals {
      requestId: string;
      endpoint?: Endpoint;
      /** The place of the request's API key in the list, from 1. */
      key?: number;
      code?: ErrorCode;
    }
  }
}

/** The status that nginx made customary for a client that left before its answer. */
const CLIENT_GONE = 499;
const BUCKETS_S = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300];
/** Lines are written in batches, since waking a thread for each costs more than making it. */
const LOG_BUFFER = { minLength: 8192, periodicFlush: 100, maxLength: 16 * 2 ** 20 };
const USABLE_ID = /^[\w.:=-]{1,100}$/;

let standardError: DestinationStream | undefined;

export function createLog(level: string, destination?: DestinationStream): Logger {
  // If nobody reads the log, or its disk is full, lines are lost rather than requests.
  standardError ??= pino.destination({ dest: 2, sync: false, ...LOG_BUFFER }).on('error', () => {});
  const formatters = { level: (label: string) => ({ level: label }) };
  // Only these of an error's properties: a driver's may hold its connection's settings.
  const err = (error?: Error): object | undefined => error && { message: error.message, stack: error.stack };
  const options = { level, formatters, serializers: { err }, timestamp: pino.stdTimeFunctions.isoTime };
  return pino(options, destination ?? standardError);
}

let processMetrics: Registry | undefined;

export function createMetrics({ pool, maps }: Service): Registry {
  if (!processMetrics) {
    // These start observers that cannot be stopped, so servers in one process share them.
    processMetrics = new Registry();
    collectDefaultMetrics({ register: processMetrics });
  }
  const registry = Registry.merge([processMetrics]);
  const registers = [registry];
  const gauge = (name: string, help: string, label: string | null, read: () => [string, number][] | number): Gauge =>
    new Gauge({
      name,
      help,
      registers,
      labelNames: label ? [label] : [],
      collect() {
        this.reset();
        const values = read();
        if (typeof values === 'number') this.set(values);
        else for (const [key, value] of values) this.labels(key).set(value);
      },
    });
  gauge('platoon_workers_busy', 'Workers that are running a task', null, () => pool.busy);
  gauge('platoon_queue_length', 'Tasks that wait for a worker', 'lane', () =>
    LANES.map((lane) => [lane, pool.waiting(lane)]),
  );
  gauge('platoon_maps_loaded', 'Maps in memory', null, () => maps.loaded.length);
  gauge('platoon_metric_cache_bytes', 'Memory in customized metrics', 'map', () =>
    maps.loaded.map(({ info, router }) => [info.name, router.customizations().reduce((sum, c) => sum + c.bytes, 0)]),
  );
  gauge('platoon_database_up', 'Whether the last query for the maps was answered', null, () =>
    Number(maps.databaseReachable),
  );
  new Counter({
    name: 'platoon_worker_restarts_total',
    help: 'Workers that ended and were replaced',
    registers,
    collect() {
      this.reset();
      this.inc(pool.restarts);
    },
  });
  return registry;
}

export function observe(log: Logger, registry: Registry): RequestHandler {
  const durations = new Histogram({
    name: 'platoon_http_request_duration_seconds',
    help: 'From the headers of a request to the end of its answer',
    labelNames: ['method', 'route', 'status'],
    buckets: BUCKETS_S,
    registers: [registry],
  });
  return (request, response, next) => {
    const startedMs = performance.now();
    const { locals } = response;
    const given = request.headers['x-request-id'];
    locals.requestId = typeof given === 'string' && USABLE_ID.test(given) ? given : randomUUID();
    response.setHeader('X-Request-Id', locals.requestId);
    const { method, path, ip } = request;
    response.on('close', () => {
      const ms = performance.now() - startedMs;
      const status = response.headersSent ? response.statusCode : CLIENT_GONE;
      const { requestId, endpoint, code, key } = locals;
      durations.observe({ method, route: endpoint?.path ?? 'other', status }, ms / 1000);
      const routine = status < 400 && (!endpoint || endpoint.open || endpoint.frequent);
      // The query, the headers and the body stay out: they hold keys, and where people drive.
      const line = { request_id: requestId, method, path, status, code, ms: Math.round(100 * ms) / 100, ip, key };
      log[routine ? 'debug' : 'info'](line, 'Request');
    });
    next();
  };
}
