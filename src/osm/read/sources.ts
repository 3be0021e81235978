/** Paths and URLs, as files that can be read twice. A download or a pipe is first copied to a temporary folder. */

import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import querystring from 'node:querystring';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { PlatoonError } from '../../errors.ts';
import type { OnProgress, Progress } from '../../progress.ts';

export interface MapFile {
  /** For messages. */
  name: string;
  path: string;
  bytes: number;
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

export async function* counted(
  chunks: AsyncIterable<Uint8Array>,
  onChunk: (bytes: number) => void,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    onChunk(chunk.length);
    yield chunk;
  }
}

async function download(source: string, name: string, path: string, onProgress: (p: Progress) => void): Promise<void> {
  const fail = (cause: string): PlatoonError =>
    new PlatoonError(
      'invalid_map',
      `Cannot download ${name}: ${cause}. Check the address, or download the file yourself.`,
    );
  const url = new URL(source);
  const headers: Record<string, string> = { 'user-agent': 'platoon-router' };
  if (url.username) {
    const login = querystring.unescape(`${url.username}:${url.password}`);
    headers.authorization = `Basic ${Buffer.from(login).toString('base64')}`;
    url.username = url.password = '';
  }
  try {
    const response = await fetch(url, { headers });
    if (!response.ok || !response.body) {
      await response.body?.cancel();
      throw fail(`the server answered ${response.status} ${response.statusText}`.trim());
    }
    // The length is of the bytes as they were sent, and `fetch` unpacks them.
    const length = response.headers.has('content-encoding') ? 0 : Number(response.headers.get('content-length'));
    let done = 0;
    const report = (bytes: number): void => {
      done += bytes;
      onProgress({ stage: 'downloading', done, total: length || undefined });
    };
    await pipeline(counted(response.body, report), createWriteStream(path));
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    const cause = error.cause as NodeJS.ErrnoException | undefined;
    throw fail(
      error.message === 'terminated'
        ? 'the connection broke before the end'
        : cause?.message || cause?.code || error.message,
    );
  }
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
      try {
        if (url && url.protocol !== 'file:') {
          path = await copyPath();
          await download(source, name, path, onProgress);
        } else if (!(await stat(path)).isFile()) {
          const pipe = path;
          path = await copyPath();
          await pipeline(createReadStream(pipe), createWriteStream(path));
        }
        files.push({ name, path, bytes: (await stat(path)).size });
      } catch (error) {
        throw explain(name, error);
      }
    }
    return await use(files);
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
