/** The parts of OGC GeoPackage 1.3 that points and lines on WGS 84 need, on SQLite in WebAssembly. */
import { closeSync, mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sqlite, { type Database } from 'node-sqlite3-wasm';
import { PlatoonError } from '../../errors.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';

export type Value = string | number | boolean | null;
export type ColumnType = 'TEXT' | 'MEDIUMINT' | 'INTEGER' | 'REAL' | 'BOOLEAN' | 'DATETIME';

export interface Table {
  name: string;
  description: string;
  /** None for a table of attributes alone. */
  shape?: 'POINT' | 'LINESTRING';
  columns: { name: string; type: ColumnType }[];
  rows: Iterable<{ values: Value[]; points?: Int32Array | null }>;
}

const WGS_84 = 4326;
const PIECE_BYTES = 1 << 20;
const ROWS_BETWEEN_PAUSES = 256;

const SETUP = `
  PRAGMA locking_mode = EXCLUSIVE;
  PRAGMA journal_mode = OFF;
  PRAGMA synchronous = OFF;
  PRAGMA application_id = ${Buffer.from('GPKG').readInt32BE()};
  PRAGMA user_version = 10300;
  BEGIN;
  CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
  CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
  CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
  INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic', 0, 'NONE', 0, 'undefined', NULL),
    ('WGS 84', ${WGS_84}, 'EPSG', ${WGS_84}, 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],' ||
      'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AXIS["Latitude",NORTH],AXIS["Longitude",EAST],' ||
      'AUTHORITY["EPSG","4326"]]', NULL);`;

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** West, east, south and north, in degrees. */
type Envelope = [number, number, number, number];

/** A header with the envelope, and then well-known binary, all little-endian. It widens `extent` too. */
function geometryBlob(points: Int32Array, isPoint: boolean, extent: Envelope): Uint8Array {
  const start = isPoint ? 45 : 49;
  const blob = Buffer.allocUnsafe(start + 8 * points.length);
  const view = new DataView(blob.buffer, blob.byteOffset);
  const envelope: Envelope = [Infinity, -Infinity, Infinity, -Infinity];
  for (let index = 0; index < points.length; index++) {
    const degrees = points[index] / UNITS_PER_DEGREE;
    const axis = 2 * (index % 2);
    view.setFloat64(start + 8 * index, degrees, true);
    envelope[axis] = Math.min(envelope[axis], degrees);
    envelope[axis + 1] = Math.max(envelope[axis + 1], degrees);
  }
  blob.write('GP\x00\x03');
  blob.writeInt32LE(WGS_84, 4);
  for (const [side, degrees] of envelope.entries()) {
    blob.writeDoubleLE(degrees, 8 + 8 * side);
    extent[side] = (side % 2 ? Math.max : Math.min)(extent[side], degrees);
  }
  blob[40] = 1;
  blob.writeUInt32LE(isPoint ? 1 : 2, 41);
  if (!isPoint) blob.writeUInt32LE(points.length / 2, 45);
  return blob;
}

function* addTable(db: Database, { name, description, shape, columns, rows }: Table): Iterable<Uint8Array> {
  const all = [...columns, ...(shape ? [{ name: 'geom', type: shape }] : [])];
  const declared = all.map((column) => `${quoted(column.name)} ${column.type}`);
  db.exec(`CREATE TABLE ${quoted(name)} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, ${declared})`);
  const insert = db.prepare(`INSERT INTO ${quoted(name)} VALUES (NULL, ${all.map(() => '?')})`);
  const extent: Envelope = [Infinity, -Infinity, Infinity, -Infinity];
  try {
    let count = 0;
    for (const { values, points } of rows) {
      insert.run(shape ? [...values, points ? geometryBlob(points, shape === 'POINT', extent) : null] : values);
      if (++count % ROWS_BETWEEN_PAUSES === 0) yield new Uint8Array();
    }
  } finally {
    insert.finalize();
  }
  db.run(
    `INSERT INTO gpkg_contents (table_name, identifier, description, data_type, srs_id, min_x, max_x, min_y, max_y)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    [
      name,
      name,
      description,
      shape ? 'features' : 'attributes',
      shape ? WGS_84 : null,
      ...extent.map((side) => (Number.isFinite(side) ? side : null)),
    ],
  );
  if (shape) db.run(`INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)`, [name, shape, WGS_84]);
}

function* build(folder: string, tables: readonly Table[]): Iterable<Uint8Array> {
  const path = join(folder, 'plan.gpkg');
  const file = openSync(path, 'w+');
  try {
    const db = new sqlite.Database(path);
    try {
      db.exec(SETUP);
      // An open file outlives its name, and so nothing is left behind if the process is killed.
      if (process.platform !== 'win32') rmSync(folder, { recursive: true });
      for (const table of tables) yield* addTable(db, table);
      db.exec('COMMIT');
    } finally {
      db.close();
    }
    for (let at = 0, count = PIECE_BYTES; count === PIECE_BYTES; at += count) {
      const piece = new Uint8Array(PIECE_BYTES);
      count = readSync(file, piece, 0, PIECE_BYTES, at);
      yield piece.subarray(0, count);
    }
  } finally {
    closeSync(file);
  }
}

/** SQLite goes back over what it has written, so the file is made in the temporary folder first. */
export function* writeGeoPackage(tables: readonly Table[]): Iterable<Uint8Array> {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), 'platoon-'));
    yield* build(folder, tables);
  } catch (error) {
    const { syscall, code, message } = error as NodeJS.ErrnoException;
    if (!syscall && !/disk/.test(message)) throw error;
    const remedy = 'Make room there, point TMPDIR at another, or ask for geometry=simplified';
    throw new PlatoonError(
      'unavailable',
      `The GeoPackage cannot be made in the temporary folder (${code ?? message}). ${remedy}.`,
    );
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
