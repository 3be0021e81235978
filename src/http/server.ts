/** Starts and stops the HTTP server. */
import { once, setMaxListeners } from 'node:events';
import { createServer, IncomingMessage, type Server, ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import type { Express, Request, Response } from 'express';
import type { DestinationStream } from 'pino';
import { Desk } from '../dispatch/desk.ts';
import { inWorkers } from '../dispatch/workshop.ts';
import { PlatoonError } from '../errors.ts';
import { JobRunner } from '../service/jobs/runner.ts';
import { Service } from '../service/service.ts';
import type { Database } from '../store/database.ts';
import { answerUnparsed } from './answers/problems.ts';
import { createApp } from './app.ts';
import { createLog } from './observe.ts';
import { BodyReader } from './requests/body.ts';
import { allKeys, type Environment, readSettings, serviceLimits } from './settings.ts';

export interface ServerOptions {
  db: Database;
  /** 0 takes any free port. */
  port: number;
  host: string;
  /** The `PLATOON_*` settings. By default `process.env`. */
  env?: Environment;
  /** False leaves the queued jobs to other processes. */
  work?: boolean;
  /** The built map page. By default the package's own. */
  webDir?: string;
  /** Takes the log's lines. By default standard error. */
  logTo?: DestinationStream;
}

export interface RunningServer {
  url: string;
  /** Stops listening, finishes what was begun, and ends the workers. The database stays open. */
  close(): Promise<void>;
}

const MB = 2 ** 20;
/** A shutdown does not wait for an upload that has been silent for this long. */
const STALLED_MS = 10_000;
/** An idle connection outlives the 60 s after which load balancers drop theirs, so that they never reuse a dead one. */
const TIMEOUTS = { keepAliveTimeout: 65_000, headersTimeout: 30_000, requestTimeout: 300_000 };

/** Express swaps the prototype of each request and response, which slows all code that touches them, unless they have it. */
function serverFor(app: Express): Server {
  class AppRequest extends IncomingMessage {}
  class AppResponse<R extends IncomingMessage> extends ServerResponse<R> {}
  app.request = Object.setPrototypeOf(AppRequest.prototype, app.request) as Request;
  app.response = Object.setPrototypeOf(AppResponse.prototype, app.response) as Response;
  return createServer({ ...TIMEOUTS, IncomingMessage: AppRequest, ServerResponse: AppResponse });
}

async function listen(server: Server, port: number, host: string): Promise<string> {
  try {
    await once(server.listen({ port, host, backlog: 4096 }), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const problem =
      code === 'EADDRINUSE'
        ? `Port ${port} is in use on ${host}. Stop what is using it, or choose another with --port.`
        : `Cannot listen on ${host}, port ${port} (${message}). Choose another --host or --port.`;
    throw new PlatoonError('unavailable', problem);
  }
  return `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

/** Listens at once, so that /health answers, and resolves when the maps have loaded. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { db, port, host, env = process.env, work = true } = options;
  const settings = readSettings(env, host);
  const log = createLog(settings.PLATOON_LOG_LEVEL, options.logTo);
  const limits = serviceLimits(settings);
  const service = new Service(db, limits, log);
  const desk = new Desk(
    db,
    (guarded) => inWorkers(service, guarded),
    settings.PLATOON_OFFER_S,
    (err) => log.error({ err }, 'Trips could not be brought up to date'),
  );
  // Half of the room for heavy work, so that requests keep the rest.
  const runner = new JobRunner(service, work ? Math.max(1, Math.floor((limits.workers - 1) / 2)) : 0, log);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const bodies = new BodyReader(settings.PLATOON_MAX_BODY_MB * MB);
  const app = createApp({ service, desk, runner, settings, bodies, closing: closing.signal }, log, options.webDir);

  const server = serverFor(app);
  const answering = new Set<ServerResponse>();
  function answered(this: ServerResponse): void {
    answering.delete(this);
    if (closing.signal.aborted && answering.size === 0) server.closeAllConnections();
  }
  server.on('request', (request, response) => {
    answering.add(response.on('close', answered));
    if (closing.signal.aborted) response.setHeader('Connection', 'close');
    app(request, response);
  });
  server.on('clientError', (error, socket) => {
    const begun = [...answering].some((response) => response.socket === socket && response.headersSent);
    answerUnparsed(error, socket, begun);
  });

  async function shutDown(): Promise<void> {
    for (const response of answering) {
      if (!response.headersSent) response.setHeader('Connection', 'close');
      if (!response.req.complete) response.setTimeout(STALLED_MS, () => response.req.complete || response.destroy());
    }
    closing.abort();
    const deadline = setTimeout(() => server.closeAllConnections(), 1000 * limits.maxRunS);
    const closed = new Promise((resolve) => server.close(resolve));
    if (answering.size === 0) server.closeAllConnections();
    await Promise.all([closed, runner.close()]);
    clearTimeout(deadline);
    desk.close();
    await service.close();
  }

  let closed: Promise<void> | undefined;
  const close = (): Promise<void> => (closed ??= shutDown());
  try {
    const [url] = await Promise.all([listen(server, port, host), service.start()]);
    log.info({ url, workers: limits.workers, keys: allKeys(settings).length }, 'Ready');
    return { url, close };
  } catch (error) {
    await close();
    throw error;
  }
}
