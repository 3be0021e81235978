/** Every failure is answered as an RFC 9457 problem document. */
import { STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { ErrorRequestHandler } from 'express';
import type { Logger } from 'pino';
import { z } from 'zod';
import { ERROR_STATUS, type ErrorCode, PlatoonError } from '../../errors.ts';
import { previewSchema } from '../../formats/fleet/columns/preview.ts';
import { causeSchema } from '../../planning/describe/document.ts';
import { sendBytes } from './send.ts';

export const PROBLEM_TYPE = 'application/problem+json';
const RETRY_AFTER_S = 1;
/** Messages quote what was sent, which may be megabytes. */
const MAX_DETAIL_LENGTH = 4000;

const code = z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]);

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: code.describe('Stable: match on this'),
    detail: z.string().describe('The cause and the remedy, for people'),
    request_id: z.string().optional(),
    errors: z
      .array(
        z.object({
          message: z.string(),
          code: code.optional(),
          field: z.string().optional(),
          vehicle: z.string().optional(),
          setting: z.string().optional().describe('The setting that would mend it'),
          choices: z
            .array(z.object({ name: z.string(), at: z.tuple([z.number(), z.number()]) }))
            .optional()
            .describe('What a name may mean'),
          causes: z
            .array(causeSchema)
            .optional()
            .describe('The ways and nodes that keep a vehicle from its destination'),
        }),
      )
      .describe('Each field or vehicle at fault'),
    table: previewSchema.optional().describe("How far a fleet's table was understood"),
  })
  .meta({ id: 'Problem' });

export function describeProblem(
  { code, message, faults, details }: PlatoonError,
  requestId?: string,
): z.infer<typeof problemSchema> {
  const status = ERROR_STATUS[code];
  return {
    type: 'about:blank',
    title: STATUS_CODES[status] as string,
    status,
    code,
    detail: message.length > MAX_DETAIL_LENGTH ? `${message.slice(0, MAX_DETAIL_LENGTH).toWellFormed()}…` : message,
    request_id: requestId,
    errors: [...faults],
    ...details,
  };
}

const problemOf = (error: PlatoonError, requestId?: string): Buffer =>
  Buffer.from(`${JSON.stringify(describeProblem(error, requestId))}\n`);

function explain(error: unknown): PlatoonError {
  if (error instanceof PlatoonError) return error;
  // Express marks so a path that cannot be decoded, and a range that a file does not have.
  const { status = 500, message } = error as { status?: number; message?: string };
  if (status < 500) return new PlatoonError('invalid_request', `The request cannot be served: ${message}.`);
  return new PlatoonError('internal', "The server has a fault. Its log has the details, under this request's id.");
}

export function answerProblems(log: Logger): ErrorRequestHandler {
  return (thrown, request, response, _next) => {
    const error = explain(thrown);
    const { requestId } = response.locals;
    if (error.code === 'internal') log.error({ err: thrown, request_id: requestId }, 'A request failed');
    if (response.headersSent) return response.destroy();
    response.locals.code = error.code;
    for (const header of ['ETag', 'Last-Modified', 'Content-Encoding']) response.removeHeader(header);
    response.status(ERROR_STATUS[error.code]).setHeader('Cache-Control', 'no-store');
    if (error.code === 'unavailable') response.setHeader('Retry-After', RETRY_AFTER_S);
    const problem = problemOf(error, requestId);
    if (request.complete || response.shouldKeepAlive) return sendBytes(response, PROBLEM_TYPE, problem);
    // Ending the answer would close the connection, and a client that is still sending would see only that.
    response.setHeader('Content-Type', PROBLEM_TYPE).setHeader('Content-Length', problem.length).write(problem);
    request.on('end', () => response.end()).resume();
  };
}

/** For what Node's parser refuses before Express sees it. */
export function answerUnparsed({ code }: NodeJS.ErrnoException, socket: Duplex, answering: boolean): void {
  const error =
    code === 'HPE_HEADER_OVERFLOW'
      ? new PlatoonError('too_large', 'The URL and headers are over 16 kB. Put the request in the body.')
      : new PlatoonError(
          'invalid_request',
          `The request is not valid HTTP, or did not arrive whole in time (${code}).`,
        );
  if (socket.writable && !answering) {
    const status = ERROR_STATUS[error.code];
    const body = problemOf(error);
    const headers = `Content-Type: ${PROBLEM_TYPE}\r\nContent-Length: ${body.length}\r\nConnection: close`;
    socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${body}`);
  }
  socket.destroy();
}
