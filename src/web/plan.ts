/** A plan's GeoJSON, sorted by vehicle for the parts of the page that show it. */
import type { Feature, FeatureCollection, LineString, Point } from 'geojson';
import type { Properties, Summary } from '../planning/describe/document.ts';

export type Route = Properties<'routes'>;
export type Leg = Feature<LineString, Properties<'legs'>>;
export type PlanEvent = Feature<Point, Properties<'events'>>;
type Solo = Feature<LineString, Properties<'solo'>>;

export interface Journey {
  route: Route;
  legs: Leg[];
  events: PlanEvent[];
  solo?: Solo;
}

export interface Plan {
  /** As the server sent it. */
  text: string;
  summary: Summary;
  /** By vehicle id, in the fleet's order. */
  journeys: Map<string, Journey>;
  /** The legs of each shared stretch, in the fleet's order. */
  stretches: Map<number, Leg[]>;
  endS: number;
}

const UNPLANNED_COLOUR = '#64748b';

export function readPlan(text: string): Plan {
  const { summary, features }: FeatureCollection<LineString | Point, Properties> & { summary: Summary } =
    JSON.parse(text);
  const plan: Plan = { text, summary, journeys: new Map(), stretches: new Map(), endS: 0 };
  for (const { properties: route } of features) {
    if (route.kind !== 'route') continue;
    plan.journeys.set(route.vehicle, { route, legs: [], events: [] });
    plan.endS = Math.max(plan.endS, route.arrive_s);
  }
  for (const feature of features) {
    const { kind, vehicle } = feature.properties;
    const journey = plan.journeys.get(vehicle) as Journey;
    if (kind === 'leg') journey.legs.push(feature as Leg);
    else if (kind === 'solo') journey.solo = feature as Solo;
    else if (kind !== 'route') journey.events.push(feature as PlanEvent);
  }
  for (const leg of [...plan.journeys.values()].flatMap(({ legs }) => legs)) {
    const { stretch } = leg.properties;
    if (stretch !== null) plan.stretches.set(stretch, [...(plan.stretches.get(stretch) ?? []), leg]);
  }
  return plan;
}

export function colourOf(plan: Plan | null, vehicle: string): string {
  return plan?.journeys.get(vehicle)?.route.stroke ?? UNPLANNED_COLOUR;
}

/** The legs that are driven together with this one, itself included. */
export function companyOf(plan: Plan, leg: Leg): Leg[] {
  return plan.stretches.get(leg.properties.stretch ?? Number.NaN) ?? [leg];
}

/** A vehicle's share of its platoon's saving, against the cost of driving alone. */
export function savingPct({ settled_cost, solo_cost }: Pick<Route, 'settled_cost' | 'solo_cost'>): number {
  return solo_cost > 0 ? 100 * (1 - settled_cost / solo_cost) : 0;
}
