/** What the routes of dispatch take and answer. */
import { z } from 'zod';
import { gapSchema } from '../../dispatch/feed.ts';
import { changeSchema, reportSchema, timeSchema, tripRequestSchema } from '../../dispatch/request.ts';
import { positionSchema } from '../../planning/problem/request.ts';
import { eventSchema } from '../../store/events.ts';
import { outlineSchema } from '../../store/trips/platoons.ts';
import { ROLES, STATUSES } from '../../store/trips/read.ts';
import { feature, GOTHENBURG, line, planSchema } from '../schemas.ts';

export const PAGE = { usual: 100, most: 1000 };

export const tripBody = tripRequestSchema.meta({
  id: 'TripRequest',
  examples: [{ vehicle: { id: 'car-1', ...GOTHENBURG, depart_earliest: '2030-03-01T06:00:00+01:00' } }],
});

export const answerBody = z
  .strictObject({
    offer: z
      .string("expected the id of the trip's offer")
      .regex(/^[ -~]{1,200}$/, "expected the id of the trip's offer")
      .describe("The id of the trip's offer"),
  })
  .meta({ id: 'OfferAnswer' });

export const changeBody = changeSchema.meta({
  id: 'TripChange',
  examples: [{ vehicle: { arrive_by: '2030-03-01T09:00:00+01:00' } }],
});
export const reportBody = reportSchema.meta({ id: 'PositionReport', examples: [{ at: GOTHENBURG.from }] });

const offer = z.object({ id: z.string(), expires_at: z.string() });

const listedTrip = z.object({
  id: z.string(),
  status: z.enum(STATUSES),
  role: z.enum(ROLES),
  platoon: z.int().nullable().describe('The longest of its platoons. Null if it has had no company and has none ahead'),
  platoons: z.array(z.int()),
  vehicle: z.string(),
  carrier: z.string().nullable(),
  map: z.string(),
  from: positionSchema,
  to: positionSchema,
  depart_at: z.string(),
  arrive_at: z.string(),
  departure_fixed: z.boolean().describe('Until it is, the first to join may move it within its window'),
  delay_s: z.int().describe('At its last position, against the times that its driver last agreed to'),
  position: z.object({ at: positionSchema, time: z.string() }).nullable(),
  saving: z.number().nullable(),
  cost_unit: z.string(),
  fuel_saved_l: z.number().nullable(),
  offer: offer.nullable(),
});

const rivalRoute = z.object({
  kind: z.literal('route'),
  vehicle: z.string(),
  carrier: z.string().nullable(),
  platoon_distance_m: z.number(),
  cost: z.null(),
});

/** A rival's route has only the road that is shared. */
const tripPlan = planSchema
  .extend({
    features: z.array(
      z.union([planSchema.shape.features.element, feature('RivalFeature', rivalRoute, line.nullable())]),
    ),
  })
  .meta({ id: 'TripPlan' });

export const tripSchema = listedTrip
  .extend({ plan: tripPlan, offer: offer.extend({ plan: tripPlan }).nullable() })
  .meta({ id: 'Trip' });

export const tripsSchema = z
  .object({ trips: z.array(listedTrip), next: z.string().nullable().describe('The path of the next page') })
  .meta({ id: 'Trips' });

const platoonProperties = outlineSchema.extend({
  kind: z.literal('platoon'),
  platoon: z.int(),
  map: z.string(),
  cost: z.number(),
  solo_cost: z.number(),
  saving_pct: z.number(),
  fuel_l: z.number(),
  solo_fuel_l: z.number(),
  co2_saved_kg: z.number(),
});

const lines = z
  .object({ type: z.literal('MultiLineString'), coordinates: z.array(z.array(positionSchema)) })
  .describe('For a carrier whose vehicles are in it more than once');

export const platoonsSchema = z
  .object({
    type: z.literal('FeatureCollection'),
    next: z.string().nullable().describe('The path of the next page'),
    features: z.array(feature('PlatoonFeature', platoonProperties, z.union([line, lines]))),
  })
  .meta({ id: 'Platoons' });

export const streamSchema = z
  .union([eventSchema, gapSchema])
  .meta({ id: 'Event', description: 'The data of each message in the stream' });

export const wholeNumber = z
  .string()
  .regex(/^\d{1,15}$/, 'expected a whole number')
  .transform(Number);

/** A query string turns the + of an offset into a space. */
const time = z
  .string()
  .transform((text) => text.replace(/(T[\d:.,]+) (?=\d)/i, '$1+'))
  .pipe(timeSchema);

const BBOX = 'expected west,south,east,north in degrees, such as 9,45,11.5,46';
const degrees = (most: number): z.ZodNumber => z.number(BBOX).min(-most, BBOX).max(most, BBOX);

const pageQuery = z.object({
  map: z.string().min(1).optional(),
  from: time.optional(),
  to: time.optional(),
  limit: wholeNumber.pipe(z.number().min(1).max(PAGE.most)).default(PAGE.usual),
  after: wholeNumber.default(0),
});

export const tripsQuery = pageQuery.extend({
  vehicle: z.string().min(1).optional(),
  status: z
    .string()
    .transform((text) => text.split(','))
    .refine(
      (all) => all.every((each) => STATUSES.some((status) => status === each)),
      `expected some of ${STATUSES.join(', ')}`,
    )
    .transform((all) => STATUSES.filter((status) => all.includes(status)))
    .optional(),
});

export const platoonsQuery = pageQuery.extend({
  bbox: z
    .string()
    // To OSM's seven decimals, since PostgreSQL refuses the very smallest numbers.
    .transform((text) => text.split(',').map((each) => (each.trim() ? Number(Number(each).toFixed(7)) : Number.NaN)))
    .pipe(z.tuple([degrees(180), degrees(90), degrees(180), degrees(90)], BBOX))
    .refine(([west, south, east, north]) => west <= east && south <= north, BBOX)
    .optional(),
});
