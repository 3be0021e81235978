/**
 * The frame of an OSM PBF file: blobs, each behind a header that gives its size. Blobs are inflated in the thread pool,
 * a few ahead of the one that is being decoded, so that two cores are at work.
 */
import { promisify } from 'node:util';
import { inflate } from 'node:zlib';
import type { Sink } from '../elements.ts';
import { BadMap, damaged, history, truncated } from './bad-map.ts';
import type { ByteSource } from './byte-source.ts';
import { eachField, readBlock } from './pbf-block.ts';

/** Both are the format's own limits. */
const MAX_HEADER_BYTES = 64 * 1024;
const MAX_BLOCK_BYTES = 32 * 1024 * 1024;
const BLOBS_AHEAD = 4;
const KNOWN_FEATURES = ['OsmSchema-V0.6', 'DenseNodes', 'LocationsOnWays'];
const REWRITE = 'Write it again with: osmium cat FILE -o map.osm.pbf';

interface Blob {
  type: string;
  data: Promise<Uint8Array>;
}

function tooLarge(what: string, limit: string): BadMap {
  return new BadMap(`is damaged, or has a PBF ${what} larger than the limit of ${limit}. ${REWRITE}`);
}

/** Of these, osmium reads only lz4. */
function packedWith(method: string): BadMap {
  const remedy = 'Have the program that wrote it use zlib, or download the usual .osm.pbf of the same area.';
  return new BadMap(`has PBF blocks packed with ${method}, not zlib. ${method === 'lz4' ? REWRITE : remedy}`);
}

async function unpack(blob: Uint8Array): Promise<Uint8Array> {
  let raw: Uint8Array | undefined;
  let packed: Uint8Array | undefined;
  let size = 0;
  eachField(blob, (field, pbf) => {
    if (field === 1) raw = pbf.readBytes();
    else if (field === 2) size = pbf.readVarint();
    else if (field === 3) packed = pbf.readBytes();
    else if (field <= 7) throw packedWith(['lzma', 'bzip2', 'lz4', 'zstd'][field - 4]);
  });
  if (size > MAX_BLOCK_BYTES) throw tooLarge('block', '32 MiB');
  if (raw) return raw;
  if (!packed) throw damaged('a PBF block has no data');
  // One chunk for the whole block: each further chunk would wait for the busy main thread.
  const options = { chunkSize: Math.max(size + 1, 64 * 1024), maxOutputLength: MAX_BLOCK_BYTES };
  return promisify(inflate)(packed, options).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge('block', '32 MiB') : damaged('a PBF block does not inflate');
  });
}

async function nextBlob(source: ByteSource): Promise<Blob | undefined> {
  const take = async (length: number): Promise<Buffer> => {
    const bytes = await source.take(length);
    if (bytes.length < length) throw truncated('in the middle of a PBF block');
    return bytes;
  };
  if ((await source.peek(1)).length === 0) return undefined;
  const headerBytes = (await take(4)).readUInt32BE();
  if (headerBytes > MAX_HEADER_BYTES) throw tooLarge('block header', '64 KiB');
  let type = '';
  let size = 0;
  eachField(await take(headerBytes), (field, pbf) => {
    if (field === 1) type = pbf.readString();
    else if (field === 3) size = pbf.readVarint();
  });
  // The format lets a writer add types of its own. None does, and to pass over one would hide a damaged header.
  if (type !== 'OSMHeader' && type !== 'OSMData') throw damaged('a PBF block is of no known type');
  if (size > MAX_BLOCK_BYTES) throw tooLarge('block', '32 MiB');
  const data = unpack(await take(size));
  // It may fail before its turn comes to be awaited.
  data.catch(() => undefined);
  return { type, data };
}

/** True if ways carry the positions of their nodes. */
function readHeader(bytes: Uint8Array): boolean {
  let located = false;
  eachField(bytes, (field, pbf) => {
    if (field !== 4 && field !== 5) return;
    const feature = pbf.readString();
    located ||= feature === 'LocationsOnWays';
    if (feature === 'HistoricalInformation') throw history();
    if (field === 4 && !KNOWN_FEATURES.includes(feature)) {
      throw new BadMap(`needs the unknown PBF feature ${JSON.stringify(feature.slice(0, 80))}. ${REWRITE}`);
    }
  });
  return located;
}

export async function readPbf(source: ByteSource, sink: Sink): Promise<void> {
  const ahead: Blob[] = [];
  let located = false;
  for (;;) {
    while (ahead.length < BLOBS_AHEAD) {
      const blob = await nextBlob(source);
      if (!blob) break;
      ahead.push(blob);
    }
    const blob = ahead.shift();
    if (!blob) return;
    if (blob.type === 'OSMHeader') located = readHeader(await blob.data) || located;
    else readBlock(await blob.data, sink, located);
  }
}
