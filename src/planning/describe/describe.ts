/** Turns itineraries into the document that clients see, whichever planner made them. */
import type { Context } from '../problem/context.ts';
import type { Trip } from '../routes/trip.ts';
import { follows, hasCompany, type Itinerary, type Stretch } from '../schedule/itinerary.ts';
import { expectedSaving } from './delays.ts';
import { DEFAULT_LAYERS, type Feature, type Notice, type PlanDocument, type Reason, type Summary } from './document.ts';
import { eventFeatures } from './events.ts';
import { PathFeature, RouteFeature } from './features.ts';
import { litres, routeProperties, settledCosts } from './routes.ts';
import { type Numbers, round, roundFinely, Timeline } from './timeline.ts';
import { warningsOf } from './warnings.ts';

const ATTRIBUTION = '© OpenStreetMap contributors, ODbL 1.0';

export interface Outcome {
  /** In the request's order. */
  itineraries: readonly Itinerary[];
  reasons: ReadonlyMap<Trip, Reason>;
  unroutable: Notice[];
  /** No plan for the request saves more. */
  mostSaving: number;
  nodesVisited: number;
  /** For one vehicle that is described without its partners: what would follow from them, and any warnings it has had. */
  apart?: { numbers: Map<Stretch, Numbers>; settledCost: number; warnings?: Notice[] };
}

function legFeatures(itinerary: Itinerary, timeline: Timeline): Feature<'legs'>[] {
  return itinerary.legs.map((leg, index) => {
    const { from, to, startS, endS, lengthM, stretch } = leg;
    const numbers = stretch && timeline.of(stretch);
    const properties: Feature<'legs'>['properties'] = {
      kind: 'leg',
      vehicle: itinerary.trip.vehicle.id,
      seq: index + 1,
      mode: stretch ? (follows(itinerary, leg) ? 'follow' : 'lead') : 'solo',
      platoon: numbers?.platoon ?? null,
      stretch: numbers?.stretch ?? null,
      size: 1 + (stretch?.members.length ?? 0),
      distance_m: round(lengthM),
      speed_kmh: endS > startS ? round((3.6 * lengthM) / (endS - startS)) : 0,
      start_s: timeline.since(startS),
      end_s: timeline.since(endS),
      start_at: timeline.at(startS),
      end_at: timeline.at(endS),
    };
    return new PathFeature<'legs'>(properties, itinerary.path, from, to);
  });
}

function soloFeature({ trip: { vehicle, solo, alone } }: Itinerary): Feature<'solo'> {
  const [distance_m, duration_s, cost] = [solo.lengthM, alone.arriveS - alone.departS, alone.cost].map(round);
  return new PathFeature<'solo'>(
    { kind: 'solo', vehicle: vehicle.id, distance_m, duration_s, cost },
    solo,
    solo.from,
    solo.to,
  );
}

function summarise(context: Context, timeline: Timeline, outcome: Outcome): Summary {
  const { settings } = context;
  const { itineraries } = outcome;
  const total = (of: (itinerary: Itinerary) => number): number => itineraries.reduce((sum, each) => sum + of(each), 0);
  const savedPct = (now: number, before: number): number => roundFinely(before > 0 ? 100 * (1 - now / before) : 0);
  const soloLitres = ({ trip }: Itinerary): number => trip.solo.lengthM * trip.vehicle.litresPerM;
  const [cost, soloCost] = [total((each) => each.cost), total(({ trip }) => trip.alone.cost)];
  const [fuelL, soloFuelL] = [total(litres), total(soloLitres)];
  // Rounded up by more than rounding times to ticks can move a cost.
  const boundPct = outcome.mostSaving > 0 ? Math.ceil((1e6 * outcome.mostSaving) / soloCost + 0.5) / 1e4 : 0;
  return {
    map: context.options.mapName,
    vehicles: itineraries.length,
    platoons: timeline.platoonCount,
    in_platoon: itineraries.filter(hasCompany).length,
    cost: round(cost),
    solo_cost: round(soloCost),
    cost_unit: settings.cost.prices?.currency ?? 'm',
    saving_pct: savedPct(cost, soloCost),
    saving_bound_pct: Math.min(100, boundPct),
    ...expectedSaving(context, itineraries),
    fuel_l: roundFinely(fuelL),
    solo_fuel_l: roundFinely(soloFuelL),
    fuel_saving_pct: savedPct(fuelL, soloFuelL),
    co2_saved_kg: roundFinely(total((each) => (soloLitres(each) - litres(each)) * each.trip.vehicle.co2KgPerL)),
    start: timeline.at(timeline.startS),
    exact_search: settings.algorithm !== 'astar-fatigue',
    time_limited: context.timeLimited,
    nodes_visited: outcome.nodesVisited,
    attribution: ATTRIBUTION,
    settings: { ...settings },
    warnings: outcome.apart?.warnings ?? [
      ...context.warnings,
      ...itineraries.flatMap((each) => warningsOf(context, each, timeline)),
    ],
    unroutable: outcome.unroutable,
  };
}

export function describePlan(context: Context, outcome: Outcome): PlanDocument {
  const { itineraries, reasons, apart } = outcome;
  const layers = context.options.layers ?? DEFAULT_LAYERS;
  const timeline = new Timeline(context, itineraries, apart?.numbers);
  const document: PlanDocument = { summary: summarise(context, timeline, outcome) };
  if (layers.includes('routes')) {
    const settled = apart ? new Map([[itineraries[0].trip, apart.settledCost]]) : settledCosts(itineraries);
    const byTrip = new Map(itineraries.map((itinerary) => [itinerary.trip, itinerary]));
    const itineraryOf = (trip: Trip): Itinerary | undefined => byTrip.get(trip);
    document.routes = itineraries.map((itinerary) => {
      const [settledCost, reason] = [settled.get(itinerary.trip) as number, reasons.get(itinerary.trip) ?? null];
      return new RouteFeature(
        routeProperties(itinerary, { timeline, itineraryOf, settledCost, reason }),
        itinerary,
        timeline,
      );
    });
  }
  if (layers.includes('legs')) document.legs = itineraries.flatMap((itinerary) => legFeatures(itinerary, timeline));
  if (layers.includes('events'))
    document.events = eventFeatures(timeline, itineraries, context.settings.rotate_every_s);
  if (layers.includes('solo')) document.solo = itineraries.map(soloFeature);
  return document;
}
