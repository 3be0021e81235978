/** Turns many short lines on a tile's grid into few long ones that look the same. */
import type { Line } from './tile-grid.ts';

/** How far a simplified line may stray, in the grid's units. Just above 1, it smooths the steps that rounding made. */
const TOLERANCE = 1.1;

/** A tile's coordinates, with the margin, fit in 14 bits. */
function cellAt(line: Line, index: number): number {
  return ((line[index] & 0x3fff) << 14) | (line[index + 1] & 0x3fff);
}

/** Joins lines end to start. Of straight lines between the same two cells, as of two carriageways, one is kept. */
function join(lines: readonly Line[]): Line[] {
  const firstFrom = new Map<number, number>();
  const nextFromSameCell = new Int32Array(lines.length);
  const spent = new Uint8Array(lines.length);
  const hasStraight = (from: number, to: number): boolean => {
    for (let other = firstFrom.get(from) ?? -1; other >= 0; other = nextFromSameCell[other]) {
      if (lines[other].length === 4 && cellAt(lines[other], 2) === to) return true;
    }
    return false;
  };
  for (let index = lines.length - 1; index >= 0; index--) {
    const from = cellAt(lines[index], 0);
    const to = cellAt(lines[index], 2);
    if (lines[index].length === 4 && (hasStraight(from, to) || hasStraight(to, from))) spent[index] = 1;
    else {
      nextFromSameCell[index] = firstFrom.get(from) ?? -1;
      firstFrom.set(from, index);
    }
  }
  const onward = Int32Array.from(lines, (line) => firstFrom.get(cellAt(line, line.length - 2)) ?? -1);
  const continues = new Uint8Array(lines.length);
  for (const next of onward) if (next >= 0) continues[next] = 1;
  const joined: Line[] = [];
  // Lines that continue another wait for it, or a road would be cut wherever its first line happened to lie.
  for (const waited of [0, 1]) {
    for (let start = 0; start < lines.length; start++) {
      if (spent[start] || continues[start] > waited) continue;
      const chain = lines[start].slice(0, 2);
      for (let index = start; index >= 0; ) {
        spent[index] = 1;
        for (let at = 2; at < lines[index].length; at++) chain.push(lines[index][at]);
        index = onward[index];
        while (index >= 0 && spent[index]) index = nextFromSameCell[index];
      }
      joined.push(chain);
    }
  }
  return joined;
}

/** The index, between `from` and `to`, of the position that strays farthest beyond the tolerance, or -1. */
function farthest(line: Line, from: number, to: number): number {
  const spanX = line[to] - line[from];
  const spanY = line[to + 1] - line[from + 1];
  const spanSquared = spanX * spanX + spanY * spanY;
  // A ring keeps a second position however small it is.
  let greatest = spanSquared === 0 ? 0 : TOLERANCE * TOLERANCE;
  let found = -1;
  for (let at = from + 2; at < to; at += 2) {
    const x = line[at] - line[from];
    const y = line[at + 1] - line[from + 1];
    const along = Math.max(0, Math.min(1, (x * spanX + y * spanY) / (spanSquared || 1)));
    const squared = (x - along * spanX) ** 2 + (y - along * spanY) ** 2;
    if (squared > greatest) {
      greatest = squared;
      found = at;
    }
  }
  return found;
}

/** Douglas and Peucker's method. */
function simplify(line: Line): [number, number][] {
  const kept: [number, number][] = [[line[0], line[1]]];
  const ends = [line.length - 2];
  for (let from = 0; ends.length > 0; ) {
    const split = farthest(line, from, ends[ends.length - 1]);
    if (split >= 0) ends.push(split);
    else {
      from = ends.pop() as number;
      kept.push([line[from], line[from + 1]]);
    }
  }
  return kept;
}

export function thinLines(lines: readonly Line[]): [number, number][][] {
  return join(lines).map(simplify);
}
