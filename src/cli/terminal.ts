/** Text for people. Ids, names and paths come from files, so nothing reaches the terminal that could command it. */

/** Shows control characters, and those that turn the direction of writing, as their escapes. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const CLEAR_LINE = '\r\x1b[K';

export const canRedraw = (): boolean => process.stderr.isTTY === true && process.env.TERM !== 'dumb';

/** One line on standard error, in place of any line of progress. */
export function say(line: string): void {
  process.stderr.write(`${canRedraw() ? CLEAR_LINE : ''}${printable(line)}\n`);
}

/** With thousands separated. Written by hand, since the first use of `Intl` takes tens of milliseconds. */
export function figure(value: number, decimals = 0): string {
  const [whole, ...fraction] = (Number(value.toFixed(decimals)) + 0).toFixed(decimals).split('.');
  return [whole.replace(/\B(?=(\d{3})+$)/g, ','), ...fraction].join('.');
}

export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;

const columnsOf = (text: string): number => [...text.replace(/[\p{Mn}\p{Cf}]/gu, '').replace(WIDE, '..')].length;

/** Rows in aligned columns. A heading that starts with `>` is that of a column set to the right. */
export function table(headings: string[], rows: string[][]): string {
  const cells = [headings.map((heading) => heading.replace(/^>/, '')), ...rows.map((row) => row.map(printable))];
  const widths = headings.map((_, column) => cells.reduce((most, row) => Math.max(most, columnsOf(row[column])), 0));
  const pad = (cell: string, column: number): string => {
    const gap = ' '.repeat(widths[column] - columnsOf(cell));
    return headings[column].startsWith('>') ? gap + cell : cell + gap;
  };
  return cells.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}
