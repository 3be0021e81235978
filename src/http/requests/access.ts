/** Who may ask: API keys, rate limits, and keeping other sites' pages away from a server on the user's own machine. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import type { Request, RequestHandler } from 'express';
import { ipKeyGenerator, rateLimit } from 'express-rate-limit';
import { PlatoonError } from '../../errors.ts';
import { allKeys, type Key, type Settings } from '../settings.ts';

const digest = (key: string): Buffer => createHash('sha256').update(key).digest();

/** Basic is for browsers and GIS programs: the key is the password, or the user name if that is all there is. */
function offeredKey({ headers }: Request): string | undefined {
  if (headers['x-api-key']) return String(headers['x-api-key']);
  const [, scheme, value] = /^(bearer|basic) +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
  if (scheme?.toLowerCase() !== 'basic') return value;
  const [user, ...password] = Buffer.from(value, 'base64').toString().split(':');
  return password.join(':') || user;
}

/**
 * Notes which key the request carries, by its place in the list from 1, and the `carrier` to whose data it is confined,
 * if any. Digests make the comparison constant in time.
 */
function identify(keys: readonly Key[]): RequestHandler {
  const digests = keys.map(({ key }) => digest(key));
  return (request, response, next) => {
    const offered = digest(offeredKey(request) ?? '');
    const matches = digests.map((known) => timingSafeEqual(known, offered));
    response.locals.key = matches.indexOf(true) + 1 || undefined;
    response.locals.carrier = keys[matches.indexOf(true)]?.carrier;
    next();
  };
}

const requireKey: RequestHandler = (request, response, next) => {
  if (response.locals.key) return next();
  // Basic makes a browser ask its user for the key, which suits a page that was opened but not a script's call.
  const basic = request.headers.accept?.includes('text/html');
  response.vary('Accept').setHeader('WWW-Authenticate', `${basic ? 'Basic' : 'Bearer'} realm="platoon-router"`);
  const problem = offeredKey(request) ? "The API key is not one of this server's." : 'This server needs an API key.';
  next(new PlatoonError('unauthorized', `${problem} Send one as "Authorization: Bearer <key>".`));
};

const requireRight: RequestHandler = ({ method, path }, { locals }, next) => {
  if (!locals.carrier || !locals.endpoint?.operatorOnly) return next();
  const message = `A carrier's key may not ${method} ${path}, which concerns all carriers. Ask the server's operator.`;
  next(new PlatoonError('forbidden', message));
};

function limitRate(limit: number, needsKey: boolean): RequestHandler {
  const message = `More than ${limit} requests in a minute. Wait for the seconds in Retry-After.`;
  return rateLimit({
    limit,
    windowMs: 60_000,
    standardHeaders: 'draft-7',
    legacyHeaders: false,
    validate: false,
    keyGenerator: ({ ip }, { locals }) => (locals.key ? `key ${locals.key}` : ipKeyGenerator(ip ?? '')),
    skip: (_request, { locals }) => Boolean(locals.endpoint?.frequent && (locals.key || !needsKey)),
    handler: (_request, _response, next) => next(new PlatoonError('rate_limited', message)),
  });
}

/** For every endpoint that is not open. Requests with no valid key count against their address. */
export function gates(settings: Settings): RequestHandler[] {
  const [keys, limit] = [allKeys(settings), settings.PLATOON_RATE_LIMIT];
  const limiter = limit > 0 ? [limitRate(limit, keys.length > 0)] : [];
  return keys.length > 0 ? [identify(keys), ...limiter, requireKey, requireRight] : limiter;
}

/** A site can point a name of its own at 127.0.0.1, and a browser then lets its scripts read what is there. */
function checkHost({ headers }: Request): void {
  const name = (headers.host ?? 'localhost').toLowerCase().replace(/:\d*$/, '');
  if (/(^|\.)localhost\.?$/.test(name) || isIP(name.replace(/^\[|\]$/g, ''))) return;
  const remedy = 'To serve other names, set PLATOON_API_KEYS, or PLATOON_ALLOW_ANONYMOUS=true.';
  throw new PlatoonError('forbidden', `This server has no keys, so it answers to localhost, not "${name}". ${remedy}`);
}

/** The types that a page on any site can post without the browser first asking the server. */
const UNASKED_TYPE = /^\s*(?:$|text\/plain|application\/x-www-form-urlencoded|multipart\/form-data)/i;

function checkOrigin(request: Request, allowed: readonly string[]): void {
  const { origin, 'sec-fetch-site': site, 'content-type': type = '' } = request.headers;
  if (origin === undefined || site === 'same-origin' || !UNASKED_TYPE.test(type)) return;
  if (allowed.includes('*') || allowed.includes(origin) || origin.replace(/^https?:\/\//, '') === request.host) return;
  const remedy = 'Add its origin to PLATOON_CORS_ORIGINS on the server.';
  throw new PlatoonError('forbidden', `A page at ${origin} may not post to this server. ${remedy}`);
}

export function refuseOtherSites(settings: Settings): RequestHandler {
  const localOnly = allKeys(settings).length === 0 && !settings.PLATOON_ALLOW_ANONYMOUS;
  return (request, _response, next) => {
    if (localOnly) checkHost(request);
    if (request.method === 'POST') checkOrigin(request, settings.PLATOON_CORS_ORIGINS);
    next();
  };
}
