/** Trips, platoons and events. */
import type { Request, Response } from 'express';
import { Counter, Gauge, type Registry } from 'prom-client';
import type { z } from 'zod';
import type { Desk } from '../../dispatch/desk.ts';
import { parseTripRequest, readPeriod } from '../../dispatch/request.ts';
import {
  type Asker,
  cancelTrip,
  changeTrip,
  confirmOffer,
  declineOffer,
  postTrip,
  readTripId,
  reportPosition,
} from '../../dispatch/trips.ts';
import { showPlatoons, showTrip, showTrips } from '../../dispatch/views.ts';
import { errorFromFaults } from '../../errors.ts';
import { fieldFault, parseRequest } from '../../planning/problem/request.ts';
import { STATUSES } from '../../store/trips/read.ts';
import { readWanted, WANTED_PARAMS } from '../answers/plan-answers.ts';
import { sendCompressible } from '../answers/send.ts';
import { type Context, clientGone, type Endpoint, type Parameter, type Query } from '../endpoint.ts';
import { eventsEndpoint } from './events.ts';
import {
  answerBody,
  changeBody,
  PAGE,
  platoonsQuery,
  platoonsSchema,
  reportBody,
  tripBody,
  tripSchema,
  tripsQuery,
  tripsSchema,
} from './schemas.ts';

const KEY = 'Idempotency-Key';

/** Does what was asked, and gives the id of the trip to show. */
type Action = (request: Request<Record<string, string>>, response: Response, asker: Asker) => Promise<string>;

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
      query: WANTED_PARAMS.filter(({ name }) => name !== 'format'),
      responses: {
        [status]: { description: 'The trip as it now stands', content: { 'application/json': tripSchema } },
      },
      async handle(request, response, query) {
        const { layers, geometry, vehicle } = readWanted(query);
        const asker = { carrier: response.locals.carrier, signal: clientGone(response) };
        const id = await act(request, response, asker);
        const { bytes } = await showTrip(desk, id, { layers, geometry, vehicle }, asker);
        if (status === 201) response.setHeader('Location', `/v1/trips/${id}`);
        response.status(status).setHeader('Cache-Control', 'no-store');
        await sendCompressible(response, 'application/json', bytes);
      },
    };
  }

  /** One that acts on a trip, with a body. */
  function acting<Body>(
    declared: Pick<Endpoint, 'id' | 'method' | 'path' | 'summary'>,
    schema: z.ZodType<Body>,
    act: (desk: Desk, id: string, body: Body, asker: Asker) => Promise<void>,
  ): Endpoint {
    return endpoint({ ...declared, body: { 'application/json': schema } }, async (request, response, asker) => {
      const id = readTripId(request.params.id);
      await act(desk, id, parseRequest(schema, await bodies.json(request, response)), asker);
      return id;
    });
  }

  const answer = (verb: string, summary: string, act: typeof confirmOffer): Endpoint =>
    acting(
      { id: `${verb}Offer`, method: 'post', path: `/v1/trips/:id/${verb}`, summary },
      answerBody,
      (_, id, { offer }, asker) => act(desk, id, offer, asker),
    );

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
      async (request, response, asker) =>
        postTrip(desk, parseTripRequest(await bodies.json(request, response)), readKey(request), asker),
      201,
    ),
    endpoint(
      { id: 'getTrip', method: 'get', path, summary: 'A trip, with its plan and any offer' },
      async ({ params }) => readTripId(params.id),
    ),
    answer('confirm', 'Take the place in an offer', confirmOffer),
    answer('decline', "Refuse an offer, and stay on the trip's own route", declineOffer),
    acting(
      { id: 'changeTrip', method: 'patch', path, summary: 'Give a trip a new window, deadline or destination' },
      changeBody,
      changeTrip,
    ),
    acting(
      {
        id: 'reportPosition',
        method: 'post',
        path: `${path}/position`,
        summary: 'Say where the vehicle is, and replan if it is off its times',
      },
      reportBody,
      reportPosition,
    ),
    endpoint({ id: 'cancelTrip', method: 'delete', path, summary: 'Cancel a trip' }, async ({ params }, _, asker) => {
      const id = readTripId(params.id);
      await cancelTrip(desk, id, asker);
      return id;
    }),
  ];
}

const PAGE_PARAMS: Parameter[] = [
  { name: 'map', type: 'text', help: 'only those on this map' },
  { name: 'limit', type: 'number', help: `the most on a page, up to ${PAGE.most} (default: ${PAGE.usual})` },
  { name: 'after', type: 'number', help: 'where the page begins; `next` sets it' },
];

/** The next page's address, but for the value of its `after`. */
function linkOf(path: string, { after: _after, ...kept }: Query): string {
  return `${path}?${new URLSearchParams({ ...kept, after: '' })}`;
}

function listEndpoint({ desk }: Context): Endpoint {
  const path = '/v1/trips';
  return {
    id: 'listTrips',
    method: 'get',
    path,
    tag: 'Dispatch',
    summary: 'Trips without their plans, a page at a time',
    query: [
      { name: 'status', type: 'list', choices: STATUSES, help: 'only those with one of these' },
      { name: 'vehicle', type: 'text', help: 'only those of the vehicle with this id' },
      { name: 'from', type: 'text', help: 'only those that may be on the road at or after this time' },
      { name: 'to', type: 'text', help: 'only those that may have left by this time' },
      ...PAGE_PARAMS,
    ],
    responses: {
      200: { description: 'A page, in the order of posting', content: { 'application/json': tripsSchema } },
    },
    async handle(_request, response, query) {
      const asked = parseRequest(tripsQuery, query);
      const { trips, after } = await showTrips(desk, {
        ...asked,
        ...readPeriod(asked),
        carrier: response.locals.carrier,
      });
      const next = after === null ? null : linkOf(path, query) + after;
      if (next) response.links({ next });
      response.setHeader('Cache-Control', 'no-store');
      await sendCompressible(response, 'application/json', Buffer.from(JSON.stringify({ trips, next })));
    },
  };
}

function platoonsEndpoint({ desk }: Context): Endpoint {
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
      ...PAGE_PARAMS,
    ],
    responses: { 200: { description: 'A page, by id', content: { 'application/geo+json': platoonsSchema } } },
    async handle(_request, response, query) {
      const asked = parseRequest(platoonsQuery, query);
      const filter = { ...asked, ...readPeriod(asked), carrier: response.locals.carrier };
      const { bytes, next } = await showPlatoons(desk, filter, linkOf(path, query), clientGone(response));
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
  return [...tripEndpoints(context), listEndpoint(context), platoonsEndpoint(context), eventsEndpoint(context)];
}
