/** A plan's GeoJSON, sorted by vehicle for the parts of the page that show it. */
import type { Feature, FeatureCollection, LineString, Point } from 'geojson';
import type { Properties, Summary } from '../../planning/describe/document.ts';
import { type Span, spanFrom } from '../text/clock.ts';
import type { Position } from './request.ts';

export type Route = Properties<'routes'>;
export type Leg = Feature<LineString, Properties<'legs'>>;
export type PlanEvent = Feature<Point, Properties<'events'>>;
type Solo = Feature<LineString, Properties<'solo'>>;
export type PlanCollection = FeatureCollection<LineString | Point, Properties> & { summary: Summary };

/** In a larger fleet, lines are simplified and may cover each other, and only the selected vehicle shows details. */
export const SMALL_FLEET = 30;

export interface Journey {
  route: Route;
  from: Position;
  to: Position;
  legs: Leg[];
  events: PlanEvent[];
  solo?: Solo;
}

export interface Plan extends Span {
  summary: Summary;
  /** By vehicle id, in the fleet's order. */
  journeys: Map<string, Journey>;
  /** The legs of each shared stretch, in the fleet's order. */
  stretches: Map<number, Leg[]>;
}

const UNPLANNED_COLOUR = '#64748b';

/** Times are told in the plan's own zone, unless another is named. */
export function readPlan({ summary, features }: PlanCollection, zone = summary.settings.timezone): Plan {
  const journeys = new Map<string, Journey>();
  const stretches = new Map<number, Leg[]>();
  let endS = 0;
  for (const { properties: route, geometry } of features) {
    if (route.kind !== 'route') continue;
    const line = geometry.coordinates as Position[];
    journeys.set(route.vehicle, { route, from: line[0], to: line[line.length - 1], legs: [], events: [] });
    endS = Math.max(endS, route.arrive_s);
  }
  for (const feature of features) {
    const { properties } = feature;
    const journey = journeys.get(properties.vehicle);
    if (properties.kind === 'leg') {
      const { stretch } = properties;
      journey?.legs.push(feature as Leg);
      if (stretch !== null) stretches.set(stretch, [...(stretches.get(stretch) ?? []), feature as Leg]);
    } else if (journey && properties.kind === 'solo') journey.solo = feature as Solo;
    else if (properties.kind !== 'route') journey?.events.push(feature as PlanEvent);
  }
  return { summary, journeys, stretches, ...spanFrom(summary.start, endS, zone) };
}

export function colourOf(plan: Plan | null, vehicle: string): string {
  return plan?.journeys.get(vehicle)?.route.stroke ?? UNPLANNED_COLOUR;
}

/** The legs that are driven together with this one, itself included. */
export function companyOf(plan: Plan, leg: Leg): Leg[] {
  return plan.stretches.get(leg.properties.stretch ?? Number.NaN) ?? [leg];
}

/** Where the vehicle stands: its breaks, waits and stops. */
export function haltsOf({ events }: Journey): PlanEvent[] {
  return events.filter(({ properties: { kind } }) => kind === 'break' || kind === 'wait' || kind === 'stop');
}

/** A vehicle's share of its platoon's saving, against the cost of driving alone. */
export function savingPct({ settled_cost, solo_cost }: Pick<Route, 'settled_cost' | 'solo_cost'>): number {
  return solo_cost > 0 ? 100 * (1 - settled_cost / solo_cost) : 0;
}
