/** Asks the Nominatim or Photon server that the operator names. Both answer GeoJSON, with the same words for an address. */
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { PlatoonError } from '../../errors.ts';
import type { Bounds } from '../../network/roads.ts';
import { positionSchema } from '../../planning/problem/request.ts';

const PATIENCE_MS = 10_000;
const RESULTS = 5;
const REMEMBERED = { max: 20_000, ttl: 24 * 3600 * 1000 };

const part = z.string().nullish();
const addressSchema = z.object({
  name: part,
  street: part,
  housenumber: part,
  postcode: part,
  city: part,
  country: part,
});
const answerSchema = z.object({
  features: z.array(
    z.object({
      geometry: z.object({ coordinates: positionSchema }),
      properties: addressSchema.extend({ geocoding: addressSchema.optional() }),
    }),
  ),
});

export type Address = z.infer<typeof addressSchema> & { at: [lon: number, lat: number] };

const answers = new LRUCache<string, Address[]>(REMEMBERED);

/** The URL may hold a key, so no message quotes it. */
const failure = (problem: string): PlatoonError =>
  new PlatoonError(
    'unavailable',
    `The geocoder that PLATOON_GEOCODER_URL names ${problem}. Try again, or give positions.`,
  );

/** Photon's searches are at /api, and Nominatim's at /search. */
function searchUrl(server: string, text: string, [west, south, east, north]: Bounds): URL {
  if (!URL.canParse(server) || !/^https?:/i.test(server)) {
    throw new PlatoonError(
      'unavailable',
      'PLATOON_GEOCODER_URL is no http or https URL. Write it like http://localhost:8080/search.',
    );
  }
  const url = new URL(server);
  const path = url.pathname.replace(/\/+$/, '');
  const isPhoton = path.endsWith('/api');
  const box = [Math.max(-180, west), Math.max(-90, south), Math.min(180, east), Math.min(90, north)]
    .map((degrees) => degrees.toFixed(4))
    .join();
  const own = isPhoton ? { bbox: box } : { viewbox: box, bounded: 1, format: 'geocodejson', addressdetails: 1 };
  if (!isPhoton && !/\/search(\.php)?$/.test(path)) url.pathname = `${path}/search`;
  for (const [name, value] of Object.entries({ q: text, limit: RESULTS, ...own }))
    url.searchParams.set(name, String(value));
  return url;
}

async function ask(url: URL): Promise<Address[]> {
  const headers: Record<string, string> = { 'User-Agent': 'platoon-router', Accept: 'application/json' };
  if (url.username) {
    headers.Authorization = `Basic ${Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64')}`;
  }
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const silence = (): Promise<never> => Promise.reject(failure('does not answer'));
  const response = await fetch(url.origin + url.pathname + url.search, { headers, signal }).catch(silence);
  const body = await response.text().catch(silence);
  if (!response.ok) throw failure(`answered with the status ${response.status}`);
  try {
    const { features } = answerSchema.parse(JSON.parse(body));
    return features.map(({ geometry, properties }) => ({
      ...(properties.geocoding ?? properties),
      at: geometry.coordinates,
    }));
  } catch {
    throw failure('answers neither as Nominatim nor as Photon does');
  }
}

/** The addresses within `bounds` that a text may mean, the likeliest first. */
export async function geocode(server: string, text: string, bounds: Bounds): Promise<Address[]> {
  const url = searchUrl(server, text, bounds);
  const addresses = answers.get(url.href) ?? (await ask(url));
  answers.set(url.href, addresses);
  return addresses;
}
