import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allKeys, readSettings, SETTING_NAMES } from '../../src/http/settings.ts';

test.for(['0.0.0.0', '::', '192.0.2.1', 'example.com', '127.example.com', ''])('"%s" needs keys, or leave', (host) => {
  expect(() => readSettings({}, host)).toThrow(/PLATOON_API_KEYS.*PLATOON_ALLOW_ANONYMOUS/);
  expect(() => readSettings({ PLATOON_API_KEYS: ' , ', PLATOON_ALLOW_ANONYMOUS: 'false' }, host)).toThrow();
  expect(readSettings({ PLATOON_API_KEYS: 'one, two' }, host).PLATOON_API_KEYS).toEqual(['one', 'two']);
  expect(readSettings({ PLATOON_ALLOW_ANONYMOUS: '1' }, host).PLATOON_RATE_LIMIT).toBe(6000);
});

test.for(['127.0.0.1', '127.8.0.1', 'localhost', '::1'])('%s needs no keys and has no rate limit', (host) => {
  expect(readSettings({ PLATOON_RATE_LIMIT: '' }, host)).toMatchObject({ PLATOON_API_KEYS: [], PLATOON_RATE_LIMIT: 0 });
});

test.for([
  ['PLATOON_WORKERS', '1', 'from 2 to 256'],
  ['PLATOON_MAX_BODY_MB', '10MB', 'whole number'],
  ['PLATOON_ALLOW_ANONYMOUS', 'maybe', 'true or false'],
  ['PLATOON_CORS_ORIGINS', 'https://example.com/app', 'no path'],
  ['PLATOON_BASEMAP_URL', 'https://{s}.example.com/{z}/{x}/{y}.png', 'in its path'],
  ['PLATOON_API_KEYS', 'sécret', 'ASCII'],
  ['PLATOON_CARRIER_KEYS', 'secret', '<carrier>:<key>'],
  ['PLATOON_CARRIER_KEYS', 'north:secret,south:secret', 'key of its own'],
  ['PLATOON_LOG_LEVEL', 'loud', 'debug'],
])('a wrong %s is named with its remedy, and never quoted', ([name, value, remedy]) => {
  const read = () => readSettings({ [name]: value }, 'localhost');
  expect(read).toThrow(new RegExp(`^${name}: .*${remedy}`));
  expect(read).not.toThrow(value);
});

test("carriers' keys are keys enough, may hold colons, and are never also an operator's", () => {
  const env = { PLATOON_CARRIER_KEYS: 'Müller:a:b, Müller:c' };
  expect(allKeys(readSettings(env, '0.0.0.0'))).toEqual(['a:b', 'c'].map((key) => ({ carrier: 'Müller', key })));
  expect(() => readSettings({ ...env, PLATOON_API_KEYS: 'c' }, 'localhost')).toThrow(/"Müller".*PLATOON_API_KEYS/);
});

test('the docs have a row for each setting', () => {
  const docs = readFileSync(new URL('../../docs/operations.md', import.meta.url), 'utf8');
  const rows = [...docs.matchAll(/^\| `(PLATOON_\w+)`/gm)].map(([, name]) => name);
  // The command and the library read the first three as well.
  expect(rows.sort()).toEqual(['PLATOON_BANS', 'PLATOON_DATA', 'PLATOON_GEOCODER_URL', ...SETTING_NAMES].sort());
});
