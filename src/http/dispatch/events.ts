/** The stream of changes, as server-sent events. */
import { once } from 'node:events';
import { z } from 'zod';
import { errorFromFaults, PlatoonError } from '../../errors.ts';
import { fieldFault, parseRequest } from '../../planning/problem/request.ts';
import type { Context, Endpoint } from '../endpoint.ts';
import { streamSchema, wholeNumber } from './schemas.ts';

const HEADER = 'Last-Event-ID';
/** Proxies drop a connection that is silent for a minute or so. */
const HEARTBEAT_MS = 15_000;
const RECONNECT_MS = 1000;

const resumeSchema = z.object({ [HEADER]: wholeNumber.optional(), after: wholeNumber.optional() });

export function eventsEndpoint({ desk: { feed }, closing }: Context): Endpoint {
  return {
    id: 'events',
    method: 'get',
    path: '/v1/events',
    tag: 'Dispatch',
    summary: 'Every change to a trip, from any server, as server-sent events',
    query: [{ name: 'after', type: 'number', help: 'begin after this event; 0 gives all (default: from now on)' }],
    headers: [{ name: HEADER, type: 'number', help: 'resume after this event, whatever `after` says' }],
    responses: { 200: { description: 'A stream with no end', content: { 'text/event-stream': streamSchema } } },
    async handle(request, response, query) {
      const asked = parseRequest(resumeSchema, { ...query, [HEADER]: request.get(HEADER) || undefined });
      const field = asked[HEADER] === undefined ? 'after' : HEADER;
      // A browser's EventSource never tries again after an error, so an outage only keeps the stream waiting.
      const last = await feed.lastId().catch((error) => {
        if (!(error instanceof PlatoonError && error.code === 'unavailable')) throw error;
        return undefined;
      });
      const after = asked[field] ?? last;
      if (after !== undefined && after > (last ?? Infinity)) {
        const problem = `there is no event ${after}; the last is ${last}. Is it from another database? Leave it out to listen from now on`;
        throw errorFromFaults('invalid_request', [fieldFault([field], problem)]);
      }
      response.writeHead(200, {
        'Content-Type': 'text/event-stream',
        'Cache-Control': 'no-store',
        'X-Accel-Buffering': 'no',
      });
      if (request.method === 'HEAD' || response.closed) return void response.end();
      // An id with no data is no event, but a client that is cut off before its first resumes from it.
      const start = asked[field] === undefined && last !== undefined ? `id: ${last}\n` : '';
      response.write(`retry: ${RECONNECT_MS}\n${start}\n`);

      const ended = new AbortController();
      const { signal } = ended;
      closing.addEventListener('abort', () => ended.abort(), { signal });
      response.once('close', () => ended.abort());
      if (closing.aborted) ended.abort();
      const heartbeat = setInterval(() => response.writableNeedDrain || response.write(':\n\n'), HEARTBEAT_MS);
      const listening = { after, fromFirst: field === 'after', carrier: response.locals.carrier, signal };
      for await (const events of feed.listen(listening, last)) {
        const text = events.map((event) => `id: ${event.id}\ndata: ${JSON.stringify(event)}\n\n`).join('');
        if (!response.write(text)) await once(response, 'drain', { signal }).catch(() => {});
      }
      clearInterval(heartbeat);
      // A client that has stopped reading must not hold up a shutdown.
      if (response.writableNeedDrain) response.destroy();
      else response.end();
    },
  };
}
