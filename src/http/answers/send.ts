/** Sends answers that are already bytes. */
import type { FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createGzip, gzip } from 'node:zlib';
import type { Response } from 'express';
import { isLoopback } from '../settings.ts';

const COMPRESS_FROM_BYTES = 16 * 1024;
/** A client that stops reading a large answer must not hold its memory for ever. */
const STALLED_READER_MS = 60_000;
const LARGE_BYTES = 2 ** 20;

const GZIP = { level: 1, chunkSize: 256 * 1024 };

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

/** On loopback, compressing costs more than it saves. */
const repaysGzip = (response: Response): boolean => !isLoopback(response.req.ip ?? '') && takesGzip(response);

/** Compresses, off the event loop, for a client on another machine. */
export async function sendCompressible(response: Response, type: string, bytes: Uint8Array): Promise<void> {
  if (bytes.length < COMPRESS_FROM_BYTES || !repaysGzip(response)) {
    return sendBytes(response, type, bytes);
  }
  const packed = await compress(bytes, GZIP);
  sendBytes(response.setHeader('Content-Encoding', 'gzip'), type, packed);
}

/** At the client's pace. It closes the file. */
export async function sendFile(
  response: Response,
  type: string,
  { file, size }: { file: FileHandle; size: number },
  compressible: boolean,
): Promise<void> {
  const packs = compressible && repaysGzip(response);
  response.setTimeout(STALLED_READER_MS).setHeader('Content-Type', type);
  if (packs) response.setHeader('Content-Encoding', 'gzip');
  else response.setHeader('Content-Length', size);
  const source = file.createReadStream({ start: 0, highWaterMark: LARGE_BYTES });
  await pipeline([source, ...(packs ? [createGzip(GZIP)] : []), response])
    .catch((error: NodeJS.ErrnoException) => {
      // Anything but a failure to read the file means that the client has gone.
      if (error.syscall === 'read') throw error;
    })
    .finally(() => source.destroy());
}
