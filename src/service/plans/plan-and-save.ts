/** What `save: true` means, for the server's workers and for the command alike. */
import { DEFAULT_LAYERS, LAYERS, type Layer, type PlanDocument } from '../../planning/describe/document.ts';
import { type PlanOptions, planFleet } from '../../planning/plan.ts';
import type { PlanRequest } from '../../planning/problem/request.ts';
import type { Router } from '../../routing/router.ts';
import type { Database } from '../../store/database.ts';
import { type Keeping, savePlan } from '../../store/plans/plans.ts';
import { lookUpAddresses } from '../places/addresses.ts';

export function onlyLayers(document: PlanDocument, layers: readonly Layer[]): PlanDocument {
  return { summary: document.summary, ...Object.fromEntries(layers.map((layer) => [layer, document[layer]])) };
}

/** A vehicle with no route has no feature to carry them, and still has a row in the tables. */
function keepOwnValues({ summary }: PlanDocument, { vehicles }: PlanRequest): void {
  if (summary.unroutable.length === 0) return;
  const own = new Map(vehicles.map(({ id, properties }, order) => [id ?? String(order + 1), properties]));
  for (const notice of summary.unroutable) {
    const properties = own.get(notice.vehicle ?? '');
    if (properties) notice.properties = properties;
  }
}

/** A saved plan keeps every layer and line, whichever were asked for. `db` is read only for a plan that is to be saved. */
export async function planAndSave(
  given: { readonly router: Router; readonly db: Pick<Database, 'transaction'> },
  request: PlanRequest,
  options: PlanOptions,
  keeping?: Keeping,
): Promise<PlanDocument> {
  const { router } = given;
  const planned = request.save ? { ...options, layers: LAYERS } : options;
  const document = await planFleet(router, ...(await lookUpAddresses(router.network, request, planned)));
  keepOwnValues(document, request);
  if (!request.save) return document;
  document.summary = { ...document.summary, id: await savePlan(given.db, document, keeping) };
  return onlyLayers(document, options.layers ?? DEFAULT_LAYERS);
}
