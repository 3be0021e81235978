/** Turns groups into the document that clients see, whichever planner made them. */

import {
  DEFAULT_LAYERS,
  type Feature,
  type Notice,
  type PlanDocument,
  type Reason,
  type Summary,
} from '../../../describe/document.ts';
import type { Context } from '../../../problem/context.ts';
import { soloGroup } from '../fleet/longest.ts';
import type { Group, Stretch } from '../journey.ts';
import type { Trip } from '../trip.ts';
import { eventFeatures } from './events.ts';
import { litres, routeProperties } from './routes.ts';
import { round, roundFinely, Schedule, type Scheduled } from './schedule.ts';
import { timedTagWarning } from './timed-tags.ts';

const ATTRIBUTION = '© OpenStreetMap contributors, ODbL 1.0';

export interface Outcome {
  groups: readonly Group[];
  reasons: ReadonlyMap<Trip, Reason>;
  unroutable: Notice[];
  nodesVisited: number;
}

function legFeatures(schedule: Schedule): Feature<'legs'>[] {
  // Worked out once for each stretch, so that all its legs agree to the last digit.
  const drawn = new Map<Stretch, { points: Int32Array; lengthM: number; startS: number; endS: number }>();
  return schedule.vehicles.flatMap(({ journey, legs, leavesS }) =>
    legs.map(({ from, to, startS, endS, stretch }, index) => {
      const { path } = journey;
      const shape = (stretch && drawn.get(stretch)) ?? {
        points: path.points(from, to),
        lengthM: path.metresAt(to) - path.metresAt(from),
        startS: leavesS + startS,
        endS: leavesS + endS,
      };
      if (stretch) drawn.set(stretch, shape);
      return {
        properties: {
          kind: 'leg',
          vehicle: journey.trip.vehicle.id,
          seq: index + 1,
          mode: stretch ? (stretch.master === journey ? 'lead' : 'follow') : 'solo',
          platoon: stretch && schedule.platoonOf(stretch),
          stretch: stretch && schedule.stretchNumber(stretch),
          size: 1 + (stretch?.members.length ?? 0),
          distance_m: round(shape.lengthM),
          speed_kmh: round((3.6 * shape.lengthM) / (shape.endS - shape.startS) || 0),
          start_s: round(shape.startS),
          end_s: round(shape.endS),
          start_at: schedule.at(shape.startS),
          end_at: schedule.at(shape.endS),
        },
        points: shape.points,
      };
    }),
  );
}

function soloFeature({ settings }: Context, trip: Trip): Feature<'solo'> {
  return {
    properties: {
      kind: 'solo',
      vehicle: trip.vehicle.id,
      distance_m: round(trip.solo.lengthM),
      duration_s: round(soloGroup(trip, settings).timetables[0].durationS),
      cost: round(trip.solo.cost),
    },
    points: trip.solo.points(),
  };
}

function summarise(context: Context, schedule: Schedule, outcome: Outcome): Summary {
  const { settings } = context;
  const { vehicles } = schedule;
  const total = (of: (vehicle: Scheduled) => number): number => vehicles.reduce((sum, vehicle) => sum + of(vehicle), 0);
  const savedPct = (now: number, before: number): number => roundFinely(before > 0 ? 100 * (1 - now / before) : 0);
  const soloLitres = ({ journey: { trip } }: Scheduled): number => trip.solo.lengthM * trip.vehicle.litresPerM;
  const [cost, soloCost] = [total((v) => v.cost), total((v) => v.journey.trip.solo.cost)];
  const [fuelL, soloFuelL] = [total((v) => litres(v, settings)), total(soloLitres)];
  return {
    map: context.options.mapName,
    vehicles: vehicles.length,
    platoons: schedule.platoonCount,
    in_platoon: vehicles.filter(({ group }) => group.timetables.length > 1).length,
    cost: round(cost),
    solo_cost: round(soloCost),
    cost_unit: 'm',
    saving_pct: savedPct(cost, soloCost),
    saving_bound_pct: roundFinely(100 * context.greatestSaving),
    fuel_l: roundFinely(fuelL),
    solo_fuel_l: roundFinely(soloFuelL),
    fuel_saving_pct: savedPct(fuelL, soloFuelL),
    co2_saved_kg: roundFinely(total((v) => (soloLitres(v) - litres(v, settings)) * v.journey.trip.vehicle.co2KgPerL)),
    start: schedule.at(0),
    exact_search: settings.algorithm !== 'astar-fatigue',
    time_limited: context.timeLimited,
    nodes_visited: outcome.nodesVisited,
    attribution: ATTRIBUTION,
    settings: { ...settings },
    warnings: [...context.warnings, ...vehicles.flatMap(({ journey }) => timedTagWarning(journey))],
    unroutable: outcome.unroutable,
  };
}

export function describePlan(context: Context, outcome: Outcome): PlanDocument {
  const layers = context.options.layers ?? DEFAULT_LAYERS;
  const schedule = new Schedule(context, outcome.groups);
  const document: PlanDocument = { summary: summarise(context, schedule, outcome) };
  if (layers.includes('routes')) {
    document.routes = schedule.vehicles.map((vehicle) => ({
      properties: routeProperties(context, schedule, vehicle, outcome.reasons.get(vehicle.journey.trip) ?? null),
      points: vehicle.journey.path.points(),
    }));
  }
  if (layers.includes('legs')) document.legs = legFeatures(schedule);
  if (layers.includes('events')) document.events = eventFeatures(schedule, context.settings.rotate_every_s);
  if (layers.includes('solo'))
    document.solo = schedule.vehicles.map(({ journey }) => soloFeature(context, journey.trip));
  return document;
}
