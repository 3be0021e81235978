/** What the routes of dispatch take and answer. */
import { z } from 'zod';
import { outlineSchema } from '../planning/offers/platoon.ts';
import { timeSchema, tripRequestSchema } from '../planning/offers/request.ts';
import { eventSchema } from '../store/events.ts';
import { ROLES, STATUSES } from '../store/trips.ts';
import { feature, GOTHENBURG, line, planSchema } from './schemas.ts';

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

export const tripSchema = z
  .object({
    id: z.string(),
    status: z.enum(STATUSES),
    role: z.enum(ROLES),
    platoon: z.int().nullable().describe('Null until it has confirmed company'),
    vehicle: z.string(),
    map: z.string(),
    plan: planSchema,
    offer: z.object({ id: z.string(), expires_at: z.string(), plan: planSchema }).nullable(),
  })
  .meta({ id: 'Trip' });

const platoonProperties = outlineSchema.extend({
  kind: z.literal('platoon'),
  platoon: z.int(),
  map: z.string(),
  trips: z.array(z.string()).describe('In the order of vehicles'),
});

export const platoonsSchema = z
  .object({
    type: z.literal('FeatureCollection'),
    next: z.string().nullable().describe('The path of the next page'),
    features: z.array(feature('PlatoonFeature', platoonProperties, line)),
  })
  .meta({ id: 'Platoons' });

export const streamSchema = eventSchema.meta({ id: 'Event', description: 'The data of each message in the stream' });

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

export const platoonsQuery = z.object({
  map: z.string().min(1).optional(),
  from: time.optional(),
  to: time.optional(),
  bbox: z
    .string()
    // To OSM's seven decimals, since PostgreSQL refuses the very smallest numbers.
    .transform((text) => text.split(',').map((each) => (each.trim() ? Number(Number(each).toFixed(7)) : Number.NaN)))
    .pipe(z.tuple([degrees(180), degrees(90), degrees(180), degrees(90)], BBOX))
    .refine(([west, south, east, north]) => west <= east && south <= north, BBOX)
    .optional(),
  limit: wholeNumber.pipe(z.number().min(1).max(PAGE.most)).default(PAGE.usual),
  after: wholeNumber.default(0),
});
