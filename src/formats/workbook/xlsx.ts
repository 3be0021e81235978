/**
 * Tables as an Office Open XML workbook, written row by row. The libraries hold every cell in memory, which the largest
 * plans would not fit. Numbers and times are typed cells, so they read the same in any locale, and no text is a formula.
 */
import { Zip, ZipDeflate } from 'fflate';
import { inPieces } from '../text/byte-writer.ts';
import { escapeMarkup } from '../text/markup.ts';

const NUMBER_FORMATS = {
  general: 'General',
  whole: '#,##0',
  tenths: '#,##0.0',
  hundredths: '#,##0.00',
  degrees: '0.00000',
  /** Days since the end of 1899. */
  time: 'yyyy\\-mm\\-dd\\ hh:mm:ss',
  /** Days. */
  span: '[h]:mm:ss',
};
export type Look = keyof typeof NUMBER_FORMATS;

export type Cell = string | number | boolean | null | { value: number; look: Look };

export interface Table {
  name: string;
  /** A width is in letters. */
  columns: { heading: string; width: number }[];
  rowCount: number;
  row(index: number): Cell[];
}

/** Excel's limits. */
const MOST_ROWS = 1_048_575;
const MOST_LETTERS = 32_767;

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

const LOOKS = Object.keys(NUMBER_FORMATS);
const [TEXT_STYLE, HEADING_STYLE] = [LOOKS.length, LOOKS.length + 1];
const [FIRST_OWN_FORMAT, TEXT_FORMAT] = [164, 49];

function styles(): string {
  const formats = Object.values(NUMBER_FORMATS).map(
    (code, index) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + index}" formatCode="${code}"/>`,
  );
  const style = (format: number): string =>
    `<xf numFmtId="${format}" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>`;
  return [
    `<styleSheet ${MAIN}><numFmts count="${formats.length}">${formats.join('')}</numFmts>`,
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>',
    '<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>',
    '<fill><patternFill patternType="solid"><fgColor rgb="FFE4EAF3"/></patternFill></fill></fills>',
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
    `<cellXfs count="${HEADING_STYLE + 1}">${LOOKS.map((_, index) => style(FIRST_OWN_FORMAT + index)).join('')}${style(TEXT_FORMAT)}`,
    `<xf numFmtId="${TEXT_FORMAT}" fontId="1" fillId="2" borderId="0" xfId="0" applyFont="1" applyFill="1"/></cellXfs>`,
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
  ].join('');
}

function columnName(index: number): string {
  return (index < 26 ? '' : columnName(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** The format spells what XML cannot hold as `_x001B_`, and so too an underscore that would begin such a spelling. */
function textCell(at: string, text: string, style: number): string {
  const fitting = text.length > MOST_LETTERS ? `${text.slice(0, MOST_LETTERS - 1)}…` : text;
  const spelled = fitting.replace(
    /_(?=x[\dA-Fa-f]{1,4}_)|[\ufffe\uffff]|(?![\t\n])\p{Cc}/gu,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
  const space = /^\s|\s$|\n/.test(spelled) ? ' xml:space="preserve"' : '';
  return `<c r="${at}" s="${style}" t="inlineStr"><is><t${space}>${escapeMarkup(spelled)}</t></is></c>`;
}

function cellXml(at: string, cell: Cell): string {
  if (cell === null) return '';
  if (typeof cell === 'string') return textCell(at, cell, TEXT_STYLE);
  if (typeof cell === 'boolean') return `<c r="${at}" t="b"><v>${Number(cell)}</v></c>`;
  if (typeof cell === 'number') return `<c r="${at}"><v>${cell}</v></c>`;
  return `<c r="${at}" s="${LOOKS.indexOf(cell.look)}"><v>${cell.value}</v></c>`;
}

function* sheetXml({ columns, rowCount, row }: Table): Iterable<string> {
  const names = columns.map((_, index) => columnName(index));
  const widths = columns.map(
    ({ heading, width }, at) =>
      `<col min="${at + 1}" max="${at + 1}" width="${Math.min(100, Math.max(width, heading.length + 4))}" customWidth="1"/>`,
  );
  const range = `A1:${names.at(-1)}${rowCount + 1}`;
  yield `${XML}<worksheet ${MAIN}><dimension ref="${range}"/><sheetViews><sheetView workbookViewId="0">`;
  yield '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/></sheetView></sheetViews>';
  yield `<cols>${widths.join('')}</cols><sheetData>`;
  yield `<row r="1">${columns.map(({ heading }, at) => textCell(`${names[at]}1`, heading, HEADING_STYLE)).join('')}</row>`;
  for (let index = 0; index < rowCount; index++) {
    const cells = row(index).map((cell, at) => cellXml(names[at] + (index + 2), cell));
    yield `<row r="${index + 2}">${cells.join('')}</row>`;
  }
  yield `</sheetData><autoFilter ref="${range}"/></worksheet>`;
}

/** A table with more rows than a sheet holds goes on in "Events 2", and so on. */
function inSheets(table: Table, mostRows: number): Table[] {
  return Array.from({ length: Math.ceil(table.rowCount / mostRows) || 1 }, (_, part) => ({
    name: part > 0 ? `${table.name} ${part + 1}` : table.name,
    columns: table.columns,
    rowCount: Math.min(mostRows, table.rowCount - part * mostRows),
    row: (index) => table.row(part * mostRows + index),
  }));
}

function relations(targets: [type: string, target: string][]): string {
  const each = targets.map(
    ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${RELATION}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function partsOf(sheets: readonly Table[]): [path: string, texts: Iterable<string>][] {
  const paths = sheets.map((_, index) => `worksheets/sheet${index + 1}.xml`);
  const override = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="${TYPE}.${type}+xml"/>`;
  const types = [
    `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/>`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    override('workbook.xml', 'sheet.main'),
    override('styles.xml', 'styles'),
    ...paths.map((path) => override(path, 'worksheet')),
    '</Types>',
  ];
  const list = sheets.map(({ name }, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`);
  // Excel keeps a filter's range under this name, and LibreOffice shows no filter without it.
  const filters = sheets.map(
    ({ name, columns, rowCount }, at) =>
      `<definedName name="_xlnm._FilterDatabase" localSheetId="${at}" hidden="1">'${name}'!$A$1:$${columnName(columns.length - 1)}$${rowCount + 1}</definedName>`,
  );
  const book = `<bookViews><workbookView/></bookViews><sheets>${list.join('')}</sheets><definedNames>${filters.join('')}</definedNames>`;
  const targets = paths.map((path): [string, string] => ['worksheet', path]);
  return [
    ['[Content_Types].xml', [XML, ...types]],
    ['_rels/.rels', [XML, relations([['officeDocument', 'xl/workbook.xml']])]],
    ['xl/workbook.xml', [XML, `<workbook ${MAIN} xmlns:r="${RELATION}">${book}</workbook>`]],
    ['xl/_rels/workbook.xml.rels', [XML, relations([...targets, ['styles', 'styles.xml']])]],
    ['xl/styles.xml', [XML, styles()]],
    ...sheets.map((sheet, index): [string, Iterable<string>] => [`xl/${paths[index]}`, sheetXml(sheet)]),
  ];
}

export function* writeXlsx(tables: readonly Table[], mostRows = MOST_ROWS): Iterable<Uint8Array> {
  const packed: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    packed.push(bytes);
  });
  for (const [path, texts] of partsOf(tables.flatMap((table) => inSheets(table, mostRows)))) {
    const part = new ZipDeflate(path, { level: 2 });
    // The same plan gives the same bytes.
    part.mtime = new Date(2000, 0, 1);
    zip.add(part);
    for (const piece of inPieces(texts)) {
      part.push(piece);
      yield* packed.splice(0);
    }
    part.push(new Uint8Array(), true);
  }
  zip.end();
  yield* packed;
}
