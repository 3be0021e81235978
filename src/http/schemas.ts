/** The schemas that OpenAPI names: those that requests are checked with, and those of the answers built from them. */
import { z } from 'zod';
import { propertySchemas, summarySchema } from '../planning/describe/document.ts';
import { planRequestSchema, positionSchema, routeRequestSchema } from '../planning/problem/request.ts';

export const GOTHENBURG = { from: [12.01905, 57.65406], to: [11.98636, 57.73647] };

export const named = {
  planRequest: planRequestSchema.meta({
    id: 'PlanRequest',
    examples: [{ vehicles: [GOTHENBURG, { ...GOTHENBURG, from: [12.04661, 57.67608] }] }],
  }),
  routeRequest: routeRequestSchema.meta({ id: 'RouteRequest', examples: [GOTHENBURG] }),
};

export const line = z.object({ type: z.literal('LineString'), coordinates: z.array(positionSchema).min(2) });
const point = z.object({ type: z.literal('Point'), coordinates: positionSchema });

export function feature(id: string, properties: z.ZodType, geometry: z.ZodType): z.ZodType {
  return z.object({ type: z.literal('Feature'), id: z.int(), properties, geometry }).meta({ id });
}

export const planSchema = z
  .object({
    type: z.literal('FeatureCollection'),
    // A plan that version 1.0.0 saved has no bound.
    summary: summarySchema.partial({ saving_bound_pct: true }).meta({ id: 'Summary' }),
    features: z.array(
      z.union([
        feature('RouteFeature', propertySchemas.routes, line.nullable()),
        feature('LegFeature', propertySchemas.legs, line.nullable()),
        feature('EventFeature', propertySchemas.events, point.nullable()),
        feature('SoloFeature', propertySchemas.solo, line.nullable()),
      ]),
    ),
  })
  .meta({ id: 'Plan' });

export const mapSchema = z
  .object({
    id: z.string().describe('New at each import'),
    name: z.string(),
    bounds: z.tuple([z.number(), z.number(), z.number(), z.number()]).describe('[west, south, east, north]'),
    nodes: z.int(),
    edges: z.int().describe('Directed: a two-way road has two'),
    length_km: z.number(),
    restrictions: z.int(),
    places: z.int().nullable().describe('Its own places to park. Null until a map of release 1.0 is imported again'),
    towns: z.int().nullable(),
    place_sets: z.array(z.object({ name: z.string(), places: z.int(), added_at: z.string() })).describe("The user's"),
    override_ids: z.array(z.int()),
    imported_at: z.string(),
    tiles: z.string().describe("The path of the map's vector tiles, as a template"),
  })
  .meta({ id: 'Map' });
