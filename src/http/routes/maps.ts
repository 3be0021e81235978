/** The maps, their roads as vector tiles, their places, and an example for each. */
import { z } from 'zod';
import { PlatoonError } from '../../errors.ts';
import { findMap } from '../../service/maps/choose-map.ts';
import { tileTask } from '../../service/tasks.ts';
import type { MapInfo } from '../../store/maps/maps.ts';
import { sendBytes, takesGzip } from '../answers/send.ts';
import { type Context, clientGone, type Endpoint } from '../endpoint.ts';
import { mapSchema, named } from '../schemas.ts';
import { overrideEndpoints } from './overrides.ts';
import { placeEndpoints } from './places.ts';

const TILE_TYPE = 'application/vnd.mapbox-vector-tile';

function describe(info: MapInfo): z.infer<typeof mapSchema> {
  return { ...info, tiles: `/v1/maps/${encodeURIComponent(info.name)}/tiles/{z}/{x}/{y}.mvt?v=${info.id}` };
}

function tileNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new PlatoonError('invalid_request', `A tile's z, x and y are whole numbers from 0, which "${text}" is not.`);
}

export function mapEndpoints(context: Context): Endpoint[] {
  const { service } = context;
  const common = { method: 'get', tag: 'Maps' } as const;
  return [
    {
      ...common,
      id: 'listMaps',
      path: '/v1/maps',
      summary: 'The maps, by name',
      responses: {
        200: { description: 'The maps', content: { 'application/json': z.object({ maps: z.array(mapSchema) }) } },
      },
      handle: async (_request, response) => response.json({ maps: (await service.maps.listed()).map(describe) }),
    },
    {
      ...common,
      id: 'getMap',
      path: '/v1/maps/:name',
      summary: "One map's bounds and counts",
      responses: { 200: { description: 'The map', content: { 'application/json': mapSchema } } },
      handle: async ({ params }, response) =>
        response.json(describe(findMap(await service.maps.listed(), params.name))),
    },
    {
      ...common,
      id: 'getExample',
      path: '/v1/maps/:name/example',
      summary: 'A plan request that works on this map',
      responses: { 200: { description: 'A body for /v1/plan', content: { 'application/json': named.planRequest } } },
      async handle({ params }, response) {
        const { bytes } = await service.example(params.name, clientGone(response));
        sendBytes(response, 'application/json', bytes);
      },
    },
    ...placeEndpoints(context),
    ...overrideEndpoints(context),
    {
      ...common,
      id: 'getTile',
      path: '/v1/maps/:name/tiles/:z/:x/:y.mvt',
      summary: 'Roads as a vector tile',
      frequent: true,
      query: [{ name: 'v', type: 'text', help: "the map's id, which lets the tile be cached for good" }],
      responses: {
        200: { description: 'The tile, of no bytes where there is no road', content: { [TILE_TYPE]: null } },
        304: { description: 'The tile in If-None-Match is current' },
      },
      handle(request, response, { v }) {
        const [z, x, y] = [request.params.z, request.params.x, request.params.y].map(tileNumber);
        return service.maps.use(request.params.name, undefined, async (map) => {
          const gzip = takesGzip(response);
          response.setHeader('ETag', `W/"${map.info.id}"`);
          response.setHeader(
            'Cache-Control',
            `private, ${v === map.info.id ? 'max-age=31536000, immutable' : 'no-cache'}`,
          );
          if (request.fresh) return void response.status(304).end();
          const { bytes } = await map.run(tileTask, { z, x, y, gzip }, { lane: 'quick', signal: clientGone(response) });
          if (gzip && bytes.length > 0) response.setHeader('Content-Encoding', 'gzip');
          sendBytes(response, TILE_TYPE, bytes);
        });
      },
    },
  ];
}
