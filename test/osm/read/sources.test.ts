import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { constants, gzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { importRoads } from '../../../src/network/build/import-roads.ts';
import { TOWN, toPbf } from '../../support/map-files.ts';

const pbf = toPbf(TOWN.elements);
// Each of the cut answers holds a map that reads well, so only its framing can show that more was to come.
const unfinishedGzip = gzipSync(pbf, { finishFlush: constants.Z_SYNC_FLUSH });
const server = createServer(({ url, headers, socket }, response) => {
  if (url === '/latest') response.writeHead(302, { location: '/map' }).end();
  else if (url === '/loop') response.writeHead(302, { location: '/loop' }).end();
  else if (url === '/map') response.end(pbf);
  else if (url === '/packed') response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(TOWN.xml));
  else if (url === '/cut') response.writeHead(200, { 'content-length': 9999 }).write(pbf, () => response.destroy());
  else if (url === '/cut-chunks') response.writeHead(200, { connection: 'close' }).write(pbf, () => socket.end());
  else if (url === '/cut-gzip') response.writeHead(200, { 'content-encoding': 'gzip' }).end(unfinishedGzip);
  else if (url === '/part') response.writeHead(206).end(pbf);
  else if (url === '/unmarked') socket.end(Buffer.concat([Buffer.from('HTTP/1.0 200 OK\r\n\r\n'), pbf]));
  else if (headers.authorization === `Basic ${btoa('me:p@ss')}`) response.end(pbf);
  else response.writeHead(404).end();
});
const scratch = mkdtempSync(join(tmpdir(), 'platoon-downloads-'));
let host: string;

beforeAll(async () => {
  vi.stubEnv('TMPDIR', scratch);
  vi.stubEnv('no_proxy', '*');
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
  ['/cut-chunks', /connection broke/],
  ['/cut-gzip', /connection broke/],
  ['/part', /answered 206/],
  ['/loop', /redirect/],
])('%s is explained', async (path, cause) => {
  const failure = { code: 'invalid_map', message: expect.stringMatching(cause) };
  await expect(importRoads([`http://${host}${path}`])).rejects.toMatchObject(failure);
});

test('an answer with no mark of its end is read, with a warning', async () => {
  const warnings = async (path) => (await importRoads([`http://${host}${path}`])).report.warnings.join();
  expect(await warnings('/unmarked')).toContain(`may be cut short. Check that it has ${pbf.length} bytes`);
  expect(await warnings('/map')).not.toContain('cut short');
});

test('http_proxy, https_proxy and no_proxy are obeyed, and a login stays with its origin', async () => {
  const asked = [];
  const proxy = createServer(({ url, headers }, response) => {
    asked.push([url, headers.authorization]);
    if (url === '/away') response.writeHead(302, { location: `http://${host}/private` }).end();
    else response.end(pbf);
  }).on('connect', ({ url }, socket) => {
    asked.push(['tunnel', url]);
    socket.end('HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n');
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const address = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  onTestFinished(() => void proxy.close());
  vi.stubEnv('http_proxy', address);
  vi.stubEnv('https_proxy', `http://${address}`);
  vi.stubEnv('no_proxy', address);
  onTestFinished(() => void vi.stubEnv('no_proxy', '*'));

  expect((await importRoads([`http://${host}/missing`])).roads).toEqual(TOWN.roads);
  await expect(importRoads([`https://${host}/map`])).rejects.toThrow(/403 Forbidden.*https_proxy/);
  await importRoads([`http://me:secret@${address}/away`]);
  expect(asked).toEqual([
    [`http://${host}/missing`, undefined],
    ['tunnel', host],
    ['/away', `Basic ${btoa('me:secret')}`],
    [`http://${host}/private`, undefined],
  ]);
});
