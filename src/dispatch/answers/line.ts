/**
 * The positions of a trip's route, and then of its solo route if that is another. They are stored once and its
 * features point into them, since company changes often and a route seldom.
 */
import { PbfReader, PbfWriter } from 'pbf';
import { edgePoints, locate } from '../../network/geometry.ts';
import type { Path } from '../../routing/path.ts';
import { mix } from '../bookings/course.ts';

export interface Drawn {
  /** Its positions; or, with `inner`, only the first and the last. */
  outer: number[];
  /** Those between, among the line's numbers. */
  inner?: [first: number, count: number];
}

export class Line {
  /** Changes with any position, as a new import may cause. */
  readonly mark: number = 0;
  /** For each edge of a path: where its first position is among the numbers. */
  private readonly starts = new Map<Path, number[]>();

  constructor(paths: readonly Path[]) {
    let [count, mark] = [0, 0];
    for (const path of new Set(paths)) this.starts.set(path, []);
    this.walk(
      (path) => this.starts.get(path)?.push(count - 2),
      (lon, lat) => {
        count += 2;
        mark = mix(mix(mark, lon), lat);
      },
    );
    this.mark = mark;
  }

  draw({ path, from, to }: { path: Path; from: number; to: number | undefined }): Drawn {
    const start = this.find(path, from);
    if (to === undefined) return { outer: start.point };
    const end = this.find(path, to);
    return { outer: [...start.point, ...end.point], inner: [start.next, end.next - start.next] };
  }

  /** Varints: the count of its numbers, and then each as its difference from the same axis of the position before. */
  pack(): Uint8Array {
    const numbers: number[] = [];
    this.walk(
      () => {},
      (lon, lat) => numbers.push(lon, lat),
    );
    const writer = new PbfWriter(new Uint8Array(8 + 3 * numbers.length));
    writer.writeVarint(numbers.length);
    for (let at = 0; at < numbers.length; at++) writer.writeSVarint(numbers[at] - (at < 2 ? 0 : numbers[at - 2]));
    return writer.finish();
  }

  private find(path: Path, position: number): { point: number[]; next: number } {
    const { roads } = path.metric.network;
    const index = path.indexAt(position);
    const { point, after } = locate(roads, path.edges[index], position - index);
    const passed = Math.abs(after - edgePoints(roads, path.edges[index]).first);
    return { point, next: (this.starts.get(path) as number[])[index] + 2 * passed + 2 };
  }

  /** `onEdge` comes after the edge's first position, which is the last of the edge before. */
  private walk(onEdge: (path: Path) => void, onPosition: (lon: number, lat: number) => void): void {
    for (const path of this.starts.keys()) {
      const { roads } = path.metric.network;
      const { points } = roads;
      path.edges.forEach((edge, index) => {
        const { first, last, step } = edgePoints(roads, edge);
        if (index === 0) onPosition(points[2 * first], points[2 * first + 1]);
        onEdge(path);
        for (let at = first + step; at !== last + step; at += step) onPosition(points[2 * at], points[2 * at + 1]);
      });
    }
  }
}

export const NO_LINE: Uint8Array = Uint8Array.of(0);

export function readLine(source: Uint8Array | PbfReader): Int32Array {
  const reader = source instanceof PbfReader ? source : new PbfReader(source);
  const line = new Int32Array(reader.readVarint());
  for (let at = 0; at < line.length; at++) line[at] = reader.readSVarint() + (at < 2 ? 0 : line[at - 2]);
  return line;
}

/** No position repeats the one before, unless there would be only one. */
export function pointsOf({ outer, inner }: Drawn, line: Int32Array | null): Int32Array {
  if (!inner || !line) return Int32Array.from(outer);
  const points = new Int32Array(inner[1] + 4);
  let size = 0;
  const add = (lon: number, lat: number): void => {
    if (size > 0 && lon === points[size - 2] && lat === points[size - 1]) return;
    points[size++] = lon;
    points[size++] = lat;
  };
  add(outer[0], outer[1]);
  for (let at = inner[0]; at < inner[0] + inner[1]; at += 2) add(line[at], line[at + 1]);
  add(outer[2], outer[3]);
  return size > 2 ? points.subarray(0, size) : Int32Array.from(outer);
}

/** Lines of which each begins where the last ended. */
export function joinLines(lines: readonly Int32Array[]): Int32Array {
  const points = new Int32Array(lines.reduce((sum, { length }) => sum + length - 2, 2));
  let at = 0;
  for (const line of lines) {
    points.set(line, at);
    at += line.length - 2;
  }
  return points;
}
