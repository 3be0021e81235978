import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readServers } from '../../src/store/server/url.ts';
import { scratchFolder } from '../support/database.ts';

const HOME = scratchFolder();
const read = (url, env = {}) => readServers(url, { HOME, ...env });

test.for([
  ['postgres://me:p%40ss@a:1,b,[::1]:3/db', {}, 'a:1 b:5432 ::1:3'],
  ['postgresql://me@/db?host=a,b&port=7', {}, 'a:7 b:7'],
  ['postgres:///db', { PGHOST: 'a,b', PGPORT: '1,2' }, 'a:1 b:2'],
  ['postgres://a/db', { PGHOST: 'b', PGPORT: '9' }, 'a:9'],
  ['postgres://', {}, 'localhost:5432'],
  ['postgres://%2Frun%2Fpostgresql/db', {}, '/run/postgresql:5432'],
  ['socket:/run/postgresql?db=db', {}, '/run/postgresql:5432'],
  ['/run/postgresql db', {}, '/run/postgresql:5432'],
])('%s with %j names %s', ([url, env, hosts]) => {
  expect(read(url, env).hosts.map(([{ host, port }]) => `${host}:${port}`)).toEqual(hosts.split(' '));
});

test('the login and the other parameters go to every host', () => {
  const login = { user: 'me', password: 'p@ss', database: 'my db', options: '-c a=b' };
  const { hosts } = read('postgres://me:p%40ss@a,b/my%20db?sslmode=disable&options=-c%20a%3Db');
  expect(hosts).toMatchObject([[login], [login]]);
});

const kind = ({ ssl }) => (!ssl ? 'plain' : !ssl.rejectUnauthorized ? 'any' : ssl.checkServerIdentity ? 'ca' : 'full');

test.for([
  ['', {}, 'any plain', undefined],
  ['sslmode=allow', {}, 'plain any', undefined],
  ['sslmode=prefer', {}, 'any plain', 'prefer'],
  ['sslmode=require', { PGSSLMODE: 'disable' }, 'any', 'require'],
  ['', { PGSSLMODE: 'require' }, 'any', 'require'],
  ['sslmode=no-verify', {}, 'any', undefined],
  ['sslmode=verify-ca', {}, 'full', undefined],
  ['sslrootcert=system', {}, 'full', undefined],
  ['ssl=true', {}, 'full', undefined],
  ['ssl=0', {}, 'plain', undefined],
  ['host=/run/postgresql&sslmode=require', {}, 'plain', undefined],
])('?%s with %j tries: %s', ([query, env, ways, warning]) => {
  const { hosts, unverified } = read(`postgres://a/db?${query}`, env);
  expect([hosts[0].map(kind).join(' '), unverified]).toEqual([ways, warning]);
});

test("require checks the authority if libpq's usual file has one", () => {
  const home = join(HOME, 'other');
  mkdirSync(join(home, '.postgresql'), { recursive: true });
  writeFileSync(join(home, '.postgresql/root.crt'), 'a certificate');
  const { hosts, unverified } = read('postgres://a/db?sslmode=require', { HOME: home });
  expect([hosts[0].map(kind), unverified]).toEqual([['ca'], undefined]);
});

test.for([
  ['postgres://me:secret/x@a/db', /Percent-encode/],
  ['postgres://me:secret@a/db?sslmode=required', /"required". Use one of disable/],
  ['postgres://me:secret@a/db?target_session_attrs=master', /"master"/],
  ['postgres://me:secret@a,b,c/db?port=1,2', /3 hosts and 2 ports/],
  ['postgres://me:secret@a/db?sslrootcert=/no/such.crt', /sslrootcert cannot be read.*such.crt/],
])('%s is refused, and its password not repeated', ([url, cause]) => {
  expect(() => read(url)).toThrow(cause);
  expect(() => read(url)).not.toThrow('secret');
});
