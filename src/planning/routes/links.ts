/**
 * Contracts the roads that a fleet's routes use into links. A link is cut only where routes part or meet, where the
 * rules for some vehicle change, and at places, stops and ends, so whoever enters one drives all of it.
 */
import type { Network } from '../../network/network.ts';
import type { Path } from '../../routing/path.ts';
import type { Parking } from '../problem/parking.ts';

/** A path, with the positions on it where a link must end, and those where one had better. */
export interface Course {
  path: Path;
  cuts: readonly number[];
  wishes: readonly number[];
}

export interface Cutting {
  /** Edges of different kinds are in different links. */
  kindOf(edge: number): number;
  parking: Parking | null;
  /**
   * A cut slows every vehicle that passes it, and a trip whose end is not cut drives its first or last piece alone. So
   * a wish is met only if the link that it would halve is long enough: about twice this, times the root of the number
   * that pass for each that has the wish. 0 meets them all.
   */
  spacingM: number;
}

/** A path in pieces: where each ends, and its link, or -1 for a part of one. */
export interface Pieces {
  ends: number[];
  links: number[];
}

interface Cut {
  fraction: number;
  link: number;
}

const NONE = -1;
const MANY = -2;
/** A cut that is nearer than this to a wish is of no more use to it than one this far away. */
const NEAR_M = 100;

/** One edge that some route uses. */
class Used {
  next = NONE;
  previous = NONE;
  traffic = 0;
  cutBefore = false;
  cutAfter = false;
  hasPlace = false;
  /** The link that starts with it. */
  link = NONE;
  /** The cuts inside it, in order. */
  inner: Cut[] | null = null;

  constructor(
    readonly edge: number,
    readonly kind: number,
  ) {}
}

/** By edge: its index among the used ones, which is believed only if that points back. So it is never cleared. */
const scratch = new WeakMap<Network, Int32Array>();

/** Valid until the next is made in this thread. */
export class Links {
  /** By link: how far it reaches, from the index of its first edge on a path. */
  private readonly spans: number[] = [];
  private readonly used: Used[] = [];
  private readonly indexes: Int32Array;

  constructor(
    network: Network,
    courses: readonly Course[],
    private readonly cutting: Cutting,
  ) {
    this.indexes = scratch.get(network) ?? new Int32Array(network.roads.edgeTo.length);
    scratch.set(network, this.indexes);
    for (const { path } of courses) this.follow(path.edges);
    const wished = new Map<number, number>();
    for (const { path, cuts, wishes } of courses) {
      for (const position of cuts) this.cut(...this.locate(path, position));
      for (const position of wishes) {
        const [used, fraction] = this.locate(path, position);
        const key = 2 * this.indexes[used.edge] + fraction;
        const count = 1 + (wished.get(key) ?? 0);
        wished.set(key, count);
        const spacingM = cutting.spacingM * Math.sqrt(used.traffic / count);
        if (spacingM <= NEAR_M || this.room(path, used, fraction) >= spacingM) this.cut(used, fraction);
      }
    }
  }

  get count(): number {
    return this.spans.length;
  }

  hasPlaceOn(edge: number): boolean {
    return this.of(edge).hasPlace;
  }

  piecesOf(path: Path): Pieces {
    const pieces: Pieces = { ends: [], links: [] };
    for (let position = path.from; position < path.to; ) {
      const index = Math.floor(position);
      const used = this.of(path.edges[index]);
      const start = position > index ? used.inner?.find(({ fraction }) => fraction === position - index) : used;
      const isCut = start && (position > path.from || start !== used || this.startsAtCut(used));
      let link = isCut ? start.link : NONE;
      const end = link === NONE ? this.nextCut(path, position) : index + this.spans[link];
      if (isCut && link === NONE && end <= path.to) {
        link = this.spans.push(end - index) - 1;
        start.link = link;
      }
      position = Math.min(end, path.to);
      pieces.ends.push(position);
      pieces.links.push(end <= path.to ? link : NONE);
    }
    return pieces;
  }

  private of(edge: number): Used {
    return this.used[this.indexes[edge]];
  }

  private follow(edges: readonly number[]): void {
    let last: Used | undefined;
    for (const edge of edges) {
      const index = this.indexes[edge];
      const used = index < this.used.length && this.used[index].edge === edge ? this.used[index] : this.use(edge);
      used.traffic++;
      if (last && last.next !== edge) last.next = last.next === NONE ? edge : MANY;
      if (last && used.previous !== last.edge) used.previous = used.previous === NONE ? last.edge : MANY;
      last = used;
    }
  }

  private use(edge: number): Used {
    const used = new Used(edge, this.cutting.kindOf(edge));
    this.indexes[edge] = this.used.push(used) - 1;
    for (const { fraction } of this.cutting.parking?.along(edge) ?? []) {
      used.hasPlace = true;
      this.cut(used, fraction);
    }
    return used;
  }

  private locate(path: Path, position: number): [Used, number] {
    const index = path.indexAt(position);
    return [this.of(path.edges[index]), position - index];
  }

  private cut(used: Used, fraction: number): void {
    if (fraction === 0) used.cutBefore = true;
    else if (fraction === 1) used.cutAfter = true;
    else if (!used.inner?.some((cut) => cut.fraction === fraction)) {
      used.inner = [...(used.inner ?? []), { fraction, link: NONE }].sort((a, b) => a.fraction - b.fraction);
    }
  }

  /** The geometric mean of the metres to the cut behind and to the cut ahead. */
  private room({ metric }: Path, start: Used, fraction: number): number {
    let [behindM, aheadM] = [0, 0];
    for (let used = start, at = fraction, left = this.used.length; left > 0; at = 1, left--) {
      const inner = used.inner?.findLast((cut) => cut.fraction <= at);
      behindM += (at - (inner?.fraction ?? 0)) * metric.lengthM(used.edge);
      if (inner || this.startsAtCut(used)) break;
      used = this.of(used.previous);
    }
    for (let used = start, at = fraction, left = this.used.length; left > 0; at = 0, left--) {
      const inner = used.inner?.find((cut) => cut.fraction >= at);
      aheadM += ((inner?.fraction ?? 1) - at) * metric.lengthM(used.edge);
      if (inner || used.next < 0 || this.isCutBetween(used, this.of(used.next))) break;
      used = this.of(used.next);
    }
    return Math.sqrt(Math.max(NEAR_M, behindM) * Math.max(NEAR_M, aheadM));
  }

  private isCutBetween(a: Used, b: Used): boolean {
    return a.cutAfter || b.cutBefore || a.next === MANY || b.previous === MANY || a.kind !== b.kind;
  }

  private startsAtCut(used: Used): boolean {
    return used.previous < 0 || this.isCutBetween(this.of(used.previous), used);
  }

  /** Infinity if the path's last edge ends before one comes. */
  private nextCut({ edges }: Path, position: number): number {
    for (let index = Math.floor(position); ; index++) {
      const used = this.of(edges[index]);
      const inner = used.inner?.find(({ fraction }) => index + fraction > position);
      if (inner) return index + inner.fraction;
      if (used.next < 0 || this.isCutBetween(used, this.of(used.next))) return index + 1;
      if (index + 1 === edges.length) return Infinity;
    }
  }
}
