/** A plan as one table: a row for each feature, the columns of every layer present, and the geometry as WKT. */
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import { type Feature, LAYERS, type PlanDocument } from '../../planning/describe/document.ts';
import { inPieces } from '../text/byte-writer.ts';
import { csvMark, csvRow, csvText } from '../text/csv.ts';
import { spellReal } from '../text/real.ts';
import { type OwnValue, ownColumns, ownValue } from './own-columns.ts';
import { PLAN_COLUMNS, type PlanColumn, type Values } from './plan-columns.ts';
import type { Selection } from './plan-formats.ts';
import { featuresOf, leftOutOf, pointsOf } from './selection.ts';
import { thinLine } from './thin-line.ts';

/** An Excel cell holds 32,767 characters and spills the rest over the next rows. A position takes at most 25. */
const MOST_POSITIONS = 1300;

function wkt(points: Int32Array): string {
  const degrees = (index: number): string => (points[index] / UNITS_PER_DEGREE).toFixed(7);
  const positions = thinLine(points, MOST_POSITIONS).map((at) => `${degrees(2 * at)} ${degrees(2 * at + 1)}`);
  return `"${positions.length === 1 ? 'POINT' : 'LINESTRING'} (${positions.join(',')})"`;
}

function cell(values: Values, { name, real }: PlanColumn): string {
  const value = values[name] ?? null;
  if (value === null) return '';
  if (typeof value === 'number') return real ? spellReal(value) : String(value);
  // Clock times go unquoted, so that readers which take quoted cells for text still see times.
  return name.endsWith('_at') ? value : csvText(value);
}

const ownCell = (value: OwnValue): string => (typeof value === 'string' ? csvText(value) : String(value ?? ''));

interface Row extends Pick<Feature, 'extra'> {
  properties: Values;
  /** None for a vehicle that has no route. */
  feature?: Feature;
}

function* textsOf(heading: readonly string[], rows: readonly Row[]): Iterable<string> {
  yield* heading;
  for (const { properties, extra = {} } of rows) {
    yield [...Object.values(properties), ...Object.values(extra)].filter((value) => typeof value === 'string').join();
  }
}

function* lines(document: PlanDocument, selection: Selection): Iterable<string> {
  const layers = LAYERS.filter((layer) => document[layer]);
  const byName = new Map(layers.flatMap((layer) => PLAN_COLUMNS[layer]).map((column) => [column.name, column]));
  const owners = document.routes ? [...document.routes, ...leftOutOf(document)] : [];
  const leftOut = document.routes ? leftOutOf(document, selection) : [];
  if (leftOut.length > 0) byName.set('message', { name: 'message', real: false, whole: false });
  const columns = [...byName.values()];
  const own = ownColumns(owners, ['id', ...byName.keys(), 'wkt']);
  const hasWkt = selection.geometry !== 'none';
  const heading = ['id', ...byName.keys(), ...own.map(({ name }) => csvText(name)), ...(hasWkt ? ['wkt'] : [])];
  const rows: Row[] = [
    ...layers
      .flatMap((layer) => featuresOf(document, layer, selection))
      .map((feature) => ({ properties: feature.properties, extra: feature.extra, feature })),
    ...leftOut.map(({ vehicle, code, message, extra }) => ({
      properties: { kind: 'unroutable', vehicle, reason: code, message },
      extra,
    })),
  ];
  yield csvMark(textsOf(heading, rows)) + csvRow(heading);
  for (const [index, row] of rows.entries()) {
    const cells = [String(index + 1)];
    for (const column of columns) cells.push(cell(row.properties, column));
    for (const { key } of own) cells.push(ownCell(ownValue(row, key)));
    const points = row.feature && pointsOf(row.feature, selection);
    if (hasWkt) cells.push(points ? wkt(points) : '');
    yield csvRow(cells);
  }
}

export const planCsv = (document: PlanDocument, selection: Selection): Iterable<Uint8Array> =>
  inPieces(lines(document, selection));
