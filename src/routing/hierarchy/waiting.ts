import type { Arcs } from './hierarchy.ts';

/** Where each of these lies in an entry, and how long an entry is. */
const NEXT = 0;
export const VERTEX = 1;
export const ARC = 2;
const LEAST_ARC = 3;
const ENTRY = 4;

/**
 * Lets a pass in postorder meet, at each vertex, the arcs that join it to its descendants, with no table of them. Each
 * descendant waits in a list at its nearest ancestor that the pass has not come to yet. Few wait at any one time, so
 * their entries are used again and again, and stay in the processor's cache.
 */
export class Waiting {
  /** It is replaced as it grows, which only `add` makes it do. */
  entries = new Int32Array(1024 * ENTRY);
  /** By depth: the first entry of the list, or -1. */
  private readonly heads: Int32Array;
  private firstFree = -1;
  private used = 0;

  constructor(height: number) {
    this.heads = new Int32Array(height).fill(-1);
  }

  /** Has a vertex wait on the last of its arcs, if it has any. */
  add({ first, depth }: Arcs, vertex: number): void {
    if (first[vertex] === first[vertex + 1]) return;
    const entry = this.firstFree < 0 ? this.newEntry() : this.firstFree;
    const { entries } = this;
    if (entry === this.firstFree) this.firstFree = entries[entry + NEXT];
    entries[entry + VERTEX] = vertex;
    entries[entry + ARC] = first[vertex + 1];
    entries[entry + LEAST_ARC] = first[vertex];
    this.moveOn(depth, entry);
  }

  /** Empties the list at a depth, and gives its first entry. */
  take(depth: number): number {
    const entry = this.heads[depth];
    this.heads[depth] = -1;
    return entry;
  }

  /** Has an entry wait on its vertex's arc before, or frees it. Gives the entry that came after it in its list. */
  moveOn(arcDepth: Uint16Array, entry: number): number {
    const { entries, heads } = this;
    const next = entries[entry + NEXT];
    if (entries[entry + ARC] === entries[entry + LEAST_ARC]) {
      entries[entry + NEXT] = this.firstFree;
      this.firstFree = entry;
    } else {
      const depth = arcDepth[--entries[entry + ARC]];
      entries[entry + NEXT] = heads[depth];
      heads[depth] = entry;
    }
    return next;
  }

  private newEntry(): number {
    if (this.used === this.entries.length) {
      const entries = new Int32Array(2 * this.used);
      entries.set(this.entries);
      this.entries = entries;
    }
    this.used += ENTRY;
    return this.used - ENTRY;
  }
}
