/** Reads DATABASE_URL, and the PG* variables behind it, as libpq does. docs/database.md lists where it differs. */
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions as TlsOptions } from 'node:tls';
import type pg from 'pg';
import { parse } from 'pg-connection-string';
import { PlatoonError } from '../../errors.ts';

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'] as const;
const SESSIONS = ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'] as const;
export type SessionKind = (typeof SESSIONS)[number];

/** The parameters that are read here and not by `pg`, each with the variable that stands in for it. */
const VARIABLES = {
  host: 'PGHOST',
  port: 'PGPORT',
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslcrl: 'PGSSLCRL',
  sslpassword: '',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
  connect_timeout: 'PGCONNECT_TIMEOUT',
};
type Given = Partial<Record<keyof typeof VARIABLES, string>>;
type Environment = Record<string, string | undefined>;

const CONNECT_TIMEOUT_S = 10;

export interface Servers {
  /** For each host in order, the ways to try it: with TLS, without, or both. */
  hosts: pg.ClientConfig[][];
  /** Undefined if none was asked for. */
  session: SessionKind | undefined;
  /** The `sslmode` that was asked for, if it encrypts without checking who answers. */
  unverified: string | undefined;
}

const invalid = (message: string): PlatoonError => new PlatoonError('invalid_request', message);
const malformed = (): PlatoonError =>
  invalid('DATABASE_URL has a host or a port that cannot be read. Percent-encode any of / ? # % in the password.');

function oneOf<T extends string>(name: string, value: string | undefined, choices: readonly T[]): T | undefined {
  if (value === undefined || choices.includes(value as T)) return value as T | undefined;
  throw invalid(`The database's ${name} is "${value}". Use one of ${choices.join(', ')}.`);
}

/** Takes out of the URL what `pg` would refuse or misread, and has it parse the rest. */
function split(url: string): { given: Given; rest: ReturnType<typeof parse> } {
  const [, start, authority = '', path = '', query = ''] =
    /^(postgres(?:ql)?:\/\/(?:[^/?#]*@)?)([^/?#]*)([^?]*)\??(.*)$/s.exec(url) ??
    /^(socket:[^?]*|\/.*)()()\??(.*)$/s.exec(url) ??
    [];
  if (!start) {
    throw invalid(
      'DATABASE_URL must look like postgres://user:password@host:5432/database. Unset it to use the embedded database.',
    );
  }
  const given: Given = {};
  const others = query.split('&').filter((pair) => {
    const [[name, value] = ['', '']] = new URLSearchParams(pair);
    if (Object.hasOwn(VARIABLES, name)) given[name as keyof Given] = value || undefined;
    return name !== '' && !Object.hasOwn(VARIABLES, name);
  });
  const tail = others.length > 0 ? `?${others.join('&')}` : '';
  try {
    const isSocket = !start.startsWith('postgres');
    const rest = parse(isSocket ? start + tail : `${start}host${path}${tail}`);
    const parts = authority.split(',').map((each) => /^(?:\[(.*)\]|([^:]*))(?::(.*))?$/.exec(each) ?? []);
    const host = isSocket ? rest.host : parts.map(([, ipv6, name = '']) => ipv6 ?? decodeURIComponent(name)).join();
    given.host ??= host || undefined;
    if (parts.some(([, , , port]) => port)) given.port ??= parts.map(([, , , port = '']) => port).join();
    return { given, rest };
  } catch {
    throw malformed();
  }
}

/** The named file, or else libpq's usual one if that exists. */
function readTlsFile(name: string, path: string | undefined, usual: string, env: Environment): Buffer | undefined {
  const folder = env.APPDATA ? join(env.APPDATA, 'postgresql') : join(env.HOME ?? homedir(), '.postgresql');
  if (!path && !existsSync(join(folder, usual))) return undefined;
  try {
    return readFileSync(path ?? join(folder, usual));
  } catch (error) {
    throw invalid(
      `The database's ${name} cannot be read (${(error as Error).message}). Correct its path or its rights.`,
    );
  }
}

/** With no root certificate, both `verify-` modes trust Node's public authorities, and then the name must match. */
function tlsOptions(mode: (typeof SSL_MODES)[number], given: Given, env: Environment): TlsOptions {
  const ownRoot = given.sslrootcert !== 'system' && mode !== 'no-verify';
  const ca = ownRoot ? readTlsFile('sslrootcert', given.sslrootcert, 'root.crt', env) : undefined;
  const cert = readTlsFile('sslcert', given.sslcert, 'postgresql.crt', env);
  return {
    ca,
    crl: ca && readTlsFile('sslcrl', given.sslcrl, 'root.crl', env),
    cert,
    key: cert && readTlsFile('sslkey', given.sslkey, 'postgresql.key', env),
    passphrase: given.sslpassword,
    rejectUnauthorized: Boolean(ca) || mode.startsWith('verify-') || given.sslrootcert === 'system',
    ...(ca && mode !== 'verify-full' && { checkServerIdentity: () => undefined }),
  };
}

/** What a URL with no `sslmode` means by its other parameters. */
function impliedMode(ssl: unknown, { sslrootcert, sslcert }: Given): string | undefined {
  if (ssl === 'no-verify') return ssl;
  if (ssl === false || ssl === 'false') return 'disable';
  return ssl || sslrootcert || sslcert ? 'verify-full' : undefined;
}

/** No message repeats the URL, which may hold a password. */
export function readServers(url: string, env: Environment = process.env): Servers {
  const { given, rest } = split(url);
  given.sslmode ??= impliedMode(rest.ssl, given);
  for (const [name, variable] of Object.entries(VARIABLES)) given[name as keyof Given] ??= env[variable] || undefined;
  const mode =
    oneOf('sslmode', given.sslmode, SSL_MODES) ?? (given.sslrootcert === 'system' ? 'verify-full' : 'prefer');
  const tls = mode !== 'disable' && tlsOptions(mode, given, env);
  const ways = mode === 'allow' ? [false, tls] : mode === 'prefer' ? [tls, false] : [tls];

  const names = (given.host ?? '').split(',');
  const ports = (given.port ?? '').split(',');
  if (ports.some((port) => !/^\d*$/.test(port) || Number(port) > 65_535)) throw malformed();
  if (ports.length > 1 && ports.length !== names.length) {
    throw invalid(`The database has ${names.length} hosts and ${ports.length} ports. Give one port, or one for each.`);
  }
  const timeoutS = Number(given.connect_timeout) > 0 ? Number(given.connect_timeout) : CONNECT_TIMEOUT_S;
  const hosts = names.map((name, index) =>
    (name.startsWith('/') ? [false] : ways).map((ssl) => ({
      fallback_application_name: 'platoon-router',
      ...(rest as pg.ClientConfig),
      host: name || 'localhost',
      port: Number(ports[index] ?? ports[0]) || 5432,
      ssl,
      connectionTimeoutMillis: 1000 * timeoutS,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    })),
  );
  const unchecked = given.sslmode === 'prefer' || (mode === 'require' && tls && !tls.rejectUnauthorized);
  return {
    hosts,
    session: oneOf('target_session_attrs', given.target_session_attrs, SESSIONS),
    unverified: unchecked && hosts.flat().some(({ ssl }) => ssl) ? mode : undefined,
  };
}
