/** The least cut between two sets of a graph's nodes. */
import type { Graph } from './cell.ts';

export const SOURCE = 1;
export const SINK = 2;
export type End = typeof SOURCE | typeof SINK;

/** Dinic's maximum flow, except that a phase serves the sinks at every distance, not only the nearest. */
export class Flow {
  total = 0;
  /** By node: the end that it belongs to, or 0. */
  readonly end: Uint8Array;
  /** By node: its distance in the last search, or -1. */
  private readonly distance: Int32Array;
  /** The neighbours of node `n` are `head[first[n]]` up to `head[first[n + 1]]`. */
  readonly first: Uint32Array;
  readonly head: Uint32Array;
  private readonly twin: Uint32Array;
  private readonly capacity: Int32Array;
  private readonly room: Int32Array;
  private readonly nextArc: Uint32Array;
  private readonly queue: Uint32Array;
  private readonly trail: Uint32Array;
  private reached = 0;

  constructor({ x: { length: nodes }, a, b, states }: Graph) {
    const first = new Uint32Array(nodes + 1);
    for (let link = 0; link < a.length; link++) {
      first[a[link] + 1]++;
      first[b[link] + 1]++;
    }
    for (let node = 0; node < nodes; node++) first[node + 1] += first[node];
    this.first = first;
    this.nextArc = first.slice();
    this.head = new Uint32Array(2 * a.length);
    this.twin = new Uint32Array(2 * a.length);
    this.capacity = new Int32Array(2 * a.length);
    this.room = new Int32Array(2 * a.length);
    for (let link = 0; link < a.length; link++) {
      const there = this.nextArc[a[link]]++;
      const back = this.nextArc[b[link]]++;
      this.head[there] = b[link];
      this.head[back] = a[link];
      this.twin[there] = back;
      this.twin[back] = there;
      this.capacity[there] = this.capacity[back] = states[link];
    }
    this.end = new Uint8Array(nodes);
    this.distance = new Int32Array(nodes).fill(-1);
    this.queue = new Uint32Array(nodes);
    this.trail = new Uint32Array(nodes);
  }

  clear(): void {
    this.total = 0;
    this.end.fill(0);
    this.room.set(this.capacity);
  }

  /** Raises the flow to its maximum. False if it gave up, on reaching `limit`. */
  maximize(limit: number): boolean {
    const rim = this.rim(SOURCE);
    while (this.total < limit) {
      if (!this.search(rim, SOURCE)) return true;
      for (const source of rim) while (this.augment(source));
    }
    return false;
  }

  /** The nodes that the last search reached, beside those of the end that it started from. */
  get freeReached(): number {
    let count = 0;
    for (let k = 0; k < this.reached; k++) if (this.end[this.queue[k]] === 0) count++;
    return count;
  }

  /** Sets 1 for the nodes on the side of the last search, which started from `from`. */
  markSide(from: End, side: Uint8Array): void {
    for (let node = 0; node < side.length; node++) {
      side[node] = Number(this.end[node] === from || this.distance[node] >= 0);
    }
  }

  /** The nodes of an end that have a neighbour outside it. */
  rim(of: End): number[] {
    const { end, first, head } = this;
    const nodes = [];
    for (let node = 0; node < end.length; node++) {
      if (end[node] !== of) continue;
      let arc = first[node];
      while (arc < first[node + 1] && end[head[arc]] === of) arc++;
      if (arc < first[node + 1]) nodes.push(node);
    }
    return nodes;
  }

  /** Breadth first over the arcs with room, against them from the sinks. True if it met the other end. */
  search(rim: number[], from: End): boolean {
    const { end, first, head, twin, room, distance, queue, nextArc } = this;
    for (let k = 0; k < this.reached; k++) distance[queue[k]] = -1;
    let size = 0;
    let met = false;
    for (const node of rim) {
      distance[node] = 0;
      queue[size++] = node;
    }
    for (let k = 0; k < size; k++) {
      const node = queue[k];
      if (end[node] !== 0 && end[node] !== from) {
        met = true;
        continue;
      }
      nextArc[node] = first[node];
      for (let arc = first[node], last = first[node + 1]; arc < last; arc++) {
        const next = head[arc];
        if (distance[next] >= 0 || end[next] === from || room[from === SOURCE ? arc : twin[arc]] === 0) continue;
        distance[next] = distance[node] + 1;
        queue[size++] = next;
      }
    }
    this.reached = size;
    return met;
  }

  /** Fills one path of rising distance from the source to a sink, if there is one left. */
  private augment(source: number): boolean {
    const { end, first, head, twin, room, distance, nextArc, trail } = this;
    let length = 0;
    for (let node = source; end[node] !== SINK; ) {
      const last = first[node + 1];
      let arc = nextArc[node];
      while (arc < last && (distance[head[arc]] !== length + 1 || room[arc] === 0)) arc++;
      nextArc[node] = arc;
      if (arc < last) {
        trail[length++] = arc;
        node = head[arc];
      } else {
        if (length === 0) return false;
        distance[node] = -1;
        node = head[twin[trail[--length]]];
      }
    }
    let amount = room[trail[0]];
    for (let k = 1; k < length; k++) amount = Math.min(amount, room[trail[k]]);
    for (let k = 0; k < length; k++) {
      room[trail[k]] -= amount;
      room[twin[trail[k]]] += amount;
    }
    this.total += amount;
    return true;
  }
}
