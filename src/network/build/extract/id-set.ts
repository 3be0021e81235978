import { Column } from '../../column.ts';
import { IdIndex } from './id-index.ts';

const PAGE_IDS = 32;

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * Collects ids, and once closed numbers them 0, 1, 2… The nodes of a road mostly have ids that lie close together, so
 * only pages of 32 ids are hashed, each with a bit for every id. Until it is closed, an id is known by its *ticket*.
 */
export class IdSet {
  /** Known once it is closed. */
  size = 0;
  private readonly pages = new IdIndex();
  private readonly bits = new Column(Int32Array);
  /** By page: the number of its first id. */
  private firsts = new Uint32Array(0);
  /** The page that was last looked for, and where it is or -1. */
  private lastKey = Number.NaN;
  private lastPage = -1;

  /** Gives the id's ticket. */
  add(id: number): number {
    const key = Math.floor(id / PAGE_IDS);
    if (key !== this.lastKey || this.lastPage < 0) {
      this.lastKey = key;
      this.lastPage = this.pages.add(key);
      if (this.lastPage === this.bits.length) this.bits.push(0);
    }
    const place = id & (PAGE_IDS - 1);
    this.bits.values[this.lastPage] |= 1 << place;
    return this.lastPage * PAGE_IDS + place;
  }

  /** The id's ticket, or -1 if it was never added. */
  find(id: number): number {
    const key = Math.floor(id / PAGE_IDS);
    if (key !== this.lastKey) {
      this.lastKey = key;
      this.lastPage = this.pages.find(key);
    }
    const place = id & (PAGE_IDS - 1);
    return this.lastPage >= 0 && (this.bits.values[this.lastPage] >>> place) & 1
      ? this.lastPage * PAGE_IDS + place
      : -1;
  }

  close(): void {
    this.firsts = new Uint32Array(this.bits.length);
    for (let page = 0; page < this.firsts.length; page++) {
      this.firsts[page] = this.size;
      this.size += countBits(this.bits.values[page]);
    }
  }

  numberOf(ticket: number): number {
    const page = ticket >>> 5;
    return this.firsts[page] + countBits(this.bits.values[page] & ~(-1 << (ticket & (PAGE_IDS - 1))));
  }

  /** The id that has this number. */
  id(number: number): number {
    const { firsts } = this;
    let page = 0;
    for (let last = firsts.length - 1; page < last; ) {
      const middle = (page + last + 1) >>> 1;
      if (firsts[middle] <= number) page = middle;
      else last = middle - 1;
    }
    let word = this.bits.values[page];
    for (let before = firsts[page]; before < number; before++) word &= word - 1;
    return this.pages.id(page) * PAGE_IDS + 31 - Math.clz32(word & -word);
  }
}
