/** The compiled map in the database, so that a server starts without compiling. */
import { randomUUID } from 'node:crypto';
import { type Network, withoutRestrictions } from '../../network/network.ts';
import { COMPILED_FORMAT, type CompiledMap } from '../../routing/compiled-map.ts';
import type { Hierarchy } from '../../routing/hierarchy/hierarchy.ts';
import type { Database, Queryable, Session } from '../sessions.ts';
import { overlap } from './overlap.ts';
import { partition } from './partitions.ts';
import { fromPieces, toPieces } from './pieces.ts';

const PIECE_BYTES = 1 << 20;
/** Pieces asked for at once, so that the database prints one while this process reads another. */
const READ_AHEAD = 3;
const BUILD_BYTES = 16;
/** Around the one value of a binary COPY: its header, the count of fields and the length; and the end mark. */
const COPY_BEFORE = 19 + 2 + 4;
const COPY_AFTER = 2;

/**
 * Replaces the cache of this format and of older ones. A newer release's stays, for the time that both are running. The
 * network is stored first, so the hierarchy may still be in the making.
 */
export async function writeCache(
  db: Queryable,
  id: string,
  network: Network,
  hierarchy: Hierarchy | Promise<Hierarchy>,
  atOnce = 1,
): Promise<void> {
  const table = partition('cache', id);
  const build = randomUUID();
  let piece = 0;
  const store = (part: unknown): Promise<void> =>
    overlap(toPieces(part, PIECE_BYTES), atOnce, (bytes) => {
      const row = [COMPILED_FORMAT, piece++, build, bytes];
      return db.query(`INSERT INTO ${table} (format, piece, build, bytes) VALUES ($1, $2, $3, $4)`, row);
    });
  await db.query(`DELETE FROM ${table} WHERE format <= $1`, [COMPILED_FORMAT]);
  await store(withoutRestrictions(network));
  await store(await hierarchy);
}

/** The 16 bytes of its build's id, and then the piece. Empty if there is no such piece. */
async function readPiece(session: Session, id: string, piece: number): Promise<Buffer> {
  const select = `SELECT uuid_send(build) || bytes AS bytes FROM ${partition('cache', id)}
                  WHERE format = ${COMPILED_FORMAT} AND piece = ${piece}`;
  // A query's answer comes as hexadecimal text, which takes about twice as long.
  if (!session.copyOut) return (await session.query<{ bytes: Buffer }>(select))[0]?.bytes ?? Buffer.alloc(0);
  return (await session.copyOut(`COPY (${select}) TO STDOUT (FORMAT binary)`)).subarray(COPY_BEFORE, -COPY_AFTER);
}

/** Ends at a piece that is missing, or is from another build than the first. */
async function* storedPieces(db: Database, id: string): AsyncGenerator<Uint8Array> {
  const ask = (piece: number): Promise<Buffer> => {
    const answer = db.transaction((session) => readPiece(session, id, piece));
    // A piece that was asked for in advance may never be awaited.
    answer.catch(() => {});
    return answer;
  };
  const asked = Array.from({ length: READ_AHEAD }, (_, piece) => ask(piece));
  let build: Buffer | undefined;
  for (let piece = 0; ; piece++) {
    const bytes = await asked[piece % READ_AHEAD];
    build ??= bytes.subarray(0, BUILD_BYTES);
    if (bytes.length === 0 || !build.equals(bytes.subarray(0, BUILD_BYTES))) return;
    asked[piece % READ_AHEAD] = ask(piece + READ_AHEAD);
    yield bytes.subarray(BUILD_BYTES);
  }
}

export async function readCache(db: Database, id: string): Promise<CompiledMap | undefined> {
  const pieces = storedPieces(db, id);
  const [network, hierarchy] = [await fromPieces(pieces), await fromPieces(pieces)];
  return network && hierarchy ? ({ network, hierarchy } as CompiledMap) : undefined;
}
