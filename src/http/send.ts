/** Sends answers that are already bytes. */
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Response } from 'express';
import { isLoopback } from './settings.ts';

const COMPRESS_FROM_BYTES = 16 * 1024;
/** A client that stops reading a large answer must not hold its memory for ever. */
const STALLED_READER_MS = 60_000;
const LARGE_BYTES = 2 ** 20;

const compress = promisify(gzip);

export function sendBytes(response: Response, type: string, bytes: Uint8Array): void {
  if (bytes.length >= LARGE_BYTES) response.setTimeout(STALLED_READER_MS);
  response.setHeader('Content-Type', type).setHeader('Content-Length', bytes.length).end(bytes);
}

/** Marks the answer as one that depends on this. */
export function takesGzip(response: Response): boolean {
  response.vary('Accept-Encoding');
  return response.req.acceptsEncodings('gzip') === 'gzip';
}

/** Compresses, off the event loop, for a client on another machine. On loopback that costs more than it saves. */
export async function sendCompressible(response: Response, type: string, bytes: Uint8Array): Promise<void> {
  if (bytes.length < COMPRESS_FROM_BYTES || isLoopback(response.req.ip ?? '') || !takesGzip(response)) {
    return sendBytes(response, type, bytes);
  }
  const packed = await compress(bytes, { level: 1, chunkSize: 256 * 1024 });
  sendBytes(response.setHeader('Content-Encoding', 'gzip'), type, packed);
}
