/**
 * Copies a URL to a file. It is not built on `fetch`, which ignores `http_proxy`, and takes an answer that breaks off
 * in its chunks or its gzip data for a whole one.
 */
import { createWriteStream } from 'node:fs';
import http, { type Agent, type IncomingMessage } from 'node:http';
import https from 'node:https';
import querystring from 'node:querystring';
import { PassThrough, type Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { getProxyForUrl } from 'proxy-from-env';
import { PlatoonError } from '../../errors.ts';
import type { OnProgress } from '../../progress.ts';
import { counted } from './byte-source.ts';

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Overpass may think for minutes before its first byte. */
const SILENCE_S = 300;
const DECODERS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

/** Why a download failed, as the middle of a sentence. */
class Failure extends Error {}

async function proxyAgent(url: URL, proxy: string): Promise<Agent> {
  if (!/^https?:\/\//i.test(proxy) || !URL.canParse(proxy)) {
    throw new Failure('its proxy is not an http:// or https:// address');
  }
  if (url.protocol === 'https:') return new (await import('https-proxy-agent')).HttpsProxyAgent(proxy);
  return new (await import('http-proxy-agent')).HttpProxyAgent(proxy);
}

async function get(url: URL, login: string | undefined): Promise<IncomingMessage> {
  const proxy = getProxyForUrl(url.href);
  const headers = {
    'user-agent': 'platoon-router',
    accept: '*/*',
    'accept-encoding': 'gzip',
    ...(login && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
  };
  const options = { headers, agent: proxy ? await proxyAgent(url, proxy) : false, timeout: 1000 * SILENCE_S };
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? https : http).get(url, options, resolve);
    request.on('timeout', () => request.destroy(new Error(`nothing came for ${SILENCE_S} s`)));
    request.on('error', ({ message, code }: NodeJS.ErrnoException) => reject(new Failure(message || code)));
  });
}

/** A login goes only to the origin that it was given for. */
async function follow(source: string): Promise<IncomingMessage> {
  const logins = new Map<string, string>();
  for (let url = new URL(source), redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (url.username) logins.set(url.origin, querystring.unescape(`${url.username}:${url.password}`));
    url.username = url.password = '';
    const response = await get(url, logins.get(url.origin));
    const { statusCode = 0, statusMessage, headers } = response;
    if (statusCode === 200 || statusCode === 203) return response;
    response.destroy();
    if (!REDIRECTS.includes(statusCode) || !headers.location || !URL.canParse(headers.location, url.href)) {
      throw new Failure(`the server answered ${statusCode} ${statusMessage}`.trim());
    }
    url = new URL(headers.location, url);
    if (!/^https?:$/.test(url.protocol)) throw new Failure('it redirects to an address that is not http or https');
  }
  throw new Failure(`it redirects more than ${MAX_REDIRECTS} times`);
}

async function save(response: IncomingMessage, path: string, onProgress: OnProgress): Promise<boolean> {
  const { 'content-length': length, 'content-encoding': encoding = '', 'transfer-encoding': chunks } = response.headers;
  const decoder = DECODERS.get(encoding.trim().toLowerCase())?.();
  let done = 0;
  const report = (bytes: number): void => {
    done += bytes;
    onProgress({ stage: 'downloading', done, total: Number(length) || undefined });
  };
  try {
    await pipeline(counted(response, report), decoder ?? new PassThrough(), createWriteStream(path));
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (/^(ECONNRESET|Z_BUF_ERROR)$/.test(code)) throw new Failure('the connection broke before the end');
    if (/^(Z_|ERR__ERROR)/.test(code)) throw new Failure(`its ${encoding} data is corrupt`);
    throw error;
  } finally {
    response.destroy();
  }
  return Boolean(length || chunks || decoder);
}

/** False if the answer had no mark of its end but the connection's closing, so that it may be cut short unseen. */
export async function download(source: string, name: string, path: string, onProgress: OnProgress): Promise<boolean> {
  try {
    return await save(await follow(source), path, onProgress);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const suspects = getProxyForUrl(source)
      ? 'the address and the proxy (http_proxy, https_proxy, no_proxy)'
      : 'the address';
    throw new PlatoonError(
      'invalid_map',
      `Cannot download ${name}: ${error.message}. Check ${suspects}, or download the file yourself.`,
    );
  }
}
