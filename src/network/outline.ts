/** A country's outline, with its sides sorted into bands of latitude so that a point is tested against only a few. */
import { UNITS_PER_DEGREE } from './roads.ts';

const BANDS = 256;

export class Outline {
  readonly west: number = Infinity;
  readonly south: number = Infinity;
  readonly east: number = -Infinity;
  readonly north: number = -Infinity;
  /** For each band, the two ends of each side that reaches into it. */
  private bands?: number[][];

  /** Closed rings in degrees, holes among them. */
  constructor(private readonly rings: readonly (readonly (readonly number[])[])[]) {
    for (const ring of rings) {
      for (const position of ring) {
        this.west = Math.min(this.west, position[0] * UNITS_PER_DEGREE);
        this.east = Math.max(this.east, position[0] * UNITS_PER_DEGREE);
        this.south = Math.min(this.south, position[1] * UNITS_PER_DEGREE);
        this.north = Math.max(this.north, position[1] * UNITS_PER_DEGREE);
      }
    }
  }

  /** For a position in `UNITS_PER_DEGREE`. */
  holds(lon: number, lat: number): boolean {
    if (lon < this.west || lon > this.east || lat < this.south || lat >= this.north) return false;
    this.bands ??= this.sortSides();
    const sides = this.bands[this.band(lat)];
    let inside = false;
    for (let at = 0; at < sides.length; at += 4) {
      const latA = sides[at + 1];
      const latB = sides[at + 3];
      if (latA > lat === latB > lat) continue;
      if (lon < sides[at] + ((sides[at + 2] - sides[at]) * (lat - latA)) / (latB - latA)) inside = !inside;
    }
    return inside;
  }

  private band(lat: number): number {
    return Math.min(BANDS - 1, Math.floor((BANDS * (lat - this.south)) / (this.north - this.south)));
  }

  private sortSides(): number[][] {
    const bands = Array.from({ length: BANDS }, (): number[] => []);
    for (const ring of this.rings) {
      for (let at = 0; at < ring.length; at++) {
        const [a, b] = [ring[at], ring[(at + 1) % ring.length]];
        const side = [a[0], a[1], b[0], b[1]].map((degrees) => degrees * UNITS_PER_DEGREE);
        const last = this.band(Math.max(side[1], side[3]));
        for (let band = this.band(Math.min(side[1], side[3])); band <= last; band++) bands[band].push(...side);
      }
    }
    return bands;
  }
}
