/** The map page and the API's own page, with the files that they load. Neither needs the internet. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import express, { type Request, type RequestHandler, type Response } from 'express';
import { z } from 'zod';
import { PlatoonError } from '../../errors.ts';
import { RUNS_FROM_SOURCE } from '../../threads.ts';
import type { Endpoint } from '../endpoint.ts';
import { pageHeaders, SHEET_STYLE_SOURCE } from '../requests/headers.ts';
import { allKeys, type Settings } from '../settings.ts';

const DIST = fileURLToPath(new URL('../../../dist/', import.meta.url));

const DOCS_PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>platoon-router API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/docs/swagger-ui.css">
<div id="api"></div>
<script src="/docs/swagger-ui-bundle.js"></script>
<script src="/docs/start.js"></script>
</html>
`;
const DOCS_SCRIPT =
  "SwaggerUIBundle({ url: '/openapi.json', dom_id: '#api', validatorUrl: null, deepLinking: true });\n";

const pageSettingsSchema = z.object({
  needs_key: z.boolean(),
  basemap: z.object({ url: z.string(), attribution: z.string() }).nullable(),
});

function docsFolder(): string {
  if (!RUNS_FROM_SOURCE) return join(DIST, 'docs-ui');
  return dirname(createRequire(import.meta.url).resolve('swagger-ui-dist/package.json'));
}

function sendFile(response: Response, root: string, file: string): Promise<void> {
  return new Promise((resolve, reject) => {
    response.sendFile(file, { root, headers: { 'Cache-Control': 'no-cache' } }, (error?: NodeJS.ErrnoException) => {
      if (error?.code === 'ENOENT') reject(new PlatoonError('not_found', 'This page is not built. Run: npm run build'));
      else if (error && error.code !== 'ECONNABORTED' && !response.headersSent) reject(error);
      else resolve();
    });
  });
}

const apply = (headers: RequestHandler, request: Request, response: Response): unknown =>
  headers(request, response, () => {});

export function pages(
  settings: Settings,
  webDir = join(DIST, 'web'),
): { endpoints: Endpoint[]; files: express.Router } {
  const { PLATOON_BASEMAP_URL: url, PLATOON_BASEMAP_ATTRIBUTION: attribution } = settings;
  const basemap = url === 'none' ? null : { url, attribution };
  const mapHeaders = pageHeaders(basemap ? [new URL(url).origin] : [], [SHEET_STYLE_SOURCE]);
  const docsHeaders = pageHeaders([], ["'unsafe-inline'"]);

  const files = express.Router();
  const hashedFiles = { immutable: true, maxAge: '1y', index: false, redirect: false };
  files.use('/assets', mapHeaders, express.static(join(webDir, 'assets'), hashedFiles));
  files.get('/docs/start.js', (_request, response) => response.type('js').send(DOCS_SCRIPT));
  for (const file of ['swagger-ui.css', 'swagger-ui-bundle.js']) {
    files.get(`/docs/${file}`, (_request, response) => sendFile(response, docsFolder(), file));
  }

  const common = { method: 'get', tag: 'Pages' } as const;
  const html = { 200: { description: 'The page', content: { 'text/html': null } } };
  const endpoints: Endpoint[] = [
    {
      ...common,
      id: 'page',
      path: '/',
      summary: 'The map page',
      open: true,
      responses: html,
      handle(request, response) {
        apply(mapHeaders, request, response);
        return sendFile(response, webDir, 'index.html');
      },
    },
    {
      ...common,
      id: 'pageSettings',
      path: '/page.json',
      summary: 'What the map page needs to know of this server',
      open: true,
      responses: { 200: { description: 'The settings', content: { 'application/json': pageSettingsSchema } } },
      handle: (_request, response) => response.json({ needs_key: allKeys(settings).length > 0, basemap }),
    },
    {
      ...common,
      id: 'docs',
      path: '/docs',
      summary: 'This API, to read and to try',
      responses: html,
      handle(request, response) {
        apply(docsHeaders, request, response);
        response.type('html').send(DOCS_PAGE);
      },
    },
  ];
  return { endpoints, files };
}
