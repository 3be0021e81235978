import { drawnLayers, unknownVehicle, type Wanted } from '../../formats/plan/plan-formats.ts';
import type { PlanDocument } from '../../planning/describe/document.ts';
import { noSuchPlan } from '../../store/plans/plan-list.ts';
import { loadPlan } from '../../store/plans/plans.ts';
import type { Queryable } from '../../store/sessions.ts';
import { onlyLayers } from './plan-and-save.ts';

/** As much of a saved plan as is wanted. */
export async function savedPlan(db: Queryable, id: string, wanted: Wanted): Promise<PlanDocument> {
  const { vehicle, layers } = wanted;
  const document = await loadPlan(db, id, {
    ...wanted,
    drawn: drawnLayers(wanted),
    layers: vehicle === undefined ? layers : [...layers, 'routes'],
  });
  if (!document) throw noSuchPlan(id);
  if (vehicle !== undefined) {
    const ids = (document.routes ?? []).map(({ properties }) => properties.vehicle);
    const isUnroutable = document.summary.unroutable.some((notice) => notice.vehicle === vehicle);
    if (!isUnroutable && !ids.includes(vehicle)) throw unknownVehicle(vehicle, ids.slice(0, 3));
  }
  return onlyLayers(document, layers);
}
