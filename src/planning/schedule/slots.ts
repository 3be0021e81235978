/** The slots that still have room, for each link in order of time. A slot is named by its leader's entry. */

const EMPTY: number[] = [];

/** The index of the first row at or after a time. Rows of one time are in order of entry, so all threads agree. */
export function firstRow(rows: readonly number[], timeS: number, entry = -1): number {
  let low = 0;
  let high = rows.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    const rowS = rows[2 * middle];
    if (rowS < timeS || (rowS === timeS && rows[2 * middle + 1] < entry)) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

export class Slots {
  /** By link: the time and the entry of each slot in turn. */
  readonly rows: number[][];

  constructor(linkCount: number) {
    this.rows = new Array(linkCount).fill(EMPTY);
  }

  add(link: number, timeS: number, entry: number): void {
    if (this.rows[link] === EMPTY) this.rows[link] = [];
    const rows = this.rows[link];
    const row = firstRow(rows, timeS, entry);
    rows.push(timeS, entry);
    for (let at = rows.length - 1; at > row + 1; at--) rows[at] = rows[at - 2];
    rows[row] = timeS;
    rows[row + 1] = entry;
  }

  remove(link: number, timeS: number, entry: number): void {
    const rows = this.rows[link];
    for (let at = firstRow(rows, timeS, entry) + 2; at < rows.length; at++) rows[at - 2] = rows[at];
    rows.pop();
    rows.pop();
  }
}
