import { Column } from '../../column.ts';

const WORD = 2 ** 32;
/** Clears a run of four in one step, and is odd, so that it reaches every slot. */
const PROBE_STEP = 5;

/**
 * Numbers 64-bit keys 0, 1, 2… in the order that they are first added. It is a hash table in typed arrays, because a
 * Map holds at most 2^24 entries and takes several times the memory.
 */
export class IdIndex {
  /** The high and the low word of each key in turn. */
  private readonly keys = new Column(Int32Array);
  /** A key's number plus one, or 0. */
  private slots = new Uint32Array(64);

  get size(): number {
    return this.keys.length / 2;
  }

  /** -1 if the id was never added. */
  find(id: number): number {
    return this.slots[this.slotOf(Math.floor(id / WORD) | 0, id | 0)] - 1;
  }

  add(id: number): number {
    return this.addPair(Math.floor(id / WORD) | 0, id | 0);
  }

  addPair(high: number, low: number): number {
    const slot = this.slotOf(high, low);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    this.keys.push(high);
    this.keys.push(low);
    const { size } = this;
    this.slots[slot] = size;
    if (size > 0.6 * this.slots.length) {
      const keys = this.keys.values;
      this.slots = new Uint32Array(2 * this.slots.length);
      for (let index = 0; index < size; index++)
        this.slots[this.slotOf(keys[2 * index], keys[2 * index + 1])] = index + 1;
    }
    return size - 1;
  }

  id(index: number): number {
    return this.keys.values[2 * index] * WORD + (this.keys.values[2 * index + 1] >>> 0);
  }

  private slotOf(high: number, low: number): number {
    const { slots } = this;
    const keys = this.keys.values;
    const mask = slots.length - 1;
    // Keys often follow one another, so each run of four shares a line of the cache.
    const run = Math.imul((low >>> 2) ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1);
    const hash = ((run ^ (run >>> 15)) << 2) | (low & 3);
    for (let slot = hash & mask; ; slot = (slot + PROBE_STEP) & mask) {
      const at = 2 * (slots[slot] - 1);
      if (at < 0 || (keys[at + 1] === low && keys[at] === high)) return slot;
    }
  }
}
