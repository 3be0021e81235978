/** Trips, platoons and events. */
import type { Request, Response } from 'express';
import { Counter, Gauge, type Registry } from 'prom-client';
import { platoonsTask } from '../dispatch/answers.ts';
import type { Desk } from '../dispatch/desk.ts';
import { cancelTrip, confirmOffer, declineOffer, postTrip, readTripId, showTrip } from '../dispatch/trips.ts';
import { errorFromFaults } from '../errors.ts';
import { parseTripRequest } from '../planning/offers/request.ts';
import { Clock } from '../planning/problem/clock.ts';
import { fieldFault, parseRequest } from '../planning/problem/request.ts';
import { findMap } from '../service/maps/choose-map.ts';
import { LAYER_PARAM, readWanted } from './answers/plan-answers.ts';
import { sendCompressible } from './answers/send.ts';
import { eventsEndpoint } from './dispatch-events.ts';
import { answerBody, PAGE, platoonsQuery, platoonsSchema, tripBody, tripSchema } from './dispatch-schemas.ts';
import { type Context, clientGone, type Endpoint } from './endpoint.ts';

const KEY = 'Idempotency-Key';

/** Does what was asked, and gives the id of the trip to show. */
type Action = (request: Request<Record<string, string>>, response: Response, gone: AbortSignal) => Promise<string>;

function readKey(request: Request): string | undefined {
  const key = request.get(KEY);
  if (key === undefined || (key.length > 0 && key.length <= 255)) return key;
  throw errorFromFaults('invalid_request', [fieldFault([KEY], 'expected 1 to 255 characters, such as a UUID')]);
}

function tripEndpoints({ desk, bodies }: Context): Endpoint[] {
  function endpoint(
    declared: Pick<Endpoint, 'id' | 'method' | 'path' | 'summary' | 'body' | 'headers'>,
    act: Action,
    status = 200,
  ): Endpoint {
    return {
      ...declared,
      tag: 'Dispatch',
      query: [LAYER_PARAM],
      responses: {
        [status]: { description: 'The trip as it now stands', content: { 'application/json': tripSchema } },
      },
      async handle(request, response, query) {
        const { layers } = readWanted(query);
        const gone = clientGone(response);
        const id = await act(request, response, gone);
        const { bytes } = await showTrip(desk, id, layers, gone);
        if (status === 201) response.setHeader('Location', `/v1/trips/${id}`);
        response.status(status).setHeader('Cache-Control', 'no-store');
        await sendCompressible(response, 'application/json', bytes);
      },
    };
  }

  function answer(verb: string, summary: string, act: typeof confirmOffer): Endpoint {
    const body = { 'application/json': answerBody };
    const declared = { id: `${verb}Offer`, method: 'post', path: `/v1/trips/:id/${verb}`, summary, body } as const;
    return endpoint(declared, async (request, response, gone) => {
      const id = readTripId(request.params.id);
      await act(desk, id, parseRequest(answerBody, await bodies.json(request, response)).offer, gone);
      return id;
    });
  }

  const path = '/v1/trips/:id';
  return [
    endpoint(
      {
        id: 'postTrip',
        method: 'post',
        path: '/v1/trips',
        summary: 'One vehicle asks for a route, and for company',
        headers: [{ name: KEY, type: 'text', help: 'a retry with the same key and body gives the same trip' }],
        body: { 'application/json': tripBody },
      },
      async (request, response, gone) =>
        postTrip(desk, parseTripRequest(await bodies.json(request, response)), readKey(request), gone),
      201,
    ),
    endpoint(
      { id: 'getTrip', method: 'get', path, summary: 'A trip, with its plan and any offer' },
      async ({ params }) => readTripId(params.id),
    ),
    answer('confirm', 'Take the place in an offer', confirmOffer),
    answer('decline', "Refuse an offer, and stay on the trip's own route", declineOffer),
    endpoint({ id: 'cancelTrip', method: 'delete', path, summary: 'Cancel a trip' }, async ({ params }, _, gone) => {
      const id = readTripId(params.id);
      await cancelTrip(desk, id, gone);
      return id;
    }),
  ];
}

function platoonsEndpoint({ service, desk }: Context): Endpoint {
  const path = '/v1/platoons';
  return {
    id: 'listPlatoons',
    method: 'get',
    path,
    tag: 'Dispatch',
    summary: 'Confirmed platoons, a page at a time',
    query: [
      { name: 'from', type: 'text', help: 'only those still together at or after this time' },
      { name: 'to', type: 'text', help: 'only those that have met by this time' },
      { name: 'bbox', type: 'text', help: 'only those that pass through west,south,east,north' },
      { name: 'map', type: 'text', help: 'only those on this map' },
      { name: 'limit', type: 'number', help: `the most on a page, up to ${PAGE.most} (default: ${PAGE.usual})` },
      { name: 'after', type: 'number', help: 'only those after this platoon; `next` sets it' },
    ],
    responses: { 200: { description: 'A page, by id', content: { 'application/geo+json': platoonsSchema } } },
    async handle(_request, response, query) {
      const { from, to, ...rest } = parseRequest(platoonsQuery, query);
      const [fromS, toS] = [from, to].map((time) => (time ? new Clock(null, []).seconds(time) : undefined));
      if ((fromS ?? -Infinity) > (toS ?? Infinity)) {
        throw errorFromFaults('invalid_request', [fieldFault(['to'], `${to} is before from, which is ${from}`)]);
      }
      if (rest.map) findMap(await service.maps.listed(), rest.map);
      const { after: _after, ...kept } = query;
      const input = { filter: { ...rest, fromS, toS }, link: `${path}?${new URLSearchParams({ ...kept, after: '' })}` };
      const job = { lane: 'small', signal: clientGone(response), db: desk.db } as const;
      const { bytes, next } = await service.pool.run(platoonsTask, input, job);
      if (next) response.links({ next });
      await sendCompressible(response, 'application/geo+json', bytes);
    },
  };
}

function addMetrics({ written, feed }: Desk, registry: Registry): void {
  const registers = [registry];
  new Counter({
    name: 'platoon_trip_events_total',
    help: 'Changes to trips that this server has written',
    labelNames: ['type'],
    registers,
    collect() {
      this.reset();
      for (const [type, count] of written) this.inc({ type }, count);
    },
  });
  new Gauge({
    name: 'platoon_event_streams',
    help: 'Clients that are listening to /v1/events',
    registers,
    collect() {
      this.set(feed.listeners);
    },
  });
}

export function dispatchEndpoints(context: Context, registry: Registry): Endpoint[] {
  addMetrics(context.desk, registry);
  const endpoints = [...tripEndpoints(context), platoonsEndpoint(context), eventsEndpoint(context)];
  return endpoints.map((endpoint) => ({ ...endpoint, operatorOnly: true }));
}
