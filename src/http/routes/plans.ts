/** Routes, plans and saved plans. */
import type { Request, Response } from 'express';
import { z } from 'zod';
import { PlatoonError } from '../../errors.ts';
import { previewSchema } from '../../formats/fleet/columns/preview.ts';
import { SETTING_PARAMS } from '../../formats/request/read-request.ts';
import { summarySchema } from '../../planning/describe/document.ts';
import { parseRequest, routeRequestSchema } from '../../planning/problem/request.ts';
import type { Upload } from '../../service/tasks.ts';
import { PLAN_RESPONSES, readWanted, sendPlan, settingsIn, WANTED_PARAMS } from '../answers/plan-answers.ts';
import { sendCompressible } from '../answers/send.ts';
import { type Content, type Context, clientGone, type Endpoint, type Query } from '../endpoint.ts';
import type { BodyReader } from '../requests/body.ts';
import { named } from '../schemas.ts';

export const FLEET_BODY: Content = {
  'application/json': named.planRequest,
  'text/csv': null,
  'application/geo+json': null,
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet': null,
  'application/vnd.oasis.opendocument.spreadsheet': null,
};

/** `curl -d @fleet.csv` drops the file's line ends, and what is left would be misread as a header with no rows. */
function checkLineEnds(request: Request, body: Buffer): void {
  if (request.headers['content-type'] === 'application/json' || !request.headers['user-agent']?.startsWith('curl/'))
    return;
  if (/^[^{[]*[,;\t]/.test(body.toString('latin1', 0, 1024)) && !body.includes('\n') && !body.includes('\r')) {
    const remedy = 'curl drops them under -d: use --data-binary @fleet.csv';
    throw new PlatoonError('invalid_request', `The file has no line ends. ${remedy}`);
  }
}

export async function readUpload(
  bodies: BodyReader,
  request: Request,
  response: Response,
  params: Query,
): Promise<Upload> {
  const body = await bodies.bytes(request, response);
  checkLineEnds(request, body);
  return { body, params };
}

export function planEndpoints({ service, bodies }: Context): Endpoint[] {
  return [
    {
      id: 'route',
      method: 'post',
      path: '/v1/route',
      tag: 'Planning',
      summary: 'One solo route, shaped like a plan',
      query: WANTED_PARAMS,
      body: { 'application/json': named.routeRequest },
      responses: PLAN_RESPONSES,
      async handle(request, response, query) {
        const wanted = readWanted(query, request.headers.accept);
        const route = parseRequest(routeRequestSchema, await bodies.json(request, response));
        await sendPlan(response, wanted, await service.route(route, wanted, () => clientGone(response)));
      },
    },
    {
      id: 'plan',
      method: 'post',
      path: '/v1/plan',
      tag: 'Planning',
      summary: 'Joint routes for a fleet',
      query: [...WANTED_PARAMS, ...SETTING_PARAMS],
      checksQuery: true,
      body: FLEET_BODY,
      responses: PLAN_RESPONSES,
      async handle(request, response, query) {
        const wanted = readWanted(query, request.headers.accept);
        const upload = await readUpload(bodies, request, response, settingsIn(query));
        await sendPlan(
          response,
          wanted,
          await service.plan(upload, wanted, clientGone(response), response.locals.carrier),
        );
      },
    },
    {
      id: 'getPlan',
      method: 'get',
      path: '/v1/plans/:id',
      tag: 'Planning',
      summary: "A job's plan, or one that was made with save: true",
      query: WANTED_PARAMS,
      responses: PLAN_RESPONSES,
      async handle(request, response, query) {
        const wanted = readWanted(query, request.headers.accept);
        await sendPlan(
          response,
          wanted,
          await service.savedPlan(request.params.id, wanted, clientGone(response), response.locals.carrier),
        );
      },
    },
    {
      id: 'parseFleet',
      method: 'post',
      path: '/v1/fleets/parse',
      tag: 'Planning',
      summary: 'The JSON request that a fleet file stands for, with no planning',
      query: SETTING_PARAMS,
      checksQuery: true,
      body: FLEET_BODY,
      responses: {
        200: {
          description: 'The request, and what was assumed in reading it',
          content: {
            'application/json': z.object({
              request: named.planRequest,
              warnings: summarySchema.shape.warnings,
              table: previewSchema.optional(),
            }),
          },
        },
      },
      async handle(request, response, query) {
        const { bytes } = await service.parseFleet(
          await readUpload(bodies, request, response, query),
          clientGone(response),
        );
        await sendCompressible(response, 'application/json', bytes);
      },
    },
  ];
}
