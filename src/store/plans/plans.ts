import { randomUUID } from 'node:crypto';
import type { Selection } from '../../formats/plan/plan-formats.ts';
import { pointsOf } from '../../formats/plan/selection.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import { type Feature, LAYERS, type Layer, type PlanDocument, type Summary } from '../../planning/describe/document.ts';
import { type Column, insertRows } from '../binary-rows.ts';
import { finishJob, type Run } from '../jobs/jobs.ts';
import type { Database, Queryable } from '../sessions.ts';
import { isUuid, storableJson, storableText } from '../values.ts';
import { isFromFirstRelease, upgradePlan } from './released-plans.ts';

const BATCH_FEATURES = 4096;
const BATCH_POSITIONS = 200_000;
/** A route can have tens of thousands of positions. */
const BATCH_LINES: Record<Layer, number> = { routes: 32, legs: 128, events: BATCH_FEATURES, solo: 32 };
const DETAILS = ['extra', 'roads', 'ends'] as const;

type Row = Feature & { layer: Layer };

/** Builds the lines a batch at a time. */
function* batchesOf(document: PlanDocument): Iterable<Row[]> {
  let [rows, positions]: [Row[], number] = [[], 0];
  for (const layer of LAYERS) {
    for (const { properties, points, extra, roads, ends } of document[layer] ?? []) {
      rows.push({ layer, properties, points, extra, roads, ends });
      positions += points.length / 2;
      if (rows.length < BATCH_FEATURES && positions < BATCH_POSITIONS) continue;
      yield rows;
      [rows, positions] = [[], 0];
    }
  }
  if (rows.length > 0) yield rows;
}

function columnsFor(id: string, first: number, rows: readonly Row[]): Column[] {
  const idBytes = Buffer.from(id.replaceAll('-', ''), 'hex');
  const json = (name: 'properties' | (typeof DETAILS)[number]): Column => [
    name,
    'json',
    (out, row) => (rows[row][name] ? out.bytes(Buffer.from(storableJson(rows[row][name]))) : out.null()),
  ];
  return [
    ['plan', 'uuid', (out) => out.bytes(idBytes)],
    ['position', 'int4', (out, row) => out.int4(first + row)],
    ['layer', 'text', (out, row) => out.bytes(Buffer.from(rows[row].layer))],
    ['geometry', 'path', (out, row) => out.path(rows[row].points, 0, rows[row].points.length / 2 - 1)],
    json('properties'),
    ...DETAILS.map(json),
  ];
}

/** Whose a plan is, and the run of a job that saving it ends. */
export interface Keeping {
  carrier?: string | null;
  job?: Run;
}

/** Gives the plan's id, which `loadPlan` also puts in its summary. */
export async function savePlan(
  db: Pick<Database, 'transaction'>,
  document: PlanDocument,
  { carrier, job }: Keeping = {},
): Promise<string> {
  const id = randomUUID();
  const { summary } = document;
  await db.transaction(async (session) => {
    const plan = [id, summary.map, storableJson({ ...summary, id }), carrier];
    await session.query('INSERT INTO platoon_data.plans (id, map, summary, carrier) VALUES ($1, $2, $3, $4)', plan);
    let first = 0;
    for (const rows of batchesOf(document)) {
      await insertRows(session, 'platoon_data.plan_features', columnsFor(id, first, rows), 0, rows.length);
      first += rows.length;
    }
    if (job) await finishJob(session, job, id);
  });
  return id;
}

const NO_POINTS = new Int32Array();

/** A `path` in PostgreSQL's binary format: five bytes, and then the degrees. */
function readPoints(path: Uint8Array): Int32Array {
  const view = new DataView(path.buffer, path.byteOffset + 5);
  const points = new Int32Array((path.length - 5) / 8);
  for (let at = 0; at < points.length; at++) points[at] = Math.round(view.getFloat64(8 * at) * UNITS_PER_DEGREE);
  return points;
}

interface Range {
  layer: Layer;
  first: number;
  last: number;
}

async function loadLayer(db: Queryable, id: string, range: Range, selection: Selection): Promise<Feature[]> {
  const hasLines = selection.geometry !== 'none';
  const size = hasLines && selection.vehicle === undefined ? BATCH_LINES[range.layer] : BATCH_FEATURES;
  const features: Feature[] = [];
  for (let start = range.first; start <= range.last; start += size) {
    const rows = await db.query<Omit<Feature, 'points'> & { path: Uint8Array | null }>(
      `SELECT properties, extra, ends, CASE WHEN selected THEN roads END AS roads,
              CASE WHEN selected AND $5 THEN path_send(geometry) END AS path
       FROM platoon_data.plan_features, LATERAL (SELECT $4::text IS NULL OR properties->>'vehicle' = $4 AS selected) s
       WHERE plan = $1 AND position BETWEEN $2 AND $3 ORDER BY position`,
      [
        id,
        start,
        Math.min(range.last, start + size - 1),
        selection.vehicle === undefined ? null : storableText(selection.vehicle),
        hasLines,
      ],
    );
    for (const row of rows) {
      const points = (row.path && pointsOf({ points: readPoints(row.path) }, selection)) ?? NO_POINTS;
      const details = DETAILS.filter((name) => row[name]).map((name) => [name, row[name]]);
      features.push({ properties: row.properties, points, ...Object.fromEntries(details) });
    }
  }
  return features;
}

/**
 * Null for any text that is not a saved plan's id. Every vehicle's features are there, since a driver's sheet names the
 * partners, but only those that are selected have their roads and, in the layers that are `drawn`, their lines.
 */
export async function loadPlan(
  db: Queryable,
  id: string,
  {
    layers = LAYERS,
    drawn = layers,
    ...selection
  }: Selection & Partial<Record<'layers' | 'drawn', readonly Layer[]>> = {},
): Promise<PlanDocument | null> {
  if (!isUuid(id)) return null;
  const [plan] = await db.query<{ summary: Summary }>('SELECT summary FROM platoon_data.plans WHERE id = $1', [id]);
  if (!plan) return null;
  const ranges = await db.query<Range>(
    `SELECT layer, min(position) AS first, max(position) AS last FROM platoon_data.plan_features
     WHERE plan = $1 GROUP BY layer`,
    [id],
  );
  const isOld = isFromFirstRelease(plan.summary);
  const loaded: Partial<Record<Layer, Feature[]>> = {};
  for (const layer of new Set<Layer>(isOld ? [...layers, 'legs'] : layers)) {
    const range = ranges.find((each) => each.layer === layer);
    loaded[layer] = range
      ? await loadLayer(db, id, range, drawn.includes(layer) ? selection : { ...selection, geometry: 'none' })
      : [];
  }
  // A plan that was deleted meanwhile is not found, rather than found in part.
  if ((await db.query('SELECT FROM platoon_data.plans WHERE id = $1', [id])).length === 0) return null;
  const document = { summary: plan.summary, ...loaded } as PlanDocument;
  if (isOld) upgradePlan(document);
  return document;
}
