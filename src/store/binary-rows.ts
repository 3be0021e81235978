/**
 * Inserts rows in PostgreSQL's binary format, which neither side has to print or parse: by `COPY` on a server, and as
 * one array for each column on the embedded database. A value is written the same way in both.
 */
import { UNITS_PER_DEGREE } from '../network/roads.ts';
import type { Session } from './sessions.ts';

const OIDS = { bool: 16, int8: 20, int4: 23, text: 25, json: 114, path: 602, float4: 700, float8: 701, uuid: 2950 };
/** With its length, and enough for most rows of edges. */
const BYTES_A_VALUE = 12;
const COPY_HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');

/** A growing buffer. The methods named after SQL types write a value with its length before it. */
class Values {
  private buffer: Buffer;
  private view: DataView;
  private length = 0;

  constructor(expectedBytes = 1 << 16) {
    this.buffer = Buffer.allocUnsafeSlow(expectedBytes);
    this.view = new DataView(this.buffer.buffer);
  }

  /** Makes room, and gives its offset. It may replace `view`, so call it before reading that. */
  private reserve(bytes: number): number {
    const at = this.length;
    this.length += bytes;
    if (this.length > this.buffer.length) {
      this.buffer = Buffer.concat([this.buffer], 2 * this.length);
      this.view = new DataView(this.buffer.buffer, this.buffer.byteOffset);
    }
    return at;
  }

  private value(bytes: number): number {
    const at = this.reserve(4 + bytes);
    this.view.setInt32(at, bytes);
    return at + 4;
  }

  written(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  raw(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length);
    this.buffer.set(bytes, at);
  }

  rawInt16(value: number): void {
    const at = this.reserve(2);
    this.view.setInt16(at, value);
  }

  rawInt32(value: number): void {
    const at = this.reserve(4);
    this.view.setInt32(at, value);
  }

  null(): void {
    this.rawInt32(-1);
  }

  bool(value: boolean): void {
    const at = this.value(1);
    this.buffer[at] = Number(value);
  }

  int4(value: number): void {
    const at = this.value(4);
    this.view.setInt32(at, value);
  }

  int8(value: number): void {
    const at = this.value(8);
    this.view.setInt32(at, Math.floor(value / 2 ** 32));
    this.view.setUint32(at + 4, value >>> 0);
  }

  float4(value: number): void {
    const at = this.value(4);
    this.view.setFloat32(at, value);
  }

  float8(value: number): void {
    const at = this.value(8);
    this.view.setFloat64(at, value);
  }

  /** A text, json or uuid value. */
  bytes(value: Uint8Array): void {
    this.rawInt32(value.length);
    this.raw(value);
  }

  /** An open path in degrees, through the positions of `points` from `first` to `last`, in either direction. */
  path(points: Int32Array, first: number, last: number): void {
    const count = Math.abs(last - first) + 1;
    const step = last < first ? -1 : 1;
    const start = this.value(5 + 16 * count);
    this.buffer[start] = 0;
    this.view.setInt32(start + 1, count);
    for (let i = 0, point = first; i < count; i++, point += step) {
      this.view.setFloat64(start + 5 + 16 * i, points[2 * point] / UNITS_PER_DEGREE);
      this.view.setFloat64(start + 13 + 16 * i, points[2 * point + 1] / UNITS_PER_DEGREE);
    }
  }
}

/** A parameter for a `path`, through all of these positions. */
export function pathParameter(points: Int32Array): Uint8Array {
  const out = new Values();
  out.path(points, 0, points.length / 2 - 1);
  // A parameter has no length before it. Copied, so that a message to another thread carries no more than this.
  return new Uint8Array(out.written().subarray(4));
}

export type Column = [name: string, type: keyof typeof OIDS, write: (out: Values, row: number) => void];

/** Inserts the rows numbered from `start` up to `end`. */
export async function insertRows(
  session: Session,
  table: string,
  columns: Column[],
  start: number,
  end: number,
): Promise<void> {
  const target = `${table} (${columns.map(([name]) => name)})`;
  if (session.copy) {
    const out = new Values(BYTES_A_VALUE * columns.length * (end - start));
    const writers = columns.map(([, , write]) => write);
    out.raw(COPY_HEADER);
    for (let row = start; row < end; row++) {
      out.rawInt16(writers.length);
      for (const write of writers) write(out, row);
    }
    out.rawInt16(-1);
    return session.copy(`COPY ${target} FROM STDIN (FORMAT binary)`, out.written());
  }
  const arrays = columns.map(([, type, write]) => {
    const out = new Values();
    // One dimension, may hold nulls, the elements' type, their count, and the first index.
    for (const word of [1, 1, OIDS[type], end - start, 1]) out.rawInt32(word);
    for (let row = start; row < end; row++) write(out, row);
    return out.written();
  });
  await session.query(
    `INSERT INTO ${target} SELECT ${columns.map(([, type], i) => `unnest($${i + 1}::${type}[])`)}`,
    arrays,
  );
}
