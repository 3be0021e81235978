/** The server's settings, all from the environment. docs/operations.md has the table. */
import { isIPv4 } from 'node:net';
import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { errorFromFaults, PlatoonError } from '../errors.ts';
import type { ServiceLimits } from '../service/service.ts';

const PUBLIC_RATE_LIMIT = 6000;

const count = (min: number, max: number): z.ZodType<number> => {
  const problem = `expected a whole number from ${min} to ${max}`;
  return z.coerce.number(problem).int(problem).min(min, problem).max(max, problem);
};
const list = z.string().transform((text) => text.split(/[\s,]+/).filter(Boolean));
const isOrigin = (text: string): boolean => URL.canParse(text) && new URL(text).origin === text;
const isTileUrl = (text: string): boolean =>
  /^https?:\/\/[\w.:[\]-]+\//.test(text) && URL.canParse(text) && ['{z}', '{x}', '{y}'].every((p) => text.includes(p));

export interface Key {
  key: string;
  /** None for a key that sees everything. */
  carrier?: string;
}

function carrierKey(pair: string): Key {
  const [carrier, ...key] = pair.split(':');
  return { carrier, key: key.join(':') };
}

const environmentSchema = z.object({
  PLATOON_API_KEYS: list
    .refine((keys) => keys.every((key) => /^[!-~]+$/.test(key)), 'a key may hold only printable ASCII characters')
    .default([]),
  PLATOON_CARRIER_KEYS: list
    .refine(
      (pairs) => pairs.every((pair) => /^[\p{L}\p{N}._-]{1,64}:[!-~]+$/u.test(pair)),
      'expected <carrier>:<key>, separated by commas. A carrier is letters, digits and ._-, and a key is printable ASCII',
    )
    .transform((pairs) => pairs.map(carrierKey))
    .refine(
      (keys) => keys.every((one) => keys.every(({ key, carrier }) => key !== one.key || carrier === one.carrier)),
      'two carriers share a key. Give each a key of its own',
    )
    .default([]),
  PLATOON_ALLOW_ANONYMOUS: z.stringbool('expected true or false').default(false),
  PLATOON_CORS_ORIGINS: list
    .transform((origins) => origins.map((origin) => origin.replace(/\/$/, '').toLowerCase()))
    .refine(
      (origins) => origins.every((origin) => origin === '*' || isOrigin(origin)),
      'expected * or origins with no path, such as https://fleet.example.com',
    )
    .default([]),
  PLATOON_RATE_LIMIT: count(0, 1e9).optional(),
  PLATOON_TRUST_PROXY: count(0, 10).default(0),
  PLATOON_BASEMAP_URL: z
    .string()
    .refine(
      (url) => url === 'none' || isTileUrl(url),
      'expected none, or an http(s) URL with {z}, {x} and {y} in its path',
    )
    .default('https://tile.openstreetmap.org/{z}/{x}/{y}.png'),
  PLATOON_BASEMAP_ATTRIBUTION: z.string().default('© OpenStreetMap contributors'),
  PLATOON_MAPS: z
    .string()
    .transform((text) => text.split(',').flatMap((name) => name.trim() || []))
    .optional(),
  PLATOON_WORKERS: count(2, 256).default(() => Math.min(availableParallelism(), 8) + 1),
  PLATOON_MAX_QUEUE: count(1, 100_000).default(256),
  PLATOON_MAX_JOBS: count(1, 1e6).default(1000),
  PLATOON_MAX_BODY_MB: count(1, 256).default(100),
  PLATOON_MAX_PLAN_S: count(1, 86_400).default(600),
  PLATOON_METRIC_CACHE_MB: count(0, 1e6).default(512),
  PLATOON_OFFER_S: count(1, 86_400).default(300),
  PLATOON_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
});

export const SETTING_NAMES: readonly string[] = Object.keys(environmentSchema.shape);

export type Environment = Record<string, string | undefined>;
export type Settings = z.infer<typeof environmentSchema> & { PLATOON_RATE_LIMIT: number };

export function allKeys(settings: Pick<Settings, 'PLATOON_API_KEYS' | 'PLATOON_CARRIER_KEYS'>): Key[] {
  return [...settings.PLATOON_API_KEYS.map((key) => ({ key })), ...settings.PLATOON_CARRIER_KEYS];
}

export function isLoopback(host: string): boolean {
  const address = host.replace(/^::ffff:/, '');
  return address === 'localhost' || address === '::1' || (isIPv4(address) && address.startsWith('127.'));
}

/** Throws if a setting is wrong, or if a server on `host` would be open to others unasked. */
export function readSettings(env: Environment, host: string): Settings {
  const given = SETTING_NAMES.map((name) => [name, env[name]?.trim() || undefined]);
  const result = environmentSchema.safeParse(Object.fromEntries(given));
  if (!result.success) {
    const faults = result.error.issues.map(({ path, message }) => ({ message: `${String(path[0])}: ${message}.` }));
    throw errorFromFaults('invalid_request', faults);
  }
  const settings = result.data;
  const twin = settings.PLATOON_CARRIER_KEYS.find(({ key }) => settings.PLATOON_API_KEYS.includes(key));
  if (twin) {
    const problem = `the key of "${twin.carrier}" is also in PLATOON_API_KEYS, where it would see everything`;
    throw new PlatoonError('invalid_request', `PLATOON_CARRIER_KEYS: ${problem}. Give it another.`);
  }
  if (!isLoopback(host) && allKeys(settings).length === 0 && !settings.PLATOON_ALLOW_ANONYMOUS) {
    throw new PlatoonError(
      'invalid_request',
      `Anyone who can reach ${host} could use this server. Set PLATOON_API_KEYS to one or more API keys, ` +
        'or PLATOON_ALLOW_ANONYMOUS=true to serve without keys.',
    );
  }
  return { ...settings, PLATOON_RATE_LIMIT: settings.PLATOON_RATE_LIMIT ?? (isLoopback(host) ? 0 : PUBLIC_RATE_LIMIT) };
}

export function serviceLimits(settings: Settings): ServiceLimits {
  return {
    workers: settings.PLATOON_WORKERS,
    maxQueue: settings.PLATOON_MAX_QUEUE,
    maxRunS: settings.PLATOON_MAX_PLAN_S,
    metricBudgetBytes: settings.PLATOON_METRIC_CACHE_MB * 2 ** 20,
    maps: settings.PLATOON_MAPS,
  };
}
