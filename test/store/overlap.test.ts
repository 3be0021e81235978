import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { overlap } from '../../src/store/maps/overlap.ts';

test('each item is done once, and no more than so many at a time', async () => {
  const done: number[] = [];
  let [running, most] = [0, 0];
  await overlap([5, 1, 3, 2, 4, 0], 3, async (ms) => {
    most = Math.max(most, ++running);
    await sleep(ms);
    running--;
    done.push(ms);
  });
  expect([most, done.toSorted()]).toEqual([3, [0, 1, 2, 3, 4, 5]]);
});

test('a failure starts no more, and is thrown once those that had begun have ended', async () => {
  const done: string[] = [];
  const work = async (item: string) => {
    if (item === 'bad') throw new Error('full');
    await sleep(5);
    done.push(item);
  };
  await expect(overlap(['begun', 'bad', 'later'], 2, work)).rejects.toThrow('full');
  expect(done).toEqual(['begun']);
});
