/**
 * The plan on the screen as CSV, by the server's own writer. Asking the server again could give another plan, since a
 * search stops at a time limit. The writer is large, so it is fetched when first wanted.
 */
import type { FeatureCollection, LineString } from 'geojson';
import { UNITS_PER_DEGREE } from '../network/roads.ts';
import type { PlanDocument, Properties } from '../planning/describe/document.ts';
import type { Plan } from './plan.ts';

const KINDS = { routes: 'route', legs: 'leg' };

export async function planTable({ text, summary }: Plan, layer: keyof typeof KINDS): Promise<string> {
  // Zod would otherwise try `eval` as the writer loads, which the page's security policy reports as an error.
  (await import('zod')).config({ jitless: true });
  const { planCsv } = await import('../formats/plan-csv.ts');
  const { features }: FeatureCollection<LineString, Properties> = JSON.parse(text);
  const rows = features
    .filter(({ properties }) => properties.kind === KINDS[layer])
    .map(({ properties, geometry }) => ({
      properties,
      points: Int32Array.from(geometry.coordinates.flat(), (degrees) => Math.round(degrees * UNITS_PER_DEGREE)),
    }));
  return planCsv({ summary, [layer]: rows } as PlanDocument);
}
