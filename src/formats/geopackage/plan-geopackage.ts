/** A plan as one GeoPackage: a table for each layer with its style for QGIS, the summary, and the notices. */
import { type Feature, LAYERS, type Layer, type PlanDocument, type Summary } from '../../planning/describe/document.ts';
import { ownColumns, ownValue } from '../plan/own-columns.ts';
import { inUtc } from '../plan/plan-clock.ts';
import { PLAN_COLUMNS, type PlanColumn, type Values } from '../plan/plan-columns.ts';
import type { Selection } from '../plan/plan-formats.ts';
import { featuresOf, type LeftOut, leftOutOf, noticesOf, pointsOf } from '../plan/selection.ts';
import { type ColumnType, type Table, type Value, writeGeoPackage } from './geopackage.ts';
import { qgisStyle } from './qgis-styles.ts';

/** When a plan with no times is played from. */
const UNTIMED_START = '2000-01-01T00:00:00';

type OwnColumn = Table['columns'][number] & { key: string };

const TEXT = (name: string): Table['columns'][number] => ({ name, type: 'TEXT' });

function typeOf({ name, real, whole }: PlanColumn): ColumnType {
  if (real || whole) return real ? 'REAL' : 'MEDIUMINT';
  return name.endsWith('_at') ? 'DATETIME' : 'TEXT';
}

/** A column of mixed values is text. */
function commonType(values: readonly Value[]): ColumnType {
  const given = values.filter((value) => value !== null);
  if (given.length > 0 && given.every((value) => typeof value === 'boolean')) return 'BOOLEAN';
  if (given.length === 0 || given.some((value) => typeof value !== 'number')) return 'TEXT';
  return given.every(Number.isSafeInteger) ? 'INTEGER' : 'REAL';
}

/** The standard has all times in UTC. */
function stored(value: Value | undefined, type: ColumnType): Value {
  if (value === null || value === undefined) return null;
  if (type === 'DATETIME') return inUtc(value as string);
  return type === 'TEXT' ? String(value) : value;
}

function typedOwnColumns(all: readonly Pick<Feature, 'extra'>[], ours: Table['columns']): OwnColumn[] {
  return ownColumns(all, ['fid', 'geom', ...ours.map(({ name }) => name)]).map(({ key, name }) => ({
    key,
    name,
    type: commonType(all.map((owner) => ownValue(owner, key))),
  }));
}

function layerTable(document: PlanDocument, layer: Layer, selection: Selection): Table {
  const ours = PLAN_COLUMNS[layer].map((column) => ({ name: column.name, type: typeOf(column) }));
  const own = typedOwnColumns(document[layer] ?? [], ours);
  function* rows(): Table['rows'] {
    for (const feature of featuresOf(document, layer, selection)) {
      const values = ours.map(({ name, type }) => stored((feature.properties as Values)[name], type));
      for (const { key, type } of own) values.push(stored(ownValue(feature, key), type));
      yield { values, points: pointsOf(feature, selection) };
    }
  }
  const shape = layer === 'events' ? 'POINT' : 'LINESTRING';
  return { name: layer, description: document.summary.attribution, shape, columns: [...ours, ...own], rows: rows() };
}

function summaryTable({ warnings: _warnings, unroutable: _unroutable, settings, ...figures }: Summary): Table {
  const fields = Object.entries({ ...figures, settings: JSON.stringify(settings) }).map(([name, value = null]) => {
    const isCount = ['vehicles', 'platoons', 'in_platoon', 'nodes_visited'].includes(name);
    const type = name === 'start' ? 'DATETIME' : typeof value === 'number' && !isCount ? 'REAL' : commonType([value]);
    return { name, type, value: stored(value, type) } as const;
  });
  const rows = [{ values: fields.map(({ value }) => value) }];
  return { name: 'summary', description: "The whole fleet's totals", columns: fields, rows };
}

function noticeTable(name: string, description: string, notices: readonly LeftOut[]): Table[] {
  const ours = ['vehicle', 'code', 'message'].map(TEXT);
  const own = typedOwnColumns(notices, ours);
  const rows = notices.map((notice) => ({
    values: [
      notice.vehicle,
      notice.code,
      notice.message,
      ...own.map(({ key, type }) => stored(ownValue(notice, key), type)),
    ],
  }));
  return rows.length > 0 ? [{ name, description, columns: [...ours, ...own], rows }] : [];
}

/** The table in which QGIS looks for each layer's default style. */
function stylesTable(layers: readonly Layer[], startUtc: string): Table {
  const before = ['f_table_catalog', 'f_table_schema', 'f_table_name', 'f_geometry_column', 'styleName', 'styleQML'];
  const after = ['styleSLD', 'description', 'owner', 'ui'];
  return {
    name: 'layer_styles',
    description: 'Styles for QGIS',
    columns: [
      ...[...before, ...after].map(TEXT),
      { name: 'useAsDefault', type: 'BOOLEAN' },
      { name: 'update_time', type: 'DATETIME' },
    ],
    rows: layers.map((layer) => ({
      values: ['', '', layer, 'geom', layer, qgisStyle(layer, startUtc), ...after.map(() => ''), true, null],
    })),
  };
}

export function planGeoPackage(document: PlanDocument, selection: Selection): Iterable<Uint8Array> {
  const { summary } = document;
  const layers = LAYERS.filter((layer) => document[layer]);
  return writeGeoPackage([
    ...layers.map((layer) => layerTable(document, layer, selection)),
    summaryTable(summary),
    ...noticeTable('warnings', 'What to check', noticesOf(summary.warnings, selection)),
    ...noticeTable('unroutable', 'The vehicles that have no route', leftOutOf(document, selection)),
    stylesTable(layers, inUtc(summary.start ?? UNTIMED_START)),
  ]);
}
