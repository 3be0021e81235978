/** Paths and URLs, as files that can be read twice. A download or a pipe is first copied to a temporary folder. */

import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { PlatoonError } from '../../errors.ts';
import type { OnProgress } from '../../progress.ts';

export interface MapFile {
  /** For messages. */
  name: string;
  path: string;
  bytes: number;
  /** It was downloaded with nothing to show that all of it came. */
  mayBeCut: boolean;
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  ENOTDIR: 'there is no such file. Check the path',
  EACCES: 'permission is denied. Let this user read it',
  EISDIR: 'it is a folder. Name the map file inside it',
  ENOSPC: 'the temporary folder is full. Set TMPDIR to one with more room',
};

/** A failure of the file system becomes a message; any other error stays as it is. */
export function explain(name: string, error: unknown): unknown {
  const { syscall, code = '', message } = error as NodeJS.ErrnoException;
  return syscall ? new PlatoonError('invalid_map', `Cannot read ${name}: ${REASONS[code] ?? message}.`) : error;
}

/** Calls `use` with the files, and then removes the copies. */
export async function withFiles<T>(
  sources: readonly string[],
  onProgress: OnProgress,
  use: (files: MapFile[]) => Promise<T>,
): Promise<T> {
  const files: MapFile[] = [];
  let folder: string | undefined;
  const copyPath = async (): Promise<string> => {
    folder ??= await mkdtemp(join(tmpdir(), 'platoon-'));
    return join(folder, String(files.length));
  };
  try {
    for (const source of sources) {
      const url = /^(https?|file):\/\//i.test(source) && URL.canParse(source) ? new URL(source) : undefined;
      // A password or a token in the address stays out of messages.
      const name = url ? `${url.protocol}//${url.host}${url.pathname}` : source;
      let path = url?.protocol === 'file:' ? fileURLToPath(url) : source;
      let mayBeCut = false;
      try {
        if (url && url.protocol !== 'file:') {
          path = await copyPath();
          const { download } = await import('./download.ts');
          mayBeCut = !(await download(source, name, path, onProgress));
        } else if (!(await stat(path)).isFile()) {
          const pipe = path;
          path = await copyPath();
          await pipeline(createReadStream(pipe), createWriteStream(path));
        }
        files.push({ name, path, bytes: (await stat(path)).size, mayBeCut });
      } catch (error) {
        throw explain(name, error);
      }
    }
    return await use(files);
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
