import { randomUUID } from 'node:crypto';
import { type Feature, LAYERS, type Layer, type PlanDocument, type Summary } from '../planning/describe/document.ts';
import { type Column, insertRows } from './binary-rows.ts';
import type { Database, Queryable } from './sessions.ts';
import { isUuid, readPath, storableJson } from './values.ts';

/** A route can have tens of thousands of positions. */
const BATCH_FEATURES = 32;

/** Gives the plan's id, which `loadPlan` also puts in its summary. */
export async function savePlan(db: Pick<Database, 'transaction'>, document: PlanDocument): Promise<string> {
  const id = randomUUID();
  const idBytes = Buffer.from(id.replaceAll('-', ''), 'hex');
  const rows = LAYERS.flatMap((layer) => (document[layer] ?? []).map((feature) => ({ layer, ...feature })));
  const columns: Column[] = [
    ['plan', 'uuid', (out) => out.bytes(idBytes)],
    ['position', 'int4', (out, row) => out.int4(row)],
    ['layer', 'text', (out, row) => out.bytes(Buffer.from(rows[row].layer))],
    ['properties', 'json', (out, row) => out.bytes(Buffer.from(storableJson(rows[row].properties)))],
    ['geometry', 'path', (out, row) => out.path(rows[row].points, 0, rows[row].points.length / 2 - 1)],
  ];
  const { summary } = document;
  await db.transaction(async (session) => {
    const plan = [id, summary.map, storableJson({ ...summary, id })];
    await session.query('INSERT INTO platoon_data.plans (id, map, summary) VALUES ($1, $2, $3)', plan);
    for (let start = 0; start < rows.length; start += BATCH_FEATURES) {
      const end = Math.min(rows.length, start + BATCH_FEATURES);
      await insertRows(session, 'platoon_data.plan_features', columns, start, end);
    }
  });
  return id;
}

/** With all four layers. Null for any text that is not a saved plan's id. */
export async function loadPlan(db: Queryable, id: string): Promise<PlanDocument | null> {
  if (!isUuid(id)) return null;
  const layers: Record<Layer, Feature[]> = { routes: [], legs: [], events: [], solo: [] };
  for (let start = 0, more = true; more; start += BATCH_FEATURES) {
    const rows = await db.query<{ layer: Layer; properties: Feature['properties']; geometry: string }>(
      `SELECT layer, properties, geometry FROM platoon_data.plan_features
       WHERE plan = $1 AND position >= $2 AND position < $3 ORDER BY position`,
      [id, start, start + BATCH_FEATURES],
    );
    for (const { layer, properties, geometry } of rows) layers[layer].push({ properties, points: readPath(geometry) });
    more = rows.length === BATCH_FEATURES;
  }
  // Read last, so that a plan that is deleted meanwhile is not found, rather than found in part.
  const [plan] = await db.query<{ summary: Summary }>('SELECT summary FROM platoon_data.plans WHERE id = $1', [id]);
  return plan ? ({ summary: plan.summary, ...layers } as PlanDocument) : null;
}
