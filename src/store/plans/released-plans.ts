/** Plans that version 1.0.0 saved lack some of today's fields. All but the bound on the saving follow from the others. */
import { groupBy } from '../../formats/drivers/itinerary.ts';
import type { PlanDocument, Summary } from '../../planning/describe/document.ts';

const thousandths = (value: number): number => Math.round(1000 * value) / 1000 + 0;

export const isFromFirstRelease = (summary: Summary): boolean => summary.cost_unit === undefined;

/** In place. It needs the legs. */
export function upgradePlan({ summary, routes = [], legs = [], events = [] }: PlanDocument): void {
  summary.cost_unit = 'm';
  const all = legs.map(({ properties }) => properties);
  const [byVehicle, byStretch] = [groupBy(all, (leg) => leg.vehicle), groupBy(all, (leg) => leg.stretch)];
  for (const { properties: route } of routes) {
    const shared = (byVehicle.get(route.vehicle) ?? []).flatMap(({ stretch }) => byStretch.get(stretch ?? 0) ?? []);
    const partners = new Set(shared.map(({ vehicle }) => vehicle).filter((id) => id !== route.vehicle));
    route.partners = [...partners].join(', ') || null;
    route.wait_s = 0;
    route.saving = thousandths(route.solo_cost - route.settled_cost);
  }
  for (const leg of all)
    leg.speed_kmh = leg.end_s > leg.start_s ? thousandths((3.6 * leg.distance_m) / (leg.end_s - leg.start_s)) : 0;
  for (const { properties } of events) Object.assign(properties, { place: null, place_name: null });
}
