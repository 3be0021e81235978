/** A map's places and towns, to draw and to search. */
import { z } from 'zod';
import { errorFromFaults, type PlatoonError } from '../../errors.ts';
import { PLACE_KINDS, type PlaceKind } from '../../network/places/place.ts';
import type { Bounds } from '../../network/roads.ts';
import { positionSchema } from '../../planning/problem/request.ts';
import { searchPlacesTask } from '../../service/places/place-tasks.ts';
import { sendBytes } from '../answers/send.ts';
import { type Context, clientGone, type Endpoint } from '../endpoint.ts';
import { feature } from '../schemas.ts';

const GEOJSON_TYPE = 'application/geo+json';
const LIMITS = { search: 50, list: 10_000, most: 100_000 };
const LONGEST_TEXT = 200;

const properties = z.object({
  id: z.string(),
  name: z.string().nullable(),
  kind: z.enum(PLACE_KINDS),
  source: z.enum(['map', 'gazetteer', 'user']),
  set: z.string().nullable().describe("Of a user's place"),
  population: z.int().nullable(),
  detail: z.string().nullable().describe("A town's state or province, and its country"),
  closed_to: z.string().nullable().describe('Profiles, joined by ", "'),
});

const placesSchema = z
  .object({
    type: z.literal('FeatureCollection'),
    total: z.int().describe('How many there are, with those beyond the limit'),
    features: z.array(
      feature('PlaceFeature', properties, z.object({ type: z.literal('Point'), coordinates: positionSchema })),
    ),
  })
  .meta({ id: 'Places' });

const refusal = (field: string, problem: string): PlatoonError =>
  errorFromFaults('invalid_request', [{ field, message: `${field}: ${problem}.` }]);

function readKinds(text: string): PlaceKind[] {
  return text.split(',').map((word) => {
    const kind = PLACE_KINDS.find((each) => each === word.trim());
    if (!kind)
      throw refusal('kind', `${JSON.stringify(word)} is not known. Write ${PLACE_KINDS.join(', ')} or several of them`);
    return kind;
  });
}

/** A web map's view may reach past the ends of the world, so any numbers in order will do. */
function readBounds(text: string): Bounds {
  const numbers = text.split(',').map((part) => (part.trim() ? Number(part) : Number.NaN));
  const [west, south, east, north] = numbers;
  if (numbers.length === 4 && west <= east && south <= north) return [west, south, east, north];
  throw refusal('bbox', 'give west,south,east,north in degrees, such as 9.04,45.38,9.28,45.54');
}

function readLimit(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= LIMITS.most) return Number(text);
  throw refusal('limit', `give a whole number from 1 to ${LIMITS.most}`);
}

export function placeEndpoints({ service }: Context): Endpoint[] {
  return [
    {
      method: 'get',
      tag: 'Maps',
      id: 'listPlaces',
      path: '/v1/maps/:name/places',
      summary: 'Places to park, depots and towns, the best match first',
      query: [
        { name: 'q', type: 'text', help: 'a name, or a part of one' },
        { name: 'kind', type: 'list', choices: PLACE_KINDS, help: 'only these kinds' },
        { name: 'bbox', type: 'text', help: 'only those in west,south,east,north' },
        { name: 'limit', type: 'number', help: `by default ${LIMITS.search} with q, and ${LIMITS.list} without` },
      ],
      responses: { 200: { description: 'The places, as points', content: { [GEOJSON_TYPE]: placesSchema } } },
      async handle({ params }, response, { q = '', kind, bbox, limit }) {
        if (q.length > LONGEST_TEXT) throw refusal('q', `it may have at most ${LONGEST_TEXT} characters`);
        const text = q.trim();
        const query = {
          text,
          kinds: kind ? readKinds(kind) : PLACE_KINDS,
          bounds: bbox ? readBounds(bbox) : undefined,
          limit: limit ? readLimit(limit) : LIMITS[text ? 'search' : 'list'],
        };
        const { bytes } = await service.maps.use(params.name, undefined, (map) =>
          map.run(searchPlacesTask, query, { lane: 'quick', signal: clientGone(response) }),
        );
        sendBytes(response, GEOJSON_TYPE, bytes);
      },
    },
  ];
}
