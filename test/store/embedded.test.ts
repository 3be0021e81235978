import { mkdtempSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { tryLock } from '../../src/store/embedded/lock.ts';
import { createDataDir, scratchFolder } from '../support/database.ts';

const folder = scratchFolder();

test('of many claimants at once, never two hold the lock', async () => {
  const run = mkdtempSync(join(folder, 'run'));
  let [holding, most, held] = [0, 0, 0];
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const claimant = async (_, index) => {
    for (let attempt = 0; attempt < 30; attempt++) {
      const unlock = await tryLock(run);
      if (unlock) {
        held++;
        most = Math.max(most, ++holding);
        await pause(3);
        holding--;
        unlock();
      }
      await pause(2 * index);
    }
  };
  await Promise.all(Array.from({ length: 6 }, claimant));
  expect(most).toBe(1);
  expect(held).toBeGreaterThan(1);
  expect(readdirSync(run)).toEqual([]);
});

test('clients share a folder with a long, odd path, and lose nothing when its owner leaves', async () => {
  const { dataDir, drop } = await createDataDir(`it's 100% a "földer" #${'x'.repeat(120)}`);
  const owner = await openDatabase({ dataDir });
  const guests = [await openDatabase({ dataDir }), await openDatabase({ dataDir })];
  onTestFinished(async () => {
    await Promise.all([owner, ...guests].map((db) => db.close()));
    await drop();
  });
  expect(statSync(join(dataDir, 'run')).mode & 0o077).toBe(0);
  await owner.query('CREATE TABLE counted (guest integer, n integer)');

  const count = async (db, guest) => {
    for (let n = 0; n < 40; n++) {
      if (guest === 0 && n === 10) void owner.close();
      const rows = await db.query(`INSERT INTO counted VALUES (${guest}, $1) RETURNING guest, n`, [n]);
      expect(rows).toEqual([{ guest, n }]);
    }
  };
  await Promise.all(guests.map(count));
  await owner.close();
  expect(await guests[0].query('SELECT count(*)::integer FROM counted')).toEqual([{ count: 80 }]);
  await expect(guests[0].query('SELECT 1 / $1', [0])).rejects.toThrow('division by zero');
  expect(await guests[1].query('SELECT 1 AS one')).toEqual([{ one: 1 }]);
});

test('its owner checkpoints, and frees the room of dead rows, once the log has grown', async () => {
  const { dataDir, drop } = await createDataDir();
  const db = await openDatabase({ dataDir });
  onTestFinished(() => db.close().then(drop));
  await db.query(`CREATE TABLE platoon_data.churn (filler text);
    ALTER TABLE platoon_data.churn ALTER filler SET STORAGE EXTERNAL;
    INSERT INTO platoon_data.churn VALUES (repeat('x', 20000000)); DELETE FROM platoon_data.churn`);
  const sizes = `SELECT (pg_current_wal_insert_lsn() - redo_lsn)::float8 AS log,
    pg_total_relation_size('platoon_data.churn')::float8 AS held FROM pg_control_checkpoint()`;
  const small = async () => expect(Math.max(...Object.values((await db.query(sizes))[0]))).toBeLessThan(1e6);
  await vi.waitFor(small, { timeout: 60_000, interval: 200 });
});

test('a folder that cannot be made is named, with the remedy', async () => {
  const file = join(folder, 'file');
  writeFileSync(file, '');
  await expect(openDatabase({ dataDir: file })).rejects.toThrow(
    /Cannot open the embedded database in .*file.*PLATOON_DATA/,
  );
});
