/** One Web Mercator tile as a grid of whole units, and roads cut to it. */
import { EARTH_RADIUS_M, RADIANS_PER_UNIT } from '../../network/geometry.ts';
import type { Roads } from '../../network/roads.ts';

/** x and y in turn, in a tile's units. */
export type Line = number[];

/** Roads run this share of a tile past its edge, so that a wide stroke shows no seam. */
const MARGIN = 1 / 64;
/** Mercator has no poles. */
const MAX_SINE = 0.9999;

export class TileGrid {
  private readonly worldSize: number;
  private readonly left: number;
  private readonly top: number;
  private readonly low: number;
  private readonly high: number;
  /** A segment shorter than this is drawn straight from end to end. */
  private readonly straightM: number;

  constructor(
    z: number,
    x: number,
    y: number,
    readonly extent: number,
  ) {
    this.worldSize = extent * 2 ** z;
    this.left = x * extent;
    this.top = y * extent;
    this.low = -Math.ceil(extent * MARGIN);
    this.high = extent - this.low;
    const leastCosine = Math.min(...[0, extent].map((row) => Math.cos(this.latitude(row) * RADIANS_PER_UNIT)));
    this.straightM = (4 * (2 * Math.PI * EARTH_RADIUS_M * leastCosine)) / this.worldSize;
  }

  /** West, south, east and north, with the margin, in `UNITS_PER_DEGREE`. */
  box(): [number, number, number, number] {
    return [this.longitude(this.low), this.latitude(this.high), this.longitude(this.high), this.latitude(this.low)];
  }

  /** Adds a segment's parts inside the tile to `lines`. One that stays in one cell adds none: its neighbours meet. */
  addSegment({ points, segmentFirstPoint, segmentLengthM }: Roads, segment: number, lines: Line[]): void {
    const first = segmentFirstPoint[segment];
    const last = segmentFirstPoint[segment + 1] - 1;
    const step = segmentLengthM[segment] < this.straightM ? last - first : 1;
    let line: Line | undefined;
    let fromX = this.column(points[2 * first]);
    let fromY = this.row(points[2 * first + 1]);
    for (let point = first + step; point <= last; point += step) {
      const toX = this.column(points[2 * point]);
      const toY = this.row(points[2 * point + 1]);
      if (toX === fromX && toY === fromY) continue;
      const inside = this.holds(fromX, fromY);
      const part = inside && this.holds(toX, toY) ? [fromX, fromY, toX, toY] : this.clip(fromX, fromY, toX, toY);
      if (part && line && inside) line.push(part[2], part[3]);
      else {
        line = part;
        if (line) lines.push(line);
      }
      fromX = toX;
      fromY = toY;
    }
  }

  /** The shortest line that can be drawn, where a segment starts. */
  dot({ points, segmentFirstPoint }: Roads, segment: number): Line | undefined {
    const x = this.column(points[2 * segmentFirstPoint[segment]]);
    const y = this.row(points[2 * segmentFirstPoint[segment] + 1]);
    return this.clip(x, y, x + 1, y);
  }

  private holds(x: number, y: number): boolean {
    return x >= this.low && x <= this.high && y >= this.low && y <= this.high;
  }

  /** Liang and Barsky's method. */
  private clip(fromX: number, fromY: number, toX: number, toY: number): Line | undefined {
    let enter = 0;
    let leave = 1;
    for (const [from, span] of [
      [fromX, toX - fromX],
      [fromY, toY - fromY],
    ]) {
      if (span === 0) {
        if (from < this.low || from > this.high) return undefined;
        continue;
      }
      const crossings = [(this.low - from) / span, (this.high - from) / span];
      enter = Math.max(enter, Math.min(...crossings));
      leave = Math.min(leave, Math.max(...crossings));
    }
    const line = [enter, leave].flatMap((t) => [fromX + t * (toX - fromX), fromY + t * (toY - fromY)]).map(Math.round);
    return enter < leave && (line[0] !== line[2] || line[1] !== line[3]) ? line : undefined;
  }

  private column(longitude: number): number {
    return Math.round((0.5 + (longitude * RADIANS_PER_UNIT) / (2 * Math.PI)) * this.worldSize - this.left) | 0;
  }

  private row(latitude: number): number {
    const sine = Math.max(-MAX_SINE, Math.min(MAX_SINE, Math.sin(latitude * RADIANS_PER_UNIT)));
    return Math.round((0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI)) * this.worldSize - this.top) | 0;
  }

  private longitude(column: number): number {
    return (((column + this.left) / this.worldSize - 0.5) * 2 * Math.PI) / RADIANS_PER_UNIT;
  }

  private latitude(row: number): number {
    return Math.atan(Math.sinh((0.5 - (row + this.top) / this.worldSize) * 2 * Math.PI)) / RADIANS_PER_UNIT;
  }
}
