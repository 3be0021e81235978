/** The Express application: the order of the middleware, and the list of endpoints. */
import express, { type RequestHandler } from 'express';
import type { Logger } from 'pino';
import { PlatoonError } from '../errors.ts';
import { answerProblems } from './answers/problems.ts';
import { dispatchEndpoints } from './dispatch/routes.ts';
import { type Context, type Endpoint, readQuery } from './endpoint.ts';
import { createMetrics, observe } from './observe.ts';
import { openApiEndpoint } from './openapi.ts';
import { gates, refuseOtherSites } from './requests/access.ts';
import { corsHeaders, dataHeaders, dropForwardedPorts } from './requests/headers.ts';
import { jobEndpoints } from './routes/jobs.ts';
import { mapEndpoints } from './routes/maps.ts';
import { pages } from './routes/pages.ts';
import { planEndpoints } from './routes/plans.ts';
import { savedPlanEndpoints } from './routes/saved-plans.ts';
import { statusEndpoints } from './routes/status.ts';
import { allKeys } from './settings.ts';

function otherMethods(endpoints: readonly Endpoint[]): RequestHandler {
  const methods = endpoints.flatMap(({ method }) => (method === 'get' ? ['GET', 'HEAD'] : method.toUpperCase()));
  return ({ method, path }, response) => {
    response.setHeader('Allow', methods.join(', '));
    if (method === 'OPTIONS') return void response.status(204).end();
    throw new PlatoonError('method_not_allowed', `${path} takes ${methods.join(' or ')}, not ${method}.`);
  };
}

const unknownRoute: RequestHandler = ({ path }) => {
  throw new PlatoonError('not_found', `There is nothing at ${path}. /docs lists the routes.`);
};

export function createApp(context: Context, log: Logger, webDir?: string): express.Express {
  const { service, settings } = context;
  const registry = createMetrics(service);
  const web = pages(settings, webDir);
  const endpoints = [
    ...planEndpoints(context),
    ...savedPlanEndpoints(context),
    ...jobEndpoints(context, registry),
    ...dispatchEndpoints(context, registry),
    ...mapEndpoints(context),
    ...statusEndpoints(context, registry),
    ...web.endpoints,
  ];
  endpoints.push(openApiEndpoint([...endpoints], allKeys(settings).length > 0));

  const app = express().disable('x-powered-by').disable('etag');
  app.set('trust proxy', settings.PLATOON_TRUST_PROXY);
  app.use(
    dropForwardedPorts,
    observe(log, registry),
    dataHeaders,
    ...corsHeaders(settings.PLATOON_CORS_ORIGINS),
    refuseOtherSites(settings),
  );

  const guards = gates(settings);
  for (const endpoint of endpoints) {
    const note: RequestHandler = (_request, response, next) => {
      response.locals.endpoint = endpoint;
      next();
    };
    const handle: RequestHandler<Record<string, string>> = (request, response) =>
      endpoint.handle(request, response, readQuery(request.url, endpoint));
    app[endpoint.method](endpoint.path, note, ...(endpoint.open ? [] : guards), handle);
  }
  app.use(web.files);
  for (const path of new Set(endpoints.map((endpoint) => endpoint.path))) {
    app.all(path, otherMethods(endpoints.filter((endpoint) => endpoint.path === path)));
  }
  app.use(...guards, unknownRoute, answerProblems(log));
  return app;
}
