/** A plan as one table: a row for each feature, the columns of every layer present, and the geometry as WKT. */
import { UNITS_PER_DEGREE } from '../network/roads.ts';
import { LAYERS, type PlanDocument } from '../planning/describe/document.ts';
import { csvFile, csvText } from './csv.ts';
import { PLAN_COLUMNS, type PlanColumn, type Values } from './plan-columns.ts';
import { spellReal } from './real.ts';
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

export function planCsv(document: PlanDocument): string {
  const layers = LAYERS.filter((layer) => document[layer]);
  const byName = new Map(layers.flatMap((layer) => PLAN_COLUMNS[layer]).map((column) => [column.name, column]));
  const columns = [...byName.values()];
  const rows = layers
    .flatMap((layer): { properties: Values; points: Int32Array }[] => document[layer] ?? [])
    .map(({ properties, points }, index) => [
      String(index + 1),
      ...columns.map((column) => cell(properties, column)),
      wkt(points),
    ]);
  return csvFile([['id', ...byName.keys(), 'wkt'], ...rows]);
}
