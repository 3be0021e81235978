/** Finds a table's header among its first rows: the row, or the two rows together, whose names mean the most. */
import { meaningsOf } from '../columns/headers.ts';
import type { Mapping } from '../columns/mapping.ts';
import type { Row } from './table.ts';

/** How far down the header is looked for. */
export const HEAD_ROWS = 100;
/** A title that happens to say "From" and "To" lies no farther than this above the real header. */
const LOOK_ON_ROWS = 8;

export interface Header<R extends Row> {
  names: string[];
  /** The rows that it is written in: none, where the table has no header. */
  rows: R[];
  /** The table's first row, be it the header's or not. */
  first: R | undefined;
  score: number;
  /** It names both ends of a trip. */
  complete: boolean;
}

const texts = ({ cells }: Row): string[] => cells.map(String);
const filled = ({ cells }: Row): number => cells.filter((cell) => cell !== '').length;
const hasFigures = ({ cells }: Row): boolean =>
  cells.some((cell) => typeof cell === 'number' || /^[-+]?\d+([.,:/-]\d|$)/.test(String(cell)));

function scored<R extends Row>(names: string[], rows: R[], mapping: Mapping): Header<R> {
  const meanings = names.map((name, index) => {
    // A column's number would fit every row alike.
    return mapping.find(name, index)?.header === `#${index + 1}` ? meaningsOf(name) : mapping.meanings(name, index);
  });
  const fields = new Set<string>(meanings.flat().map(({ field }) => field));
  const [from, to] = ['from', 'to'].map((end) =>
    fields.has(end) ? 2 : Number(fields.has(`${end}_lon`)) + Number(fields.has(`${end}_lat`)),
  );
  const understood = new Set(names.filter((_, index) => meanings[index].length > 0)).size;
  const withUnit = meanings.filter((each) => each[0]?.unit).length;
  return {
    names,
    rows,
    first: rows[0],
    score: 100 * (from + to) + understood + withUnit / 2,
    complete: from + to === 4,
  };
}

/** "Start" over "Lat" and "Lon", or "Weight" over "kg". An upper cell reaches as far as the next one. */
function stacked(upper: string[], lower: string[]): string[] {
  let group = '';
  return Array.from({ length: Math.max(upper.length, lower.length) }, (_, index) => {
    const [above = '', below = ''] = [upper[index], lower[index]];
    group = above || group;
    if (below === '' || below === above) return above;
    const both = `${group} ${below}`.trim();
    return meaningsOf(both).length > 0 || (above !== '' && meaningsOf(below).length === 0) ? both : below;
  });
}

/** Where the names tell nothing, the table starts at the first row that is about as full as any. */
function byShape<R extends Row>(rows: readonly R[], mapping: Mapping): Header<R> {
  const most = Math.max(0, ...rows.map(filled));
  const first = rows.find((row) => filled(row) >= Math.max(1, 0.6 * most));
  if (first && !hasFigures(first)) return scored(texts(first), [first], mapping);
  const width = Math.max(0, ...rows.map(({ cells }) => cells.length));
  const names = Array.from({ length: width }, (_, index) => `#${index + 1}`);
  return { names, rows: [], first, score: 0, complete: false };
}

export function findHeader<R extends Row>(rows: readonly R[], mapping: Mapping): Header<R> {
  let best: Header<R> | undefined;
  let foundAt = Infinity;
  for (const [index, row] of rows.entries()) {
    if (index > foundAt + LOOK_ON_ROWS) break;
    const candidates = [scored(texts(row), [row], mapping)];
    const upper = rows[index - 1];
    if (upper?.number === row.number - 1 && !hasFigures(row)) {
      candidates.push(scored(stacked(texts(upper), texts(row)), [upper, row], mapping));
    }
    for (const header of candidates) {
      // A row of trips may hold a word that could be a header, such as "Truck" or "A".
      if (!header.complete && hasFigures(row)) continue;
      // A row of trips under a whole header adds no meaning to it, so it is never taken for its second line.
      if (header.score > (best?.score ?? 0) && (header.rows.length === 1 || addsMeaning(header, upper, row)))
        best = header;
    }
    if (best?.complete) foundAt = Math.min(foundAt, index);
  }
  const shaped = byShape(rows, mapping);
  const isAbove = (header: Header<R>): boolean => (header.first?.number ?? 0) <= (shaped.first?.number ?? 0);
  return best && (best.complete || (best.score >= 2 && isAbove(best))) ? best : shaped;
}

/** Whether some name means something only with both of its lines. */
function addsMeaning({ names }: Header<Row>, upper: Row, lower: Row): boolean {
  return names.some(
    (name, index) => name !== upper.cells[index] && name !== lower.cells[index] && meaningsOf(name).length > 0,
  );
}
