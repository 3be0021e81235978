/** A plan as clients see it, whatever format it is then written in. docs/api.md explains each field. */
import { z } from 'zod';
import type { ErrorCode } from '../../errors.ts';
import type { WarningCode } from '../../warnings.ts';

export const LAYERS = ['routes', 'legs', 'events', 'solo'] as const;
export type Layer = (typeof LAYERS)[number];
export const DEFAULT_LAYERS: readonly Layer[] = ['routes', 'events'];

const REASONS = ['opted_out', 'incompatible', 'not_worth_it', 'too_short', 'times', 'full'] as const;
export type Reason = (typeof REASONS)[number];

const real = z.number();
const at = z.string().nullable();

/** The properties of each layer's features, in the order that they are written. */
export const propertySchemas = {
  routes: z.object({
    kind: z.literal('route'),
    vehicle: z.string(),
    profile: z.enum(['car', 'truck']),
    role: z.enum(['master', 'member', 'solo']),
    master: z.string().nullable(),
    platoon: z.int().nullable(),
    case: z.enum(['A', 'B', 'C', 'AB', 'D']).nullable(),
    reason: z.enum(REASONS).nullable(),
    distance_m: real,
    duration_s: real,
    wait_s: real,
    platoon_distance_m: real,
    partners: z.string().nullable().describe('The ids of all that it drives with, separated by commas'),
    cost: real,
    settled_cost: real,
    solo_cost: real,
    saving: real,
    solo_distance_m: real,
    time_with_rest_s: real,
    solo_time_with_rest_s: real,
    fuel_l: real,
    solo_fuel_l: real,
    fatigue: real,
    solo_fatigue: real,
    depart_s: real,
    arrive_s: real,
    depart_at: at,
    arrive_at: at,
    from_snap_m: real,
    to_snap_m: real,
    stroke: z.string(),
  }),
  legs: z.object({
    kind: z.literal('leg'),
    vehicle: z.string(),
    seq: z.int(),
    mode: z.enum(['solo', 'lead', 'follow']),
    platoon: z.int().nullable(),
    stretch: z.int().nullable(),
    size: z.int(),
    distance_m: real,
    speed_kmh: real,
    start_s: real,
    end_s: real,
    start_at: at,
    end_at: at,
  }),
  events: z.object({
    kind: z.enum(['merge', 'split', 'break', 'rotate', 'wait', 'stop']),
    vehicle: z.string(),
    master: z.string().nullable(),
    platoon: z.int().nullable(),
    time_s: real,
    time_at: at,
    duration_s: real.nullable(),
    road: z.string().nullable(),
    place: z.string().nullable(),
    place_name: z.string().nullable(),
  }),
  solo: z.object({ kind: z.literal('solo'), vehicle: z.string(), distance_m: real, duration_s: real, cost: real }),
};

export const causeSchema = z
  .object({
    osm_way_id: z.number().nullable(),
    osm_node_id: z.number().nullable().describe('Null where the cause is the way'),
    tag: z.string().describe('As key=value, or a few words where no tag is at fault'),
    road: z.string().nullable(),
    at: z.tuple([real, real]),
  })
  .meta({ id: 'Cause' });

const notice = z.object({
  // To clients it is any text, since releases add codes.
  code: z.string() as z.ZodType<WarningCode | ErrorCode>,
  vehicle: z.string().nullable(),
  message: z.string(),
  causes: z.array(causeSchema).optional().describe('The ways and nodes that it is about'),
});

const ownValues = z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]));

export const summarySchema = z.object({
  id: z.string().optional().describe('Of a plan that was made with save: true'),
  map: z.string(),
  vehicles: z.int(),
  platoons: z.int(),
  in_platoon: z.int(),
  cost: real,
  solo_cost: real,
  cost_unit: z.string().describe('"m", or the currency'),
  saving_pct: real,
  saving_bound_pct: real.describe('No plan for this request saves more'),
  expected_saving_pct: real.optional().describe('With delays: the mean saving once vehicles run late'),
  expected_saving_p10_pct: real.optional().describe('With delays: one day in ten saves less'),
  expected_saving_p90_pct: real.optional().describe('With delays: one day in ten saves more'),
  fuel_l: real,
  solo_fuel_l: real,
  fuel_saving_pct: real,
  co2_saved_kg: real,
  start: at,
  exact_search: z.boolean(),
  time_limited: z.boolean(),
  nodes_visited: z.int(),
  attribution: z.string(),
  settings: z.record(z.string(), z.unknown()),
  warnings: z.array(notice),
  unroutable: z.array(notice.extend({ properties: ownValues.optional().describe("The vehicle's own") })),
});

export type Notice = z.infer<typeof notice>;
export type Summary = z.infer<typeof summarySchema>;
export type Properties<L extends Layer = Layer> = z.infer<(typeof propertySchemas)[L]>;

/** A part of a route along which the road keeps its name and number. */
export interface RoadRun {
  name: string | null;
  distance_m: number;
  /** When the vehicle enters it, from the plan's first departure. */
  start_s: number;
}

/** `points` and `roads` may be built on each read: read them once, if they are needed, and never copy a feature. */
export interface Feature<L extends Layer = Layer> {
  properties: Properties<L>;
  /** Of a route: the vehicle's own `properties`. */
  extra?: Record<string, string | number | boolean | null>;
  /** Of a route, in order. */
  roads?: RoadRun[];
  /** Of a route: the names that the request gave for its ends. */
  ends?: { from: string | null; to: string | null };
  /** Longitude and latitude in turn, in `UNITS_PER_DEGREE`: one position for an event, else two or more. */
  points: Int32Array;
}

/** The layers that were not asked for are left out. */
export type PlanDocument = { summary: Summary } & { [L in Layer]?: Feature<L>[] };
