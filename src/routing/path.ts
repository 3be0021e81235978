import { edgePoints, locate, type Point } from '../network/geometry.ts';
import { FRACTION_STEP, roundFraction } from '../network/snap.ts';
import { turnOnto } from '../network/turns/turns.ts';
import type { Metric } from './metric.ts';

/** Adds a position to the first `size` numbers of `out`, unless it repeats the last. Returns the new size. */
function append(out: Int32Array, size: number, lon: number, lat: number): number {
  if (lon === out[size - 2] && lat === out[size - 1]) return size;
  out[size] = lon;
  out[size + 1] = lat;
  return size + 2;
}

export interface Totals {
  lengthM: number;
  drivingS: number;
}

/** For each edge, and past the last. */
interface Sums {
  metresBefore: number[];
  secondsBefore: number[];
  turns: number[];
}

/**
 * Edges driven in turn, from a fraction of the first to a fraction of the last, timed and costed for one vehicle alone.
 *
 * A *position* on it is an edge's index plus a fraction of that edge. A turn's delay belongs to the end of the edge
 * before it, so the time at a whole number is the time on leaving that node.
 */
export class Path {
  readonly from: number;
  readonly to: number;
  readonly lengthM: number;
  readonly drivingS: number;
  readonly cost: number;
  private known?: Sums;

  /** With `totals`, nothing is added up until it is asked for, which spares a large fleet most of its memory. */
  constructor(
    readonly metric: Metric,
    readonly edges: readonly number[],
    startFraction: number,
    endFraction: number,
    totals?: Totals,
  ) {
    this.from = startFraction;
    this.to = edges.length - 1 + endFraction;
    this.lengthM = totals?.lengthM ?? this.metresAt(this.to) - this.metresAt(this.from);
    this.drivingS = totals?.drivingS ?? this.secondsAt(this.to) - this.secondsAt(this.from);
    this.cost = metric.spec.perMetre * this.lengthM + metric.spec.perSecond * this.drivingS;
  }

  /** The turn after each edge but the last. */
  get turns(): readonly number[] {
    return this.sums.turns;
  }

  /** What a search counts for this path beside its cost, and beside any entry fee. */
  get penalty(): number {
    const { metric, edges, turns } = this;
    let sum = 0;
    for (let index = 0; index < turns.length; index++) sum += metric.turnPenalty(edges[index], turns[index]);
    return sum;
  }

  private get sums(): Sums {
    this.known ??= this.addUp();
    return this.known;
  }

  private addUp(): Sums {
    const { metric, edges } = this;
    const { roads, turns } = metric.network;
    const sums: Sums = { metresBefore: [0], secondsBefore: [0], turns: [] };
    let state = edges[0];
    let metres = 0;
    let seconds = 0;
    for (let index = 0; index < edges.length; index++) {
      const lengthM = metric.lengthM(edges[index]);
      let timeS = metric.ruleSecondsPerM[roads.edgeRule[edges[index]]] * lengthM;
      if (index + 1 < edges.length) {
        const turn = turnOnto(turns, state, edges[index + 1]);
        sums.turns.push(turn);
        timeS += metric.turnDelayS(turn);
        state = turns.to[turn];
      }
      metres += lengthM;
      seconds += timeS;
      sums.metresBefore.push(metres);
      sums.secondsBefore.push(seconds);
    }
    return sums;
  }

  /** From the start of the first edge, as is `secondsAt`. */
  metresAt(position: number): number {
    const index = Math.floor(position);
    const beyondM = position > index ? (position - index) * this.metric.lengthM(this.edges[index]) : 0;
    return this.sums.metresBefore[index] + beyondM;
  }

  secondsAt(position: number): number {
    const index = Math.floor(position);
    const beyondS = position > index ? (position - index) * this.metric.edgeTimeS(this.edges[index]) : 0;
    return this.sums.secondsBefore[index] + beyondS;
  }

  isSame({ edges, from, to }: Path): boolean {
    return from === this.from && to === this.to && edges.every((edge, index) => edge === this.edges[index]);
  }

  /** Where the vehicle is at a value of `secondsAt`. While it waits to turn, that is just short of the node. */
  placeAt(timeS: number): number {
    let [low, high] = [0, this.edges.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.sums.secondsBefore[middle] <= timeS) low = middle;
      else high = middle - 1;
    }
    const fraction = (timeS - this.sums.secondsBefore[low]) / this.metric.edgeTimeS(this.edges[low]) || 0;
    return low + Math.max(0, Math.min(1 - FRACTION_STEP, roundFraction(fraction)));
  }

  /** The index of the edge that goes on from a place, or of the last edge at the very end. */
  indexAt(place: number): number {
    return Math.min(Math.floor(place), this.edges.length - 1);
  }

  pointAt(place: number): Point {
    const index = this.indexAt(place);
    return locate(this.metric.network.roads, this.edges[index], place - index).point;
  }

  /** Longitudes and latitudes in turn, with every point of the ways between two places. At least two positions. */
  points(from: number = this.from, to: number = this.to): Int32Array {
    const { roads } = this.metric.network;
    const { points } = roads;
    const [firstIndex, lastIndex] = [this.indexAt(from), Math.ceil(to) - 1];
    let capacity = 2;
    for (let index = firstIndex; index <= lastIndex; index++) {
      const segment = roads.edgeSegment[this.edges[index]];
      capacity += roads.segmentFirstPoint[segment + 1] - roads.segmentFirstPoint[segment] - 1;
    }
    const out = new Int32Array(2 * capacity);
    out.set(this.pointAt(from));
    let size = 2;
    for (let index = firstIndex; index <= lastIndex; index++) {
      const edge = this.edges[index];
      const { first, last, step } = edgePoints(roads, edge);
      const start = from > index ? locate(roads, edge, from - index).after : first;
      const end = to < index + 1 ? locate(roads, edge, to - index).after : last;
      for (let at = start + step; at !== end + step; at += step) {
        size = append(out, size, points[2 * at], points[2 * at + 1]);
      }
    }
    size = append(out, size, ...this.pointAt(to));
    return size === 2 ? Int32Array.of(out[0], out[1], out[0], out[1]) : out.subarray(0, size);
  }
}
