/** Trips on the town, through the API, and so far ahead that they never end. */
import { startServer } from '../../src/http/server.ts';
import type { Database } from '../../src/store/database.ts';
import { town } from './town.ts';

export async function serveTown(db: Database) {
  const env = { PLATOON_WORKERS: '2', PLATOON_LOG_LEVEL: 'silent' };
  const { url, close } = await startServer({ db, port: 0, host: '127.0.0.1', env });
  async function call(path: string, body?: object, headers = {}) {
    const post = {
      method: 'POST',
      body: JSON.stringify(body),
      headers: { 'Content-Type': 'application/json', ...headers },
    };
    const response = await fetch(url + path, body && post);
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }
  /** Posting an id again gives the same trip. */
  const post = (id: string, [from, to]: string) => {
    const vehicle = { id, from: town.at(from), to: town.at(to), depart_earliest: '2200-01-01T06:00:00Z' };
    return call('/v1/trips', { vehicle }, { 'Idempotency-Key': id });
  };
  return { call, post, close };
}
