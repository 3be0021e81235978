/** PostgreSQL servers and pgbouncers of a test's own, on loopback. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { onTestFinished, vi } from 'vitest';
import { findProgram, missing, noServer } from './needs.ts';

const DEBIAN = '/usr/lib/postgresql';

/** Debian keeps the servers' programs off the PATH. */
function find(name: string) {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = [...versions.map((version) => join(DEBIAN, version, 'bin')), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find(existsSync) ?? findProgram(name);
}

/** For `describe.skipIf`. These tests are slow, so they too wait for TEST_DATABASE_URL. */
export const noServerProgram = (name: string) => noServer() || missing(name, find(name));

/** Neither program runs as root. */
function owner() {
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined;
}

export const runAsOwner = (name: string, ...args: string[]) =>
  execFileSync(find(name), args, { ...owner(), cwd: '/', stdio: 'pipe' });

function ownedFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'platoon-test-'));
  const { uid = -1, gid = -1 } = owner() ?? {};
  chownSync(folder, uid, gid);
  return folder;
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port as number;
}

export async function runSql(url: string, sql: string) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

/** A new server, or a standby of another. It is not yet started. */
export async function createCluster(primary?: { port: number }) {
  const [folder, port] = [ownedFolder(), await freePort()];
  const from = ['-h', '127.0.0.1', '-p', String(primary?.port), '-U', 'postgres'];
  if (primary) runAsOwner('pg_basebackup', '-D', folder, ...from, '-R', '-c', 'fast', '--no-sync');
  else runAsOwner('initdb', '-D', folder, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-sync');
  const set = (...lines: string[]) => appendFileSync(join(folder, 'postgresql.conf'), `${lines.join('\n')}\n`);
  set(`port = ${port}`, "listen_addresses = '127.0.0.1'", `unix_socket_directories = '${folder}'`, 'fsync = off');
  const control = (...args: string[]) => runAsOwner('pg_ctl', '-D', folder, '-l', join(folder, 'log'), '-w', ...args);
  const drop = () => {
    if (existsSync(join(folder, 'postmaster.pid'))) control('-m', 'immediate', 'stop');
    rmSync(folder, { recursive: true, force: true });
  };
  return { folder, port, url: `postgres://postgres@127.0.0.1:${port}/postgres`, set, control, drop };
}

/** Pools by transaction, in front of `url`, until the test ends. Gives the URL to use instead. */
export async function startBouncer(url: string) {
  const [folder, port, server] = [ownedFolder(), await freePort(), new URL(url)];
  const password = server.password && `password=${server.password}`;
  const settings = [
    '[databases]',
    `* = host=${server.hostname} port=${server.port || 5432} user=${server.username} ${password}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'pool_mode = transaction',
    'default_pool_size = 4',
    'server_round_robin = 1',
  ];
  writeFileSync(join(folder, 'ini'), settings.join('\n'));
  const bouncer = spawn(find('pgbouncer'), [join(folder, 'ini')], { ...owner(), stdio: 'ignore' });
  onTestFinished(() => {
    bouncer.kill('SIGKILL');
    rmSync(folder, { recursive: true });
  });
  server.host = `127.0.0.1:${port}`;
  await vi.waitFor(() => runSql(server.href, 'SELECT'), { timeout: 30_000 });
  return server.href;
}
