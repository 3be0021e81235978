/**
 * A lock that ends with its process, and never before. Lock files that go stale by age would give the folder a second
 * owner whenever the first is suspended, so a claim is a listening socket, which the kernel answers for exactly as long
 * as the process lives. A claimant first listens, then calls every other claim, and withdraws if any answers: of two
 * at once, at least one hears the other.
 */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';

export type Unlock = () => void;

/** True for the errors that prove that nobody listens at a socket. */
export function nobodyListens(error: unknown): boolean {
  return ['ENOENT', 'ECONNREFUSED'].includes((error as NodeJS.ErrnoException).code ?? '');
}

async function listen(path: string): Promise<Unlock> {
  const server = createServer((socket) => socket.destroy()).unref();
  // In a cluster's worker, `exclusive` keeps the socket from being the primary's.
  await once(server.listen({ path, exclusive: true }), 'listening');
  return () => void server.close();
}

async function answers(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return !nobodyListens(error);
  } finally {
    socket.destroy();
  }
}

/** Null if another process holds the lock, or wants it at the same moment. */
export async function tryLock(run: string): Promise<Unlock | null> {
  // A named pipe has one listener, and leaves nothing behind.
  if (process.platform === 'win32') {
    return listen(`${run}-lock`).catch((error) => (error.code === 'EADDRINUSE' ? null : Promise.reject(error)));
  }
  const mine = `lock-${randomBytes(6).toString('hex')}`;
  const unlock = await listen(join(run, mine));
  let alone = true;
  for (const claim of readdirSync(run).filter((name) => name.startsWith('lock-') && name !== mine)) {
    if (await answers(join(run, claim))) alone = false;
    else rmSync(join(run, claim), { force: true });
  }
  // Another claimant may have called between this one's bind and listen, and cleared it away as dead.
  if (alone && existsSync(join(run, mine))) return unlock;
  unlock();
  return null;
}
