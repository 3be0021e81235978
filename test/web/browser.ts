/** The page, served with a drawn map, in real Chromium. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { chromium } from 'playwright-core';
import { startServer } from '../../src/http/server.ts';
import { openDatabase } from '../../src/store/database.ts';
import { createDataDir } from '../support/database.ts';
import { findProgram } from '../support/needs.ts';

export const KEY = 'test-key';

/** Stands in for an outside basemap, and notes who asks it for what. Its tiles are empty. */
async function startBasemap() {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    response.writeHead(204, { 'access-control-allow-origin': '*' }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, requests, origin: `http://127.0.0.1:${server.address().port}` };
}

export async function startSite(basemapAttribution: string) {
  const [place, basemap] = await Promise.all([createDataDir(), startBasemap()]);
  const db = await openDatabase(place);
  const env = {
    PLATOON_LOG_LEVEL: 'silent',
    PLATOON_WORKERS: '2',
    PLATOON_API_KEYS: KEY,
    PLATOON_BASEMAP_URL: `${basemap.origin}/{z}/{x}/{y}.png`,
    PLATOON_BASEMAP_ATTRIBUTION: basemapAttribution,
  };
  const [server, browser] = await Promise.all([
    startServer({ db, port: 0, host: '127.0.0.1', env }),
    chromium.launch({ executablePath: findProgram('chromium'), args: ['--enable-unsafe-swiftshader'] }),
  ]);
  const page = await browser.newPage({
    viewport: { width: 1000, height: 720 },
    timezoneId: 'Europe/Berlin',
    reducedMotion: 'reduce',
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  page.setDefaultTimeout(60_000);

  /** Console errors, uncaught errors, dialogs and requests to other hosts, which are also stopped. */
  const troubles: string[] = [];
  page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('dialog', (dialog) => troubles.push(`A dialog: ${dialog.message()}`) && dialog.dismiss());
  await page.context().route(
    ({ origin }) => origin !== server.url && origin !== basemap.origin,
    (route) => troubles.push(`An outside request: ${route.request().url()}`) && route.abort(),
  );

  async function close() {
    await browser.close();
    await server.close();
    basemap.server.close();
    await db.close();
    await place.drop();
  }
  return { db, url: server.url, page, troubles, basemapRequests: basemap.requests, close };
}

/** Does something that changes the plan, and gives the request that the page sent, once its answer is shown. */
export async function replanned(page, act: () => Promise<unknown>) {
  const [response] = await Promise.all([page.waitForResponse(/v1\/plan\?layer/), act()]);
  await page.waitForSelector('#summary[aria-busy=false]');
  return response.request().postDataJSON();
}

export function dropFile(page, name: string, content: string | Uint8Array) {
  return page.evaluate(
    ([name, base64]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, Buffer.from(content).toString('base64')],
  );
}

export async function enter(page, label: string, text: string) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.getByLabel(label, { exact: true }).blur();
}

export async function download(page, title: string) {
  await page.locator('#downloads summary').click();
  const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name: title }).click()]);
  const bytes = readFileSync(await file.path());
  return { name: file.suggestedFilename(), bytes, text: bytes.toString() };
}

export async function centreOf(page, label: string) {
  const { x, y, width, height } = await page.getByRole('button', { name: label, exact: true }).boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

/** The colours, as #rrggbb, that the screen shows in a small square round a point. */
export async function coloursAt(page, { x, y }, reach = 12): Promise<string[]> {
  const png = await page.screenshot({ clip: { x: x - reach, y: y - reach, width: 2 * reach, height: 2 * reach } });
  return page.evaluate(
    async (bytes) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
      const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
      pen.drawImage(image, 0, 0);
      const pixels = new DataView(pen.getImageData(0, 0, image.width, image.height).data.buffer);
      const hex = (_, index) => `#${(pixels.getUint32(4 * index) >>> 8).toString(16).padStart(6, '0')}`;
      return [...new Set(Array.from({ length: pixels.byteLength / 4 }, hex))];
    },
    [...png],
  );
}
