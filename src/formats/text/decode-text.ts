/** Turns a file's bytes into text, by what the bytes themselves show of their encoding. */
import { isUtf8 } from 'node:buffer';
import { errorFromFaults, PlatoonError } from '../../errors.ts';
import type { Notice } from '../../planning/describe/document.ts';

/** Files that people send by mistake, by their first bytes. */
const NOT_TEXT: [string, string][] = [
  ['PK\x03\x04', 'The file is a workbook or a zip archive, where text is expected.'],
  ['\xd0\xcf\x11\xe0', 'The file is an Excel workbook, where text is expected.'],
  ['\x1f\x8b', 'The file is compressed with gzip. Unpack it first.'],
  ['SQLite format', 'The file is a GeoPackage or another SQLite database. Export the layer as GeoJSON.'],
  ['\0\0\x27\x0a', 'The file is a shapefile. Export the layer as GeoJSON.'],
  ['\xff\xfe\0\0', 'The file is in UTF-32. Save it as UTF-8.'],
  ['\0\0\xfe\xff', 'The file is in UTF-32. Save it as UTF-8.'],
];

/** With no byte-order mark, UTF-16 shows in the zero halves of its digits and punctuation. */
function utf16Order(head: string): string | undefined {
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  if (head.startsWith('\xfe\xff')) return 'utf-16be';
  if (!head.includes('\0')) return undefined;
  const zeros = [0, 0];
  for (let at = 0; at < head.length; at++) if (head[at] === '\0') zeros[at % 2]++;
  if (Math.max(...zeros) < head.length / 8) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function decodeAs(bytes: Uint8Array, encoding: string): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Some releases of Node read Windows-1252 as Latin-1, losing € and curly quotes, unless asked to stream.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    const problem =
      error instanceof RangeError
        ? `encoding: "${encoding}" is not known. Give a name such as windows-1250 or shift_jis.`
        : `The file is not valid ${encoding}: it is cut short, or in another encoding. Save it again as UTF-8.`;
    throw errorFromFaults('invalid_request', [{ message: problem, setting: 'encoding' }]);
  }
}

/** `encoding` names the code page of a file that is neither UTF-8 nor UTF-16. */
export function decodeText(bytes: Uint8Array, encoding: string | undefined, warnings: Notice[]): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const head = buffer.toString('latin1', 0, 256);
  const mistake = NOT_TEXT.find(([signature]) => head.startsWith(signature));
  if (mistake) throw new PlatoonError('invalid_request', mistake[1]);

  const marked = utf16Order(head);
  let text: string;
  if (marked) text = decodeAs(bytes, marked);
  else if (isUtf8(bytes)) text = buffer.toString();
  else if (head.startsWith('\xef\xbb\xbf')) {
    const line = buffer.toString().split('\uFFFD', 1)[0].split('\n').length;
    const message = `The file is marked as UTF-8, but line ${line} holds a byte that is not. Type that line's text again.`;
    throw new PlatoonError('invalid_request', message);
  } else {
    text = decodeAs(bytes, encoding ?? 'windows-1252');
    const message =
      'The file is not UTF-8, so it was read as Windows-1252. If names look wrong, set encoding to its code page.';
    if (!encoding) warnings.push({ code: 'assumed_encoding', vehicle: null, message });
  }
  // Old DOS programs end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.includes('\0')) {
    const line = text.split('\0', 1)[0].split('\n').length;
    const message = `The file is not text: line ${line} holds a NUL. Send a JSON request, or a fleet as a workbook, CSV or GeoJSON.`;
    throw new PlatoonError('invalid_request', message);
  }
  return text.replace(/^\uFEFF+/, '');
}
