/** Security headers, CORS, and what proxies say of the client. */
import { createHash } from 'node:crypto';
import cors from 'cors';
import type { RequestHandler } from 'express';
import helmet from 'helmet';
import { SHEET_STYLE } from '../../formats/drivers/style.ts';

const NONE = ["'none'"];
const SELF = "'self'";

export const SHEET_STYLE_SOURCE = `'sha256-${createHash('sha256').update(SHEET_STYLE).digest('base64')}'`;
/** The drivers' sheets may have their own style, and nothing else. */
export const SHEET_POLICY = `default-src 'none'; style-src ${SHEET_STYLE_SOURCE}; frame-ancestors 'self'`;

/** Data needs only to be kept from being run, framed or embedded. */
export const dataHeaders: RequestHandler = (_request, response, next) => {
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Content-Security-Policy', "default-src 'none'; frame-ancestors 'none'");
  response.setHeader('Cross-Origin-Resource-Policy', 'same-origin');
  next();
};

/** For a page, and for its scripts, since a worker obeys the policy that its own script came with. */
export function pageHeaders(outside: readonly string[], styles: readonly string[] = []): RequestHandler {
  return helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: NONE,
        scriptSrc: [SELF],
        workerSrc: [SELF, 'blob:'],
        styleSrc: [SELF, ...styles],
        fontSrc: [SELF],
        imgSrc: [SELF, 'data:', 'blob:', ...outside],
        connectSrc: [SELF, ...outside],
        baseUri: NONE,
        formAction: NONE,
        frameAncestors: [SELF],
      },
    },
    // Tile servers want a Referer.
    referrerPolicy: { policy: 'strict-origin-when-cross-origin' },
    // TLS, and so HSTS, is the proxy's. Browsers warn of the other two on plain HTTP.
    strictTransportSecurity: false,
    crossOriginOpenerPolicy: false,
    originAgentCluster: false,
  });
}

export function corsHeaders(origins: readonly string[]): RequestHandler[] {
  if (origins.length === 0) return [];
  const exposedHeaders = [
    'X-Request-Id',
    'Retry-After',
    'RateLimit',
    'RateLimit-Policy',
    'Location',
    'Content-Disposition',
  ];
  return [cors({ origin: origins.includes('*') ? '*' : [...origins], exposedHeaders, maxAge: 7200 })];
}

const WITH_PORT = /^(?:(\d+\.\d+\.\d+\.\d+)|\[([^\]]+)\])(?::\d+)?$/;

/** Some proxies write `192.0.2.7:51234` or `[2001:db8::7]:51234`, which would make each connection a new client. */
export const dropForwardedPorts: RequestHandler = ({ headers }, _response, next) => {
  const hops = headers['x-forwarded-for']?.toString().split(',');
  if (hops) headers['x-forwarded-for'] = hops.map((hop) => hop.trim().replace(WITH_PORT, '$1$2')).join(',');
  next();
};
