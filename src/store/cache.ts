/** The compiled map in the database, so that a server starts without compiling. */
import { randomUUID } from 'node:crypto';
import { COMPILED_FORMAT, type CompiledMap } from '../routing/compiled-map.ts';
import { partition } from './partitions.ts';
import { fromPieces, toPieces } from './pieces.ts';
import type { Queryable } from './sessions.ts';

const PIECE_BYTES = 1 << 20;
/** Pieces asked for at once, so that the database prints one while this process reads another. */
const READ_AHEAD = 3;

/** Replaces the cache of this format and of older ones. A newer release's stays, for the time that both are running. */
export async function writeCache(db: Queryable, id: string, map: CompiledMap): Promise<void> {
  const table = partition('cache', id);
  const build = randomUUID();
  await db.query(`DELETE FROM ${table} WHERE format <= $1`, [COMPILED_FORMAT]);
  let piece = 0;
  for (const bytes of toPieces(map, PIECE_BYTES)) {
    const row = [COMPILED_FORMAT, piece++, build, bytes];
    await db.query(`INSERT INTO ${table} (format, piece, build, bytes) VALUES ($1, $2, $3, $4)`, row);
  }
}

/** Ends at a piece that is missing, or is from another build than the first. */
async function* storedPieces(db: Queryable, id: string): AsyncGenerator<Uint8Array> {
  const table = partition('cache', id);
  const ask = (piece: number): Promise<{ build: string; bytes: Buffer }[]> => {
    const sql = `SELECT build, bytes FROM ${table} WHERE format = $1 AND piece = $2`;
    const rows = db.query<{ build: string; bytes: Buffer }>(sql, [COMPILED_FORMAT, piece]);
    // A piece that was asked for in advance may never be awaited.
    rows.catch(() => {});
    return rows;
  };
  const asked = Array.from({ length: READ_AHEAD }, (_, piece) => ask(piece));
  let build: string | undefined;
  for (let piece = 0; ; piece++) {
    const [row] = await asked[piece % READ_AHEAD];
    build ??= row?.build;
    if (!row || row.build !== build) return;
    asked[piece % READ_AHEAD] = ask(piece + READ_AHEAD);
    yield row.bytes;
  }
}

export function readCache(db: Queryable, id: string): Promise<CompiledMap | undefined> {
  return fromPieces(storedPieces(db, id)) as Promise<CompiledMap | undefined>;
}
