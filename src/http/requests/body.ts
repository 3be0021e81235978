/**
 * Reads bodies as bytes, whatever their declared type: what they hold is told from the bytes themselves. The bodies of
 * all unanswered requests share one budget, so that many uploads at once cannot exhaust the memory.
 */
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Request, Response } from 'express';
import { PlatoonError } from '../../errors.ts';
import { decodeText } from '../../formats/text/decode-text.ts';
import { parseJson } from '../../formats/text/parse-json.ts';

/** For a request that describes one vehicle. Such bodies are parsed on the main thread, and are never shed here. */
const SMALL_BODY_BYTES = 64 * 1024;
const FULL_BODIES_HELD = 8;

const invalid = (message: string): PlatoonError => new PlatoonError('invalid_request', message);

function tooLarge(limit: number, isFleet: boolean): PlatoonError {
  const size = limit < 2 ** 20 ? `${limit / 1024} kB` : `${limit / 2 ** 20} MB`;
  const remedy =
    limit === SMALL_BODY_BYTES ? 'Send a fleet to /v1/plan.' : 'Send it in parts, or with fewer positions.';
  const message = isFleet
    ? `The body is over ${size}. Split the fleet, or raise PLATOON_MAX_BODY_MB on the server.`
    : `The body is over ${size}, the most that this route takes. ${remedy}`;
  return new PlatoonError('too_large', message);
}

function contentOf(request: Request): Readable {
  if (request.headers['content-type']?.toLowerCase().startsWith('multipart/')) {
    throw invalid('Send the file as the body itself, not in a form. With curl: --data-binary @fleet.csv');
  }
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding === 'identity') return request;
  if (encoding === 'gzip') return request.pipe(createGunzip());
  throw invalid(`Content-Encoding: "${encoding}" is not supported. Use gzip, or none.`);
}

export class BodyReader {
  private heldBytes = 0;

  constructor(private readonly maxBytes: number) {}

  async json(request: Request, response: Response): Promise<unknown> {
    const text = decodeText(await this.bytes(request, response, SMALL_BODY_BYTES), undefined, []);
    if (text.trim() === '') throw invalid('The body is empty. Send a JSON object.');
    return parseJson(text);
  }

  /** With no `ownLimit`, the body may be as large as a fleet. */
  bytes(request: Request, response: Response, ownLimit?: number): Promise<Buffer> {
    const [limit, isFleet] = [ownLimit ?? this.maxBytes, ownLimit === undefined];
    return new Promise((resolve, reject) => {
      if (Number(request.headers['content-length']) > limit) throw tooLarge(limit, isFleet);
      const content = contentOf(request);
      const chunks: Buffer[] = [];
      let length = 0;
      const refuse = (error: Error): void => {
        chunks.length = 0;
        content.off('data', take);
        if (content !== request) {
          request.unpipe();
          content.destroy();
        }
        // The rest is read and dropped, since many clients do not look for an answer until they have sent it all.
        request.resume();
        reject(error);
      };
      const take = (chunk: Buffer): void => {
        chunks.push(chunk);
        length += chunk.length;
        this.heldBytes += chunk.length;
        if (length > limit) refuse(tooLarge(limit, isFleet));
        else if (length > SMALL_BODY_BYTES && this.heldBytes > FULL_BODIES_HELD * this.maxBytes) {
          refuse(new PlatoonError('unavailable', 'The server is holding too many uploads. Try again soon.'));
        }
      };
      content.on('data', take);
      content.on('end', () => resolve(Buffer.concat(chunks.splice(0))));
      content.on('error', (error) => refuse(invalid(`The body could not be read: ${error.message}.`)));
      response.on('close', () => {
        if (!content.readableEnded) refuse(invalid('The body was cut short.'));
        this.heldBytes -= length;
      });
    });
  }
}
