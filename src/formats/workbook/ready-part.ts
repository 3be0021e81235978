/** Readies a workbook's parts for SheetJS, which passes over some cells in silence, and expands whatever it is given. */
import { tooLarge } from './unpack.ts';

/** About as many as the largest Excel workbook that is unpacked can hold. */
const MOST_CELLS = 3_000_000;
const MOST_SPACES = 10_000_000;

const TAG = /<(?:\w+:)?(table-row|table-cell|s)(\s[^<>]*)?>/g;
const REPEAT = /(?:-repeated|:c)\s*=\s*["']([^"']*)/;

/** OpenDocument writes a run of equal cells, rows or spaces once, so a few bytes can stand for gigabytes. */
function checkRepeats(xml: string): void {
  let [rows, cells, spaces] = [1, 0, 0];
  for (const [, tag, attributes = ''] of xml.matchAll(TAG)) {
    const times = Math.max(1, Number.parseFloat(REPEAT.exec(attributes)?.[1] ?? '') || 1);
    if (tag === 'table-row') rows = times;
    else if (tag === 's') spaces += times;
    else if (!attributes.endsWith('/')) cells += rows * times;
    if (cells > MOST_CELLS || spaces > MOST_SPACES) throw tooLarge();
  }
}

function readyOpenDocument(content: Buffer): Buffer {
  // SheetJS takes a cell with no end tag for empty, and GDAL writes its numbers so.
  const xml = content.toString().replace(/<(table:table-cell)(\s[^<>]*)\/>/g, (whole, tag, attributes) => {
    return /value-type="(?!string|void)/.test(attributes) ? `<${tag}${attributes}></${tag}>` : whole;
  });
  checkRepeats(xml);
  return Buffer.from(xml);
}

const BARE_FORMULA = /<c r="(\w+)"(?: s="\d+")?(?: t="n")?>(<f>[^<]*<\/f>)(?:<v ?\/>|<v><\/v>)?<\/c>/g;

/** Programs write formulas with no value, for a spreadsheet to work out. Marked as errors, they are not taken for empty. */
function readyExcel(sheet: Buffer): Buffer {
  return sheet.includes('<f>') ? Buffer.from(sheet.toString().replace(BARE_FORMULA, '<c r="$1" t="e">$2</c>')) : sheet;
}

export function readyPart(name: string, part: Buffer): Buffer {
  if (/content\.xml$/i.test(name)) return readyOpenDocument(part);
  return /worksheets\/[^/]+\.xml$/i.test(name) ? readyExcel(part) : part;
}
