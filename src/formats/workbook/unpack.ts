/**
 * Unpacks a workbook's zip archive within a fixed size. The sizes that an archive declares are not relied on: zlib stops
 * at the limit, which the zip libraries that work synchronously do not.
 */
import { inflateRawSync } from 'node:zlib';
import { PlatoonError } from '../../errors.ts';

const MOST_UNPACKED_MB = 100;
const MOST_PARTS = 2000;
/** Pictures and the like stay packed. */
const WANTED = /\.(xml|rels|bin)$|^mimetype$/i;
const END_OF_DIRECTORY = 'PK\x05\x06';
const ZIP64_END = 'PK\x06\x06';
const IN_ZIP64 = 0xffff_ffff;

export function tooLarge(): PlatoonError {
  const remedy = 'Copy the table into a workbook of its own, or save it as CSV';
  return new PlatoonError('too_large', `The workbook unpacks to more than ${MOST_UNPACKED_MB} MB. ${remedy}.`);
}

interface Entry {
  name: string;
  deflated: boolean;
  data: Buffer;
}

/** An entry's unpacked size, packed size and offset. Those too large for their place are in an extra field. */
function extents(zip: Buffer, at: number, extraAt: number, extraEnd: number): number[] {
  let field = extraAt;
  while (field < extraEnd && zip.readUInt16LE(field) !== 1) field += 4 + zip.readUInt16LE(field + 2);
  let long = 0;
  return [24, 20, 42].map((offset) => {
    const value = zip.readUInt32LE(at + offset);
    return value === IN_ZIP64 ? Number(zip.readBigUInt64LE(field + 4 + 8 * long++)) : value;
  });
}

function* entries(zip: Buffer): Generator<Entry> {
  const end = zip.lastIndexOf(END_OF_DIRECTORY, undefined, 'latin1');
  if (end < 0) throw new Error('it is cut short');
  let at = zip.readUInt32LE(end + 16);
  if (at === IN_ZIP64) at = Number(zip.readBigUInt64LE(zip.lastIndexOf(ZIP64_END, end, 'latin1') + 48));
  while (zip.toString('latin1', at, at + 4) === 'PK\x01\x02') {
    const extraAt = at + 46 + zip.readUInt16LE(at + 28);
    const extraEnd = extraAt + zip.readUInt16LE(at + 30);
    const [, packed, header] = extents(zip, at, extraAt, extraEnd);
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const name = zip.toString('utf8', at + 46, extraAt).replaceAll('\\', '/');
    yield { name, deflated: zip.readUInt16LE(at + 10) !== 0, data: zip.subarray(start, start + packed) };
    at = extraEnd + zip.readUInt16LE(at + 32);
  }
}

export function unpack(zip: Buffer): Map<string, Buffer> {
  const parts = new Map<string, Buffer>();
  let room = MOST_UNPACKED_MB * 2 ** 20;
  let count = 0;
  for (const { name, deflated, data } of entries(zip)) {
    if (!WANTED.test(name)) continue;
    if (++count > MOST_PARTS) throw new Error(`it has more than ${MOST_PARTS} parts`);
    try {
      const part = deflated ? inflateRawSync(data, { maxOutputLength: room }) : data;
      room -= part.length;
      parts.set(name, part);
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : error;
    }
    if (room <= 0) throw tooLarge();
  }
  return parts;
}
