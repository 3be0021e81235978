import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { gatherAnswer } from '../../src/service/plans/answer.ts';
import { scratchFolder } from '../support/database.ts';

const folder = scratchFolder();
afterEach(() => vi.unstubAllEnvs());

const megabytes = (count: number) => Array.from({ length: count }, (_, index) => new Uint8Array(2 ** 20).fill(index));
const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');
const never = () => false;

test('a large answer goes to a file that has no name, and a small one does not', async () => {
  vi.stubEnv('TMPDIR', folder);
  const { file, size } = await gatherAnswer(megabytes(10), never);
  const { buffer } = await file.read(Buffer.alloc(size), 0, size, 0);
  expect([size, digest(buffer), readdirSync(folder)]).toEqual([10 * 2 ** 20, digest(Buffer.concat(megabytes(10))), []]);
  await file.close();
  expect((await gatherAnswer(megabytes(2), never)).bytes).toHaveLength(2 * 2 ** 20);
});

test('with no temporary folder, it is still answered', async () => {
  vi.stubEnv('TMPDIR', join(folder, 'absent'));
  expect(digest((await gatherAnswer(megabytes(10), never)).bytes)).toBe(digest(Buffer.concat(megabytes(10))));
});

test('the writing stops when the client has gone', async () => {
  let asked = 0;
  await expect(gatherAnswer(megabytes(12), () => ++asked > 10)).rejects.toMatchObject({ code: 'unavailable' });
  expect(asked).toBe(11);
});
