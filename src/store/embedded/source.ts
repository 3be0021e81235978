/**
 * The embedded database. PGlite must be open in one process only, so whoever finds nobody serving the folder takes its
 * lock and serves it on a socket. Every process, that one too, connects with `pg`.
 */
import { once } from 'node:events';
import { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { PlatoonError } from '../../errors.ts';
import { moduleUrl, startWorker } from '../../threads.ts';
import { createPool, type Source } from '../pool.ts';
import { enterFolder, type Folder } from './folder.ts';
import { nobodyListens, tryLock } from './lock.ts';
import { keepUp } from './upkeep.ts';

const PATIENCE_MS = 60_000;
const LAST_TURN_MS = 5_000;
const UPKEEP_MS = 5_000;

function clientConfig(folder: Folder): pg.ClientConfig {
  const stream = (): Socket => {
    const socket = new Socket();
    const connect = socket.connect.bind(socket);
    return Object.assign(socket, { connect: () => connect(folder.socket) });
  };
  // Spelled out, so that PGUSER, PGSSLMODE and the like, which are meant for a server, have no say.
  return { stream, user: 'postgres', database: 'postgres', ssl: false, connectionTimeoutMillis: PATIENCE_MS };
}

/** Opens a transaction and leaves it open, so that no other process is in the middle of one when the engine stops. */
async function takeLastTurn(folder: Folder): Promise<void> {
  const client = new pg.Client(clientConfig(folder)).on('error', () => {});
  const turn = client.connect().then(() => client.query('BEGIN'));
  await Promise.race([turn.catch(() => {}), sleep(LAST_TURN_MS, undefined, { ref: false })]);
}

/** Serves the folder, if nobody else has it. Gives the function that stops serving. */
async function tryToOwn(folder: Folder): Promise<(() => Promise<void>) | null> {
  const unlock = await tryLock(folder.run);
  if (!unlock) return null;
  const workerData = { cluster: folder.cluster, socket: folder.socket };
  const engine = startWorker(moduleUrl('./engine', import.meta.url), { workerData });
  const exited = new Promise((resolve) => engine.once('exit', resolve)).then(unlock);
  // After a crash the lock is free again, and the next connection starts another engine.
  engine.on('error', () => {});
  await Promise.race([once(engine, 'message'), exited.then(() => Promise.reject(new Error('PGlite stopped')))]);
  engine.unref();
  return async () => {
    engine.ref();
    await takeLastTurn(folder);
    engine.postMessage('stop');
    await exited;
  };
}

export function embeddedSource(dataDir: string): Source {
  const unusable = (error: unknown): PlatoonError =>
    new PlatoonError(
      'unavailable',
      `Cannot open the embedded database in ${dataDir} (${(error as Error)?.message ?? 'PGlite failed'}). ` +
        'Set PLATOON_DATA to a folder of your own on a local disk, or DATABASE_URL to a PostgreSQL server.',
    );
  let folder: Folder;
  try {
    folder = enterFolder(dataDir);
  } catch (error) {
    throw unusable(error);
  }
  const pool = createPool({ ...clientConfig(folder), max: 1, allowExitOnIdle: true });
  let disown: (() => Promise<void>) | null = null;
  let claiming: Promise<void> | undefined;
  // What fails is tried again at the next turn.
  const upkeep = setTimeout(async () => {
    if (disown) await keepUp(pool).catch(() => {});
    if (!pool.ending) upkeep.refresh();
  }, UPKEEP_MS).unref();

  async function claim(): Promise<void> {
    try {
      const owned = await tryToOwn(folder);
      if (owned) disown = owned;
      else await sleep(20 + 100 * Math.random());
    } catch (error) {
      throw unusable(error);
    } finally {
      claiming = undefined;
    }
  }

  return {
    embedded: true,
    async connect() {
      const deadline = Date.now() + PATIENCE_MS;
      for (;;) {
        try {
          return await pool.connect();
        } catch (error) {
          if (pool.ending || Date.now() >= deadline) {
            throw new PlatoonError(
              'unavailable',
              `The embedded database in ${dataDir} does not answer. Resume or end the platoon process that has it open.`,
            );
          }
          // Any other failure is an owner on its way out.
          if (nobodyListens(error)) claiming ??= claim();
          await (claiming ?? sleep(20));
        }
      }
    },
    async close() {
      clearTimeout(upkeep);
      await pool.end();
      await claiming?.catch(() => {});
      await disown?.();
      folder.leave();
    },
  };
}
