/** A planner's corrections to a map, and finding the way that one is meant for. */
import { z } from 'zod';
import { parseJson } from '../../formats/text/parse-json.ts';
import { parseRequest, positionSchema } from '../../planning/problem/request.ts';
import { locateNewTask, locateOverridesTask, wayNearTask } from '../../service/overrides/override-tasks.ts';
import { overrideSchema, parseOverride, whereaboutsSchema } from '../../service/overrides/overrides.ts';
import { readOverrides, removeOverride, saveOverride } from '../../store/maps/overrides.ts';
import { type Context, clientGone, type Endpoint } from '../endpoint.ts';

const PATH = '/v1/maps/:name/overrides';
/** Room for the largest area. */
const BODY_BYTES = 2 ** 20;

const askedSchema = overrideSchema.meta({
  id: 'OverrideRequest',
  examples: [{ osm_way_id: 4040443, access: 'closed' }],
});
const shownSchema = z
  .object({ id: z.int(), map: z.string(), ...overrideSchema.shape, created_at: z.string(), ...whereaboutsSchema.shape })
  .meta({ id: 'Override' });

const roadQuery = z.object({
  at: z
    .string('give a position as lon,lat')
    .transform((text) => text.split(',').map((part) => (part.trim() ? Number(part) : Number.NaN)))
    .pipe(positionSchema),
  radius_m: z.coerce.number().min(0).max(5000).default(100),
});

export function overrideEndpoints({ service, bodies }: Context): Endpoint[] {
  const { maps, db } = service;
  return [
    {
      id: 'listOverrides',
      method: 'get',
      path: PATH,
      tag: 'Maps',
      summary: "A map's overrides, the oldest first",
      responses: {
        200: {
          description: 'The overrides',
          content: { 'application/json': z.object({ overrides: z.array(shownSchema) }) },
        },
      },
      handle: ({ params }, response) =>
        maps.use(params.name, undefined, async (map) => {
          const stored = await readOverrides(db, map.info.name);
          const found = await map.run(locateOverridesTask, stored, { lane: 'quick', signal: clientGone(response) });
          response.setHeader('Cache-Control', 'no-store');
          response.json({ overrides: stored.map((override, at) => ({ ...override, ...found[at] })) });
        }),
    },
    {
      id: 'addOverride',
      method: 'post',
      path: PATH,
      tag: 'Maps',
      summary: 'Close, open or slow a way, a node or an area',
      operatorOnly: true,
      body: { 'application/json': askedSchema },
      responses: {
        201: { description: 'It is in force on every server', content: { 'application/json': shownSchema } },
      },
      async handle(request, response) {
        const asked = parseOverride(parseJson((await bodies.bytes(request, response, BODY_BYTES)).toString()));
        await maps.use(request.params.name, undefined, async (map) => {
          const mapName = map.info.name;
          const found = await map.run(
            locateNewTask,
            { mapName, asked },
            { lane: 'quick', signal: clientGone(response) },
          );
          const saved = await saveOverride(db, mapName, asked);
          response.location(`/v1/maps/${encodeURIComponent(mapName)}/overrides/${saved.id}`);
          response.status(201).json({ ...saved, ...found });
        });
      },
    },
    {
      id: 'removeOverride',
      method: 'delete',
      path: `${PATH}/:id`,
      tag: 'Maps',
      summary: 'Remove an override',
      operatorOnly: true,
      responses: { 204: { description: 'It is gone from every server' } },
      async handle({ params }, response) {
        await removeOverride(db, params.id, params.name);
        response.status(204).end();
      },
    },
    {
      id: 'findRoad',
      method: 'get',
      path: '/v1/maps/:name/road',
      tag: 'Maps',
      summary: 'The way nearest to a position, open or closed',
      query: [
        { name: 'at', type: 'text', help: 'lon,lat' },
        { name: 'radius_m', type: 'number', help: 'how far to look, up to 5000 (default: 100)' },
      ],
      responses: {
        200: {
          description: 'The way',
          content: { 'application/json': whereaboutsSchema.extend({ osm_way_id: z.number().nullable() }) },
        },
      },
      async handle({ params }, response, query) {
        const { at, radius_m: radiusM } = parseRequest(roadQuery, query);
        const job = { lane: 'quick', signal: clientGone(response) } as const;
        response.json(await maps.use(params.name, undefined, (map) => map.run(wayNearTask, { at, radiusM }, job)));
      },
    },
  ];
}
