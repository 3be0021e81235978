/** Reads a map in any format. The first bytes tell which it is; the name plays no part. */
import { PassThrough, pipeline, type Readable, type Writable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { PlatoonError } from '../../errors.ts';
import type { Sink } from '../elements.ts';
import { BadMap, damaged, truncated } from './bad-map.ts';
import { ByteSource } from './byte-source.ts';
import { readJson } from './json.ts';
import { readPbf } from './pbf.ts';

/** The first chunk of text is this long, which is enough to see past the first feature of a sequence. */
const HEAD_BYTES = 256 * 1024;
/** A server may gzip a file that is already compressed. */
const MAX_COMPRESSIONS = 2;

const OTHER_FORMATS: [start: RegExp, what: string][] = [
  [/^PK/, 'is a zip archive. Unpack it, and import the map inside.'],
  [/^(\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf)/, 'is compressed with xz, zstd or 7-Zip. Unpack it first.'],
  [/^\xff\xe0.o5[mc]/, 'is in the o5m format. Convert it: osmium cat FILE -o map.osm.pbf'],
  [/^(SQLite format|\0\0'\n)/, 'is a GeoPackage or a shapefile. Convert it: ogr2ogr -t_srs EPSG:4326 map.geojson FILE'],
  [/^version https:\/\/git-lfs/, 'is a Git LFS pointer, not the map itself. Run: git lfs pull'],
];

async function* decompress(source: ByteSource, format: 'gzip' | 'bzip2'): AsyncGenerator<Uint8Array> {
  const decoder: Readable & Writable =
    format === 'gzip'
      ? createGunzip({ chunkSize: HEAD_BYTES })
      : ((await import('unbzip2-stream')).default() as PassThrough);
  try {
    yield* pipeline(source.rest(), decoder, new PassThrough(), () => undefined);
  } catch (error) {
    if (error instanceof BadMap || (error as NodeJS.ErrnoException).syscall) throw error;
    if ((error as NodeJS.ErrnoException).code === 'Z_BUF_ERROR') throw truncated('in the middle of its gzip data');
    throw damaged(`its ${format} data is truncated or corrupt`);
  }
}

function encodingOf(head: Buffer): string {
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[0] > 0 && head[1] === 0)) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] > 0)) return 'utf-16be';
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(head.toString('latin1', 0, 200))?.[1];
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  return declared && !/^utf/i.test(declared) ? declared : 'utf-8';
}

function decoderFor(head: Buffer): InstanceType<typeof TextDecoder> {
  const encoding = encodingOf(head);
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new BadMap(`declares the unknown encoding "${encoding}". Save it as UTF-8.`);
  }
}

async function readText(name: string, source: ByteSource, sink: Sink): Promise<void> {
  const head = await source.take(HEAD_BYTES);
  const decoder = decoderFor(head);
  const start = decoder.decode(head, { stream: true }).trimStart();
  let garbled = start.includes('\ufffd');
  async function* text(): AsyncGenerator<string> {
    yield start;
    for await (const bytes of source.rest()) {
      const chunk = decoder.decode(bytes, { stream: true });
      garbled ||= chunk.includes('\ufffd');
      yield chunk;
    }
  }
  if (start === '') throw new BadMap('is empty. Download or export it again.');
  if (start[0] === '<' && /<(!doctype html|html|head|body)[\s>]/i.test(start.slice(0, 1000))) {
    const title = /<title>([^<]{1,200})</i.exec(start)?.[1].trim();
    throw new BadMap(
      `is an HTML page${title ? ` (${JSON.stringify(title)})` : ''}, not a map. The download may have failed: fetch the file again from its direct link.`,
    );
  }
  if (start[0] === '<') await (await import('./xml.ts')).readXml(text(), sink);
  else if ('{[\x1e'.includes(start[0])) await readJson(text(), sink);
  else throw new BadMap('is not a map in a known format. Use .osm.pbf, OSM XML, Overpass JSON or GeoJSON.');
  if (garbled)
    sink.warn(`${name} has characters that are not valid ${decoder.encoding}, so some names may be garbled.`);
}

async function readBytes(name: string, source: ByteSource, sink: Sink, compressions: number): Promise<void> {
  const start = (await source.peek(32)).toString('latin1');
  const format = start.startsWith('\x1f\x8b') ? 'gzip' : /^BZh\d/.test(start) ? 'bzip2' : undefined;
  if (format && compressions < MAX_COMPRESSIONS) {
    return readBytes(name, new ByteSource(decompress(source, format)), sink, compressions + 1);
  }
  if (start.includes('OSMHeader') || start.includes('\x07OSMData')) return readPbf(source, sink);
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(start));
  if (other) throw new BadMap(other[1]);
  return readText(name, source, sink);
}

/** `name` is how messages call the file. */
export async function readMap(name: string, bytes: AsyncIterable<Uint8Array>, sink: Sink): Promise<void> {
  try {
    await readBytes(name, new ByteSource(bytes), sink, 0);
  } catch (error) {
    throw error instanceof BadMap ? new PlatoonError('invalid_map', `${name} ${error.message}`) : error;
  }
}
