/** The list of saved plans, and deleting one. */
import { z } from 'zod';
import { parseRequest } from '../../planning/problem/request.ts';
import { deletePlan, listPlans, PLAN_CURSOR } from '../../store/plans/plan-list.ts';
import { sendCompressible } from '../answers/send.ts';
import type { Context, Endpoint } from '../endpoint.ts';

const PATH = '/v1/plans';
const PAGE = { usual: 100, most: 1000 };
const LIMIT = `expected a whole number from 1 to ${PAGE.most}`;

const listQuery = z.object({
  map: z.string().min(1).optional(),
  limit: z.coerce.number(LIMIT).int(LIMIT).min(1, LIMIT).max(PAGE.most, LIMIT).default(PAGE.usual),
  after: z.string().regex(PLAN_CURSOR, "expected the value that a page's next has").optional(),
});

const entrySchema = z.object({
  id: z.string(),
  map: z.string(),
  created_at: z.string(),
  vehicles: z.int(),
  in_platoon: z.int(),
  saving_pct: z.number(),
  cost: z.number(),
  solo_cost: z.number(),
  cost_unit: z.string(),
  start: z.string().nullable(),
});

const listSchema = z
  .object({ plans: z.array(entrySchema), next: z.string().nullable().describe('The path of the next page') })
  .meta({ id: 'Plans' });

export function savedPlanEndpoints({ service }: Context): Endpoint[] {
  return [
    {
      id: 'listPlans',
      method: 'get',
      path: PATH,
      tag: 'Planning',
      summary: 'Saved plans, a page at a time',
      query: [
        { name: 'map', type: 'text', help: 'only those made on this map' },
        { name: 'limit', type: 'number', help: `the most on a page, up to ${PAGE.most} (default: ${PAGE.usual})` },
        { name: 'after', type: 'text', help: 'where the page begins; `next` sets it' },
      ],
      responses: { 200: { description: 'A page, newest first', content: { 'application/json': listSchema } } },
      async handle(_request, response, query) {
        const filter = { ...parseRequest(listQuery, query), carrier: response.locals.carrier };
        const { plans, last } = await listPlans(service.db, filter);
        const next = last ? `${PATH}?${new URLSearchParams({ ...query, after: last })}` : null;
        if (next) response.links({ next });
        response.setHeader('Cache-Control', 'no-store');
        await sendCompressible(response, 'application/json', Buffer.from(JSON.stringify({ plans, next })));
      },
    },
    {
      id: 'deletePlan',
      method: 'delete',
      path: `${PATH}/:id`,
      tag: 'Planning',
      summary: 'Delete a saved plan',
      responses: { 204: { description: 'It is gone' } },
      async handle({ params }, response) {
        await deletePlan(service.db, params.id, response.locals.carrier);
        response.status(204).end();
      },
    },
  ];
}
