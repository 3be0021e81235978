/** A fleet's file and its settings, as a program gives them. */
import { readFile } from 'node:fs/promises';
import { PlatoonError } from '../../errors.ts';
import { type ReadRequest, readPlanRequest } from './read-request.ts';
import type { Settings } from './setting-params.ts';

/** The settings have the names of the API's query parameters. */
export type FleetFile = Omit<Settings, 'columns'> & {
  /** A path, or the file's bytes. */
  file: string | Uint8Array;
  /** What headers mean: `{ Lager: 'from' }`. */
  columns?: Record<string, string> | string;
};

function asText(value: unknown): string {
  if (value === null) return '';
  return typeof value === 'object' && !Array.isArray(value) ? JSON.stringify(value) : String(value);
}

export async function readFleetFile(given: FleetFile): Promise<ReadRequest> {
  const { file, ...settings } = given ?? {};
  if (typeof file !== 'string' && !(file instanceof Uint8Array)) {
    throw new PlatoonError('invalid_request', "file: expected a path or bytes, as in { file: 'tours.xlsx' }.");
  }
  const refuse = ({ code }: NodeJS.ErrnoException): never => {
    throw new PlatoonError('invalid_request', `Cannot read ${file} (${code}). Check its path.`);
  };
  const bytes = typeof file === 'string' ? await readFile(file).catch(refuse) : file;
  const params = Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, asText(value)]],
  );
  return readPlanRequest(bytes, Object.fromEntries(params));
}
