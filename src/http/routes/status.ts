/** What load balancers and monitoring ask. */
import type { Registry } from 'prom-client';
import { z } from 'zod';
import { PlatoonError } from '../../errors.ts';
import { sendBytes } from '../answers/send.ts';
import type { Context, Endpoint } from '../endpoint.ts';

const readySchema = z.object({
  status: z.literal('ready'),
  maps: z.int().describe('How many are loaded'),
  database: z.enum(['up', 'read-only', 'down']).describe('Routes and plans on loaded maps go on whichever it is'),
});

export function statusEndpoints({ service, closing }: Context, registry: Registry): Endpoint[] {
  const common = { method: 'get', tag: 'Operations' } as const;
  const { maps } = service;
  return [
    {
      ...common,
      id: 'health',
      path: '/health',
      summary: 'Whether the process is alive',
      open: true,
      responses: {
        200: { description: 'It is', content: { 'application/json': z.object({ status: z.literal('ok') }) } },
      },
      handle: (_request, response) => response.json({ status: 'ok' }),
    },
    {
      ...common,
      id: 'ready',
      path: '/ready',
      summary: 'Whether the maps answer',
      open: true,
      responses: { 200: { description: 'They do', content: { 'application/json': readySchema } } },
      handle(_request, response) {
        if (closing.aborted) throw new PlatoonError('unavailable', 'The server is shutting down.');
        if (!maps.ready) throw new PlatoonError('unavailable', 'The maps have not loaded yet.');
        const database = maps.databaseReachable ? (service.db.readOnly ? 'read-only' : 'up') : 'down';
        response.json({ status: 'ready', maps: maps.loaded.length, database });
      },
    },
    {
      ...common,
      id: 'metrics',
      path: '/metrics',
      summary: 'Metrics for Prometheus',
      frequent: true,
      operatorOnly: true,
      responses: { 200: { description: 'The metrics', content: { 'text/plain': null } } },
      handle: async (_request, response) =>
        sendBytes(response, registry.contentType, Buffer.from(await registry.metrics())),
    },
  ];
}
