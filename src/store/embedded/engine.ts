/** The thread in which the folder's owner runs PGlite and serves it, so that neither holds up the other. */
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';

const { cluster, socket } = workerData as { cluster: string; socket: string };
const parent = parentPort as MessagePort;

// Most of PostgreSQL never runs, and what runs at the start runs once: compiling neither well halves the start.
setFlagsFromString('--wasm-lazy-compilation');
setFlagsFromString('--wasm-tiering-budget=2000000000');

// Made aside, so that a first start that is cut short leaves no half of a cluster.
if (!existsSync(cluster)) {
  const draft = `${cluster}.new`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { mode: 0o700 });
  await (await PGlite.create(draft)).close();
  renameSync(draft, cluster);
}

const db = await PGlite.create(cluster);
// The flag is the whole process's, and PostgreSQL has taken its budget by now.
setFlagsFromString('--wasm-tiering-budget=1800000');
if (process.platform !== 'win32') rmSync(socket, { force: true });
const server = new PGLiteSocketServer({ db, path: socket, maxConnections: 1000 });
await server.start();

parent.once('message', async () => {
  await server.stop();
  await db.close();
  process.exit();
});
parent.postMessage('ready');
