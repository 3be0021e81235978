/** The routes of dispatch. */
import type { Feature, LineString, MultiLineString } from 'geojson';
import type { PlanCollection } from '../model/plan.ts';
import type { Position, Settings, Vehicle } from '../model/request.ts';
import { call, get, post, type Query, withQuery } from '../server/call.ts';

export interface ListedTrip {
  id: string;
  vehicle: string;
  map: string;
  status: 'proposed' | 'confirmed' | 'cancelled' | 'completed';
  role: 'master' | 'member';
  platoon: number | null;
  departure_fixed: boolean;
  delay_s: number;
  depart_at: string;
  arrive_at: string;
  from: Position;
  to: Position;
  position: { at: Position; time: string } | null;
  saving: number | null;
  cost_unit: string;
  fuel_saved_l: number | null;
  offer: { id: string; expires_at: string } | null;
}

export interface Trip extends ListedTrip {
  plan: PlanCollection;
  offer: { id: string; expires_at: string; plan: PlanCollection } | null;
}

export type Platoon = Feature<
  LineString | MultiLineString,
  {
    platoon: number;
    vehicles: string[];
    trips: (string | null)[];
    start_at: string;
    end_at: string;
    distance_m: number;
  }
>;

const LAYERS = '?layer=routes,legs,events,solo';
const PAGE = '1000';

async function everyPage<Item>(path: string, query: Query, member: string): Promise<Item[]> {
  const items: Item[] = [];
  for (let next: string | null = withQuery(path, { ...query, limit: PAGE }); next; ) {
    const page: Record<string, Item[]> & { next: string | null } = await get(next.slice(next.indexOf('v1/')));
    items.push(...page[member]);
    next = page.next;
  }
  return items;
}

export function fetchTrips(query: Query): Promise<ListedTrip[]> {
  return everyPage('v1/trips', query, 'trips');
}

export function fetchPlatoons(query: Query): Promise<Platoon[]> {
  return everyPage('v1/platoons', query, 'features');
}

export function fetchTrip(id: string): Promise<Trip> {
  return get(`v1/trips/${id}${LAYERS}`);
}

export function postTrip(request: Settings & { map?: string; vehicle: Vehicle }): Promise<Trip> {
  return post('v1/trips', request);
}

export function answerOffer(id: string, answer: 'confirm' | 'decline', offer: string): Promise<unknown> {
  return post(`v1/trips/${id}/${answer}`, { offer });
}

export function cancelTrip(id: string): Promise<unknown> {
  return call(`v1/trips/${id}`, { method: 'DELETE' });
}

/** Yields the types of the events that have come, first none, as it connects. An `EventSource` could send no key. */
export async function* eventTypes(): AsyncGenerator<string[]> {
  const { body } = await call('v1/events');
  const reader = (body as ReadableStream).pipeThrough(new TextDecoderStream()).getReader();
  yield [];
  let rest = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split('\n');
    rest = lines.pop() ?? '';
    const types = lines.filter((line) => line.startsWith('data:')).map((line) => JSON.parse(line.slice(5)).type);
    if (types.length > 0) yield types;
  }
}
