import { createHash } from 'node:crypto';

/** Random numbers that depend on their labels alone, so an iteration is the same whichever thread runs it, and when. */
export class Random {
  private block: Buffer;
  private used = 0;

  constructor(...labels: (string | number)[]) {
    this.block = createHash('sha512').update(labels.join(' ')).digest();
  }

  /** From 0 up to, but not including, 1. */
  share(): number {
    if (this.used === this.block.length)
      [this.block, this.used] = [createHash('sha512').update(this.block).digest(), 0];
    this.used += 4;
    return this.block.readUInt32LE(this.used - 4) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.share() * count);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** `count` different items, each set as likely as any other. Reorders `items`. */
  sample<T>(items: T[], count: number): T[] {
    for (let index = 0; index < count; index++) {
      const other = index + this.below(items.length - index);
      [items[index], items[other]] = [items[other], items[index]];
    }
    return items.slice(0, count);
  }
}
