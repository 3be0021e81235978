import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { importRoads } from '../../../src/network/build/import-roads.ts';
import { TOWN, toPbf } from '../../support/map-files.ts';

const pbf = toPbf(TOWN.elements);
const server = createServer(({ url, headers }, response) => {
  if (url === '/latest') response.writeHead(302, { location: '/map' }).end();
  else if (url === '/loop') response.writeHead(302, { location: '/loop' }).end();
  else if (url === '/map') response.end(pbf);
  else if (url === '/packed') response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(TOWN.xml));
  else if (url === '/cut') response.writeHead(200, { 'content-length': 9999 }).write(pbf, () => response.destroy());
  else if (headers.authorization === `Basic ${btoa('me:p@ss')}`) response.end(pbf);
  else response.writeHead(404).end();
});
const scratch = mkdtempSync(join(tmpdir(), 'platoon-downloads-'));
let host: string;

beforeAll(async () => {
  vi.stubEnv('TMPDIR', scratch);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
});
afterEach(() => expect(readdirSync(scratch)).toEqual([]));
afterAll(() => {
  server.close();
  rmSync(scratch, { recursive: true });
});

test('a URL is followed through redirects, with progress', async () => {
  const onProgress = vi.fn();
  expect((await importRoads([`http://${host}/latest`], { onProgress })).roads).toEqual(TOWN.roads);
  for (const stage of ['downloading', 'reading']) {
    expect(onProgress).toHaveBeenCalledWith({ stage, done: pbf.length, total: pbf.length });
  }
});

test('a server may compress its answer, or ask for a login', async () => {
  for (const url of [`http://${host}/packed`, `http://me:p%40ss@${host}/private`]) {
    expect((await importRoads([url])).roads).toEqual(TOWN.roads);
  }
});

test.each([
  ['/missing?token=secret', /\/missing: the server answered 404/],
  ['/cut', /connection broke/],
  ['/loop', /redirect/],
])('%s is explained', async (path, cause) => {
  const failure = { code: 'invalid_map', message: expect.stringMatching(cause) };
  await expect(importRoads([`http://${host}${path}`])).rejects.toMatchObject(failure);
});
