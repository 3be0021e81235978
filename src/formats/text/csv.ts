/** CSV as RFC 4180 has it, made safe to open in a spreadsheet. */

/**
 * Where a spreadsheet would start a formula: at the start of a cell, and also after a semicolon, a tab or a line break,
 * since a spreadsheet that expects another separator cuts the line there whatever the quotes say.
 */
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])|^(?=[\t\r\n])/g;

/** Text is always quoted, so that a reader can tell the id "0012" from a number. */
export function csvText(text: string): string {
  return `"${text.replace(FORMULA_START, "'").replaceAll('"', '""')}"`;
}

/**
 * What a file that holds these texts begins with. Without a byte-order mark, Excel reads UTF-8 as the local code page.
 * ASCII needs none, and R and Python would take it for a part of the first column's name.
 */
export function csvMark(texts: Iterable<string>): string {
  for (const text of texts) if (/\P{ASCII}/u.test(text)) return '\uFEFF';
  return '';
}

/** Joins cells that are already spelled. */
export const csvRow = (cells: readonly string[]): string => `${cells.join(',')}\r\n`;

export function csvFile(rows: readonly (readonly string[])[]): string {
  const lines = rows.map(csvRow);
  return csvMark(lines) + lines.join('');
}
