/**
 * A plan on its way from a worker to a client. A large one goes through a temporary file: so it is never in memory,
 * a slow reader holds no worker, and a failure while writing it is still answered as a problem.
 */
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PlatoonError } from '../../errors.ts';
import { joinPieces } from '../../formats/plan/write-plan.ts';

const HELD_BYTES = 8 * 2 ** 20;

/** Whoever gets a `file` must close it, which also deletes it. */
export type Answer = { bytes: Uint8Array } | { file: FileHandle; size: number };

/** It has no name, so nothing is left of it even if the process is killed. */
async function namelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `platoon-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path).catch((error) => file.close().then(() => Promise.reject(error)));
  return file;
}

function append(file: FileHandle, pieces: readonly Uint8Array[]): void {
  try {
    for (const piece of pieces) writeFileSync(file.fd, piece);
  } catch (error) {
    const problem = `The server's temporary folder cannot hold this answer (${(error as NodeJS.ErrnoException).code})`;
    throw new PlatoonError('unavailable', `${problem}. Ask for geometry=simplified or none, or try again later.`);
  }
}

export async function gatherAnswer(pieces: Iterable<Uint8Array>, shouldStop: () => boolean): Promise<Answer> {
  const held: Uint8Array[] = [];
  let size = 0;
  let file: FileHandle | null | undefined;
  try {
    for (const piece of pieces) {
      if (shouldStop()) throw new PlatoonError('unavailable', 'The work was stopped.');
      held.push(piece);
      size += piece.length;
      // A server with no folder to write in answers from memory.
      if (size > HELD_BYTES && file === undefined) file = await namelessFile().catch(() => null);
      if (file) append(file, held.splice(0));
    }
  } catch (error) {
    await file?.close();
    throw error;
  }
  return file ? { file, size } : { bytes: joinPieces(held) };
}
