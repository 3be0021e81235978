/** Where results go: standard output, or a file that appears only when it is whole. */
import { randomBytes } from 'node:crypto';
import { accessSync, constants, createWriteStream, realpathSync, rmSync, statSync } from 'node:fs';
import { chmod, rename } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { getSystemErrorMap } from 'node:util';
import { PlatoonError } from '../errors.ts';
import { dieOf, onInterrupt } from './signals.ts';

/** Endings that promise a format that is not written here. */
const FOREIGN = /^\.(gpkg|shp|kml|kmz|gpx|fgb|xlsx?|ods|parquet|zip|gz|csv)$/;

export const isFile = (path: string | undefined): path is string => path !== undefined && path !== '-';

/** A failure of the file system in words, without the name of a system call or of a draft. */
export function fileError(verb: string, path: string, error: unknown): unknown {
  const { errno, syscall } = error as NodeJS.ErrnoException;
  if (!syscall || !errno) return error;
  return new PlatoonError('invalid_request', `Cannot ${verb} ${path}: ${getSystemErrorMap().get(errno)?.[1]}.`);
}

/** The format that a file's ending asks for, if any. */
export function formatOf<Format>(path: string | undefined, endings: Record<string, Format>): Format | undefined {
  const ending = extname(path ?? '').toLowerCase();
  if (ending in endings || !FOREIGN.test(ending)) return endings[ending];
  const remedy =
    '.xlsx' in endings && /xls|ods/.test(ending)
      ? 'Write a .xlsx file, which every spreadsheet opens'
      : 'Write a .geojson file, and convert it with ogr2ogr or QGIS';
  throw new PlatoonError('invalid_request', `This command does not write ${ending} files. ${remedy}.`);
}

/** Fails now, and not after the work, if the file could not be written or is the command's input. */
export function checkOutput(path: string | undefined, input?: string): void {
  if (!isFile(path)) return;
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found?.isDirectory()) throw new PlatoonError('invalid_request', `${path} is a folder. Name a file in it.`);
    if (found?.isFile() && isFile(input) && realpathSync(path) === realpathSync(input)) {
      throw new PlatoonError('invalid_request', `${path} is the input, and would be lost. Name another file.`);
    }
    accessSync(found ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

async function replaceFile(path: string, chunks: Iterable<string | Uint8Array>): Promise<void> {
  const found = statSync(path, { throwIfNoEntry: false });
  // A pipe or a device must be written to, not replaced.
  if (found && !found.isFile()) return pipeline(chunks, createWriteStream(path));
  const target = found ? realpathSync(path) : path;
  const draft = join(dirname(target), `.platoon-${randomBytes(6).toString('hex')}.part`);
  const discard = (): void => rmSync(draft, { force: true });
  const stopListening = onInterrupt((signal) => {
    discard();
    void dieOf(signal);
  });
  try {
    await pipeline(chunks, createWriteStream(draft, { flags: 'wx', flush: true, mode: found?.mode }));
    if (found) await chmod(draft, found.mode);
    await rename(draft, target);
  } finally {
    stopListening();
    discard();
  }
}

export async function writeOutput(path: string | undefined, chunks: Iterable<string | Uint8Array>): Promise<void> {
  if (!isFile(path) || path === '/dev/stdout') return pipeline(chunks, process.stdout, { end: false });
  await replaceFile(path, chunks).catch((error) => Promise.reject(fileError('write', path, error)));
}
