import { createHash } from 'node:crypto';
import { chmodSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The places in the embedded database's folder. */
export interface Folder {
  /** PostgreSQL's own files. */
  cluster: string;
  /** Holds the sockets, by a path that is short enough for them. On Windows, the prefix of named pipes. */
  run: string;
  /** Where the owner serves the database. */
  socket: string;
  /** Removes what was made to reach `run`. */
  leave(): void;
}

/** A socket's path holds 103 bytes on macOS and 107 on Linux, and Node cuts a longer one without a word. */
const LONGEST_RUN_BYTES = 80;

const fits = (path: string): boolean => Buffer.byteLength(path) <= LONGEST_RUN_BYTES;

export function enterFolder(dataDir: string): Folder {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const root = realpathSync.native(dataDir);
  const cluster = join(root, 'postgres');
  if (process.platform === 'win32') {
    const run = `\\\\.\\pipe\\platoon-${createHash('sha256').update(root).digest('hex')}`;
    return { cluster, run, socket: `${run}-postgres`, leave: () => {} };
  }
  let run = join(root, 'run');
  mkdirSync(run, { recursive: true, mode: 0o700 });
  // The socket asks for no password, so this mode is what keeps other users out.
  chmodSync(run, 0o700);
  let leave = (): void => {};
  if (!fits(run)) {
    const shortcut = mkdtempSync(join(fits(join(tmpdir(), 'platoon-XXXXXX/run')) ? tmpdir() : '/tmp', 'platoon-'));
    symlinkSync(run, join(shortcut, 'run'));
    run = join(shortcut, 'run');
    leave = () => rmSync(shortcut, { recursive: true, force: true });
  }
  return { cluster, run, socket: join(run, '.s.PGSQL.5432'), leave };
}
